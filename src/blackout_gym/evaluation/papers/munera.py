"""Munera's particle counts, half of a match, walk to the centre, kidnap and calibration."""

from statistics import fmean

import numpy as np

from blackout_gym.evaluation.papers.calibration import RANGES, range_errors
from blackout_gym.evaluation.papers.figures import (
    Trials,
    errors_of,
    in_words,
    mean_degrees,
    mean_error,
    mean_of,
    median_recovery,
    update_milliseconds,
)
from blackout_gym.evaluation.papers.lab import Lab, scenario_path
from blackout_gym.evaluation.trials import Job

_MILLISECONDS = {10: 0.24, 15: 0.28, 20: 0.29, 50: 0.89, 100: 1.71, 150: 2.76, 200: 3.73}
_FEWEST_STABLE, _STABLE_ERROR = 20, 0.5
_CLASSIC = ("reliability,classic=true", "reliability,classic=true,particles=200")
_UNADJUSTED, _ADJUSTED = (20, 100), (2, 13)  # per cent, near and far


def rerun(lab: Lab) -> None:
    _particle_counts(lab)
    played = lab.play("munera-half", ["reliability"])
    lab.note("ten minutes: mean error (m)", played, mean_error(), {"reliability": 0.387})
    lab.note("ten minutes: mean error (degrees)", played, mean_degrees, {"reliability": 15})
    _walk_to_the_centre(lab)
    played = lab.play("munera-kidnap", ["reliability", *_CLASSIC])
    published = {"reliability": 30, _CLASSIC[0]: 60, _CLASSIC[1]: None}
    own, *classic = lab.note("kidnap: median recovery (s)", played, median_recovery, published)
    lab.conclude(
        "The reliability filter recovers faster than the classic one",
        own < min(classic),
        "{} against {}, or {} with ten times the particles".format(*map(in_words, (own, *classic))),
    )
    _calibration(lab)


def _particle_counts(lab: Lab) -> None:
    names = {count: f"reliability,particles={count}" for count in _MILLISECONDS}
    played = lab.play("munera-half", list(names.values()), time_limit=60)
    times = {names[count]: time for count, time in _MILLISECONDS.items()}
    lab.note("an update (ms)", played, update_milliseconds, times)
    stable = {name: float(n >= _FEWEST_STABLE) for n, name in names.items()}
    lab.note("share of stable runs", played, _stable, stable)
    few, many = (mean_error()(played[names[count]]) for count in (_FEWEST_STABLE, 200))
    lab.conclude("20 particles suffice", few < 1.25 * many, f"{few:.2f} m, and {many:.2f} with 200")


def _stable(trials: Trials) -> float:
    return fmean(errors_of([trial])[0].mean() < _STABLE_ERROR for trial in trials)


def _walk_to_the_centre(lab: Lab) -> None:
    """Here each localizer steers."""
    path, names = scenario_path("munera-centre"), ("odometry", "reliability", "default")
    played = {name: lab.play_job(Job(path, localizer=name))[name] for name in names}
    title, distance = "walk to the centre: {}", mean_of("target_distance_m")
    lab.note(title.format("miss (m)"), played, distance, {"odometry": 2.0, "reliability": 0.25})
    lab.note(title.format("mean error (degrees)"), played, mean_degrees, {"reliability": 17})


def _calibration(lab: Lab) -> None:
    lab.note_conditions(Job(scenario_path("munera-calibration")))
    errors = 100 * np.nanmean([range_errors(seed) for seed in lab.seeds], axis=0)
    for (low, high), (before, after, default), *printed in zip(
        RANGES, errors.tolist(), _UNADJUSTED, _ADJUSTED, strict=True
    ):
        title = f"range error at {low:g} to {high:g} m (%)"
        lab.add(title, "unadjusted", printed[0], before, None)
        lab.add(title, "self-calibrated", printed[1], after, default)
    lab.conclude(
        "Self-calibration cuts range errors",
        (errors[:, 1] < errors[:, 0]).all(),
        "from {:.1f} and {:.1f} % to {:.1f} and {:.1f}".format(*errors[:, :2].T.ravel()),
    )
