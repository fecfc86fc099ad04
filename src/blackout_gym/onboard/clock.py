"""A real robot's timestamps, made into steps that only go forward."""

import statistics
from collections import deque

from blackout_gym.core.errors import InputError

FIRST_STEP, SHORTEST_STEP = 1 / 30, 1e-4
OLDEST_FRAME = 2.0

_SLOWEST_STEP, _SLOW_STEPS = 4.0, 3  # so many in a row are milliseconds, and no pauses
_FASTEST_STEP, _FAST_STEPS = 2e-4, 10
_REMEMBERED_STEPS, _REMEMBERED_FRAMES = 9, 30
_CLOCK_SLACK, _ORDER_SLACK = 0.1, 0.005


class Clock:
    def __init__(self) -> None:
        self._taken: deque[float] = deque(maxlen=2)
        self._steps: deque[float] = deque(maxlen=_REMEMBERED_STEPS)
        self._given: float | None = None  # the latest, even if it was refused
        self._slow = self._fast = 0

    @property
    def usual_step(self) -> float | None:
        return statistics.median_low(self._steps) if self._steps else None

    def elapsed(self, time: float, is_moving: bool) -> tuple[float, str | None]:
        """The seconds since the last time that was taken, and the fault if one was bridged."""
        given, self._given = self._given, time
        if given is None:
            return FIRST_STEP, None
        self._check_unit(time - given, is_moving)
        if not self._taken:
            return FIRST_STEP, None
        earlier, last = self._taken[0], self._taken[-1]
        if time >= last:
            return time - last, None
        if time > earlier:
            return self.usual_step or FIRST_STEP, f"The time {last} was ahead of its neighbours."
        if given < time:
            return self.usual_step or FIRST_STEP, f"The clock was set back from {last} to {given}."
        raise InputError(f"The time has gone back from {last} to {time}.")

    def take(self, time: float) -> None:
        if self._taken and 0 < time - self._taken[-1] <= _SLOWEST_STEP:
            self._steps.append(time - self._taken[-1])
        self._taken.append(time)

    def _check_unit(self, step: float, is_moving: bool) -> None:
        self._slow = self._slow + 1 if step > _SLOWEST_STEP else 0
        self._fast = self._fast + is_moving if abs(step) < _FASTEST_STEP else 0
        if self._slow >= _SLOW_STEPS:
            raise InputError(f"The time goes up by {step:.3g} at each update. Is it in seconds?")
        if self._fast >= _FAST_STEPS:
            raise InputError(
                f"The time goes up by only {step:.3g} at each update, while odometry moves. "
                "Is it in seconds, with all its digits?"
            )


def age_of(captured: float, time: float) -> float:
    if not -_CLOCK_SLACK <= time - captured <= OLDEST_FRAME:
        raise InputError(
            f"captured: {captured} is not within the {OLDEST_FRAME:g} s before the time, {time}. "
            "Are both in seconds, and on one clock?"
        )
    return max(time - captured, 0.0)


class FrameAges:
    """How far the localizer, which goes from frame to frame, is behind the odometry."""

    def __init__(self, latency: float) -> None:
        self.age = latency
        self._recent = deque([latency], maxlen=_REMEMBERED_FRAMES)
        self._has_started = False

    def advance(self, age: float | None, duration: float, remembered: float) -> bool:
        """Move on to a frame of this age. Returns whether it is in time to be used.

        Without a frame it stays as far behind as the latest frames were, to overtake none.
        ``remembered`` is how many seconds of odometry there are to go back in.
        """
        oldest = self.age + max(duration - SHORTEST_STEP, 0.0) if self._has_started else remembered
        oldest, self._has_started = min(oldest, remembered), True
        if age is not None:
            self._recent.append(age)
        self.age = min(max(self._recent) if age is None else age, oldest)
        return age is not None and age <= oldest + _ORDER_SLACK
