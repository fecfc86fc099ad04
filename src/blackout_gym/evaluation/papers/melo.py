"""Melo's Tables 5 and 6, and the adaptive filter's speed-up."""

from statistics import fmean

from blackout_gym.evaluation.papers.figures import (
    Trials,
    final_errors,
    mean_of,
    update_milliseconds,
)
from blackout_gym.evaluation.papers.lab import Lab

# Odometry, MCL and the adaptive filter; then the shares that found themselves from nothing.
_TABLE_5 = {
    "rnd": (0.454, 0.323, 0.381),
    "sqr": (0.474, 0.396, 0.447),
    "igs": (0.251, 0.220, 0.239),
}
_TABLE_6 = {"rnd": (0.2, 1.0), "sqr": (0.6, 0.4), "igs": (0.4, 0.4)}
_SPEED_UP = 44 / 11.5
_FOUND, _SIMILAR = 0.5, 1.25
_FILTERS = ("mcl", "swapo")
_FITTED = (
    "the wheels' and the gyro's errors, to the odometry of these three runs",
    "the camera's mounting error and blur, to the author's frames and distances to the wall",
)


def rerun(lab: Lab) -> None:
    lab.fitted_to += _FITTED
    errors, costs, wins, wins_when_told = [], [], 0, 0
    rmse, drift_of = mean_of("rmse_m"), mean_of("odometry_rmse_m")
    for run, (printed_drift, *printed) in _TABLE_5.items():
        played, title = lab.play(f"melo-{run}", _FILTERS), f"Table 5, {run}: RMSE (m)"
        (drift,) = lab.note(
            title, {"odometry": played["mcl"]}, drift_of, {"odometry": printed_drift}, fitted=True
        )
        errors.append(lab.note(title, played, rmse, dict(zip(_FILTERS, printed, strict=True))))
        costs.append([update_milliseconds(played[name]) for name in (*_FILTERS, "default")])
        # Odometry starts from the true pose, and the filters do not.
        played = lab.play(f"melo-{run}", _FILTERS, start__told="pose")
        title = f"{run}, told the pose as odometry is: RMSE (m)"
        when_told = lab.note(title, played, rmse, dict.fromkeys(_FILTERS))
        wins += sum(error < drift for error in errors[-1])
        wins_when_told += sum(error < drift_of(played["mcl"]) for error in when_told)
    cells = len(_TABLE_5) * len(_FILTERS)
    for run, shares in _TABLE_6.items():
        played = lab.play(f"melo-{run}", _FILTERS, start__told="nothing")
        lab.note(
            f"Table 6, {run}: share found", played, _found, dict(zip(_FILTERS, shares, strict=True))
        )
    fixed, adaptive, default = map(fmean, zip(*costs, strict=True))
    lab.add("times faster than mcl", "swapo", _SPEED_UP, fixed / adaptive, fixed / default)
    fixed_error, adaptive_error = map(fmean, zip(*errors, strict=True))
    lab.conclude(
        "SWAPO is cheaper than fixed MCL at a similar error",
        adaptive < fixed and adaptive_error < _SIMILAR * fixed_error,
        f"{fixed / adaptive:.1f} times faster, at {adaptive_error:.2f} m against {fixed_error:.2f}",
    )
    lab.conclude(
        "Both filters beat odometry on every run",
        wins == cells,
        f"in {wins} of {cells} cells, and in {wins_when_told} when told the pose as odometry is",
    )


def _found(trials: Trials) -> float:
    """The thesis judges by eye. Here it is a mean error under 0.5 m in the run's last quarter."""
    return fmean(error < _FOUND for error in final_errors(trials))
