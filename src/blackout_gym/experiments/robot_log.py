"""A real robot's run from a CSV file: its odometry, and an overhead tracker's poses."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from blackout_gym.compiled import Floats
from blackout_gym.errors import InputError
from blackout_gym.fields.spec import Field
from blackout_gym.files.tables import read_columns

_COLUMNS = [f"{who} {axis}" for who in ("GROUND TRUTH", "ODOMETRY") for axis in ("X", "Y", "THETA")]
_FEWEST_ROWS = 3
_TRACKER_SLACK = 0.2
_LONGEST_STEP = 2.0


@dataclass(frozen=True)
class RobotLog:
    """One row of (x, y, heading) a camera frame, in metres and unwrapped radians."""

    truth: Floats
    odometry: Floats


def read_log(path: Path, field: Field) -> RobotLog:
    rows, lines = read_columns(path, _COLUMNS)
    if len(rows) < _FEWEST_ROWS:
        raise InputError(
            f"{path}: {len(rows)} rows of data; a replay needs {_FEWEST_ROWS} or more."
        )
    truth, odometry = rows[:, :3], rows[:, 3:]
    floor = field.floor_bounds.grown(_TRACKER_SLACK, _TRACKER_SLACK)
    for (x, y, _), line in zip(truth, lines, strict=True):
        if not floor.contains(x, y):
            raise InputError(
                f"{path}, line {line}: the true position ({x:g}, {y:g}) is outside the walls of "
                f"'{field.name}' ({field.floor_bounds}). Is it in metres, and is --field right?"
            )
    steps = np.hypot(*np.diff(np.clip(odometry[:, :2], -1e9, 1e9), axis=0).T)
    if (jumps := np.flatnonzero(steps > _LONGEST_STEP)).size:
        raise InputError(
            f"{path}, line {lines[jumps[0] + 1]}: odometry jumps by {steps[jumps[0]]:.3g} m in one "
            f"frame; the limit is {_LONGEST_STEP:g} m."
        )
    truth[0, 2] = truth[1, 2]  # the tracker's first heading is garbage in these logs
    for poses in (truth, odometry):
        poses[:, 2] = np.unwrap(np.radians(poses[:, 2] % 360))
    return RobotLog(truth, odometry)
