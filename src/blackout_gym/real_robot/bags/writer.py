"""A run as an MCAP file of standard ROS 2 messages, for Foxglove, RViz and `replay`."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from mcap.writer import Writer
from scipy.spatial.transform import Rotation

from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import STILL, Point, Pose, compose, relative
from blackout_gym.core.pixels import Image
from blackout_gym.fields.layout import straight_lines, wall_faces
from blackout_gym.fields.spec import Field
from blackout_gym.files.images import encoded
from blackout_gym.onboard.pipeline import Onboard
from blackout_gym.real_robot.bags import messages as ros
from blackout_gym.real_robot.bags.definitions import standard_types
from blackout_gym.real_robot.bags.manifest import KEY, RECORD, BagManifest
from blackout_gym.real_robot.bags.streams import SIGNAL_SPACE, SIGNALS
from blackout_gym.real_robot.bags.transforms import FOOTPRINT, GRAVITY, OPTICAL, TORSO, mount_of
from blackout_gym.vision.detections import Detections

_CAMERAS, _HEAD = ("camera", "lower_camera"), "head"
_EARLIEST, _LATEST = 3.0, 2.0**31 - 86_400  # ROS takes a stamp of zero for none
_FIELD_EVERY, _MOST_PARTICLES = 60, 200
_GOLDEN_ANGLE = 2.4
_LOOKS = {
    "lines": (0.04, (0.0, 0.9, 1.0)),
    "boundary": (0.04, (1.0, 0.25, 0.95)),
    "junctions": (0.1, (0.2, 0.4, 1.0)),
    "posts": (0.1, (1.0, 0.9, 0.1)),
    "robots": (0.18, (1.0, 0.2, 0.2)),
    "ball": (0.08, (1.0, 0.55, 0.0)),
}


class Moment(NamedTuple):
    time: float
    age: float
    """Of the frames."""
    odometry: Pose
    truth: Pose | None
    images: Sequence[Image | None]
    sensors: Mapping[str, float]
    """By the names that a log has for them."""


class McapWriter:
    def __init__(self, path: Path, manifest: BagManifest, *, lossless: bool = False) -> None:
        self.manifest, self._path, self._lossless = manifest, path, lossless
        self._channels, self._schemas = dict[str, int](), dict[str, int]()
        self._count, self._shift = 0, 0.0
        robot = manifest.robot
        self._pivot = np.array(robot.head.position if robot.head else (0.0, 0.0, 0.0))
        self._mounts = [(mount_of(camera) * OPTICAL).as_quat() for camera in robot.cameras]
        with self._writing():
            self._file = path.open("xb")
            self._writer = Writer(self._file)
            self._writer.start("ros2", "blackout-gym")
            self._write_manifest()  # and again at the end, which a crash may never reach

    def add(self, moment: Moment, onboard: Onboard) -> None:
        if not self._count and not _EARLIEST <= moment.time < _LATEST:
            self._shift = _EARLIEST - moment.time
        self._time = moment.time + self._shift
        with self._writing():
            if self._count % _FIELD_EVERY == 0:
                self._put_field(self.manifest.field)
            self._put_frames(moment, self._time - moment.age)
            self._put_sensors(moment)
            self._put_detections(onboard.detections, self._time - moment.age)
            self._put_belief(moment, onboard)
        self._count += 1

    def close(self) -> None:
        with self._writing(), self._file:
            self._write_manifest()
            self._writer.finish()  # type: ignore[no-untyped-call]

    def _put_frames(self, moment: Moment, taken: float) -> None:
        felt, cameras = moment.sensors, self.manifest.robot.cameras
        lean = Rotation.from_euler("YX", [felt["pitch"], felt["roll"]]).as_quat()
        head = Rotation.from_euler("ZY", [felt["pan"], felt["head_tilt"]]).as_quat()
        links = [
            ros.transform(ros.header(taken, FOOTPRINT), TORSO, (0, 0, 0), lean),
            ros.transform(ros.header(taken, TORSO), _HEAD, self._pivot.tolist(), head),
        ]
        for index, camera in enumerate(cameras):
            name, place = _CAMERAS[index], (camera.position - self._pivot).tolist()
            frame = f"{name}_optical_frame"
            links.append(ros.transform(ros.header(taken, _HEAD), frame, place, self._mounts[index]))
            if index >= len(moment.images) or (image := moment.images[index]) is None:
                continue
            stamped, data = ros.header(taken, frame), encoded(image, lossless=self._lossless)
            picture = ros.message(
                "sensor_msgs/CompressedImage",
                header=stamped,
                format="png" if self._lossless else "jpeg",
                data=np.frombuffer(data, np.uint8),
            )
            self._put(f"/{name}/image_raw/compressed", picture)
            if not camera.sees_all_round:  # ROS has no model of a mirror
                self._put(f"/{name}/camera_info", ros.camera_info(stamped, camera))
        self._put("/tf", ros.message("tf2_msgs/TFMessage", transforms=links))

    def _put_sensors(self, moment: Moment) -> None:
        felt, counted = moment.sensors, ros.pose_with_covariance(moment.odometry)
        odometry = {"header": ros.header(self._time, "odom"), "child_frame_id": FOOTPRINT}
        self._put("/odom", ros.message("nav_msgs/Odometry", **odometry, pose=counted))
        # A log has the tilt's size alone. Without a lean to follow, it goes evenly all round.
        way = (
            math.atan2(felt["pitch"], felt["roll"])
            if felt["pitch"]
            else self._count * _GOLDEN_ANGLE
        )
        tipped = Rotation.from_rotvec(felt["tilt"] * np.array([math.cos(way), math.sin(way), 0]))
        push = tipped.inv().apply([0, 0, GRAVITY + felt["lift"]]).tolist()
        imu = ros.message(
            "sensor_msgs/Imu",
            header=ros.header(self._time, TORSO),
            orientation=ros.quaternion(tipped.as_quat()),
            angular_velocity_covariance=np.array([-1.0, *[0.0] * 8]),  # it has none
            linear_acceleration=ros.triple("Vector3", push),
        )
        self._put("/imu", imu)
        for key, kind in SIGNALS.items():
            value = felt[key] if kind == "Float64" else int(np.sign(felt[key]))
            self._put(SIGNAL_SPACE + key, ros.message(f"std_msgs/{kind}", data=value))
        if moment.truth:
            stamped, true = ros.header(self._time, "map"), ros.pose(moment.truth)
            self._put("/truth", ros.message("geometry_msgs/PoseStamped", header=stamped, pose=true))

    def _put_detections(self, detections: Detections, taken: float) -> None:
        stamped, markers = ros.header(taken, FOOTPRINT), []
        for name, look in _LOOKS.items():
            found = getattr(detections, name)
            found = [each for each in [found] if each is not None] if name == "ball" else found
            markers.append(ros.marker(stamped, name, [(each.x, each.y) for each in found], look))
        self._put("/detections", ros.message("visualization_msgs/MarkerArray", markers=markers))

    def _put_belief(self, moment: Moment, onboard: Onboard) -> None:
        belief, on_map = onboard.belief, ros.header(self._time, "map")
        pose = ros.pose_with_covariance(belief.pose, belief.covariance)
        kind = "geometry_msgs/PoseWithCovarianceStamped"
        self._put("/belief", ros.message(kind, header=on_map, pose=pose))
        self._put("/confidence", ros.message("std_msgs/Float64", data=belief.confidence))
        particles = np.reshape(getattr(onboard.localizer, "particles", list)(), (-1, 4))
        heaviest = particles[np.argsort(-particles[:, 3])[:_MOST_PARTICLES]].tolist()
        poses = [ros.pose(particle) for particle in heaviest]
        self._put("/particles", ros.message("geometry_msgs/PoseArray", header=on_map, poses=poses))
        origin, odometry = compose(belief.pose, relative(moment.odometry, STILL)), moment.odometry
        links = [
            ros.transform(on_map, "odom", origin[:2], ros.yawed(origin[2])),
            ros.transform(
                ros.header(self._time, "odom"), FOOTPRINT, odometry[:2], ros.yawed(odometry[2])
            ),
        ]
        self._put("/tf", ros.message("tf2_msgs/TFMessage", transforms=links))

    def _put_field(self, field: Field) -> None:
        radius = (field.center_circle_diameter or 0) / 2
        ring = [(radius * math.cos(a), radius * math.sin(a)) for a in np.linspace(0, math.tau, 49)]
        lines: list[Point] = [
            end for line in (*straight_lines(field), *pairwise(ring)) for end in line
        ]
        edge = [end for face in wall_faces(field) for end in (face.start, face.end)]
        on_map, width = ros.header(self._time, "map"), max(field.line_width, 0.02)
        markers = [
            ros.marker(on_map, "lines", lines, (width, (1.0, 1.0, 1.0)), joins_pairs=True),
            ros.marker(on_map, "edge", edge, (width, (0.2, 0.6, 0.3)), joins_pairs=True),
        ]
        self._put("/field", ros.message("visualization_msgs/MarkerArray", markers=markers))

    def _put(self, topic: str, message: Any) -> None:
        kind, types, writer = message.__msgtype__, standard_types("cdr"), self._writer
        if kind not in self._schemas:
            definition = types.generate_msgdef(kind, ros_version=2)[0].encode()
            self._schemas[kind] = writer.register_schema(kind, "ros2msg", definition)
        if topic not in self._channels:
            qualities = {"offered_qos_profiles": ""}  # rosbag2 looks for this key
            self._channels[topic] = writer.register_channel(
                topic, "cdr", self._schemas[kind], qualities
            )
        time, data = ros.nanoseconds(self._time), bytes(types.serialize_cdr(message, kind))
        writer.add_message(self._channels[topic], time, data, time, self._count)

    def _write_manifest(self) -> None:
        self._writer.add_metadata(RECORD, {KEY: self.manifest.model_dump_json()})

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{self._path}: cannot be written: {error.strerror}.") from None
