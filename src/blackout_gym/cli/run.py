"""`blackout run`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from blackout_gym.cli.runner import Runner
from blackout_gym.cli.score_table import print_scores
from blackout_gym.cli.terminal import print_json, remark, working
from blackout_gym.cli.watching import TrialViewer
from blackout_gym.core.errors import InputError, suggest
from blackout_gym.core.extras import require
from blackout_gym.evaluation.requirements import read_requirement
from blackout_gym.evaluation.results import Results, suite_document
from blackout_gym.evaluation.suites import SUITES, jobs_of
from blackout_gym.evaluation.trials import Job, Player, Trial
from blackout_gym.files.output import as_json, claim, unused_name, write_whole
from blackout_gym.files.tum import write_trajectories
from blackout_gym.scenarios.spec import SCENARIOS

_RESULTS = "results.json"


class Run:
    """One scenario's trials, or a suite's."""

    def __init__(self, job: Job, seeds: range, out: Path | None) -> None:
        self._suite = job.scenario.lower() if job.scenario.lower() in SUITES else None
        if job.scenario.isalnum() and not (self._suite or Path(job.scenario).is_file()):
            _check_name(job.scenario)
        self._jobs, self._seeds, self._out = jobs_of(job), seeds, out
        if job.recording and self._suite:
            folder = job.recording.folder
            self._jobs = [
                replace(each, recording=replace(job.recording, folder=folder / _part_name(each)))
                for each in self._jobs
            ]
        with working():
            self._players = [Player(job) for job in self._jobs]
        self._parts = [
            Results(job, player, len(seeds))
            for job, player in zip(self._jobs, self._players, strict=True)
        ]
        if out:
            claim([out / _RESULTS, *(out / self._plot_name(part) for part in self._parts)])
            self._trajectories = unused_name(out / "trajectories")
        if job.recording:
            claim([job.recording.folder])

    def play(self, runner: Runner, required: list[str], json: bool) -> bool:
        """Returns whether the requirements are met."""
        requirements = [read_requirement(text, [p.name for p in self._parts]) for text in required]
        try:
            with runner.open():
                for job, player, part in zip(self._jobs, self._players, self._parts, strict=True):
                    runner.play(job, player, self._seeds, partial(self._keep, part), part.name)
        except (InputError, KeyboardInterrupt):
            if self._parts[0].examples:
                self._report(json)
            raise
        self._report(json)
        failures = [text for each in requirements for text in each.failures(self._document())]
        for failure in failures:
            remark(f"Not met: {failure}.")
        return not failures

    def _keep(self, part: Results, trial: Trial) -> None:
        part.add(trial)
        if self._out:
            write_whole(self._out / _RESULTS, as_json(self._document()).encode())
            folder = self._trajectories / (part.name if self._suite else "")
            paths = trial.paths
            tracks = {"estimate": paths.estimate, "truth": paths.truth, "odometry": paths.odometry}
            write_trajectories(folder / f"seed-{trial.figures['seed']}", paths.times, tracks)

    def _document(self) -> dict[str, Any]:
        return (
            suite_document(self._suite, self._parts) if self._suite else self._parts[0].document()
        )

    def _plot_name(self, part: Results) -> str:
        return f"paths-{part.name}.png" if self._suite else "paths.png"

    def _report(self, json: bool) -> None:
        (print_json if json else print_scores)(self._document())
        if self._out:
            from blackout_gym.evaluation.plots import plot_paths  # matplotlib is slow to import

            for part in self._parts:
                if panels := [(_title(kept), kept.paths, kept.target) for kept in part.examples]:
                    write_whole(self._out / self._plot_name(part), plot_paths(part.field, panels))
            remark(f"Wrote the results and plots to {self._out}.")


def viewer_of(
    job: Job, trials: int, watch: bool, video: Path | None, mcap: Path | None, lossless: bool
) -> TrialViewer:
    if not mcap:
        return TrialViewer(watch, video)
    require("bags")
    from blackout_gym.cli.mcap_out import McapViewer, claim_mcap

    return McapViewer(watch, video, claim_mcap(mcap, trials * len(jobs_of(job))), lossless)


def _part_name(job: Job) -> str:
    return job.overrides.get("name", job.scenario)


def _check_name(name: str) -> None:
    """The catalog would not think of the suites' names."""
    if name.lower() not in SCENARIOS.names():
        hint = suggest(name, [*SCENARIOS.names(), *SUITES])
        raise InputError(f"There is no scenario '{name}'. {hint}")


def _title(trial: Trial) -> str:
    figures = trial.figures
    outcome = "success" if figures["success"] else "failure"
    return f"seed {figures['seed']}: {outcome}, RMSE {figures['rmse_m']:.3f} m"
