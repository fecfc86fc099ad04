"""Cabecinhas's two levels of odometry noise, and the kidnap."""

from statistics import fmean

from blackout_gym.evaluation.papers.figures import Trials, final_errors, in_words, median_recovery
from blackout_gym.evaluation.papers.lab import Lab

_PLAIN, _MIXTURE = "mixture,ratio=0,candidates=1", "mixture"
_METHODS = (_PLAIN, _MIXTURE, "dual", "kalman")
_PUBLISHED = {2: (0.0178, 0.0214), 10: (0.139, 0.0354)}  # odometry's error and MCL's, by per cent
# The paper's odometry errs by its wheels' noise alone.
_NO_BIASES = {
    f"robot.noise.{key}": 0
    for key in ("rolling_loss", "carpet_nap", "wheel_scale", "wheel_angle_deg")
}


def rerun(lab: Lab) -> None:
    for noise, (drift, error) in _PUBLISHED.items():
        played = lab.play(
            "cabecinhas-path", _METHODS, robot__noise__wheel_noise=noise / 100, **_NO_BIASES
        )
        title = f"{noise} % odometry noise: error (m)"
        lab.note(title, {"odometry": played[_PLAIN]}, _mean_drift, {"odometry": drift})
        published = {name: error if name == _PLAIN else None for name in _METHODS}
        lab.note(title, played, _final_error, published)
    methods = (*_METHODS, "mixture,candidates=1")
    played = lab.play("cabecinhas-kidnap", methods)
    plain, mixture, *_ = lab.note(
        "kidnap: median recovery (s)", played, median_recovery, dict.fromkeys(methods)
    )
    lab.conclude(
        "The mixture recovers where plain MCL does not",
        mixture < 5 < plain,
        f"{in_words(mixture)} against {in_words(plain)}",
    )


def _mean_drift(trials: Trials) -> float:
    return fmean(trial.paths.errors(trial.paths.odometry)[0].mean() for trial in trials)


def _final_error(trials: Trials) -> float:
    """The published errors are too small to include the search at the start."""
    return fmean(final_errors(trials))
