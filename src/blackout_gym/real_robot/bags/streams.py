"""One pass through a bag. Of images and detections it keeps only when and where they are."""

import math
import re
from collections.abc import Iterable
from typing import Any

from blackout_gym.onboard.clock import OLDEST_FRAME
from blackout_gym.real_robot.bags.bag import Address, Bag
from blackout_gym.real_robot.bags.series import Series, Timed, frame_of, stamp_of
from blackout_gym.real_robot.bags.topics import DETECTIONS, TRANSFORMS, TopicChoice
from blackout_gym.real_robot.bags.transforms import FOOTPRINT, TORSO, FrameTree

SIGNALS = {"slip": "Float64", "penalized": "Bool", "told_half": "Int8"}
"""What ROS has no message for goes in one of std_msgs, on a topic of this name."""
SIGNAL_SPACE = "/blackout/"

_PICTURES = ("image", "lower_image", *DETECTIONS)
_HEAD_JOINTS = [re.compile(f"(head|neck).?({names})") for names in ("pan|yaw", "tilt|pitch")]


class Streams:
    """By role."""

    def __init__(self, bag: Bag, choice: TopicChoice) -> None:
        self.bag, self.topics, self.notes = bag, choice.chosen, list(bag.notes)
        self.tree = FrameTree(bag)
        self.first: dict[str, Any] = {}
        """Each one's first message."""
        wanted = self.topics | {
            name: SIGNAL_SPACE + name
            for name, kind in SIGNALS.items()
            if SIGNAL_SPACE + name in choice.of_type(f"std_msgs/msg/{kind}")
        }
        self._series = {
            role: Series(bag, topic, self.notes, *[OLDEST_FRAME] * (role in _PICTURES))
            for role, topic in wanted.items()
        }
        self._read(wanted, choice.of_type(TRANSFORMS))
        self.tree.clock = self.odometry = self.timed("odometry")

    def timed(self, role: str) -> Timed | None:
        series = self._series.get(role)
        return series.timed(self.tree.clock) if series else None

    def frame(self, role: str) -> str:
        return frame_of(self.first[role].header.frame_id)

    @property
    def torso(self) -> str:
        """The frame of the robot's body."""
        child = frame_of(getattr(self.first.get("odometry"), "child_frame_id", ""))
        return self.tree.named(TORSO) or child or self.tree.named(FOOTPRINT) or TORSO

    def _read(self, wanted: dict[str, str], transforms: list[str]) -> None:
        roles = {name: [at for at in wanted if wanted[at] == name] for name in wanted.values()}
        for topic, received, message, address in self.bag.messages([*roles, *transforms]):
            if topic in transforms:
                self.tree.add(topic, received, address.number, message)
            for role in roles.get(topic, ()):
                stamp = received if role in SIGNALS else stamp_of(message)
                if role not in self.first:
                    self.first[role] = message
                    if role in (*_PICTURES, "imu", "lens"):
                        self.tree.want(self.frame(role))
                if values := _values(role, message, address):
                    self._series[role].add(stamp, received, address.number, values)


def address_of(values: Iterable[float]) -> Address:
    """From a row of the `Timed` of images or detections."""
    number, file, chunk, start, size = map(int, values)
    return Address(number, file, (chunk, start, size))


def _values(role: str, message: Any, address: Address) -> tuple[float, ...]:
    if role in _PICTURES:
        return address.number, address.file, *address.place
    if role in ("odometry", "truth"):
        pose = getattr(message.pose, "pose", message.pose)
        return pose.position.x, pose.position.y, *_quaternion(pose.orientation)
    if role == "imu":
        has_orientation, push = message.orientation_covariance[0] != -1, message.linear_acceleration
        turn = _quaternion(message.orientation) if has_orientation else (math.nan,) * 4
        return push.x, push.y, push.z, *turn
    if role == "joints":
        angles = dict(zip(map(str.lower, message.name), message.position.tolist(), strict=False))
        found = [
            next((angle for name, angle in angles.items() if joint.search(name)), math.nan)
            for joint in _HEAD_JOINTS
        ]
        return tuple(found) if any(map(math.isfinite, found)) else ()
    return (float(message.data),) if role in SIGNALS else ()


def _quaternion(turn: Any) -> tuple[float, ...]:
    return turn.x, turn.y, turn.z, turn.w
