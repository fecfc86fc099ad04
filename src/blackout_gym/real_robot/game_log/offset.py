"""The offset between a robot's clock and a game log's, from the motion that both have seen."""

import numpy as np
from scipy.signal import correlate, find_peaks

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats
from blackout_gym.real_robot.game_log.track import Track
from blackout_gym.real_robot.logs.poses import are_known, interpolated

_STEP, _WINDOW = 0.05, 0.2  # seconds
_LEVER, _FASTEST = 0.3, 5.0  # a turn counts as the travel of a point this many metres out
_LEAST_CHANGE = 0.02  # m/s, below which the velocity is as good as steady
_LEAST_SHARE, _MOST_MISS, _CLEAR_LEAD = 0.2, 0.35, 1.5
_FINE, _REACH, _SMOOTHING, _FEWEST_WINDOWS = 0.004, 30, 0.3, 10  # the reach is in fine steps
_LEAST_MISS = 1e-3  # m/s
_LONGEST_LOG = 12 * 3600.0


def clock_offset(times: Floats, odometry: Floats, track: Track, place: str) -> float:
    """What to add to the robot's times. It may be of any size.

    Velocities in the robot's own frame need no common origin. They are compared at every offset,
    and the best is the one that explains most of the robot's motion.
    """
    hint = "Give it with --truth-offset SECONDS."
    moments = np.arange(times[0], min(times[-1], times[0] + _LONGEST_LOG) - _WINDOW, _STEP)
    own = _velocities(*(interpolated(moments + at, times, odometry) for at in (0, _WINDOW)))
    if len(own) < 2 or np.linalg.norm(own.std(axis=0)) < _LEAST_CHANGE:
        raise InputError(
            f"{place}: the robot's speed changes too little to find the offset. {hint}"
        )
    grid = np.arange(track.start, track.end + _STEP, _STEP)
    seen = _velocities(track.at(grid), track.at(grid + _WINDOW))
    is_seen, seen = np.isfinite(seen[:, 0]).astype(float), np.nan_to_num(seen)
    energy = (own**2).sum(axis=1)
    covered = correlate(is_seen, energy) / energy.sum()
    explained = 2 * sum(map(correlate, seen.T, own.T)) - correlate(
        (seen**2).sum(axis=1), np.ones(len(own))
    )
    explained /= energy.sum()
    offsets = grid[0] - moments[0] + _STEP * (np.arange(len(explained)) - len(own) + 1)
    best = int(explained.argmax())
    if explained[best] < max(_LEAST_SHARE, (1 - _MOST_MISS) * covered[best]):
        raise InputError(
            f"{place}: at no offset between the clocks does this robot move as the odometry does. "
            "Are --truth-robot, the game and the log's units right?"
        )
    peaks = find_peaks(explained, distance=round(1 / _STEP))[0]
    is_rival = 1 - explained[peaks] < _CLEAR_LEAD * (1 - explained[best]) + 1e-3
    if (rivals := peaks[is_rival & (abs(peaks - best) * _STEP >= 1)]).size:
        rival = rivals[explained[rivals].argmax()]
        raise InputError(
            f"{place}: the motion repeats, so the offset may be {offsets[best]:.2f} or "
            f"{offsets[rival]:.2f} s. {hint}"
        )
    return _refined(times, odometry, track, float(offsets[best]))


def _refined(times: Floats, odometry: Floats, track: Track, offset: float) -> float:
    """By the turns alone, if they tell it: wheels that slip run ahead of the body, a gyro not."""
    start = max(times[0], track.start - offset) - _REACH * _FINE
    moments = np.arange(start, min(times[-1], track.end - offset) + _REACH * _FINE, _FINE)
    odometry = interpolated(moments, times, odometry)
    odometry[(moments < times[0]) | (moments > times[-1])] = np.nan
    lag = round(_WINDOW / _FINE)
    own, seen = (
        _smoothed(_velocities(poses[:-lag], poses[lag:]))
        for poses in (odometry, track.at(moments + offset))
    )
    rows = np.arange(_REACH, len(own) - _REACH, round(_STEP / _FINE))
    rows = rows[are_known(own[rows] + seen[rows - _REACH] + seen[rows] + seen[rows + _REACH])]
    if len(rows) < _FEWEST_WINDOWS:
        return offset
    shifts, misses, counted = np.arange(-_REACH, _REACH + 1), [], own[rows]
    for true in (seen[rows + shift] for shift in shifts):
        fitted = counted @ np.linalg.lstsq(counted, true)[0]  # odometry has its scales
        misses.append(abs(true - fitted).mean(axis=0) + _LEAST_MISS)
    turns = np.array(misses)[:, 2]
    is_told = min(turns[0], turns[-1]) > _CLEAR_LEAD * turns.min()
    return offset + _FINE * float(shifts[np.argmin(turns if is_told else np.prod(misses, axis=1))])


def _smoothed(velocities: Floats) -> Floats:
    """Or else the best offset is the one that averages the noise of two frames."""
    weights = np.hanning(round(_SMOOTHING / _FINE))
    return np.column_stack([np.convolve(v, weights / weights.sum(), "same") for v in velocities.T])


def _velocities(before: Floats, after: Floats) -> Floats:
    """Forward, left and turning."""
    x, y, turn = (after - before).T
    with np.errstate(invalid="ignore"):
        way = (x + 1j * y) * np.exp(-1j * before[:, 2])
    turn = (turn + np.pi) % (2 * np.pi) - np.pi
    return np.clip(
        np.column_stack([way.real, way.imag, _LEVER * turn]) / _WINDOW, -_FASTEST, _FASTEST
    )
