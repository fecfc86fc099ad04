"""Hartfill, "Feature-Based Monte Carlo Localization in the RoboCup Humanoid Soccer League"."""

import math
from dataclasses import replace

import numpy as np

from blackout_gym.fields.layout import is_symmetric
from blackout_gym.files.schema import Number, within
from blackout_gym.localization.belief import Motion, Prior, Situation
from blackout_gym.localization.calibrated import CalibratedParameters
from blackout_gym.localization.method import UnsuitedError
from blackout_gym.localization.particles.cloud import normalize
from blackout_gym.localization.particles.estimators import average_pose
from blackout_gym.localization.particles.filter import ParticleFilter, particle_count
from blackout_gym.localization.particles.likelihood_fields import (
    SOURCES,
    Rater,
    gather_points,
    rating_tables,
    table_corner,
    weigh_by_tables,
)
from blackout_gym.localization.particles.motions import diffuse, move_by_turns
from blackout_gym.localization.particles.resampling import resample_systematically
from blackout_gym.localization.particles.scans import missing_posts
from blackout_gym.vision.sightings import DetectionsRecord

_KNOWN_POSE, _AFTER_A_FALL = (0.1, 0.1, 0.1), (0.2, 0.2, math.inf)


class LikelihoodField(ParticleFilter):
    """Hartfill's MCL on tables for lines, posts, the boundary and junctions."""

    class Parameters(CalibratedParameters):
        particles: int = particle_count(500)
        lines: bool = True
        posts: bool = True
        boundary: bool = True
        junctions: bool = True
        deviation: Number = within(0.02, 2, 0.4)
        alpha: Number = within(0, 1, 0.001)
        diffusion: Number = within(0, 5, 0.2)
        """For each root second."""
        interval: int = within(1, 100, 15)
        """Frames between resamplings."""
        best_share: Number = within(0.001, 1, 0.05)

    def assemble(self) -> None:
        super().assemble()
        is_on = [getattr(self.parameters, source) for source in SOURCES]
        if not any(is_on):
            raise UnsuitedError("all four sources are switched off")
        if sum(is_on) == self.parameters.posts and (lack := missing_posts(self.field, self.robot)):
            raise UnsuitedError(lack)
        self._tables = rating_tables(self.field, self.parameters.deviation)
        self._rater = Rater(corner=table_corner(self.field), is_on=is_on)

    def start(self, prior: Prior) -> None:
        if prior.position is None:  # on both halves at once, the best particles' mean is nonsense
            super().start(replace(prior, half=prior.half or -is_symmetric(self.field)))
        elif prior.heading is None or prior.radius:
            super().start(prior)
        else:
            self.start_near([(*prior.position, prior.heading)], _KNOWN_POSE)

    def begin(self) -> None:
        super().begin()
        self._frames = 0

    def advance(self, motion: Motion, detections: DetectionsRecord) -> None:
        if motion.situation != Situation.UPRIGHT:
            return
        self._handle_return()
        cloud, given = self.cloud, self.parameters
        move_by_turns(cloud, motion.step, given.alpha)
        diffuse(cloud, given.diffusion * math.sqrt(motion.duration))
        gather_points(self._rater, detections)
        weigh_by_tables(cloud, self._rater, self._tables)
        normalize(cloud)
        best = math.ceil(given.best_share * given.particles)
        least = np.partition(cloud.weights[: given.particles], -best)[-best]
        self.report(average_pose(cloud, least))
        self._frames += 1
        if self._frames % given.interval == 0:
            resample_systematically(cloud, given.particles, 0.0, 0.0)

    def _handle_return(self) -> None:
        """The thesis's handler, for the moment at which the robot is on its feet and in play."""
        if self.situation == Situation.FALLEN:
            self.start_near([self.estimate], _AFTER_A_FALL)
        elif self.situation == Situation.PENALIZED:
            self.start_at_touchlines()
        elif self.situation == Situation.CARRIED:
            self.start(Prior())
