"""`blackout reproduce`."""

from pathlib import Path
from typing import Any

from blackout_gym.cli.runner import Runner
from blackout_gym.cli.score_table import remark_on_few_trials
from blackout_gym.cli.terminal import cell, print_json, print_table, remark, say
from blackout_gym.core.errors import InputError, suggest
from blackout_gym.evaluation.papers import cabecinhas, chatzilaris, hartfill, melo, munera
from blackout_gym.evaluation.papers.lab import SCENARIOS, Conditions, Lab, Row
from blackout_gym.evaluation.trials import Job, Player, Trial
from blackout_gym.files.output import as_json, claim, write_whole

PAPERS = {
    "melo": melo.rerun,
    "chatzilaris": chatzilaris.rerun,
    "hartfill": hartfill.rerun,
    "munera": munera.rerun,
    "cabecinhas": cabecinhas.rerun,
}
_RESULTS = "results.json"
_HEADINGS = ("method", "published", "ours", "95 % interval", "default", "note")


def reproduce(
    paper: str | None, seeds: range, runner: Runner, out: Path | None, json: bool
) -> None:
    names = [paper.lower().partition("-")[0]] if paper else list(PAPERS)  # melo-2023 will do too
    if names[0] not in PAPERS:
        raise InputError(f"There is no paper '{paper}'. {suggest(names[0], PAPERS)}")
    claim([out / _RESULTS] if out else [])

    def run(job: Job) -> list[Trial]:
        trials: list[Trial] = []
        runner.play(job, Player(job), seeds, trials.append, Path(job.scenario).stem)
        return sorted(trials, key=lambda trial: trial.figures["seed"])

    papers: dict[str, Any] = {}
    document = {"format": 1, "seeds": [*seeds], "papers": papers}
    for name in names:
        with runner.open():
            PAPERS[name](lab := Lab(seeds, run))
        parts: dict[str, list[Any]] = {
            "rows": lab.rows,
            "findings": lab.findings,
            "conditions": lab.conditions,
            "ranking_differences": lab.ranking_differences,
        }
        papers[name] = {key: [item._asdict() for item in items] for key, items in parts.items()}
        papers[name]["world_fitted_to"] = lab.fitted_to
        if out:
            write_whole(out / _RESULTS, as_json(document).encode())
        if not json:
            _print(name, lab)
    if json:
        print_json(document)
    remark_on_few_trials(len(seeds))
    remark(f"The experiments' scenario files are in {SCENARIOS}.")


def _print(name: str, lab: Lab) -> None:
    print_table((name.capitalize(), *_HEADINGS), map(_cells, lab.rows))
    say("")
    for claim_text, holds, evidence in lab.findings:
        say(f"{'Holds' if holds else 'Does not hold'}: {claim_text} ({evidence}).")
    for experiment, published, ours, is_clear in lab.ranking_differences:
        orders = (" < ".join(map(" = ".join, order)) for order in (published, ours))
        say(
            "The ranking differs{}: {}. The paper has {}, and we have {}.".format(
                "" if is_clear else ", perhaps by chance", experiment, *orders
            )
        )
    if not lab.ranking_differences:
        say("No ranking differs from that of the published figures.")
    for fitted in lab.fitted_to or ["nothing of this paper"]:
        say(f"Fitted in the world: {fitted}.")
    scenarios: dict[str, list[str]] = {}
    for conditions in lab.conditions:
        scenarios.setdefault(_in_words(conditions), []).append(conditions.scenario)
    for words, names in scenarios.items():
        say(f"In {', '.join(names)}: {words}.")
    say("")


def _cells(row: Row) -> list[object]:
    published = row.published if row.published is None else f"{row.published:.3g}"
    ends = row.ours_ci95 and " to ".join(map(_or_never, row.ours_ci95))
    note = "the world is fitted to it" if row.fitted else ""
    return [*row[:2], published, _or_never(row.ours), ends, row.default, note]


def _or_never(figure: float | None) -> str:
    return "never" if figure is None else cell(figure)


def _in_words(conditions: Conditions) -> str:
    off = ", ".join(conditions.noise_off) or "none of it"
    changed = [f"{key} set to {value:g}" for key, value in conditions.noise_changed.items()]
    others = f"{conditions.other_robots or 'no'} other robots"
    return "; ".join([f"{conditions.preset} noise, with {off} turned off", *changed, others])
