"""A camera's lens from its `CameraInfo`."""

from typing import Any

import numpy as np
import pydantic

from blackout_gym.core.errors import InputError, quote
from blackout_gym.real_robot.bags.streams import Streams
from blackout_gym.robots.distortion import COEFFICIENTS
from blackout_gym.robots.spec import Camera, Robot

_CAMERAS = {"camera": ("lens", "image"), "lower_camera": ("lower_lens", "lower_image")}


def with_lenses(robot: Robot, streams: Streams) -> tuple[Robot, dict[str, Any]]:
    """The robot with the bag's lenses, and the keys that this changes, as in ``camera.fx``."""
    changes: dict[str, Any] = {}
    for key, (role, images) in _CAMERAS.items():
        camera, info = getattr(robot, key), streams.first.get(role)
        if info is None or camera.sees_all_round:
            continue
        place = streams.bag.where(streams.topics[role], 1)
        if not _field(info, "k")[0]:
            streams.notes.append(f"{place}: is not calibrated, so the robot file's lens was taken.")
            continue
        lens = _lens(info, camera, "rect" in streams.topics.get(images, "").lower(), place)
        try:
            robot = robot.model_copy(update={key: Camera.model_validate(dict(camera) | lens)})
        except pydantic.ValidationError as error:
            first = error.errors()[0]
            cause = ": ".join([*map(str, first["loc"]), first["msg"].removeprefix("Value error, ")])
            raise InputError(
                f"{place}: is no sound lens: {cause}. --topic {role}=none takes the robot file's."
            ) from None
        changes |= {f"{key}.{name}": value for name, value in lens.items()}
    return robot, changes


def _lens(info: Any, camera: Camera, is_rectified: bool, place: str) -> dict[str, Any]:
    """Binning needs nothing: vision takes images at any size that has the lens's shape."""
    matrix, given = np.reshape(_field(info, "k"), (3, 3)), _field(info, "d")
    model = info.distortion_model.lower().replace("fisheye", "equidistant")
    if is_rectified and _field(info, "p")[0]:
        matrix = np.reshape(_field(info, "p"), (3, 4))
    if is_rectified or not (any(given) or model == "equidistant"):
        model, given = "plumb_bob", []
    if model not in COEFFICIENTS:
        raise InputError(
            f"{place}: the model {quote(model)} is not supported; {', '.join(COEFFICIENTS)} are."
        )
    count, window = len(COEFFICIENTS[model]), info.roi
    width, height = window.width or info.width, window.height or info.height
    scales = width / camera.width, height / camera.height
    lens = {
        "width": width,
        "height": height,
        "fx": float(matrix[0, 0]),
        "fy": float(matrix[1, 1]),
        "cx": float(matrix[0, 2] - window.x_offset),
        "cy": float(matrix[1, 2] - window.y_offset),
        "distortion_model": model,
        "distortion": given if any(given[count:]) else [*given, *[0.0] * count][:count],
    }
    if camera.mask:
        lens["mask"] = [np.multiply(polygon, scales).tolist() for polygon in camera.mask]
    return lens


def _field(info: Any, name: str) -> list[float]:
    """ROS 1 has them in capitals."""
    return getattr(info, name if hasattr(info, name) else name.upper()).tolist()
