"""ROS's image encodings, against OpenCV's conversions as cv_bridge names them."""

from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from blackout_gym import InputError
from blackout_gym.real_robot.bags.images import image_of

WIDTH, HEIGHT = 16, 10
ENCODINGS = {
    "bgr8": (3, cv2.COLOR_BGR2RGB),
    "8UC3": (3, cv2.COLOR_BGR2RGB),
    "rgba8": (4, cv2.COLOR_RGBA2RGB),
    "bgra8": (4, cv2.COLOR_BGRA2RGB),
    "mono8": (1, cv2.COLOR_GRAY2RGB),
    "yuv422": (2, cv2.COLOR_YUV2RGB_UYVY),
    "yuv422_yuy2": (2, cv2.COLOR_YUV2RGB_YUY2),
    "nv12": (1, cv2.COLOR_YUV2RGB_NV12),
    "nv21": (1, cv2.COLOR_YUV2RGB_NV21),
    "bayer_rggb8": (1, cv2.COLOR_BayerRGGB2RGB),
    "bayer_bggr8": (1, cv2.COLOR_BayerBGGR2RGB),
    "bayer_gbrg8": (1, cv2.COLOR_BayerGBRG2RGB),
    "bayer_grbg8": (1, cv2.COLOR_BayerGRBG2RGB),
}


def samples(channels, rows=HEIGHT):
    return np.random.default_rng(0).integers(0, 256, (rows, WIDTH, channels), np.uint8)


def raw(encoding, pixels, padding=0, **changes):
    rows = np.pad(pixels.view(np.uint8).reshape(len(pixels), -1), ((0, 0), (0, padding)))
    fields = {"width": WIDTH, "height": HEIGHT, "step": rows.shape[1], "is_bigendian": 0}
    return SimpleNamespace(encoding=encoding, data=rows.ravel(), **fields | changes)


@pytest.mark.parametrize("padding", [0, 6])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_raw_images_are_read_as_opencv_reads_them(encoding, padding):
    channels, code = ENCODINGS[encoding]
    pixels = samples(channels, HEIGHT * 3 // 2 if encoding.startswith("nv") else HEIGHT)
    misses = image_of(raw(encoding, pixels, padding), "").astype(int) - cv2.cvtColor(pixels, code)
    assert abs(misses[1:-1, 1:-1] if "bayer" in encoding else misses).max() <= 1


@pytest.mark.parametrize("order", "<>")
def test_sixteen_bits_give_their_high_byte(order):
    deep = (samples(3).astype(int) * 256 + 77).astype(f"{order}u2")
    assert (image_of(raw("rgb16", deep, is_bigendian=order == ">"), "") == samples(3)).all()


@pytest.mark.parametrize(
    ("form", "channels", "code"),
    [
        ("png", 3, cv2.COLOR_BGR2RGB),
        ("rgb8; png compressed bgr8", 3, cv2.COLOR_BGR2RGB),
        ("rgb8; png compressed rgb8", 3, cv2.COLOR_RGB2RGBA),
        ("bayer_grbg8; png compressed ", 1, cv2.COLOR_BayerGRBG2RGB),
    ],
)
def test_compressed_images_are_read_as_image_transport_wrote_them(form, channels, code):
    message = SimpleNamespace(format=form, data=cv2.imencode(".png", samples(channels))[1])
    misses = image_of(message, "").astype(int) - cv2.cvtColor(samples(channels), code)[..., :3]
    assert abs(misses[1:-1, 1:-1]).max() <= 1


@pytest.mark.parametrize(
    ("message", "words"),
    [
        (raw("32FC1", samples(4)), "the encoding '32FC1'"),
        (raw("rgb8", samples(3), width=2**30), "2 to 4096 pixels"),
        (raw("rgb8", samples(3), height=4000), "needs 4000 rows"),
        (raw("rgb8", samples(3), step=WIDTH), "in rows of 16"),
        (raw("yuv422", samples(2), width=15), "pairs of pixels"),
        (SimpleNamespace(format="h264", data=samples(1)), "not an image"),
    ],
)
def test_a_bad_image_is_named(message, words):
    with pytest.raises(InputError, match=f"^/camera, message 3: .*{words}"):
        image_of(message, "/camera, message 3")
