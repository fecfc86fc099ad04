"""Localizers on the same worlds and the same driven paths."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from blackout_gym.compiled import Floats
from blackout_gym.errors import InputError
from blackout_gym.experiments.results import FORMAT, Results
from blackout_gym.experiments.trials import Job, Player, Trial

_KEPT_RATE = 5  # frames a second that are kept for the report


@dataclass
class Entry:
    """One localizer's results, and what the report draws of them."""

    results: Results
    errors: dict[int, Floats] = field(default_factory=dict)
    places: dict[int, Floats] = field(default_factory=dict)
    """For each seed: rows of the true x and y, and whether the estimate was right there."""
    update_seconds: list[float] = field(default_factory=list)

    def add(self, trial: Trial) -> None:
        paths, seed = trial.paths, trial.figures["seed"]
        stride, mirror = round(paths.rate / _KEPT_RATE), trial.figures["mirror_possible"]
        self.results.add(trial)
        self.errors[seed] = paths.errors(paths.estimate, up_to_mirror=mirror)[0][::stride]
        rows = np.column_stack([paths.truth[:, :2], paths.is_right(up_to_mirror=mirror)])
        self.places[seed] = rows[::stride]
        self.update_seconds.append(trial.update_seconds)

    @property
    def times(self) -> Floats:
        return np.arange(max(map(len, self.errors.values()))) / _KEPT_RATE

    @property
    def update_microseconds(self) -> float | None:
        return 1e6 * float(np.mean(self.update_seconds)) if self.update_seconds else None


class Comparison:
    def __init__(self, job: Job, localizers: list[str], trials: int) -> None:
        if len(set(localizers)) < len(localizers):
            raise InputError("--localizer: one is given twice.")
        # Where an agent drives, it sees through one localizer, and the others ride along.
        self.jobs = [
            replace(job, localizer=name, driving_localizer="default") for name in localizers
        ]
        self.players = [Player(job) for job in self.jobs]
        self.entries = {
            job.localizer: Entry(Results(job, player, trials))
            for job, player in zip(self.jobs, self.players, strict=True)
        }

    def document(self) -> dict[str, Any]:
        documents = {
            name: entry.results.document() | {"update_us": entry.update_microseconds}
            for name, entry in self.entries.items()
        }
        return {
            "format": FORMAT,
            "scenario": self.players[0].setup.scenario.name,
            "complete": all(document["complete"] for document in documents.values()),
            "localizers": documents,
        }
