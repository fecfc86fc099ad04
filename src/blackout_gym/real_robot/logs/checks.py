"""What gives away a log that is broken, or in other units than it is said to be."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import Field
from blackout_gym.real_robot.logs.units import UNITS

_TRACKER_SLACK, _MOST_OFF_FIELD = 0.2, 0.25
_SLOWEST_RATE, _FASTEST_RATE = 1.0, 2500.0
_WILD_TURN, _WILD_SHARE = 1.0, 0.03
_WINDOW, _LEAST_TRAVEL, _LEAST_TURN, _LEAST_LOGGED = 0.5, 0.04, 0.15, 0.05
_WRONG_LENGTH, _WRONG_ANGLE = 6.0, 25.0  # the nearest wrong units are 10 and 57 times off


@dataclass(frozen=True)
class Places:
    """Names the place of each row of a table or a topic, and keeps what was bridged there."""

    path: Path
    name: Callable[[int], str]
    units_advice: str
    notes: list[str] = field(default_factory=list)

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.path}, {self.name(row)}: {cause}")

    def unit_error(self, row: int, cause: str) -> InputError:
        return self.error(row, f"{cause} {self.units_advice}")

    def note(self, row: int, text: str) -> None:
        self.notes.append(f"{self.path}, {self.name(row)}: {text}")


def check_rate(places: Places, times: Floats) -> None:
    step = np.median(np.diff(times))
    if step < 0:
        raise places.error(1, "the time goes back from row to row. Are they in reverse order?")
    if step == 0:
        raise places.error(1, "most rows have the time of the one before. Were its digits cut off?")
    if not 1 / _FASTEST_RATE <= step <= 1 / _SLOWEST_RATE:
        raise places.unit_error(1, f"rows are {step:.3g} s apart. Is the time in seconds?")


def truth_on_field(places: Places, truth: Floats, field: Field) -> Floats:
    """A few poses off the field are gaps. Many are a wrong unit, or another field."""
    floor, (x, y, _) = field.floor_bounds.grown(_TRACKER_SLACK, _TRACKER_SLACK), truth.T
    is_off = (x < floor.x_min) | (x > floor.x_max) | (y < floor.y_min) | (y > floor.y_max)
    if not is_off.any():
        return truth
    row, count = int(is_off.argmax()), int(is_off.sum())
    cause = (
        f"the true position ({x[row]:g}, {y[row]:g}) is outside the walls of '{field.name}' "
        f"({field.floor_bounds})."
    )
    if count > _MOST_OFF_FIELD * np.isfinite(x).sum():
        raise places.error(row, f"{cause} Is it in metres, and is --field right?")
    places.note(row, f"{cause} All {count} such poses were left out. Is --field right?")
    return np.where(is_off[:, None], np.nan, truth)


def check_headings(places: Places, headings: Floats, name: str, unit: str) -> None:
    """Degrees taken for radians spin wildly, and radians taken for degrees wrap round at 6.28."""
    steps = np.nan_to_num(np.diff(headings))
    if unit == "rad":
        odd = np.flatnonzero(abs(np.angle(np.exp(1j * steps))) > _WILD_TURN)
        is_mistaken, other = odd.size > _WILD_SHARE * len(steps) + 2, "degrees"
    else:
        odd = np.flatnonzero(abs(abs(steps / UNITS["deg"]) - 2 * np.pi) < 0.5)
        is_narrow = (abs(np.nan_to_num(headings / UNITS["deg"])) <= 2 * np.pi + 1e-3).all()
        is_mistaken, other = bool(odd.size and is_narrow), "radians"
    if is_mistaken:
        cause = f"'{name}' is read in {unit}, but jumps as if in {other}."
        raise places.unit_error(odd[0] + 1, cause)


def check_scale(places: Places, times: Floats, odometry: Floats, truth: Floats) -> None:
    """Odometry drifts by some per cent. A unit is off by a factor. Headings are unwrapped."""
    rows = max(round(_WINDOW / np.median(np.diff(times))), 1)
    counted, true = (poses[rows:] - poses[:-rows] for poses in (odometry, truth))
    is_known = np.isfinite(true[:, 0])
    if not is_known.any():
        if 0 < (reach := np.ptp(odometry[:, :2], axis=0).max()) < _LEAST_LOGGED:
            places.note(0, f"odometry never moves more than {reach:.2g} m. Is it in metres?")
        return
    (travel, turn), (true_travel, true_turn) = (
        np.percentile([np.hypot(*steps[is_known, :2].T), abs(steps[is_known, 2])], 90, axis=1)
        for steps in (counted, true)
    )
    for verb, sizes, least, wrong in (
        ("travels", (travel, true_travel), _LEAST_TRAVEL, _WRONG_LENGTH),
        ("turns", (turn, true_turn), _LEAST_TURN, _WRONG_ANGLE),
    ):
        if min(sizes) > 1e-9 and max(sizes) > max(least, wrong * min(sizes)):
            raise InputError(
                f"{places.path}: odometry {verb} {sizes[0] / sizes[1]:.3g} times as far as the "
                f"truth does, so one is in another unit. {places.units_advice}"
            )
