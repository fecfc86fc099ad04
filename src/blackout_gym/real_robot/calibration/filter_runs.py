"""What `default` finds out about the camera and the field over a log, without ground truth."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import Field
from blackout_gym.localization.belief import Prior
from blackout_gym.localization.gaussian.filter import GaussianParticleFilter
from blackout_gym.localization.gaussian.particle import GROWTH_X, GROWTH_Y, LATENCY
from blackout_gym.localization.gaussian.state import FilterState
from blackout_gym.onboard.pipeline import Estimator
from blackout_gym.onboard.tracker import Tracker, pipeline_of
from blackout_gym.real_robot.logs.run import LoggedRun
from blackout_gym.real_robot.replay import feed
from blackout_gym.robots.spec import Robot

_STATES = [GROWTH_X, GROWTH_Y, LATENCY]
_SURE = 0.9
_REFINING, _REFINING_LENS_ERROR = "default,motion_noise=0.3", 0.003


class Findings(NamedTuple):
    """Of the field's growth in x and y, and of the camera's extra latency."""

    values: Floats
    deviations: Floats
    sure_share: float
    """Of the frames: those in which it was sure of its pose, up to the mirror."""
    mismatch: float


def run_filters(
    run: LoggedRun, robot: Robot, fields: Sequence[Field], *, is_refining: bool = False
) -> list[Findings]:
    """One filter for each field. They share one reading of the frames.

    To refine a size it leans on odometry, and less on the lens, whose errors do not average out.
    """
    localizer = _REFINING if is_refining else "default"
    tracker = Tracker(fields[0], robot, localizer=localizer, looks_for_ball=False)
    onboard = pipeline_of(tracker)
    onboard.compared = [Estimator(field, robot, localizer) for field in fields[1:]]
    tracker.reset(Prior(**run.manifest.prior.model_dump()) if run.manifest else None)
    estimators, count = [onboard, *onboard.compared], len(run.log.times)
    for estimator in estimators if is_refining else ():
        _state_of(estimator).correction.match.lens_error = _REFINING_LENS_ERROR
    rows = np.empty((len(fields), count, 2 * len(_STATES) + 2))
    for row in feed(tracker, run, 0):
        rows[:, row] = list(map(_row, estimators))
    return list(map(_summed_up, rows))


def _state_of(estimator: Estimator) -> FilterState:
    assert isinstance(estimator.localizer, GaussianParticleFilter)
    return estimator.localizer.record


def _row(estimator: Estimator) -> list[float]:
    best = _state_of(estimator).pool.particles[0]
    sureness = estimator.model.belief.confidence_up_to_mirror
    return [*best.mean[_STATES], *best.covariance[_STATES, _STATES], sureness, best.mismatch]


def _summed_up(rows: Floats) -> Findings:
    """The median of the frames that knew most, so that a spell of being wrong does no harm."""
    sure, size = rows[rows[:, -2] > _SURE], len(_STATES)
    if not len(sure):
        return Findings(np.zeros(size), np.full(size, np.inf), 0.0, 1.0)
    values, variances = sure[:, :size], sure[:, size : 2 * size]
    typical = np.median(variances, axis=0)
    medians = np.nanmedian(np.where(variances <= typical, values, np.nan), axis=0)
    return Findings(medians, np.sqrt(typical), len(sure) / len(rows), float(rows[:, -1].mean()))
