"""A robot's run, row by row: its odometry, and perhaps a tracker's poses and more sensors."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from blackout_gym.core.records import Floats
from blackout_gym.real_robot.logs.checks import Places, check_scale
from blackout_gym.real_robot.logs.poses import LONGEST_GAP, interpolated, moved, sampled, unwrapped
from blackout_gym.real_robot.logs.poses import as_poses as as_poses

FEWEST_ROWS = 3


@dataclass(frozen=True)
class RobotLog:
    """One row a camera frame, in metres, seconds and unwrapped radians."""

    path: Path
    times: Floats
    odometry: Floats
    """Without its jumps, and moved onto the first true pose if it had an origin of its own."""
    truth: Floats
    """NaN where there is none."""
    truth_is_of_frames: bool
    frames: list[int] | None
    sensors: dict[str, Floats]
    reported: Floats
    """Odometry as the robot had it, jumps and all."""
    ages: Floats
    """Of each row's frame. NaN is for the camera's latency."""
    places: Places

    @property
    def has_truth(self) -> np.ndarray:
        return np.isfinite(self.truth.sum(axis=1))

    def truth_of_frames(self, latency: float) -> Floats:
        """Where each frame was taken. ``latency`` is for those whose age the log does not say."""
        known = self.has_truth
        if self.truth_is_of_frames or not known.any():
            return self.truth
        times, wanted = self.times[known], self.times - np.nan_to_num(self.ages, nan=latency)
        poses = interpolated(wanted, times, self.truth[known])
        after = np.clip(np.searchsorted(times, wanted), 0, len(times) - 1)
        longest = max(LONGEST_GAP, 1.5 * float(np.median(np.diff(self.times)))) + latency
        is_bridged = times[after] - times[np.maximum(after - 1, 0)] <= longest
        return np.where((known & is_bridged)[:, None], poses, np.nan)

    def truth_of_rows(self, latency: float) -> Floats:
        """Where the robot was at each row's time."""
        taken = self.times - np.nan_to_num(self.ages, nan=latency)
        return sampled(self.times, taken, self.truth) if self.truth_is_of_frames else self.truth

    def with_truth(
        self, truth: Floats, *, is_of_frames: bool = False, moves_odometry: bool = True
    ) -> "RobotLog":
        truth, odometry = unwrapped(truth), self.odometry
        check_scale(self.places, self.times, odometry, truth)
        known = np.flatnonzero(np.isfinite(truth[:, 0]))
        if known.size and moves_odometry:
            odometry = moved(odometry, odometry[known[0]], truth[known[0]])
        return replace(
            self, truth=truth, truth_is_of_frames=is_of_frames, odometry=unwrapped(odometry)
        )
