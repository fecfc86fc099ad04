"""The layouts of the messages that are read. Bags in SQLite from before 2023 hold none."""

from functools import cache

from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

PIXELS, GROUND = "soccer_vision_2d_msgs/msg/", "soccer_vision_3d_msgs/msg/"

_HEADER = "std_msgs/Header header"
_SURE = "soccer_vision_attribute_msgs/Confidence confidence"
_SIDE = "soccer_vision_attribute_msgs/Goalpost attributes"
_PIXEL, _BOX, _POINT = "vision_msgs/Point2D", "vision_msgs/BoundingBox2D bb", "geometry_msgs/Point"
_SHARED = {
    "MarkingArray": (
        f"{_HEADER}; MarkingEllipse[] ellipses; MarkingIntersection[] intersections; "
        "MarkingSegment[] segments"
    ),
    "GoalpostArray": f"{_HEADER}; Goalpost[] posts",
}
_LAYOUTS = {
    "vision_msgs/msg/": {
        "Point2D": "float64 x; float64 y",
        "Pose2D": "Point2D position; float64 theta",
        "BoundingBox2D": "Pose2D center; float64 size_x; float64 size_y",
        "BoundingBox3D": "geometry_msgs/Pose center; geometry_msgs/Vector3 size",
    },
    "soccer_vision_attribute_msgs/msg/": {
        "Confidence": "float32 confidence",
        "Goalpost": "uint8 side; uint8 team",
    },
    PIXELS: {
        **_SHARED,
        "MarkingEllipse": f"{_BOX}; {_PIXEL} center; {_SURE}",
        "MarkingIntersection": f"{_PIXEL} center; int32 num_rays; float64[] heading_rays; {_SURE}",
        "MarkingSegment": f"{_PIXEL} start; {_PIXEL} end; {_SURE}",
        "Goalpost": f"{_BOX}; {_SIDE}; {_SURE}",
        "FieldBoundary": f"{_HEADER}; {_PIXEL}[] points; {_SURE}",
    },
    GROUND: {
        **_SHARED,
        "MarkingEllipse": f"float64 diameter; geometry_msgs/Pose center; {_SURE}",
        "MarkingIntersection": (
            f"{_POINT} center; int32 num_rays; geometry_msgs/Vector3[] rays; {_SURE}"
        ),
        "MarkingSegment": f"{_POINT} start; {_POINT} end; {_SURE}",
        "Goalpost": f"vision_msgs/BoundingBox3D bb; {_SIDE}; {_SURE}",
        "FieldBoundary": f"{_HEADER}; {_POINT}[] points; {_SURE}",
    },
}


@cache
def standard_types(encoding: str) -> Typestore:
    """ROS's own messages have kept their layouts, so a bag's account of them is not needed."""
    if encoding != "ros1":
        return get_typestore(Stores.ROS2_HUMBLE)
    store, layout = get_typestore(Stores.ROS1_NOETIC), "geometry_msgs/TransformStamped[] transforms"
    store.register(get_types_from_msg(layout, "tf2_msgs/msg/TFMessage"))
    return store


@cache
def soccer_types(kind: str, definition: str) -> Typestore:
    """As the bag defines them, or else as ros-sports/soccer_interfaces does."""
    if definition:
        store = get_typestore(Stores.EMPTY)
        store.register(get_types_from_msg(definition, kind))
        return store
    store, types = get_typestore(Stores.ROS2_HUMBLE), {}
    for package, layouts in _LAYOUTS.items():
        for name, layout in layouts.items():
            types.update(get_types_from_msg(layout.replace("; ", "\n"), package + name))
    store.register(types)
    return store
