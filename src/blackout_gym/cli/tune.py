"""`blackout tune`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from blackout_gym.cli.log_notes import tell_reading
from blackout_gym.cli.runner import Runner
from blackout_gym.cli.terminal import cell, print_json, print_table, remark, say, working
from blackout_gym.core.errors import InputError, suggest
from blackout_gym.core.extras import require
from blackout_gym.core.plugins import users_code
from blackout_gym.core.progress import progress
from blackout_gym.core.records import Floats
from blackout_gym.evaluation.trials import Job, Player, Trial
from blackout_gym.files.output import as_json, claim, write_whole
from blackout_gym.real_robot.logs.bag_paths import is_bag
from blackout_gym.real_robot.logs.run import Choices, LoggedRun, is_run_folder, open_run
from blackout_gym.real_robot.replay import replay
from blackout_gym.real_robot.tuning import OPTIMIZERS, WORST_ERROR, Judge, cost, search, spans_of

_RESULTS = "results.json"


@dataclass(frozen=True)
class Search:
    localizer: str
    varied: list[str]
    optimizer: str
    budget: int
    seeds: range
    held_out: range


def make_judge(
    sources: list[str], choices: Choices, noise: str | None, world: dict[str, Any], workers: int
) -> Judge:
    logs = [name for name in sources if _is_log(Path(name))]
    runs = [open_run(Path(name), choices) for name in logs]
    for run in runs:
        tell_reading(run)
    if choices.truth and not runs:
        raise InputError("--truth is the truth of a robot's log, and no log is named.")
    if blind := [run.log.path for run in runs if not run.log.has_truth.any()]:
        raise InputError(f"{blind[0]}: has no ground truth to tune against.")
    jobs = [
        Job(name, choices.field, choices.robot, noise, overrides=world)
        for name in sources
        if name not in logs
    ]
    for job in jobs:
        job.load()

    def judge(localizers: Sequence[str], seeds: range) -> Floats:
        trials = [row for job in jobs for row in _played(job, localizers, seeds, workers)]
        trials += [_replayed(run, localizers, seed) for run in runs for seed in seeds]
        return np.array(trials).T

    return judge


def _is_log(path: Path) -> bool:
    return path.suffix.lower() == ".csv" or is_run_folder(path) or is_bag(path)


def _played(job: Job, localizers: Sequence[str], seeds: range, workers: int) -> list[list[float]]:
    """They all run in the same trial, so that they get the same frames."""
    job, trials = replace(job, compared=tuple(localizers)), list[Trial]()
    Runner(workers).play(job, Player(job), seeds, trials.append, None)
    trials.sort(key=lambda trial: trial.figures["seed"])
    return [[cost(own.paths, own.figures["mirror_possible"]) for own in t.compared] for t in trials]


def _replayed(run: LoggedRun, localizers: Sequence[str], seed: int) -> list[float]:
    with users_code(f"in the replay with seed {seed}"):
        return [
            cost(own.paths, own.up_to_mirror) for own in replay(run, localizers, seed) if own.paths
        ]


def tune(plan: Search, judge: Judge, out: Path | None, json: bool) -> None:
    require("tune")
    if (optimizer := plan.optimizer.lower()) not in OPTIMIZERS:
        raise InputError(f"There is no optimizer '{optimizer}'. {suggest(optimizer, OPTIMIZERS)}")
    spans = spans_of(plan.localizer, plan.varied)
    claim([out / _RESULTS] if out else [])
    tried: dict[str, float] = {}
    document: dict[str, Any] = {"format": 1, "start": plan.localizer, "optimizer": optimizer}
    document |= {"ranges": {span.key: span[1:3] for span in spans}, "seeds": [*plan.seeds]}
    document |= {"tried": tried, "best": None, "held_out": None}

    def score(localizers: Sequence[str]) -> Floats:
        costs = judge(localizers, plan.seeds).mean(axis=1)
        tried.update(zip(localizers, costs.tolist(), strict=True))
        document["best"] = min(tried, key=tried.__getitem__)
        if out:
            write_whole(out / _RESULTS, as_json(document).encode())
        advance(len(tried))
        return costs

    with working(), progress("settings", plan.budget) as advance:
        search(plan.localizer, spans, optimizer, plan.budget, score, plan.seeds[0])
        before, after = judge([plan.localizer, document["best"]], plan.held_out)
    gains = before - after
    reach = float(stats.t.ppf(0.975, len(gains) - 1) * gains.std(ddof=1) / np.sqrt(len(gains)))
    document["held_out"] = {
        "seeds": [*plan.held_out],
        "start_error_m": float(before.mean()),
        "best_error_m": float(after.mean()),
        "gain_ci95_m": [float(gains.mean()) - reach, float(gains.mean()) + reach],
    }
    (print_json if json else _print)(document)
    if out:
        write_whole(out / _RESULTS, as_json(document).encode())
        remark(f"Wrote {out / _RESULTS}.")


def _print(document: dict[str, Any]) -> None:
    held_out, best = document["held_out"], document["best"]
    rows = [("start", None, held_out["start_error_m"])]
    rows += [("tuned", document["tried"][best], held_out["best_error_m"])]
    print_table(
        (f"mean error (m), {WORST_ERROR:g} at most", "tuning seeds", "held-out seeds"), rows
    )
    low, high = held_out["gain_ci95_m"]
    say(f"\nOn the held-out seeds the gain is {cell(low)} to {cell(high)} m (95 % interval).")
    if low <= 0:
        say("That may be chance: tune on more --trials before you rely on it.")
    say(f"--localizer {best}")
