"""What several cameras saw of one robot, as one path on one clock."""

from pathlib import Path

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats
from blackout_gym.real_robot.game_log.reading import Sightings
from blackout_gym.real_robot.logs.poses import NEIGHBOURS, running_median, sampled

_LONGEST_HOURS = 12
_WILD_SECONDS, _OTHER_CLOCK = 1.0, 0.02
_WILD_METRES = 0.5


class Track:
    """Its times are those of capture, by the camera that saw the most."""

    def __init__(self, path: Path, sightings: Sightings) -> None:
        self._cameras: list[tuple[Floats, Floats]] = []
        main_lag = None
        for rows in sorted(sightings.cameras.values(), key=len, reverse=True):
            lags = np.clip(rows[:, 1] - rows[:, 0], -1e12, 1e12)
            lag = float(np.percentile(lags, 50, method="lower"))
            main_lag = lag if main_lag is None else main_lag
            rows = rows[(abs(lags - lag) < _WILD_SECONDS) & (abs(lags) < 1e12)]
            rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
            if len(rows) < NEIGHBOURS:
                continue
            # Another robot's pattern may be taken for this one's in a frame or two.
            usual = running_median(rows[:, 2:4])
            rows = rows[np.hypot(*(rows[:, 2:4] - usual).T) < _WILD_METRES]
            # Cameras on other computers have clocks of their own.
            shift = lag - main_lag if abs(lag - main_lag) > _OTHER_CLOCK else 0.0
            self._cameras += [(rows[:, 0] + shift, rows[:, 2:])] * bool(len(rows))
        if not self._cameras:
            raise InputError(f"{path}: shows the robot in too few frames.")
        self.start = min(float(times[0]) for times, _ in self._cameras)
        self.end = max(float(times[-1]) for times, _ in self._cameras)
        if self.end - self.start > 3600 * _LONGEST_HOURS:
            raise InputError(f"{path}: its times span more than the limit of {_LONGEST_HOURS} h.")

    def at(self, moments: Floats) -> Floats:
        """The mean of the cameras that see the robot then, or NaN."""
        sums, counts = np.zeros((len(moments), 2), complex), np.zeros(len(moments))
        for times, poses in self._cameras:
            x, y, heading = sampled(moments, times, poses).T
            seen = np.isfinite(x)
            sums[seen] += np.column_stack([x[seen] + 1j * y[seen], np.exp(1j * heading[seen])])
            counts += seen
        place = sums[:, 0] / np.maximum(counts, 1)
        poses = np.column_stack([place.real, place.imag, np.angle(sums[:, 1])])
        return np.where(counts[:, None] > 0, poses, np.nan)
