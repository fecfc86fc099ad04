"""Standard ROS 2 messages, made from plain values."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from rosbags.interfaces import Nodetype

from blackout_gym.real_robot.bags.definitions import standard_types
from blackout_gym.robots.spec import Camera

_LINE_LIST, _SPHERE_LIST = 5, 7


def message(kind: str, **fields: Any) -> Any:
    """``kind`` is as in ``std_msgs/Header``. The fields that are left out are zero or empty."""
    name = kind.replace("/", "/msg/")
    return standard_types("cdr").types[name](**_defaults(name) | fields)


@cache
def _defaults(name: str) -> dict[str, Any]:
    return {key: _empty(*kind) for key, kind in standard_types("cdr").fielddefs[name][1]}


def _empty(node: Nodetype, detail: Any) -> Any:
    if node == Nodetype.BASE:
        return "" if detail[0] == "string" else 0
    if node == Nodetype.NAME:
        return standard_types("cdr").types[detail](**_defaults(detail))
    (inner, item), count = detail
    if inner == Nodetype.BASE and item[0] != "string":
        return np.zeros(count if node == Nodetype.ARRAY else 0, item[0])
    return []


def header(time: float, frame: str) -> Any:
    sec, nanosec = divmod(nanoseconds(time), 10**9)
    stamp = message("builtin_interfaces/Time", sec=sec, nanosec=nanosec)
    return message("std_msgs/Header", stamp=stamp, frame_id=frame)


def nanoseconds(time: float) -> int:
    return round(time * 1e9)


def triple(kind: str, values: Sequence[float]) -> Any:
    """A ``Point`` or ``Vector3``; on the floor, if it is given two values."""
    return message(f"geometry_msgs/{kind}", **dict(zip("xyz", values, strict=False)))


def quaternion(values: Iterable[float]) -> Any:
    return message("geometry_msgs/Quaternion", **dict(zip("xyzw", values, strict=True)))


def yawed(heading: float) -> tuple[float, ...]:
    return 0.0, 0.0, np.sin(heading / 2), np.cos(heading / 2)


def pose(values: Sequence[float]) -> Any:
    position, orientation = triple("Point", values[:2]), quaternion(yawed(values[2]))
    return message("geometry_msgs/Pose", position=position, orientation=orientation)


def pose_with_covariance(values: Sequence[float], covariance: Any = 0.0) -> Any:
    """ROS's covariance is of x, y, z, roll, pitch and yaw."""
    whole = np.zeros((6, 6))
    whole[np.ix_([0, 1, 5], [0, 1, 5])] = covariance
    return message("geometry_msgs/PoseWithCovariance", pose=pose(values), covariance=whole.ravel())


def transform(parent: Any, child: str, position: Sequence[float], turn: Iterable[float]) -> Any:
    """``parent`` is a header."""
    shift = triple("Vector3", position)
    moved = message("geometry_msgs/Transform", translation=shift, rotation=quaternion(turn))
    return message(
        "geometry_msgs/TransformStamped", header=parent, child_frame_id=child, transform=moved
    )


def camera_info(stamped: Any, camera: Camera) -> Any:
    matrix = np.array([[camera.fx, 0, camera.cx], [0, camera.fy, camera.cy], [0, 0, 1.0]])
    return message(
        "sensor_msgs/CameraInfo",
        header=stamped,
        width=camera.width,
        height=camera.height,
        distortion_model=camera.distortion_model,
        d=np.array(camera.distortion, float),
        k=matrix.ravel(),
        r=np.eye(3).ravel(),
        p=np.column_stack([matrix, np.zeros(3)]).ravel(),
    )


def marker(
    stamped: Any,
    name: str,
    points: Iterable[Sequence[float]],
    look: tuple[float, tuple[float, float, float]],
    *,
    joins_pairs: bool = False,
) -> Any:
    """Dots, or lines between pairs of points. ``look`` is their size and colour."""
    size, (red, green, blue) = look
    dots = [triple("Point", point) for point in points]
    return message(
        "visualization_msgs/Marker",
        header=stamped,
        ns=name,
        type=_LINE_LIST if joins_pairs else _SPHERE_LIST,
        action=0 if dots else 2,  # add or delete
        pose=pose((0, 0, 0)),
        scale=triple("Vector3", (size, 0, 0) if joins_pairs else (size,) * 3),
        color=message("std_msgs/ColorRGBA", r=red, g=green, b=blue, a=1.0),
        points=dots,
    )
