"""The figures that the papers print, each of some trials."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from statistics import fmean, median

import numpy as np

from blackout_gym.core.records import Floats
from blackout_gym.evaluation.trials import Trial


class Played(Trial):
    """Keeps its errors, which an interval needs hundreds of times."""

    @cached_property
    def errors(self) -> Floats:
        paths = self.paths
        return np.array(paths.errors(paths.estimate, up_to_mirror=self.figures["mirror_possible"]))


Trials = Sequence[Played]
Figure = Callable[[Trials], float]


def errors_of(trials: Trials, from_seconds: float = 0.0) -> Floats:
    """Two rows, of the position's and the heading's errors in all their frames."""
    return np.hstack(
        [trial.errors[:, math.ceil(from_seconds * trial.paths.rate) :] for trial in trials]
    )


def final_errors(trials: Trials) -> list[float]:
    """Each one's mean in its last quarter."""
    return [errors_of([each], 0.75 * each.figures["duration_s"])[0].mean() for each in trials]


def mean_error(from_seconds: float = 0.0) -> Figure:
    return lambda trials: float(errors_of(trials, from_seconds)[0].mean())


def error_percentile(percent: float, from_seconds: float = 0.0) -> Figure:
    return lambda trials: float(np.percentile(errors_of(trials, from_seconds)[0], percent))


def mean_degrees(trials: Trials) -> float:
    return math.degrees(errors_of(trials)[1].mean())


def mean_of(key: str) -> Figure:
    return lambda trials: fmean(trial.figures[key] for trial in trials)


def median_recovery(trials: Trials) -> float:
    times = [trial.figures["recovery_s"] for trial in trials]
    return median(math.inf if time is None else time for time in times)


def update_milliseconds(trials: Trials) -> float:
    return 1e3 * median(trial.update_seconds for trial in trials)


def in_words(seconds: float) -> str:
    return "never" if math.isinf(seconds) else f"{seconds:.1f} s"
