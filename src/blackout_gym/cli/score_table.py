"""A run's results as a table and a few sentences."""

from typing import Any

from blackout_gym.cli.terminal import cell, print_table, say
from blackout_gym.experiments.summary import MEDIANS

_HEADINGS = {
    "seed": "seed",
    "score": "score",
    "success": "success",
    "duration_s": "time (s)",
    "target_distance_m": "to target (m)",
    "rmse_m": "RMSE (m)",
    "odometry_rmse_m": "odometry RMSE (m)",
    "recovery_s": "found in (s)",
}
_MOST_ROWS = 20


def print_scores(results: dict[str, Any]) -> None:
    trials, summary = results["trials"], results["summary"]
    say(
        f"{results['scenario']} on {results['field']}: {results['noise']} noise, "
        f"localizer {results['localizer']}, driven by {results['agent'] or 'the world'}\n"
    )
    keys = [key for key in _HEADINGS if any(trial[key] is not None for trial in trials)]
    shown = sorted(trials, key=lambda trial: trial["success"]) if trials[_MOST_ROWS:] else trials
    rows = [[trial[key] for key in keys] for trial in shown[:_MOST_ROWS]]
    if hidden := len(shown[_MOST_ROWS:]):
        rows.append([f"{hidden} more"])
    rows.append(["median", *(summary.get(f"median_{key}", "") for key in keys[1:])])
    print_table([_HEADINGS[key] for key in keys], rows)
    low, high = summary["success_rate_ci95"]
    interval = f"95 % interval {100 * low:.0f} to {100 * high:.0f} %"
    say(f"\n{summary['successes']} of {len(trials)} succeeded ({interval}).")
    for key in MEDIANS:
        if ends := summary[f"median_{key}_ci95"]:
            say(f"Median {_HEADINGS[key]}: 95 % interval {' to '.join(map(cell, ends))}.")
    mirrored = [str(trial["seed"]) for trial in trials if _fell_to_the_mirror(trial)]
    if mirrored:
        say(f"Nothing could tell the pose from its mirror with seed {', '.join(mirrored)}.")
    if not results["complete"]:
        say("The run was stopped early; these are the trials that ended.")


def _fell_to_the_mirror(trial: dict[str, Any]) -> bool:
    return trial["mirror_possible"] and trial["target_distance_m"] and not trial["success"]
