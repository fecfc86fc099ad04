"""A log's times and odometry without a real robot's faults. Each one that is bridged is noted."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import Pose, compose
from blackout_gym.core.records import Floats
from blackout_gym.onboard.clock import age_of
from blackout_gym.onboard.faults import FaultGuard
from blackout_gym.real_robot.logs.checks import Places
from blackout_gym.real_robot.logs.poses import LONGEST_GAP, interpolated, moved
from blackout_gym.robots.spec import Robot

_LONGEST_PAUSE, _LONGEST_AT_ENDS = 3600.0, 30.0
_MOST_REFUSED = 3  # in a row
_GAP_STEPS, _SLIP_IN_A_GAP = 3, 1 / 6  # the second is a share of the top speed


def mended_times(places: Places, times: Floats) -> Floats:
    """In order. Unlike a robot, a log has the rows after a wild time to go by, too."""
    times, steps = times.copy(), np.diff(times)
    usual, last = float(np.median(steps)), len(times) - 1

    def restamp(row: int, time: float) -> None:
        places.note(row, f"the time {times[row]:.15g} is wild, and was taken from the rows beside.")
        times[row] = time

    if not 0 <= steps[0] <= _LONGEST_AT_ENDS and abs(times[2] - times[0]) > 4 * usual:
        restamp(0, times[1] - usual)
    if not 0 <= steps[-1] <= _LONGEST_AT_ENDS and abs(times[-1] - times[-3]) > 4 * usual:
        restamp(last, times[-2] + usual)
    for row in (np.flatnonzero((steps < 0) | (steps > _LONGEST_PAUSE)) + 1).tolist():
        if 0 <= (step := times[row] - times[row - 1]) <= _LONGEST_PAUSE:
            continue
        spans = {at: times[at + 1] - times[at - 1] for at in (row - 1, row) if 0 < at < last}
        if fitting := [at for at, span in spans.items() if 0 <= span <= _LONGEST_PAUSE]:
            wild = min(fitting, key=lambda at: abs(spans[at] - 2 * usual))
            restamp(wild, times[wild - 1] + spans[wild] / 2)
        else:
            places.note(
                row, f"the clock was set by {step:+.6g} s; the rows follow on without that."
            )
            times[row:] += usual - step
    return times


def mended_captures(places: Places, captured: Floats, times: Floats) -> Floats:
    """Each frame's age, or NaN where the robot file's latency has to do."""
    ages, causes = np.full(len(times), np.nan), []
    for row in np.flatnonzero(np.isfinite(captured)).tolist():
        try:
            ages[row] = age_of(float(captured[row]), float(times[row]))
        except InputError as error:
            causes.append((row, str(error)))
    if len(causes) > np.isfinite(ages).sum():
        raise places.error(*causes[0])
    for row, _ in causes:
        places.note(row, "the time of capture is wild; the camera's usual latency was taken.")
    return ages


class Odometry(NamedTuple):
    """The packets that can be used, at their ``moments``."""

    moments: Floats
    reported: Floats
    mended: Floats
    """Summed up across the jumps, as a `Tracker` bridges them."""

    def at(self, moments: Floats) -> tuple[Floats, Floats]:
        """The mended poses, and those that a robot would have had: its jumps are still there."""
        mended = interpolated(moments, self.moments, self.mended)
        before = np.maximum(np.searchsorted(self.moments, moments, "right") - 1, 0)
        reported = moved(mended, self.mended[before], self.reported[before])
        is_packet = self.moments[before] == moments
        return mended, np.where(is_packet[:, None], self.reported[before], reported)


def _are_gaps(steps: Floats) -> NDArray[np.bool_]:
    return steps > max(LONGEST_GAP, _GAP_STEPS * float(np.median(steps)))


def gap_slips(times: Floats, packets: Floats, robot: Robot) -> Floats:
    """For each row, as a sensor's slip: where no packet came for long, its travel is a guess."""
    steps = np.diff(packets)
    has_rows = np.searchsorted(times, packets[1:]) > np.searchsorted(times, packets[:-1], "right")
    missed = np.interp(times, packets, np.r_[0, np.cumsum(steps * (_are_gaps(steps) & has_rows))])
    return _SLIP_IN_A_GAP * robot.locomotion.max_speed * np.diff(missed, prepend=missed[0])


def mended_odometry(
    places: Places, poses: Floats, times: Floats, robot: Robot, moments: Floats
) -> Odometry:
    """NaN is an empty packet. ``moments`` rise strictly, which the times of a table may not."""
    guard, mended, refusals = FaultGuard(robot), np.full_like(poses, np.nan), []
    pose: Pose | None = None
    for row, time in enumerate(times):
        x, y, heading = poses[row].tolist()
        if not math.isfinite(x + y + heading):
            places.note(row, "odometry is empty. That was bridged.")
            continue
        try:
            step = guard.step((x, y, heading), float(time))
        except InputError as error:
            refusals.append(row)
            if len(refusals) >= _MOST_REFUSED:
                raise places.unit_error(refusals[0], str(error)) from None
            places.note(row, "odometry cannot be right, and was left out.")
            continue
        refusals.clear()
        if step.fault:
            places.note(row, f"{step.fault} That was bridged.")
        pose = compose(pose, step.travel) if pose else (x, y, heading)
        mended[row] = pose
    is_kept = np.isfinite(mended[:, 0])
    if is_kept.sum() < 2:
        raise places.error(0, "there is no odometry, here or further on.")
    mended[is_kept, 2] = np.unwrap(mended[is_kept, 2])
    rows = np.flatnonzero(is_kept)
    for at in np.flatnonzero(_are_gaps(np.diff(times[rows]))).tolist():
        seconds = times[rows[at + 1]] - times[rows[at]]
        places.note(rows[at + 1], f"no odometry came for {seconds:.2f} s before this.")
    return Odometry(moments[is_kept], poses[is_kept], mended[is_kept])
