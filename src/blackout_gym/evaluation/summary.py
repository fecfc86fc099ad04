"""Many trials in a few figures, each with a 95 % confidence interval."""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean, median
from typing import Any, TypeAlias

import numpy as np

from blackout_gym.evaluation.recovery import calibration_error

Interval: TypeAlias = list[float]

MEDIANS = ("score", "duration_s", "target_distance_m", "rmse_m", "odometry_rmse_m", "recovery_s")
_TAIL = 0.025
_LIMITS = (5, 10, 15, 20)
_LOCALIZATION_FIGURES = (
    *(f"recovered_within_{limit}_s" for limit in _LIMITS),
    "right_half_within_10_s",
    "sure_of_wrong_half",
    "alarmed_within_1_s",
    "calibration_error",
    "confident_and_wrong",
)
FIGURES = (
    "successes",
    "success_rate",
    "mean_score",
    "mean_duration_s",
    *(f"median_{key}" for key in MEDIANS),
    *_LOCALIZATION_FIGURES,
)
"""The summary's single numbers."""


def summarize(trials: Sequence[dict[str, Any]]) -> dict[str, Any]:
    count, successes = len(trials), sum(trial["success"] for trial in trials)
    scores = [trial["score"] for trial in trials if trial["score"] is not None]
    summary = {
        "trials": count,
        "successes": successes,
        "success_rate": successes / count if count else None,
        "success_rate_ci95": rate_interval(successes, count) if count else None,
        "mirror_possible": sum(trial["mirror_possible"] for trial in trials),
        "mean_duration_s": fmean(trial["duration_s"] for trial in trials) if trials else None,
        "mean_score": fmean(scores) if scores else None,
    }
    for key in MEDIANS:
        values = [trial[key] for trial in trials if trial[key] is not None]
        if key == "recovery_s":  # never recovering is slower than any time
            values += [math.inf] * sum(t["must_recover"] and t[key] is None for t in trials)
        interval = median_interval(values)
        summary[f"median_{key}"] = median(values) if values and median(values) < math.inf else None
        summary[f"median_{key}_ci95"] = interval if interval and interval[1] < math.inf else None
    return summary | (_localization(trials) if trials else dict.fromkeys(_LOCALIZATION_FIGURES))


def _localization(trials: Sequence[dict[str, Any]]) -> dict[str, float | None]:
    frames = [sum(trial["calibration"][0]) for trial in trials]
    tested = [trial["recovery_s"] for trial in trials if trial["must_recover"]]
    alarms = [t["alarm_s"] for t in trials if any(e["event"] == "kidnap" for e in t["events"])]
    halves = [trial["right_half_s"] for trial in trials if trial.get("must_find_half")]
    wrong = [trial["sure_of_wrong_half"] for trial in trials if trial.get("must_find_half")]
    return {
        **{f"recovered_within_{limit}_s": _share_within(tested, limit) for limit in _LIMITS},
        "right_half_within_10_s": _share_within(halves, 10),
        "sure_of_wrong_half": fmean(wrong) if wrong else None,
        "alarmed_within_1_s": _share_within(alarms, 1),
        "calibration_error": calibration_error([trial["calibration"] for trial in trials]),
        "confident_and_wrong": fmean([trial["confident_and_wrong"] for trial in trials], frames),
    }


def _share_within(times: Sequence[float | None], limit: float) -> float | None:
    return fmean(time is not None and time <= limit for time in times) if times else None


def rate_interval(successes: int, count: int) -> Interval:
    """Wilson's score interval."""
    z = NormalDist().inv_cdf(1 - _TAIL)
    centre = successes + z * z / 2
    reach = z * math.sqrt(successes * (count - successes) / count + z * z / 4)
    return [
        max((centre - reach) / (count + z * z), 0.0),
        min((centre + reach) / (count + z * z), 1.0),
    ]


def median_interval(values: Sequence[float]) -> Interval | None:
    """From order statistics, for any distribution. Fewer than six values have none."""
    count = len(values)
    ranks = np.arange(1, count + 1)
    log_chances = np.cumsum(np.log(np.r_[1.0, (count + 1 - ranks) / ranks])) - count * math.log(2)
    skipped = int(np.searchsorted(np.cumsum(np.exp(log_chances)), _TAIL, side="right")) - 1
    ordered = sorted(values)
    return None if skipped < 0 else [ordered[skipped], ordered[-1 - skipped]]
