"""Bags as other programs write them: rosbags for ROS 1 and SQLite, and mcap-ros2-support for MCAP.

A message is given as (topic, type, time of receipt, nested dict). What it leaves out is zero.
"""

import csv
import math
from functools import cache

import numpy as np
from mcap.writer import CompressionType
from mcap_ros2.writer import Writer as McapWriter
from rosbags import rosbag1, rosbag2
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

EPOCH = 1_750_000_000.0
FORMATS = ("run.bag", "run.mcap", "run")


@cache
def types_of(version):
    if version == 2:
        return get_typestore(Stores.ROS2_JAZZY)
    store = get_typestore(Stores.ROS1_NOETIC)
    layout = "geometry_msgs/TransformStamped[] transforms"
    store.register(get_types_from_msg(layout, "tf2_msgs/msg/TFMessage"))
    return store


def _built(store, node, detail, value, as_dict):
    if node == Nodetype.BASE:
        zero = {"string": "", "bool": False}.get(detail[0], 0.0 if "float" in detail[0] else 0)
        return zero if value is None else type(zero)(value)
    if node == Nodetype.NAME:
        fields = {
            key: _built(store, *kind, (value or {}).get(key.lower()), as_dict)
            for key, kind in store.fielddefs[detail][1]
        }
        return fields if as_dict else store.types[detail](**fields)
    item, count = detail
    if isinstance(value, bytes):
        return value if as_dict else np.frombuffer(value, np.uint8)
    values = [None] * count * (node == Nodetype.ARRAY) if value is None else value
    items = [_built(store, *item, each, as_dict) for each in values]
    is_numbers = item[0] == Nodetype.BASE and item[1][0] != "string"
    return np.array(items, item[1][0]) if is_numbers and not as_dict else items


def write_bag(path, messages, compression=None, store=None):
    """By the path's ending; a folder is SQLite."""
    store = store or types_of(1 if path.suffix == ".bag" else 2)
    named = ((topic, kind.replace("/", "/msg/"), *rest) for topic, kind, *rest in messages)
    if path.suffix == ".mcap":
        return _write_mcap(path, named, compression, store)
    if path.suffix == ".bag":
        writer, serialize = rosbag1.Writer(path), store.serialize_ros1
        if compression:
            writer.set_compression(writer.CompressionFormat[compression.upper()])
    else:
        writer, serialize = rosbag2.Writer(path, version=8), store.serialize_cdr
        if compression:
            mode = rosbag2.CompressionMode[compression.upper()]
            writer.set_compression(mode, rosbag2.CompressionFormat.ZSTD)
    connections = {}
    with writer:
        for topic, kind, received, fields in named:
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            data = serialize(_built(store, Nodetype.NAME, kind, fields, False), kind)
            writer.write(connections[topic], round(received * 1e9), data)
    return path


def _write_mcap(path, messages, compression, store):
    schemas, packing = {}, CompressionType[(compression or "none").upper()]
    with path.open("wb") as file, McapWriter(file, compression=packing) as writer:
        for topic, kind, received, fields in messages:
            if kind not in schemas:
                definition = store.generate_msgdef(kind, ros_version=2)[0]
                schemas[kind] = writer.register_msgdef(kind, definition)
            message = _built(store, Nodetype.NAME, kind, fields, True)
            writer.write_message(topic, schemas[kind], message, round(received * 1e9))
    return path


def header(stamp, frame=""):
    sec, nanosec = divmod(round(stamp * 1e9), 10**9)
    return {"stamp": {"sec": sec, "nanosec": nanosec}, "frame_id": frame}


def named(keys, values):
    return dict(zip(keys, values, strict=False))


def pose(x, y, heading):
    turn = {"z": math.sin(heading / 2), "w": math.cos(heading / 2)}
    return {"position": {"x": x, "y": y}, "orientation": turn}


def odometry(stamp, values, topic="/odom"):
    fields = {"header": header(stamp, "odom"), "child_frame_id": "base_link"}
    return topic, "nav_msgs/Odometry", stamp + 0.004, fields | {"pose": {"pose": pose(*values)}}


def true_pose(stamp, values, topic="/mocap/pose"):
    fields = {"header": header(stamp, "map"), "pose": pose(*values)}
    return topic, "geometry_msgs/PoseStamped", stamp + 0.01, fields


def jpeg(stamp, data, topic="/camera/image_raw/compressed"):
    fields = {"header": header(stamp, "camera_optical"), "data": data}
    fields["format"] = "bgr8; jpeg compressed bgr8"
    return topic, "sensor_msgs/CompressedImage", stamp + 0.06, fields


def camera_info(stamp, camera, topic="/camera/camera_info", **changes):
    fields = {"header": header(stamp, "camera_optical"), "distortion_model": "plumb_bob"}
    fields |= {"width": camera.width, "height": camera.height, "d": camera.distortion}
    fields["k"] = [camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1]
    return topic, "sensor_msgs/CameraInfo", stamp + 0.06, fields | changes


def transforms(stamp, links, topic="/tf"):
    """A link is (parent, child, position, quaternion)."""
    listed = [
        {
            "header": header(stamp, parent),
            "child_frame_id": child,
            "transform": {"translation": named("xyz", at), "rotation": named("xyzw", turn)},
        }
        for parent, child, at, turn in links
    ]
    return topic, "tf2_msgs/TFMessage", max(stamp, EPOCH - 1), {"transforms": listed}


def in_order(messages):
    return sorted(messages, key=lambda message: message[2])


def columns_of(recording):
    with (recording / "log.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


def poses_at(times, columns, who):
    axes = columns[f"{who}_x"], columns[f"{who}_y"], np.unwrap(columns[f"{who}_heading"])
    return np.column_stack([np.interp(times, columns["time_s"], axis) for axis in axes])


def messages_of(recording, camera, seconds=math.inf):
    """A recording with odometry at 100 Hz, the truth at 50 Hz and images at 30 Hz."""
    columns, messages = columns_of(recording), []
    times = columns["time_s"][columns["time_s"] <= seconds]
    for make, who, rate in ((odometry, "odometry", 100), (true_pose, "true", 50)):
        stamps = np.arange(0, times[-1] + 1e-6, 1 / rate)
        messages += map(make, EPOCH + stamps, poses_at(stamps, columns, who))
    for time, path in zip(times, sorted((recording / "cam").iterdir()), strict=False):
        taken = EPOCH + time - camera.latency
        messages += [jpeg(taken, path.read_bytes()), camera_info(taken, camera)]
    return in_order(messages)
