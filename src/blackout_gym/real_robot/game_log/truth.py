"""A log with a game log's poses for its truth."""

import math
from pathlib import Path

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.fields.spec import Field
from blackout_gym.real_robot.game_log.offset import clock_offset
from blackout_gym.real_robot.game_log.reading import player_in, read_sightings
from blackout_gym.real_robot.game_log.track import Track
from blackout_gym.real_robot.logs.checks import truth_on_field
from blackout_gym.real_robot.logs.robot_log import RobotLog


def with_game_log(
    log: RobotLog, field: Field, path: Path, robot: str | None, offset: float | None
) -> tuple[RobotLog, float]:
    """Also gives the offset: the game log's time less the robot's."""
    sightings = read_sightings(path, player_in(robot) if robot else None)
    track, place = Track(path, sightings), f"{path}, against {log.path}"
    log.places.notes.extend(sightings.notes)
    if offset is None:
        offset = clock_offset(log.times, log.odometry, track, place)
    truth = track.at(log.times + offset) if math.isfinite(offset) else None
    if truth is None or np.isnan(truth).all():
        low, high = track.start - log.times[-1], track.end - log.times[0]
        raise InputError(
            f"{place}: at an offset of {offset:.3f} s the robot is never seen. The two overlap "
            f"from {low:.0f} to {high:.0f} s."
        )
    return log.with_truth(truth_on_field(log.places, truth, field)), offset
