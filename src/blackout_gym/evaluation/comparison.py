"""Localizers on the same worlds and the same driven paths."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats
from blackout_gym.evaluation.results import FORMAT, Results
from blackout_gym.evaluation.trials import Job, Player, Trial, by_localizer
from blackout_gym.localization.calibrated import calibration_pictures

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
        """The median of the trials' means: the first trial may have had to compile."""
        return 1e6 * float(np.median(self.update_seconds)) if self.update_seconds else None


class Comparison:
    def __init__(self, job: Job, localizers: list[str], trials: int) -> None:
        if len(set(localizers)) < len(localizers):
            raise InputError("--localizer: one is given twice.")
        # Where an agent drives, it sees through `default`, and the others get the same frames.
        main = localizers[0] if job.load().scenario.world_steers else "default"
        compared = tuple(name for name in localizers if name != main)
        self.job = replace(job, localizer=main, compared=compared)
        self.player = Player(self.job)
        onboard = self.player.episode.robots[0].onboard
        self._pictures = {
            name: calibration_pictures(estimator.localizer)
            for name, estimator in zip((main, *compared), (onboard, *onboard.compared), strict=True)
        }
        self.entries = {
            name: Entry(Results(replace(job, localizer=name), self.player, trials))
            for name in localizers
        }

    def add(self, trial: Trial) -> None:
        for name, own in by_localizer(self.job, trial).items():
            if name in self.entries:
                self.entries[name].add(own)

    def document(self) -> dict[str, Any]:
        documents = {
            name: entry.results.document()
            | {"update_us": entry.update_microseconds, "calibration_pictures": self._pictures[name]}
            for name, entry in self.entries.items()
        }
        return {
            "format": FORMAT,
            "scenario": self.player.setup.scenario.name,
            "complete": all(document["complete"] for document in documents.values()),
            "localizers": documents,
        }
