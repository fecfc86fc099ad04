"""RGB frames from ROS's `Image` and `CompressedImage`."""

import re
from typing import Any

import numpy as np

from blackout_gym.core.errors import InputError, quote
from blackout_gym.core.pixels import Image
from blackout_gym.files.images import MAX_SIDE, decoded

_SYNONYMS = {"8uc1": "mono8", "8uc3": "bgr8", "8uc4": "bgra8", "yuv422": "uyvy"}
_SYNONYMS |= {"yuv422_yuy2": "yuyv", "yuy2": "yuyv"}
_CHANNELS = re.compile(r"(rgba?|bgra?|mono|bayer_(?:rggb|bggr|gbrg|grbg))(8|16)")
_PACKED, _PLANAR = ("uyvy", "yuyv"), ("nv12", "nv21")
_KNOWN = "rgb, bgr, rgba, bgra, mono and Bayer in 8 or 16 bits, yuv422, yuv422_yuy2, nv12 and nv21"


def image_of(message: Any, place: str) -> Image:
    return _raw(message, place) if hasattr(message, "encoding") else _compressed(message, place)


def _compressed(message: Any, place: str) -> Image:
    """image_transport's format is as in ``bgr8; jpeg compressed bgr8``."""
    image = decoded(message.data.tobytes(), place)
    original, _, packed = message.format.lower().partition(";")
    if original.startswith("bayer_") and (found := _CHANNELS.fullmatch(original.strip())):
        return _demosaiced(image[..., 0], found[1].removeprefix("bayer_"))
    # OpenCV wrote the file, and took whatever it was given for BGR.
    return image[..., ::-1] if "compressed rgb" in packed else image


def _raw(message: Any, place: str) -> Image:
    encoding = message.encoding.lower()
    encoding, width, height = _SYNONYMS.get(encoding, encoding), message.width, message.height
    found = _CHANNELS.fullmatch(encoding)
    if not (found or encoding in _PACKED or encoding in _PLANAR):
        raise InputError(f"{place}: the encoding {quote(message.encoding)} is none of {_KNOWN}.")
    if not (2 <= width <= MAX_SIDE and 2 <= height <= MAX_SIDE):
        raise InputError(f"{place}: is {width} x {height}; a side has 2 to {MAX_SIDE} pixels.")
    if not found and (width % 2 or (encoding in _PLANAR and height % 2)):
        raise InputError(f"{place}: is {width} x {height}, but {encoding} has pairs of pixels.")
    if encoding in _PACKED:
        pairs = _rows(message, height, 2 * width, place).reshape(height, width // 2, 4)
        luma = pairs[..., encoding.index("y") :: 2].reshape(height, width)
        return _from_yuv(luma, pairs[..., encoding.index("u")], pairs[..., encoding.index("v")])
    if not found:
        rows = _rows(message, height * 3 // 2, width, place)
        chroma, first = rows[height:].repeat(2, axis=0), int(encoding == "nv21")
        return _from_yuv(rows[:height], chroma[:, first::2], chroma[:, 1 - first :: 2])
    order, depth = found[1], int(found[2]) // 8
    channels = len(order) if order[:3] in ("rgb", "bgr") else 1
    samples = _rows(message, height, width * channels * depth, place)
    high_byte = 0 if message.is_bigendian else depth - 1
    pixels = samples.reshape(height, width, channels, depth)[..., high_byte]
    if order.startswith("bayer_"):
        return _demosaiced(pixels[..., 0], order.removeprefix("bayer_"))
    if order == "mono":
        return pixels.repeat(3, axis=2)
    return pixels[..., :3] if order[0] == "r" else pixels[..., 2::-1]


def _rows(message: Any, count: int, size: int, place: str) -> Image:
    """Without the padding at their ends."""
    data, step = message.data, message.step or size
    if step < size or len(data) < count * step:
        raise InputError(
            f"{place}: {message.width} x {message.height} of {message.encoding} needs {count} "
            f"rows of {max(size, step)} bytes, but it has {len(data)} bytes in rows of {step}."
        )
    return data[: count * step].reshape(count, step)[:, :size]


def _from_yuv(luma: Image, blue: Image, red: Image) -> Image:
    """BT.601 with black at 16, as cv_bridge has it. Two pixels in a row share their colour."""
    height, width = luma.shape
    grey = np.maximum(luma.astype(np.float32) - 16, 0) * 1.164 + 0.5
    u, v = (plane.astype(np.float32) - 128 for plane in (blue, red))
    image = np.empty((height, width, 3), np.uint8)
    for channel, tint in enumerate((1.596 * v, -0.391 * u - 0.813 * v, 2.018 * u)):
        image[..., channel] = np.clip(grey + tint.repeat(2, axis=1), 0, 255)
    return image


def _demosaiced(mosaic: Image, pattern: str) -> Image:
    """Bilinear. ``pattern`` has the colours of the first two pixels of the first two rows."""
    (height, width), padded = mosaic.shape, np.pad(mosaic, 1, "reflect").astype(np.uint16)
    image = np.empty((height, width, 3), np.uint8)
    around = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1)]
    for row, column in np.ndindex(2, 2):
        for channel, colour in enumerate("rgb"):
            places = [
                (row + down, column + right)
                for down, right in ([(0, 0)] if pattern[2 * row + column] == colour else around)
                if pattern[(row + down) % 2 * 2 + (column + right) % 2] == colour
            ]
            total = sum(
                padded[1 + y : 1 + y + height - row : 2, 1 + x : 1 + x + width - column : 2]
                for y, x in places
            )
            image[row::2, column::2, channel] = (total + len(places) // 2) // len(places)
    return image
