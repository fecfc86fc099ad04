"""`blackout run`."""

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

from blackout_gym.cli.score_table import print_scores
from blackout_gym.cli.terminal import print_json, progress, remark, working
from blackout_gym.errors import InputError
from blackout_gym.experiments.results import Results
from blackout_gym.experiments.trials import Job, Player, Trial
from blackout_gym.experiments.workers import play_in_parallel
from blackout_gym.files.output import as_json, claim, write_whole

_RESULTS, _PLOT = "results.json", "paths.png"


def run_trials(job: Job, seeds: range, workers: int, out: Path | None, json: bool) -> None:
    with working():
        player = Player(job)
    if out:
        claim([out / _RESULTS, out / _PLOT])
    results = Results(job, player, len(seeds))
    try:
        with working(), progress("trials", len(seeds)) as advance:  # noqa: SIM117
            with closing(_play(job, player, seeds, workers)) as trials:
                for trial in trials:
                    results.add(trial)
                    if out:
                        write_whole(out / _RESULTS, as_json(results.document()).encode())
                    advance()
    except (InputError, KeyboardInterrupt):
        if results.examples:
            _report(results, out, json)
        raise
    _report(results, out, json)


def _play(job: Job, player: Player, seeds: range, workers: int) -> Generator[Trial, None, None]:
    if workers == 1 or len(seeds) == 1:
        yield from map(player.play, seeds)
    else:
        player.warm_up()
        yield from play_in_parallel(job, seeds, workers)


def _report(results: Results, out: Path | None, json: bool) -> None:
    (print_json if json else print_scores)(results.document())
    if out:
        from blackout_gym.experiments.plots import plot_paths  # matplotlib is slow to import

        panels = [(_title(trial), trial.paths, trial.target) for trial in results.examples]
        write_whole(out / _PLOT, plot_paths(results.field, panels))
        remark(f"Wrote {out / _RESULTS} and {out / _PLOT}.")


def _title(trial: Trial) -> str:
    figures = trial.figures
    outcome = "success" if figures["success"] else "failure"
    return f"seed {figures['seed']}: {outcome}, RMSE {figures['rmse_m']:.3f} m"
