"""The frame that a classic particle filter's parts are put into."""

from typing import Any

import numpy as np

from blackout_gym.core.geometry import Pose
from blackout_gym.core.randomness import Source, seed_stream
from blackout_gym.core.records import Floats
from blackout_gym.fields.layout import reentry_poses
from blackout_gym.files.schema import within
from blackout_gym.localization.belief import (
    Belief,
    BeliefRecord,
    Motion,
    Prior,
    Situation,
    read_belief,
    region_record,
)
from blackout_gym.localization.calibrated import Calibrated
from blackout_gym.localization.particles.cloud import MAX_PARTICLES, Cloud, scatter, scatter_near
from blackout_gym.localization.particles.estimators import average_pose, summarize
from blackout_gym.vision.detections import Detections
from blackout_gym.vision.sightings import DetectionsRecord

_REENTRY_DEVIATIONS = (0.4, 0.1, 0.15)


def particle_count(default: int) -> Any:
    return within(2, MAX_PARTICLES, default)


class ParticleFilter(Calibrated):
    """A method has ``particles`` among its parameters, and writes `advance`."""

    def assemble(self) -> None:
        super().assemble()
        self.cloud, self.belief = Cloud(), BeliefRecord()
        self.walls = np.array(self.field.floor_bounds)

    def reset(self, prior: Prior, seed: int) -> Belief:
        seed_stream(self.cloud.stream, seed, Source.LOCALIZER)
        self.situation = Situation.UPRIGHT
        self.start(prior)
        return read_belief(self.belief)

    def update(self, motion: Motion, detections: Detections) -> Belief:
        if motion.told:
            self.start(motion.told)
        self.advance(motion, self.corrected(detections))
        self.situation = motion.situation
        return read_belief(self.belief)

    def particles(self) -> Floats:
        count = self.cloud.count
        return np.column_stack([self.cloud.poses[:count], self.cloud.weights[:count]])

    def advance(self, motion: Motion, detections: DetectionsRecord) -> None:
        """Move, weigh, `report` and resample. ``situation`` is still that of the last frame."""
        raise NotImplementedError

    def start(self, prior: Prior) -> None:
        scatter(self.cloud, self.parameters.particles, region_record(prior, self.field), self.walls)
        self.begin()

    def start_near(self, poses: list[Pose], deviations: Pose) -> None:
        scatter_near(self.cloud, self.parameters.particles, np.array(poses, float), deviations)
        self.begin()

    def start_at_touchlines(self) -> None:
        self.start_near(reentry_poses(self.field), _REENTRY_DEVIATIONS)

    def begin(self) -> None:
        """Forget all but the particles, which are new."""
        self.report(average_pose(self.cloud, 0.0))

    def report(self, estimate: Pose) -> None:
        self.estimate = estimate
        summarize(self.cloud, estimate, self.belief)
