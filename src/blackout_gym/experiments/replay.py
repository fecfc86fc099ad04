"""A real run's odometry through the onboard code, with frames rendered along the tracked path."""

from collections.abc import Callable

import numpy as np

from blackout_gym.compiled import new_record
from blackout_gym.experiments.paths import Paths
from blackout_gym.experiments.robot_log import RobotLog
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Pose, relative
from blackout_gym.localization.belief import Prior
from blackout_gym.onboard import Onboard
from blackout_gym.randomness import Source, new_stream, point_in_disc
from blackout_gym.robots.odometry import READING
from blackout_gym.robots.spec import Robot
from blackout_gym.sim.dolly import Dolly

FRAME_RATE = 21.0
"""The lab's camera ran at this rate; the logs' own timestamps are from a later, offline run."""
START_RADIUS = 1.0


def replay(
    log: RobotLog,
    field: Field,
    robot: Robot,
    localizer: str,
    seed: int,
    on_frame: Callable[[], object] = lambda: None,
) -> Paths:
    onboard = Onboard(field, robot, localizer, looks_for_ball=False)
    dolly = Dolly(field, robot, "real", seed)
    truth, odometry = _as_poses(log.truth), _as_poses(log.odometry)
    velocities = _as_poses(np.gradient(log.truth, axis=0) * FRAME_RATE)
    is_reckoning = localizer.lower() == "odometry"
    onboard.reset(_prior(odometry[0] if is_reckoning else truth[0], is_reckoning, seed), seed)
    estimate, confidence = [], []
    reading = new_record(READING, duration=1 / FRAME_RATE)
    for row, pose in enumerate(truth):
        dolly.shoot(pose, velocities[row], 1 / FRAME_RATE)
        onboard.step([dolly.camera], relative(odometry[max(row - 1, 0)], odometry[row]), reading)
        # A row's true pose is where its frame was taken, and its odometry is a little newer.
        estimate.append(onboard.belief.pose if is_reckoning else onboard.pose_at_frame())
        confidence.append((onboard.belief.confidence, onboard.belief.confidence_up_to_mirror))
        on_frame()
    return Paths(FRAME_RATE, log.truth, log.odometry, np.array(estimate), np.array(confidence))


def _prior(start: Pose, is_reckoning: bool, seed: int) -> Prior:
    """As in the thesis: filters get a point within 1 m, and dead reckoning gets the pose."""
    if is_reckoning:
        return Prior(start[:2], 0.0, start[2])
    dx, dy = point_in_disc(new_stream(seed, Source.PLACEMENT), START_RADIUS)
    return Prior((start[0] + dx, start[1] + dy), START_RADIUS)


def _as_poses(rows: np.ndarray) -> list[Pose]:
    return [(x, y, heading) for x, y, heading in rows.tolist()]
