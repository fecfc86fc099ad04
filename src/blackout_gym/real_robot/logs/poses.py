"""Arrays with a row of (x, y, heading) for each moment."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from blackout_gym.core.geometry import Pose
from blackout_gym.core.records import Floats

LONGEST_GAP = 0.3
"""Seconds of missing truth that are bridged, or a slower stream's own step."""
NEIGHBOURS = 5


def as_poses(rows: Floats) -> list[Pose]:
    return [(x, y, heading) for x, y, heading in rows.tolist()]


def are_known(rows: Floats) -> NDArray[np.bool_]:
    return np.asarray(np.isfinite(rows).all(axis=1))


def unwrapped(poses: Floats) -> Floats:
    """Rows that hold a NaN become all NaN."""
    is_known = are_known(poses)
    poses = np.where(is_known[:, None], poses, np.nan)
    poses[is_known, 2] = np.unwrap(poses[is_known, 2] % (2 * np.pi))
    return poses


def moved(poses: Floats, origin: Floats, start: Floats) -> Floats:
    """Turned and shifted as one, so that ``origin`` comes to lie on ``start``."""
    turn = start[..., 2] - origin[..., 2]
    x, y = (poses - origin)[..., :2].T
    way = (x + 1j * y) * np.exp(1j * turn)
    return np.column_stack([start[..., 0] + way.real, start[..., 1] + way.imag, poses[:, 2] + turn])


def interpolated(wanted: Floats, times: Floats, rows: Floats) -> Floats:
    """The first and the last row hold beyond the ends."""
    return np.column_stack([np.interp(wanted, times, column) for column in rows.T])


def running_median(values: Floats) -> Floats:
    """Of each row and the two on either side."""
    around = np.pad(np.arange(len(values)), NEIGHBOURS // 2, "reflect")
    return np.median(values[sliding_window_view(around, NEIGHBOURS)], axis=1)


def sampled(wanted: Floats, times: Floats, poses: Floats) -> Floats:
    """A tracker's poses at other times, and NaN where it had lost the robot."""
    is_known = are_known(poses)
    if is_known.sum() < 2:
        return np.full((len(wanted), 3), np.nan)
    times, poses = times[is_known], unwrapped(poses[is_known])
    usual = float(np.median(np.diff(times)))
    after = np.clip(np.searchsorted(times, wanted), 1, len(times) - 1)
    behind, ahead = wanted - times[after - 1], times[after] - wanted
    is_bridged = (behind + ahead <= max(LONGEST_GAP, 1.5 * usual)) & (behind * ahead >= 0)
    is_beside = np.minimum(abs(behind), abs(ahead)) <= min(usual, LONGEST_GAP / 15)
    return np.where((is_bridged | is_beside)[:, None], interpolated(wanted, times, poses), np.nan)
