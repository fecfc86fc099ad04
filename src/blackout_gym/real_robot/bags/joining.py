"""A bag's topics, joined by their header stamps into a log with one row a frame."""

from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import Field
from blackout_gym.real_robot.bags.pictures import Pictures
from blackout_gym.real_robot.bags.posture import Posture
from blackout_gym.real_robot.bags.series import Timed
from blackout_gym.real_robot.bags.soccer import SoccerDetections
from blackout_gym.real_robot.bags.streams import Streams
from blackout_gym.real_robot.bags.topics import DETECTIONS
from blackout_gym.real_robot.bags.transforms import angles_of, is_rotation
from blackout_gym.real_robot.logs import checks
from blackout_gym.real_robot.logs.mending import gap_slips, mended_odometry
from blackout_gym.real_robot.logs.poses import sampled
from blackout_gym.real_robot.logs.robot_log import FEWEST_ROWS, RobotLog
from blackout_gym.robots.spec import Robot

_USUAL_STEP, _LONGEST_STEP = 1 / 30, 0.3
_SAME_FRAME, _BEYOND_ODOMETRY = 0.002, 0.05


class Joined:
    """A frame's stamp is when it was taken. Its row is later by the camera's latency."""

    def __init__(self, streams: Streams, field: Field, robot: Robot) -> None:
        self._streams, packets = streams, streams.odometry
        if packets is None or len(packets.stamps) < FEWEST_ROWS:
            raise InputError(
                f"{streams.bag.path}, {streams.topics['odometry']}: a log needs {FEWEST_ROWS} or "
                "more messages with stamps that differ."
            )
        checks.check_rate(packets.places, packets.stamps)
        poses = _poses(packets)
        checks.check_headings(packets.places, poses[:, 2], "orientation", "rad")
        odometry = mended_odometry(packets.places, poses, packets.stamps, robot, packets.stamps)
        roles = ("image", "lower_image", *DETECTIONS)
        seen = {role: timed for role in roles if (timed := streams.timed(role))}
        taken = self._moments(seen, odometry.moments - robot.camera.latency)
        times, step = taken + robot.camera.latency, float(np.median(np.diff(taken)))
        self.pictures = {
            role: Pictures(
                streams, role, timed, taken, step / 2 if role == "lower_image" else _SAME_FRAME
            )
            for role, timed in seen.items()
        }
        self.posture, self.detections = Posture(streams, robot, taken, times), None
        if seen.keys() & DETECTIONS:
            self.detections = SoccerDetections(streams, self.pictures, taken, (field, robot.camera))
        mended, reported = odometry.at(times)
        self.posture.sensors["slip"] += gap_slips(times, odometry.moments, robot)
        places = checks.Places(
            streams.bag.path,
            lambda row: f"{times[row] - times[0]:.2f} s in",
            packets.places.units_advice,
            streams.notes,
        )
        truth, ages = np.full_like(mended, np.nan), np.full_like(times, np.nan)
        log = RobotLog(
            places.path,
            times,
            mended,
            truth,
            False,
            None,
            self.posture.sensors,
            reported,
            ages,
            places,
        )
        self.log = log.with_truth(self._truth(field, times))

    def _moments(self, seen: dict[str, Timed], driven: Floats) -> Floats:
        """Those of the frames, and more in a long gap between two."""
        stamps = [timed.stamps for role, timed in seen.items() if role != "lower_image"]
        every = np.unique(np.concatenate(stamps)) if stamps else driven[[0, -1]]
        every = every[np.diff(every, prepend=-np.inf) > _SAME_FRAME]
        within = every[
            (every > driven[0] - _BEYOND_ODOMETRY) & (every < driven[-1] + _BEYOND_ODOMETRY)
        ]
        # Rows go only where there is odometry, so their number is bounded by the bag's size.
        parts = [within]
        for start, end in pairwise(within.tolist()):
            if end - start > _LONGEST_STEP:
                inside = driven[
                    slice(*np.searchsorted(driven, [start + _USUAL_STEP, end - _USUAL_STEP]))
                ]
                parts.append(inside[np.unique(inside // _USUAL_STEP, return_index=True)[1]])
        moments, path = np.sort(np.concatenate(parts)), self._streams.bag.path
        if len(moments) < FEWEST_ROWS:
            raise InputError(
                f"{path}: only {len(within)} frames have odometry; a log needs {FEWEST_ROWS}. The "
                f"frames are stamped {every[0]:.2f} to {every[-1]:.2f} s, and odometry "
                f"{driven[0]:.2f} to {driven[-1]:.2f} s."
            )
        if (left_out := len(every) - len(within)) > FEWEST_ROWS:
            self._streams.notes.append(
                f"{path}: {left_out} frames from before or after all odometry were left out."
            )
        return moments

    def _truth(self, field: Field, times: Floats) -> Floats:
        if (timed := self._streams.timed("truth")) is None:
            return np.full((len(times), 3), np.nan)
        poses = checks.truth_on_field(timed.places, _poses(timed), field)
        truth = sampled(times, timed.stamps, poses)
        if np.isnan(truth).all():
            timed.places.note(0, "no true pose is near a frame in time, so there is no truth.")
        return truth


def _poses(timed: Timed) -> Floats:
    """NaN where a message has no orientation, as an empty one has not."""
    poses, is_sound = np.full((len(timed.stamps), 3), np.nan), is_rotation(timed.values[:, 2:])
    if is_sound.any():
        places, turns = np.hsplit(timed.values[is_sound], [2])
        poses[is_sound] = np.column_stack([places, angles_of(Rotation.from_quat(turns))[0]])
    return poses
