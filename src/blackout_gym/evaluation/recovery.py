"""How a localizer came through a trial's disturbances, and how honest its confidence was."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from blackout_gym.core.tolerance import POSITION_TOLERANCE
from blackout_gym.evaluation.paths import Paths

BINS = 10
CONFIDENT, ALARMED, SURE_OF_HALF = 0.9, 0.5, 0.8
_MOVES = ("kidnap", "carry", "fall", "penalty")
_UNDER_WAY = 0.5  # seconds in which frames may still show the old place


def judge_localization(
    paths: Paths, events: Sequence[dict[str, Any]], starts_mirror_possible: bool, starts_lost: bool
) -> dict[str, Any]:
    """A trial's figures. Each disturbance among ``events`` gets its own ``recovery_s``."""
    disturbances = [event for event in events if event["points"] is None]
    mirrors = np.full(len(paths.truth), starts_mirror_possible)
    for event in disturbances:
        mirrors[paths.frame_after(event["time_s"]) :] = event["mirror_possible"]
    is_right = paths.is_right(up_to_mirror=mirrors)
    times = [paths.time_to_hold(is_right, 0)] if starts_lost and not disturbances else []
    alarms = []
    for event in disturbances:
        end = paths.frame_after(event["end_s"])
        event["recovery_s"] = paths.time_to_hold(is_right, end)
        if paths.can_hold(end):
            times.append(event["recovery_s"])
        if event["event"] == "kidnap":
            low = np.flatnonzero(paths.confidences[end:, 0] < ALARMED)
            alarms.append(float(low[0] / paths.rate) if low.size else None)
    has_jumped = np.hypot(*np.diff(paths.estimate[:, :2], axis=0).T) > POSITION_TOLERANCE
    plain = paths.is_right(up_to_mirror=False)
    return {
        "rmse_m": paths.rmse(paths.estimate, up_to_mirror=mirrors),
        "rmse_plain_m": paths.rmse(paths.estimate),
        "rmse_up_to_mirror_m": paths.rmse(paths.estimate, up_to_mirror=True),
        "odometry_rmse_m": paths.rmse(paths.odometry),
        "must_recover": bool(times),
        "recovery_s": _worst(times),
        **_judge_half(paths, disturbances),
        "alarm_s": _worst(alarms),
        "losses": int((is_right[:-1] & ~is_right[1:]).sum()),
        "false_recoveries": int((is_right[:-1] & ~is_right[1:] & has_jumped).sum()),
        "confident_and_wrong": float(((paths.confidences[:, 0] > CONFIDENT) & ~plain).mean()),
        "calibration": _calibration(paths.confidences[:, 0], plain),
        "mirror_possible": bool(mirrors.any()),
    }


def _judge_half(paths: Paths, disturbances: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """After disturbances that could have changed the half. Here the mirror pose is wrong."""
    ends = [paths.frame_after(each["end_s"]) for each in disturbances if each["event"] in _MOVES]
    is_sure, is_right = paths.confidences[:, 0] > SURE_OF_HALF, paths.is_right(up_to_mirror=False)
    is_mirrored = paths.is_right(up_to_mirror=True) & ~is_right
    times = [paths.time_to_hold(is_right & is_sure, end) for end in ends if paths.can_hold(end)]
    is_wrong = is_mirrored & is_sure
    for end in ends:
        is_wrong[end : end + round(_UNDER_WAY * paths.rate)] = False
    return {
        "must_find_half": bool(times),
        "right_half_s": _worst(times),
        "sure_of_wrong_half": bool(is_wrong[min(ends) :].any()) if ends else None,
    }


def _worst(times: Sequence[float | None]) -> float | None:
    known = [time for time in times if time is not None]
    return max(known) if known and len(known) == len(times) else None


def _calibration(confidence: NDArray[np.float64], is_right: NDArray[np.bool_]) -> list[list[float]]:
    """For each tenth of confidence: the frames, the sum of their confidence, and the right ones."""
    bins = np.minimum((confidence * BINS).astype(int), BINS - 1)
    sums = [np.bincount(bins, weights, BINS) for weights in (None, confidence, is_right)]
    return [row.round(3).tolist() for row in sums]


def calibration_error(calibrations: Sequence[list[list[float]]]) -> float:
    """The expected calibration error over all the frames of some trials."""
    frames, confidence, right = np.sum(calibrations, axis=0)
    return float(abs(confidence - right).sum() / frames.sum())
