"""The head's angles and the body's lean, from /tf, joint states and the IMU."""

import math

import numpy as np
from scipy.spatial.transform import Rotation

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats
from blackout_gym.onboard.arguments import checked_head
from blackout_gym.real_robot.bags.streams import SIGNALS, Streams
from blackout_gym.real_robot.bags.transforms import (
    FOOTPRINT,
    GRAVITY,
    OPTICAL,
    angles_of,
    is_rotation,
    mount_of,
    rotations_at,
)
from blackout_gym.real_robot.logs.columns import SENSORS
from blackout_gym.robots.spec import Robot

_SAME_TURN, _SAME_PLACE, _OTHER_TURN = math.radians(3), 0.02, math.radians(10)
_GRAVITY_SLACK, _UPRIGHT = 2.0, 0.5


class Posture:
    """``sensors`` are a log's: head and lean as each frame was taken, and the rest at ``times``."""

    def __init__(self, streams: Streams, robot: Robot, taken: Floats, times: Floats) -> None:
        self._streams, self._tree, self._robot, self._taken = streams, streams.tree, robot, taken
        self._torso, self._mount = streams.torso, mount_of(robot.camera)
        self.sensors = {key: np.zeros(len(times)) for key in SENSORS}
        self.head_source: str | None = None
        lean = self._feel(times)
        for key in SIGNALS:
            if timed := streams.timed(key):
                self.sensors[key] = np.nan_to_num(timed.values[timed.nearest(times)[0], 0])
        if not robot.head:
            self._check_mount()
            return
        if head := self._head_from_tree() or self._head_from_joints():
            self.sensors["pan"], self.sensors["head_tilt"] = head
        elif streams.topics.keys() & {"image", "lens"}:
            streams.notes.append(
                f"{streams.bag.path}: neither /tf nor joint states have the head, so it was taken "
                "to look straight ahead."
            )
        if (lean := self._lean(lean)) is not None:
            _, self.sensors["pitch"], self.sensors["roll"] = angles_of(lean)

    def _camera(self) -> tuple[str, Rotation] | None:
        """Its frame, and what turns that frame's axes to x ahead and z up."""
        role = next((each for each in ("image", "lens") if each in self._streams.first), None)
        frame = self._streams.frame(role) if role else ""
        found = self._tree.between(self._torso, frame, self._taken)
        if found is None or frame in self._tree.line(self._torso):  # drivers may name any frame
            return None
        is_optical = np.median(abs(found.rotations.as_matrix()[:, 2, 1])) > 0.25
        return frame, OPTICAL.inv() if is_optical else Rotation.identity()

    def _head_from_tree(self) -> tuple[Floats, Floats] | None:
        camera, head, taken = self._camera(), self._robot.head, self._taken
        if camera is None or head is None:
            return None
        (frame, axes), offset = camera, np.subtract(self._robot.camera.position, head.position)
        whole = self._tree.between(self._torso, frame, taken)
        assert whole
        turned = whole.rotations * axes * self._mount.inv()
        # If the tree has the robot file's head joint, a calibrated mounting holds over the tree's.
        for joint in self._tree.line(frame):
            fixed = self._tree.between(joint, frame, taken)
            assert fixed
            rest = fixed.rotations * axes * self._mount.inv()
            is_in_place = np.linalg.norm(fixed.positions - offset, axis=1).max() < _SAME_PLACE
            if is_in_place and rest.magnitude().max() < _SAME_TURN:
                turned = whole.rotations * fixed.rotations.inv()
                break
        pan, tilt, _ = angles_of(turned)
        if np.ptp(pan) + np.ptp(tilt) < 1e-9 and self._streams.timed("joints"):
            return None
        self.head_source = "/tf"
        return pan, tilt

    def _head_from_joints(self) -> tuple[Floats, Floats] | None:
        if (timed := self._streams.timed("joints")) is None:
            return None
        angles = np.nan_to_num(timed.values)
        row = int(abs(angles).max(axis=1).argmax())
        try:
            checked_head(angles[row], self._robot)
        except InputError as error:
            raise timed.places.error(row, str(error)) from None
        pan, tilt = (
            np.interp(self._taken, timed.stamps[known], column[known])
            if known.any()
            else 0 * self._taken
            for column, known in zip(timed.values.T, np.isfinite(timed.values.T), strict=True)
        )
        self.head_source = self._streams.topics["joints"]
        return pan, tilt

    def _check_mount(self) -> None:
        if self._robot.camera.sees_all_round or (camera := self._camera()) is None:
            return
        found = self._tree.between(self._torso, camera[0], self._taken)
        assert found
        misses = (found.rotations * camera[1] * self._mount.inv()).magnitude()
        if (miss := float(np.percentile(misses, 90))) > _OTHER_TURN:
            self._streams.notes.append(
                f"{self._streams.bag.path}: /tf has the camera {math.degrees(miss):.0f} degrees "
                f"from where '{self._robot.name}' has it, which has no head. Is --robot right?"
            )

    def _lean(self, felt: Rotation | None) -> Rotation | None:
        footprint, odometry = self._tree.named(FOOTPRINT), self._streams.odometry
        if footprint == self._torso:  # the head's angles then have the lean in them
            return None
        if footprint and (found := self._tree.between(footprint, self._torso, self._taken)):
            return found.rotations
        if felt is None and odometry:
            return rotations_at(self._taken, odometry.stamps, odometry.values[:, 2:])
        return felt

    def _feel(self, times: Floats) -> Rotation | None:
        """Sets tilt and lift. Returns the body's orientation at each frame, if the IMU tells it."""
        if (imu := self._streams.timed("imu")) is None:
            return None
        is_sound = is_rotation(imu.values[:, 3:]) & np.isfinite(imu.values).all(axis=1)
        if is_sound.sum() < 2:
            imu.places.note(0, "the IMU gives no orientation, and was left out.")
            return None
        stamps, pushes, turns = imu.stamps[is_sound], *np.hsplit(imu.values[is_sound], [3])
        rotations = Rotation.from_quat(turns)
        # From the usual stance, however the IMU is fitted and however the robot stoops.
        ups = rotations.inv().apply([0.0, 0.0, 1.0])
        usual = np.median(ups, axis=0)
        tilts = np.arctan2(np.linalg.norm(np.cross(ups, usual), axis=1), ups @ usual)
        self.sensors["tilt"] = np.interp(times, stamps, tilts)
        upward = rotations.apply(pushes)[:, 2]
        if abs((gravity := np.median(upward)) - GRAVITY) < _GRAVITY_SLACK:
            climb = np.r_[0, np.cumsum((upward[1:] - gravity) * np.diff(stamps))]
            self.sensors["lift"][1:] = np.diff(np.interp(times, stamps, climb)) / np.diff(times)
        else:
            imu.places.note(0, f"gravity is {gravity:.3g} m/s², so accelerations were left out.")
        felt = rotations_at(self._taken, stamps, turns)
        fitted = self._tree.between(self._streams.frame("imu"), self._torso, self._taken)
        if felt is not None and fitted:
            return felt * fitted.rotations
        return felt if usual[2] > math.cos(_UPRIGHT) else None
