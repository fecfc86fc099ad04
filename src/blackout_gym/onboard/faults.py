"""A real robot's odometry and times, made into steps that the robot can have made.

A single fault is bridged. One that goes on, as a wrong unit does, is refused with its cause.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import STILL, Pose, compose, relative, wrap_angle
from blackout_gym.onboard.clock import FIRST_STEP, SHORTEST_STEP, Clock
from blackout_gym.robots.spec import Robot

_SPEED_MARGIN, _UNIT_MARGIN = 2.0, 3.0  # on the robot file's top speeds
_JUMP = (0.3, 0.5)  # metres and radians beyond those, for packets that come in bunches
_RESTART = (0.05, 0.1)  # a smaller jump will do, if it ends at the origin
_LONGEST_TRAVEL, _LONGEST_STEP = 100.0, 60.0
_PAUSE_STEPS, _SHORTEST_PAUSE = 15, 0.5
_LONGEST_HOLD, _LONGEST_COAST, _LONGEST_ABSENCE = 0.5, 0.3, 2.0  # seconds
_WINDOW, _TOO_OFTEN = 8, 5
_LEAST_DEVIATION, _WIDEST = 0.02, (3.0, math.pi / 2)
_CAUSES = (
    "Odometry moves far faster than the robot's {:g} m/s. Is it in metres",
    "Odometry turns far faster than the robot's {:g} rad/s. Is its heading in radians",
)


class Step(NamedTuple):
    travel: Pose
    duration: float
    deviations: tuple[float, float] = (0.0, 0.0)
    """Of the position and of the heading, where the travel is a guess."""
    fault: str | None = None
    """What was bridged."""


@dataclass
class _Abandoned:
    """The odometry before a jump, which may yet go on."""

    odometry: Pose
    travel: Pose = STILL  # that has been reported since
    seconds: float = 0.0


class FaultGuard:
    """Give `step` each packet in turn. After an `InputError`, go on with the next."""

    def __init__(self, robot: Robot) -> None:
        self._speeds = robot.locomotion.max_speed, robot.locomotion.max_turn_rate
        self._clock = Clock()
        self._given: tuple[Pose, float] | None = None  # the latest, even if it was refused
        self._last: Pose | None = None
        self._abandoned: _Abandoned | None = None
        self._velocity = STILL
        self._held = 0.0  # seconds for which odometry has not changed
        self._too_fast: tuple[deque[bool], ...] = deque(maxlen=_WINDOW), deque(maxlen=_WINDOW)
        self._is_broken = False  # by packets in a wrong unit

    def step(self, odometry: Pose, time: float) -> Step:
        given, self._given = self._given, (odometry, time)
        elapsed, fault = self._clock.elapsed(time, given is not None and given[0] != odometry)
        step = Step(STILL, FIRST_STEP)
        if given is not None and self._last is not None:
            self._check_units(given[0], odometry, time - given[1])
            step = self._follow(self._last, odometry, elapsed)
        self._clock.take(time)
        self._last = odometry
        return step._replace(fault=fault) if fault and not step.fault else step

    def _check_units(self, given: Pose, odometry: Pose, seconds: float) -> None:
        # Empty packets say nothing of units.
        sizes = (0.0, 0.0) if STILL in (given, odometry) else _sizes(relative(given, odometry))
        seconds = max(seconds, self._clock.usual_step or 0.0)
        for history, speed, size in zip(self._too_fast, self._speeds, sizes, strict=True):
            history.append(size > _UNIT_MARGIN * speed * seconds)
        for history, speed, cause in zip(self._too_fast, self._speeds, _CAUSES, strict=True):
            if sum(history) >= _TOO_OFTEN:
                self._is_broken = True
                raise InputError(
                    f"{cause.format(speed)}, the time in seconds, and the robot file right?"
                )
        known = STILL, given, self._last, self._abandoned and self._abandoned.odometry
        if all(math.dist(pose[:2], odometry[:2]) > _LONGEST_TRAVEL for pose in known if pose):
            raise InputError(f"Odometry has jumped by over {_LONGEST_TRAVEL:g}. Is it in metres?")

    def _follow(self, last: Pose, odometry: Pose, elapsed: float) -> Step:
        travel, abandoned = relative(last, odometry), self._abandoned
        seconds = max(elapsed, self._clock.usual_step or 0.0)
        is_sound = not self._is_broken and self._is_possible(travel, seconds + self._held)
        duration = self._duration(elapsed, travel if is_sound else STILL)
        expected = self._coast(duration)
        if is_sound and self._has_restarted(last, odometry, expected):
            is_sound = False
        step = Step(travel, duration) if is_sound else None
        if abandoned:
            abandoned.seconds += duration
            step = self._resume(abandoned, odometry, step, duration) or step
        if step is None:
            jump = f"{math.hypot(*travel[:2]):.3g} m and {abs(travel[2]):.3g} rad"
            step = Step(expected, duration, self._unknown(seconds), f"Odometry jumped by {jump}.")
            self._abandoned = abandoned or _Abandoned(last, seconds=duration)
        elif not step.fault:
            span = max(duration, min(seconds, FIRST_STEP)) + self._held
            self._velocity = travel[0] / span, travel[1] / span, travel[2] / span
        self._held = min(self._held + duration, _LONGEST_HOLD) if odometry == last else 0.0
        self._is_broken = False
        if abandoned := self._abandoned:
            abandoned.travel = compose(abandoned.travel, step.travel)
            self._abandoned = abandoned if abandoned.seconds < _LONGEST_ABSENCE else None
        return step

    def _resume(
        self, abandoned: _Abandoned, odometry: Pose, rival: Step | None, duration: float
    ) -> Step | None:
        """The step, if odometry is still empty, or back where it was before its jump."""
        expected = self._coast(duration)
        if odometry == self._last == STILL and abandoned.seconds < _LONGEST_COAST:
            return Step(expected, duration, self._unknown(duration), "Odometry is all zeros.")
        whole = relative(abandoned.odometry, odometry)
        travel = relative(abandoned.travel, whole)
        misses = _sizes(relative(expected, travel))
        if not self._is_possible(whole, abandoned.seconds):
            return None
        if rival and sum(_sizes(relative(expected, rival.travel))) <= sum(misses):
            return None
        self._abandoned = None
        # Frames may have made up for the missing travel already.
        return Step(travel, duration, misses, "Odometry is back where it was before its jump.")

    def _has_restarted(self, last: Pose, odometry: Pose, expected: Pose) -> bool:
        """Near its origin, a restart looks like a step that the robot could make."""
        if any(size > limit for size, limit in zip(_sizes(odometry), _RESTART, strict=True)):
            return False
        misses = _sizes(relative(compose(last, expected), odometry))
        is_sudden = any(miss > 2 * limit for miss, limit in zip(misses, _RESTART, strict=True))
        return is_sudden and odometry != last and self._clock.usual_step is not None

    def _is_possible(self, travel: Pose, seconds: float) -> bool:
        (distance, turn), (speed, turn_rate) = _sizes(travel), self._speeds
        farthest = min(_JUMP[0] + _SPEED_MARGIN * speed * seconds, _LONGEST_TRAVEL)
        return distance <= farthest and turn <= _JUMP[1] + _SPEED_MARGIN * turn_rate * seconds

    def _duration(self, elapsed: float, travel: Pose) -> float:
        """A pause cannot be told from a wild time, so it counts only as far as odometry shows."""
        usual = self._clock.usual_step
        if elapsed > (max(_PAUSE_STEPS * usual, _SHORTEST_PAUSE) if usual else _LONGEST_STEP):
            needed = (size / top for size, top in zip(_sizes(travel), self._speeds, strict=True))
            elapsed = min(elapsed, max(usual or FIRST_STEP, *needed))
        return min(max(elapsed, SHORTEST_STEP), _LONGEST_STEP)

    def _coast(self, duration: float) -> Pose:
        seconds, (forward, left, turn) = min(duration, _LONGEST_COAST), self._velocity
        return forward * seconds, left * seconds, turn * seconds

    def _unknown(self, seconds: float) -> tuple[float, float]:
        speed, turn_rate = self._speeds
        return (
            min(_LEAST_DEVIATION + speed * seconds / 2, _WIDEST[0]),
            min(_LEAST_DEVIATION + turn_rate * seconds / 2, _WIDEST[1]),
        )


def _sizes(travel: Pose) -> tuple[float, float]:
    return math.hypot(travel[0], travel[1]), abs(wrap_angle(travel[2]))
