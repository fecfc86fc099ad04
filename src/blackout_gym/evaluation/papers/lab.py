"""What the experiments share: playing a scenario file, and noting rows, set-ups and findings."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from blackout_gym.core.records import Floats
from blackout_gym.evaluation.papers.figures import Figure, Played, Trials
from blackout_gym.evaluation.papers.rankings import Difference, Ranked, difference_in
from blackout_gym.evaluation.trials import Job, Trial, by_localizer
from blackout_gym.robots.spec import ROBOTS

SCENARIOS = Path(__file__).parent / "scenarios"

_RESAMPLES, _FEWEST_FOR_AN_INTERVAL = 400, 6


class Row(NamedTuple):
    """A figure that does not apply is None, and so is a recovery that never came."""

    experiment: str
    method: str
    published: float | None
    ours: float | None
    default: float | None
    ours_ci95: list[float | None] | None = None
    fitted: bool = False
    """The world was set to meet the published figure, so their agreeing shows nothing."""


class Finding(NamedTuple):
    claim: str
    holds: bool
    evidence: str


class Conditions(NamedTuple):
    """How an experiment's world differs from the usual one of its robot."""

    scenario: str
    preset: str
    noise_off: list[str]
    noise_changed: dict[str, float]
    other_robots: int


@dataclass
class Lab:
    seeds: range
    run: Callable[[Job], Sequence[Trial]]
    """Plays a job with each of the seeds."""
    rows: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    conditions: list[Conditions] = field(default_factory=list)
    fitted_to: list[str] = field(default_factory=list)
    """What of this paper the world was fitted to."""
    _ranked: dict[str, list[Ranked]] = field(default_factory=dict)

    def play(self, scenario: str, localizers: Sequence[str], **overrides: Any) -> dict[str, Trials]:
        """The same trials for each localizer, and for `default`. In a key, __ stands for a dot."""
        overrides = {key.replace("__", "."): value for key, value in overrides.items()}
        return self.play_job(
            Job(scenario_path(scenario), overrides=overrides, compared=tuple(localizers))
        )

    def play_job(self, job: Job) -> dict[str, Trials]:
        self.note_conditions(job)
        trials = [by_localizer(job, trial) for trial in self.run(job)]
        return {name: [Played(**vars(trial[name])) for trial in trials] for name in trials[0]}

    def note_conditions(self, job: Job) -> None:
        setup = job.load()
        scenario, usual = setup.scenario, dict(ROBOTS.load(setup.scenario.robot).noise)
        changed = {key: value for key, value in setup.robot.noise if value != usual[key]}
        conditions = Conditions(
            scenario.name,
            scenario.noise,
            [key for key, value in changed.items() if not value],
            {key: value for key, value in changed.items() if value},
            scenario.obstacle_count,
        )
        if conditions not in self.conditions:
            self.conditions.append(conditions)

    def note(
        self,
        experiment: str,
        played: dict[str, Trials],
        figure: Figure,
        published: Mapping[str, float | None],
        *,
        fitted: bool = False,
    ) -> list[float]:
        """A row for each localizer that ``published`` names. Returns their figures."""
        figures = [figure(played[name]) for name in published]
        default = figure(played["default"]) if "default" in played else None
        for (name, printed), ours in zip(published.items(), figures, strict=True):
            resampled = _resampled(figure, played[name])
            self.add(experiment, name, printed, ours, default, resampled=resampled, fitted=fitted)
        return figures

    def add(
        self,
        experiment: str,
        method: str,
        published: float | None,
        ours: float,
        default: float | None,
        *,
        resampled: Floats | None = None,
        fitted: bool = False,
    ) -> None:
        ends = None
        if resampled is not None:
            ends = [
                *map(_finite, np.quantile(resampled, [0.025, 0.975], method="nearest").tolist())
            ]
        self.rows.append(
            Row(experiment, method, published, _finite(ours), _finite(default), ends, fitted)
        )
        if published is not None:
            self._ranked.setdefault(experiment, []).append(
                Ranked(method, published, ours, resampled)
            )

    def conclude(self, claim: str, holds: bool, evidence: str) -> None:
        self.findings.append(Finding(claim, bool(holds), evidence))

    @property
    def ranking_differences(self) -> list[Difference]:
        return [found for each in self._ranked.items() if (found := difference_in(*each))]


def scenario_path(name: str) -> str:
    return str(SCENARIOS / f"{name}.yaml")


def _finite(value: float | None) -> float | None:
    return None if value is None or math.isinf(value) else value


def _resampled(figure: Figure, trials: Trials) -> Floats | None:
    """The bootstrap. Each method gets the same picks, so that two can be compared pick by pick."""
    if len(trials) < _FEWEST_FOR_AN_INTERVAL:
        return None
    picks = np.random.default_rng(0).integers(len(trials), size=(_RESAMPLES, len(trials)))
    return np.array([figure([trials[index] for index in pick]) for pick in picks.tolist()])
