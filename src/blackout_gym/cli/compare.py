"""`blackout compare`."""

from pathlib import Path
from typing import Any

from blackout_gym.cli.runner import Runner
from blackout_gym.cli.score_table import (
    INTERVALS_NOTE,
    LOCALIZATION_HEADINGS,
    localization_cells,
    remark_on_few_trials,
)
from blackout_gym.cli.terminal import cell, print_json, print_table, remark, say, working
from blackout_gym.core.errors import InputError
from blackout_gym.evaluation.comparison import Comparison
from blackout_gym.evaluation.trials import Job, Trial
from blackout_gym.files.output import as_json, claim, write_whole
from blackout_gym.localization.registry import suited_localizers

_RESULTS, _REPORT = "results.json", "report.html"
_HEADINGS = ("localizer", *LOCALIZATION_HEADINGS, "update (µs)", "camera")
_CAMERA_NOTE = (
    "A calibrated camera had its angles fitted to marked points before each trial. The others "
    "start from the robot's file, and `default` learns its camera's errors as it goes."
)


def compare(
    job: Job, localizers: list[str], seeds: range, runner: Runner, out: Path | None, json: bool
) -> None:
    with working():
        comparison = Comparison(job, _written_out(localizers, job), len(seeds))
    claim([out / _RESULTS, out / _REPORT] if out else [])

    def keep(trial: Trial) -> None:
        comparison.add(trial)
        if out:
            write_whole(out / _RESULTS, as_json(comparison.document()).encode())

    try:
        with runner.open():
            runner.play(comparison.job, comparison.player, seeds, keep, "trials")
    except (InputError, KeyboardInterrupt):
        if any(entry.errors for entry in comparison.entries.values()):
            _report(comparison, out, json)
        raise
    _report(comparison, out, json)


def _written_out(localizers: list[str], job: Job) -> list[str]:
    """`all` stands for each built-in one that can run here."""
    if "all" not in map(str.lower, localizers):
        return localizers
    setup, others = job.load(), [name for name in localizers if name.lower() != "all"]
    return list(dict.fromkeys([*suited_localizers(setup.field, setup.robot), *others]))


def _report(comparison: Comparison, out: Path | None, json: bool) -> None:
    document, setup = comparison.document(), comparison.player.setup
    scenario = setup.scenario
    played = {name: entry for name, entry in comparison.entries.items() if entry.errors}
    rows = [_row(name, document["localizers"][name]) for name in played]
    title = f"{scenario.name}: {setup.robot.name} on {setup.field.name}, {scenario.noise} noise"
    if json:
        print_json(document)
    else:
        say(f"{title}\n")
        print_table(_HEADINGS, rows)
        say(f"\n{INTERVALS_NOTE}\n{_CAMERA_NOTE}")
    remark_on_few_trials(min(len(entry.errors) for entry in played.values()))
    if out:
        from blackout_gym.evaluation.report import write_report  # matplotlib is slow to import

        write_whole(out / _REPORT, write_report(title, _HEADINGS, rows, played).encode())
        remark(f"Wrote {out / _RESULTS} and {out / _REPORT}.")
    elif not json:
        remark("With --out DIR there is also a report with plots.")


def _row(name: str, results: dict[str, Any]) -> list[str]:
    cells = localization_cells(results["summary"], results["trials"])
    camera = "calibrated" if results["calibration_pictures"] else "as filed"
    return [name, *map(cell, cells), cell(results["update_us"]), camera]
