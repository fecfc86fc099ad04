"""The tree of frames on /tf. Only the branches that are asked for keep their whole history."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from blackout_gym.core.records import Floats
from blackout_gym.real_robot.bags.bag import Bag
from blackout_gym.real_robot.bags.series import Series, Timed, frame_of, stamp_of
from blackout_gym.real_robot.logs.poses import interpolated
from blackout_gym.robots.camera import mount_record
from blackout_gym.robots.spec import Camera

FOOTPRINT, TORSO = "base_footprint", "base_link"
GRAVITY = 9.81
OPTICAL = Rotation.from_matrix([[0, 0, 1], [-1, 0, 0], [0, -1, 0]])
"""A camera's frame with z ahead and y down, in one with x ahead and z up."""

_SHORT_HISTORY, _MOST_FRAMES = 50, 2000


class Transforms(NamedTuple):
    """One for each moment."""

    rotations: Rotation
    positions: Floats


class _Link(NamedTuple):
    parent: str
    is_static: bool
    series: Series


class FrameTree:
    def __init__(self, bag: Bag) -> None:
        self._bag, self._links = bag, dict[str, _Link]()
        self._wanted, self._kept = set[str](), set[str]()
        self.clock: Timed | None = None

    def want(self, frame: str) -> None:
        self._wanted.add(frame)
        self._kept = {each for wanted in self._wanted for each in self.line(wanted)}

    def add(self, topic: str, received: float, number: int, message: Any) -> None:
        for each in message.transforms:
            child, parent = frame_of(each.child_frame_id), frame_of(each.header.frame_id)
            if child not in self._links and len(self._links) < _MOST_FRAMES:
                series = Series(self._bag, f"{topic} ({child})", [])
                self._links[child] = _Link(parent, "static" in topic, series)
                self.want(self.named(FOOTPRINT) or FOOTPRINT)
                self.want(self.named(TORSO) or TORSO)
            if (link := self._links.get(child)) and link.parent == parent:
                at, turn = each.transform.translation, each.transform.rotation
                values = at.x, at.y, at.z, turn.x, turn.y, turn.z, turn.w
                link.series.add(stamp_of(each), received, number, values)
                if link.is_static or child not in self._kept:
                    link.series.keep_latest(_SHORT_HISTORY)

    def named(self, name: str) -> str | None:
        """The one frame of that name, perhaps with a robot's prefix."""
        frames = {*self._links, *(link.parent for link in self._links.values())}
        found = [frame for frame in frames if frame.rpartition("/")[2] == name]
        return name if name in frames else found[0] if len(found) == 1 else None

    def between(self, base: str, frame: str, moments: Floats) -> Transforms | None:
        """Where the frame is in the base, unless the tree does not join them."""
        lines = self.line(base), self.line(frame)
        if lines[0][-1] != lines[1][-1]:
            return None
        near, far = (
            self._along([each for each in line if each not in other], moments)
            for line, other in (lines, lines[::-1])
        )
        back = near.rotations.inv()
        return Transforms(back * far.rotations, back.apply(far.positions - near.positions))

    def line(self, frame: str) -> list[str]:
        """From the frame up to its root."""
        line = [frame]
        while (link := self._links.get(line[-1])) and link.parent not in line:
            line.append(link.parent)
        return line

    def _along(self, frames: list[str], moments: Floats) -> Transforms:
        rotations, positions = Rotation.identity(len(moments)), np.zeros((len(moments), 3))
        for link in map(self._links.__getitem__, frames):
            timed = link.series.latest() if link.is_static else link.series.timed(self.clock)
            turn = rotations_at(moments, timed.stamps, timed.values[:, 3:])
            if turn is None or not np.isfinite(timed.values[:, :3]).all():
                raise timed.places.error(0, "the transform is empty, or not finite.")
            shift = interpolated(moments, timed.stamps, timed.values[:, :3])
            rotations, positions = turn * rotations, turn.apply(positions) + shift
        return Transforms(rotations, positions)


def mount_of(camera: Camera) -> Rotation:
    return Rotation.from_matrix(np.array(mount_record(camera).rotation))


def is_rotation(quaternions: Floats) -> Any:
    return abs(np.linalg.norm(np.clip(quaternions, -2, 2), axis=1) - 1) < 0.1


def rotations_at(moments: Floats, stamps: Floats, quaternions: Floats) -> Rotation | None:
    """Between the nearest two that are sound, if any are."""
    is_sound = is_rotation(quaternions)
    if not is_sound.any():
        return None
    stamps, quaternions = stamps[is_sound], quaternions[is_sound]
    # A quaternion and its negative are one rotation.
    signs = np.where((quaternions[1:] * quaternions[:-1]).sum(axis=1) < 0, -1, 1)
    quaternions[1:] *= np.cumprod(signs)[:, None]
    return Rotation.from_quat(interpolated(moments, stamps, quaternions))


def angles_of(rotations: Rotation) -> tuple[Floats, Floats, Floats]:
    """Yaw, pitch and roll, as `place` takes them."""
    matrices = rotations.as_matrix().reshape(-1, 3, 3)
    return (
        np.arctan2(matrices[:, 1, 0], matrices[:, 0, 0]),
        -np.arcsin(np.clip(matrices[:, 2, 0], -1, 1)),
        np.arctan2(matrices[:, 2, 1], matrices[:, 2, 2]),
    )
