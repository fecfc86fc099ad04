"""A run's results as a table and a few sentences."""

from typing import Any

from blackout_gym.cli.terminal import cell, print_table, remark, say
from blackout_gym.evaluation.summary import MEDIANS, rate_interval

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
LOCALIZATION_HEADINGS = (
    "trials",
    "RMSE (m)",
    "recovery (s)",
    "within 10 s",
    "calibration error",
    "sure and wrong",
)
INTERVALS_NOTE = (
    "RMSE and recovery are medians, up to the mirror wherever nothing tells the robot its half. "
    "Brackets hold 95 % intervals."
)
_MOST_ROWS, _MOST_COLUMNS = 20, 5
_TRIALS_TO_RANK = 30


def print_scores(results: dict[str, Any]) -> None:
    if "parts" not in results:
        _print_trials(results)
    elif results["summary"]["mean_score"] is None:
        played = [part for part in results["parts"] if part["summary"]["trials"]]
        rows = [
            [part["scenario"], *localization_cells(part["summary"], _trials_of(part, results))]
            for part in played
        ]
        print_table(("disturbance", *LOCALIZATION_HEADINGS), rows)
        say(f"\n{INTERVALS_NOTE}")
    else:
        _print_sheet(results)
    mirrored = [str(trial["seed"]) for trial in results["trials"] if _fell_to_the_mirror(trial)]
    if mirrored:
        say(f"Nothing could tell the pose from its mirror with seed {', '.join(mirrored)}.")
    if not results["complete"]:
        say("The run was stopped early; these are the trials that ended.")


def _trials_of(part: dict[str, Any], results: dict[str, Any]) -> list[dict[str, Any]]:
    return [trial for trial in results["trials"] if trial["scenario"] == part["scenario"]]


def _print_trials(results: dict[str, Any]) -> None:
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
    rate = f"{summary['successes']} of {len(trials)}"
    say(f"\n{rate} succeeded (95 % interval {rate_range(summary)}).")
    for key in MEDIANS:
        if ends := summary[f"median_{key}_ci95"]:
            say(f"Median {_HEADINGS[key]}: 95 % interval {' to '.join(map(cell, ends))}.")
    if summary["mirror_possible"] > len(trials) / 2:
        say("Nothing tells the robot its half here, so errors and times are up to the mirror.")
    if tested := [trial for trial in trials if trial["must_find_half"]]:
        right, wrong = (
            share_cell(round(summary[key] * len(tested)), len(tested))
            for key in ("right_half_within_10_s", "sure_of_wrong_half")
        )
        say(f"Sure of the right half within 10 s: {right}. Ever sure of the wrong half: {wrong}.")


def _print_sheet(results: dict[str, Any]) -> None:
    seeds = sorted({trial["seed"] for trial in results["trials"]})
    seeds, rows = seeds if len(seeds) <= _MOST_COLUMNS else [], []
    for part in results["parts"]:
        trials = _trials_of(part, results)
        scores, summary = {trial["seed"]: trial["score"] for trial in trials}, part["summary"]
        if trials:
            total, time = sum(scores.values()), sum(trial["duration_s"] for trial in trials)
            rate = f"{summary['successes']} of {len(trials)}"
            rows.append(
                [part["scenario"], *map(scores.get, seeds), total, time, rate, rate_range(summary)]
            )
    headings = [f"seed {seed}" for seed in seeds]
    print_table(["stage", *headings, "total", "time (s)", "successes", "95 % interval"], rows)
    say(
        f"\nTotal time, which breaks ties: {sum(t['duration_s'] for t in results['trials']):.1f} s."
    )


def localization_cells(summary: dict[str, Any], trials: list[dict[str, Any]]) -> list[object]:
    """The error and the recovery time are medians. Brackets hold 95 % intervals."""
    recovery, share = _median(summary, "recovery_s"), summary["recovered_within_10_s"]
    tested = sum(trial["must_recover"] for trial in trials)
    return [
        summary["trials"],
        _median(summary, "rmse_m"),
        "never" if recovery is None and share is not None else recovery,
        None if share is None else share_cell(round(share * tested), tested),
        summary["calibration_error"],
        f"{100 * summary['confident_and_wrong']:.1f} %",
    ]


def _median(summary: dict[str, Any], key: str) -> str | None:
    median, ends = summary[f"median_{key}"], summary[f"median_{key}_ci95"]
    if median is None:
        return None
    return f"{cell(median)} ({' to '.join(map(cell, ends))})" if ends else cell(median)


def share_cell(part: int, whole: int) -> str:
    low, high = rate_interval(part, whole)
    return f"{100 * part / whole:.0f} % ({100 * low:.0f} to {100 * high:.0f})"


def remark_on_few_trials(count: int) -> None:
    if count < _TRIALS_TO_RANK:
        remark(f"To tell methods apart, give --trials {_TRIALS_TO_RANK} or more.")


def rate_range(summary: dict[str, Any]) -> str:
    low, high = summary["success_rate_ci95"]
    return f"{100 * low:.0f} to {100 * high:.0f} %"


def _fell_to_the_mirror(trial: dict[str, Any]) -> bool:
    return (
        trial["mirror_possible"]
        and trial["ending"] in ("still", "time")
        and trial["target_distance_m"]
        and not trial["success"]
    )
