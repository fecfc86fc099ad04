"""A table that gives each frame its own robot, field and camera."""

import math
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pydantic

from blackout_gym.core.errors import InputError
from blackout_gym.evaluation.frames.folder import named_in
from blackout_gym.fields.spec import FIELDS, Field
from blackout_gym.files.tables import columns_among, read_rows
from blackout_gym.robots.spec import ROBOTS, Camera, Robot

CAMERAS = "cameras.csv"

_TEXTS = ("robot", "field")
_NUMBERS = (
    "width",
    "height",
    "focal_px",
    "height_m",
    "pitch_deg",
    "roll_deg",
    "pan_deg",
    "tilt_deg",
)


class Setting(NamedTuple):
    """What a frame was taken with. ``head`` is pan and tilt, and ``lean`` pitch and roll."""

    field: Field
    robot: Robot
    head: tuple[float, float] = (0.0, 0.0)
    lean: tuple[float, float] = (0.0, 0.0)


def read_cameras(path: Path, default: Setting) -> dict[Path, Setting]:
    """Only the column `file` is needed. What a row leaves out is the default's, or its robot's."""
    texts, numbers = columns_among(path, _TEXTS), columns_among(path, _NUMBERS)

    @cache
    def load(kind: str, name: str) -> Any:
        beside = named_in(path, name)
        return (ROBOTS if kind == "robot" else FIELDS).load(
            str(beside) if beside.is_file() else name
        )

    settings: dict[Path, Setting] = {}
    for place, row in read_rows(path, ["file", *texts], numbers, may_lack=numbers):
        given = {key: value for key, value in row.items() if value != "" and value == value}
        if (frame := named_in(path, row["file"])) in settings or not row["file"]:
            cause = "already has a row" if row["file"] else "is missing"
            raise InputError(f"{place}: the file {cause}.")
        try:
            robot, field = (
                load(k, given[k]) if k in given else getattr(default, k) for k in _TEXTS
            )
            pan, tilt = (
                math.radians(given[key]) if key in given else angle
                for key, angle in zip(("pan_deg", "tilt_deg"), default.head, strict=True)
            )
            head = checked_head(robot, (pan, tilt))
            camera = _camera(robot.camera, given)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        settings[frame] = Setting(field, robot.model_copy(update={"camera": camera}), head)
    return settings


def checked_head(robot: Robot, head: tuple[float, float]) -> tuple[float, float]:
    if any(head) and not robot.head:
        raise InputError(f"the robot '{robot.name}' has no head to turn.")
    if abs(head[0]) > math.pi or abs(head[1]) > math.pi / 2:
        raise InputError("a head pans within 180 degrees and tilts within 90.")
    return head


def _camera(camera: Camera, given: dict[str, Any]) -> Camera:
    keys = camera.model_dump() | {k: given[k] for k in ("pitch_deg", "roll_deg") if k in given}
    keys["position"] = (*camera.position[:2], given.get("height_m", camera.position[2]))
    size = given.get("width", camera.width), given.get("height", camera.height)
    if size != (camera.width, camera.height) or "focal_px" in given:
        focal = given.get("focal_px", camera.fx * size[0] / camera.width)
        keys |= {"width": round(size[0]), "height": round(size[1]), "fx": focal, "fy": focal}
        keys |= {"cx": (size[0] - 1) / 2, "cy": (size[1] - 1) / 2}
        keys["mask"] = keys["mask"] if size == (camera.width, camera.height) else ()
    try:
        return Camera.model_validate(keys)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        key = {"fx": "focal_px", "position": "height_m"}.get(
            name := str((*first["loc"], "")[0]), name
        )
        raise InputError(f"{key or 'the camera'}: {first['msg'].lower()}.") from None
