"""A robot's run from a CSV file."""

from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import STILL, compose, rotate
from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import Field
from blackout_gym.files.tables import columns_among, read_table
from blackout_gym.real_robot.logs import checks
from blackout_gym.real_robot.logs.columns import (
    ANGLE_SENSORS,
    COLUMNS,
    SENSORS,
    Columns,
    OdometryColumns,
    PoseColumns,
)
from blackout_gym.real_robot.logs.mending import (
    gap_slips,
    mended_captures,
    mended_odometry,
    mended_times,
)
from blackout_gym.real_robot.logs.poses import are_known, as_poses, interpolated
from blackout_gym.real_robot.logs.robot_log import FEWEST_ROWS, RobotLog
from blackout_gym.real_robot.logs.units import UNITS, Units
from blackout_gym.robots.spec import Robot

_MARKS = {
    "recording": ("time_s", "told_half"),
    "rsoccer-mcl": ("SET SIZE", "MCL X"),
    "ssl-navigation-dataset": ("ROBOT_ID", "HAS GOAL", "SPEED X"),
}
"""Columns that tell the layouts apart where a log has no truth."""
_UNITS_ADVICE = "Give the units in a --columns file."


def read_log(path: Path, field: Field, robot: Robot, columns: str | None = None) -> RobotLog:
    layout = COLUMNS.load(columns) if columns else _known_layout(path)
    table = _Table(path, layout, is_users_layout=bool(columns))
    places, (times, ages) = table.places, table.times()
    rows = np.arange(float(len(times)))
    packets = mended_odometry(places, table.odometry(times), times, robot, rows)
    (odometry, reported), sensors = packets.at(rows), table.sensors()
    sensors["slip"] += gap_slips(times, times[packets.moments.astype(int)], robot)
    frames = [round(number) for number in table[layout.frame].tolist()] if layout.frame else None
    truth = np.full_like(odometry, np.nan)
    log = RobotLog(path, times, odometry, truth, False, frames, sensors, reported, ages, places)
    if layout.truth:
        truth = table.poses(layout.truth)
        truth[0, 2] = truth[1, 2] if layout.truth.spoilt_first_heading else truth[0, 2]
        truth = checks.truth_on_field(places, truth, field)
        table.check_headings(truth, layout.truth)
    return log.with_truth(
        truth,
        is_of_frames=bool(layout.truth and layout.truth.when == "frame"),
        moves_odometry=not layout.odometry.on_field,
    )


class _Table:
    """The columns that a layout names, in metres, seconds and radians."""

    def __init__(self, path: Path, layout: Columns, is_users_layout: bool) -> None:
        self._layout, time = layout, layout.time
        gappy = [*layout.odometry.names, *(layout.truth.names if layout.truth else ())]
        gappy += [time.captured] if time and time.captured else []
        others = [time and time.column, layout.frame]
        others += [getattr(layout.sensors, key) for key in SENSORS]
        names = [*gappy, *(name for name in others if isinstance(name, str))]
        values, lines, units = read_table(path, names, gappy)
        if len(lines) < FEWEST_ROWS:
            raise InputError(
                f"{path}: {len(lines)} rows of data; a log needs {FEWEST_ROWS} or more."
            )
        self._count, self._columns = len(lines), dict(zip(names, values.T, strict=True))
        self._units = Units(path, units, is_users_layout)
        self.places = checks.Places(path, lambda row: f"line {lines[row]}", _UNITS_ADVICE)

    def __getitem__(self, name: str) -> Floats:
        return self._columns[name]

    def times(self) -> tuple[Floats, Floats]:
        """Of the rows, and the ages of their frames."""
        time, ages = self._layout.time, np.full(self._count, np.nan)
        if not time:
            return np.arange(self._count) / self._layout.rate, ages
        times = self[time.column] * UNITS[self._units.of(time.column, time, "unit")]
        checks.check_rate(self.places, times)
        if time.captured:
            captured = self[time.captured] * UNITS[self._units.of(time.captured, time, "unit")]
            ages = mended_captures(self.places, captured, times)
        return mended_times(self.places, times), ages

    def poses(self, section: PoseColumns) -> Floats:
        factors = [UNITS[unit] for unit in self._units_of(section)]
        return np.column_stack([self[name] for name in section.names]) * factors

    def odometry(self, times: Floats) -> Floats:
        section = self._layout.odometry
        poses = _summed(self.poses(section), section, times)
        self.check_headings(poses, section)
        return poses

    def check_headings(self, poses: Floats, section: PoseColumns) -> None:
        checks.check_headings(self.places, poses[:, 2], section.heading, self._units_of(section)[2])

    def sensors(self) -> dict[str, Floats]:
        section, readings = self._layout.sensors, {key: np.zeros(self._count) for key in SENSORS}
        for key in SENSORS:
            if name := getattr(section, key):
                unit = self._units.of(name, section, "angle_unit") if key in ANGLE_SENSORS else None
                readings[key] = self[name] * (UNITS[unit] if unit else 1.0)
        return readings

    def _units_of(self, section: PoseColumns) -> list[str]:
        is_rate = isinstance(section, OdometryColumns) and section.kind == "velocity"
        keys = ("length_unit", "length_unit", "angle_unit")
        return [
            self._units.of(name, section, key, is_rate)
            for name, key in zip(section.names, keys, strict=True)
        ]


def _known_layout(path: Path) -> Columns:
    """The built-in one whose columns the file has, less the optional ones that it lacks."""
    layouts = [COLUMNS.load(name) for name in COLUMNS.names()]
    marks = [
        [*each.odometry.names, *(each.truth.names if each.truth else ()), *_MARKS[each.name]]
        for each in layouts
    ]
    optional = [*(each.frame for each in layouts if each.frame), *SENSORS]
    present = set(columns_among(path, [name for names in (*marks, optional) for name in names]))
    counts = [len(present.intersection(names)) for names in marks]
    if not max(counts):
        raise InputError(
            f"{path}: has no header that is known, such as one with ODOMETRY X, ODOMETRY Y and "
            "ODOMETRY THETA. Describe its columns in a file, and name that with --columns."
        )
    layout = max(zip(counts, layouts, strict=True), key=lambda pair: (pair[0], not pair[1].time))[1]
    has_truth = layout.truth and present.intersection(layout.truth.names)
    lacking = {"truth": not has_truth, "frame": layout.frame not in present}
    changes: dict[str, Any] = {key: None for key, lacks in lacking.items() if lacks}
    absent = {key: None for key in SENSORS if key not in present}
    return layout.model_copy(update=changes | {"sensors": layout.sensors.model_copy(update=absent)})


def _summed(rows: Floats, layout: OdometryColumns, times: Floats) -> Floats:
    """An empty step or velocity is taken from those beside it, and its pose stays empty."""
    is_known, numbers = are_known(rows), np.arange(float(len(rows)))
    if layout.kind == "pose" or not is_known.any():
        return rows
    rows = interpolated(numbers, numbers[is_known], rows[is_known])
    seconds = np.diff(times)[:, None] if layout.kind == "velocity" else 1.0
    steps = as_poses(rows[1:] * seconds)
    if layout.kind == "velocity":  # the robot turns while it moves
        steps = [(*rotate(forward, left, turn / 2), turn) for forward, left, turn in steps]
    poses = np.array(list(accumulate(steps, compose, initial=STILL)))
    is_known[0] = True  # the first row has no step
    return np.where(is_known[:, None], poses, np.nan)
