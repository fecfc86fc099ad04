"""Users' images, made fit for a camera's calibration or refused with the cause."""

from typing import Any

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.pixels import ImageSource
from blackout_gym.files.images import MAX_SIDE
from blackout_gym.robots.spec import Camera

_SHAPE_SLACK = 0.01


def source_of(image: Any, camera: Camera, label: str = "The image") -> ImageSource:
    """RGB, RGBA or grey, of any size that has the camera's shape."""
    image = np.asarray(image)
    has_shape = image.ndim >= 2 and image.shape[2:] in ((), (1,), (3,), (4,))
    if not has_shape or image.dtype != np.uint8 or not image.size:
        raise InputError(
            f"{label} should be height x width x 3 of uint8, or height x width if it is grey, "
            f"not {image.shape} of {image.dtype}."
        )
    height, width = image.shape[:2]
    if max(height, width) > MAX_SIDE:
        raise InputError(f"{label} is larger than the limit of {MAX_SIDE} pixels a side.")
    if abs(width * camera.height / (height * camera.width) - 1) > _SHAPE_SLACK:
        raise InputError(
            f"{label} is {width} x {height} pixels, which is not the shape of the robot's camera, "
            f"{camera.width} x {camera.height}. It may be cropped or stretched: calibrate at this "
            "size, and name that robot file."
        )
    if image.size == height * width:
        image = np.dstack([image] * 3)
    return ImageSource(image[..., :3], (camera.width, camera.height))
