"""A topic's numbers in the order of their header stamps, at a few bytes a message."""

from array import array
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from blackout_gym.core.records import Floats
from blackout_gym.real_robot.bags.bag import Bag
from blackout_gym.real_robot.logs.checks import Places
from blackout_gym.real_robot.logs.poses import NEIGHBOURS, running_median

_UNITS_ADVICE = "ROS has metres, radians and seconds."
_WILD, _SET_BACK, _SET_FORWARD = 0.25, 1.0, 3600.0  # seconds
_OTHER_CLOCK, _STEADY = 1.0, 0.25


class Timed(NamedTuple):
    stamps: Floats
    """They rise strictly."""
    values: Floats
    lag: float | None
    """From a stamp until the bag received its message, if that is about the same for all."""
    places: Places

    def nearest(self, moments: Floats) -> tuple[Any, Floats]:
        """The index for each moment, and how far off its stamp is."""
        index = np.searchsorted((self.stamps[1:] + self.stamps[:-1]) / 2, moments)
        return index, abs(self.stamps[index] - moments)


class Series:
    def __init__(self, bag: Bag, topic: str, notes: list[str], slack: float = _WILD) -> None:
        """``slack`` is how many seconds behind its neighbours a message may come."""
        self._bag, self._topic, self._notes, self._slack = bag, topic, notes, slack
        self._numbers, self._count = array("d"), 0

    def __len__(self) -> int:
        return self._count

    def add(self, stamp: float, received: float, number: int, values: Iterable[float]) -> None:
        self._numbers.extend((stamp, received, number, *values))
        self._count += 1

    def keep_latest(self, count: int) -> None:
        if self._count > 2 * count:
            del self._numbers[: len(self._numbers) // self._count * (self._count - count)]
            self._count = count

    def latest(self) -> Timed:
        """The last message alone, which then holds at all times."""
        rows = np.array(self._numbers).reshape(self._count, -1)[-1:]
        return Timed(rows[:, 0], rows[:, 3:], None, self._places(rows[:, 2]))

    def timed(self, clock: Timed | None = None) -> Timed:
        """Without wild stamps, and on the clock of another topic."""
        rows = np.array(self._numbers).reshape(self._count, -1)
        places = self._places(rows[:, 2])
        if not rows[:, 0].any():
            rows[:, 0] = rows[:, 1]
            places.note(0, "no message has a stamp, so the bag's own times were taken.")
        is_wild = self._is_wild(rows[:, 0], rows[:, 1])
        for row in np.flatnonzero(is_wild).tolist():
            places.note(row, f"the stamp {rows[row, 0]:.3f} is wild; the message was left out.")
        rows = rows[~is_wild] if not is_wild.all() else rows
        steps = np.diff(running_median(rows[:, 0]))
        if (jumps := np.flatnonzero((steps < -_SET_BACK) | (steps > _SET_FORWARD))).size:
            cause = f"the clock was set by {steps[jumps[0]]:+.6g} s. Cut the bag in two there."
            raise self._places(rows[:, 2]).error(int(jumps[0]) + 1, cause)
        early, lag, late = np.percentile(rows[:, 1] - rows[:, 0], [25, 50, 75])
        is_steady = late - early < _STEADY and len(rows) >= NEIGHBOURS
        if is_steady and clock and clock.lag is not None and abs(lag - clock.lag) > _OTHER_CLOCK:
            rows[:, 0] += lag - clock.lag
            shift = f"{clock.lag - lag:+.3f} s from odometry's"
            places.note(0, f"its clock is {shift}. The bag's own times lined them up.")
        rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
        return Timed(rows[:, 0], rows[:, 3:], lag if is_steady else None, self._places(rows[:, 2]))

    def _is_wild(self, stamps: Floats, received: Floats) -> Any:
        """Out of line with the stamps beside it, and not for a pause in the topic."""
        offsets = [values - running_median(values) for values in (stamps, stamps - received)]
        return (np.minimum(*offsets) > _WILD) | (np.maximum(*offsets) < -self._slack)

    def _places(self, numbers: Floats) -> Places:
        numbers, topic = numbers.astype(np.int32), self._topic
        return Places(
            self._bag.path,
            lambda row: f"{topic}, message {numbers[row]}",
            _UNITS_ADVICE,
            self._notes,
        )


def stamp_of(message: Any) -> float:
    stamp = message.header.stamp
    return stamp.sec + 1e-9 * stamp.nanosec


def frame_of(name: str) -> str:
    """ROS 1 may put a slash in front."""
    return name.lstrip("/")
