"""Camera frames from image files."""

import io
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps, UnidentifiedImageError

from blackout_gym.core.errors import InputError
from blackout_gym.files.text import read_bytes

MAX_BYTES = 64 * 2**20
MAX_SIDE = 4096
ENDINGS = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".webp", ".ppm", ".pgm", ".gif")
_FORMATS = ("PNG", "JPEG", "BMP", "TIFF", "WEBP", "PPM", "GIF")


def read_image(path: Path) -> NDArray[np.uint8]:
    """The image as height x width x 3, RGB."""
    return decoded(read_bytes(path, MAX_BYTES), str(path))


def decoded(data: bytes, place: str) -> NDArray[np.uint8]:
    """The same of an image file's contents. ``place`` is for errors."""
    too_large = InputError(f"{place}: larger than the limit of {MAX_SIDE} pixels a side.")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=_FORMATS) as image,
        ):
            if max(image.size) <= MAX_SIDE:
                return _as_rgb(place, image)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(f"{place}: not an image ({', '.join(_FORMATS)}).") from None
    except (OSError, SyntaxError, ValueError, EOFError) as error:
        raise InputError(f"{place}: the image is broken: {error}.") from None
    raise too_large


def _as_rgb(place: str, image: Image.Image) -> NDArray[np.uint8]:
    is_deep = image.mode.startswith("I;16") or (image.mode, image.format) == ("I", "PPM")
    ImageOps.exif_transpose(image, in_place=True)
    if is_deep:  # Pillow's own conversion clips 16-bit grey, which leaves a white picture.
        image = Image.fromarray((np.array(image) >> 8).astype(np.uint8))
    elif image.mode in ("I", "F"):
        raise InputError(f"{place}: has 32-bit samples; save it with 8 or 16 bits a channel.")
    return np.array(image if image.mode == "RGB" else image.convert("RGB"))


def encoded(image: NDArray[np.uint8], *, lossless: bool) -> bytes:
    """As PNG, or as a JPEG that keeps each pixel's own colour."""
    file, picture = io.BytesIO(), Image.fromarray(image)
    if lossless:
        picture.save(file, "PNG", compress_level=1)
    else:
        picture.save(file, "JPEG", quality=92, subsampling=0)
    return file.getvalue()
