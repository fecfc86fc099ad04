"""Munera et al., "A Reliability-Based Particle Filter for Humanoid Robot Self-Localization in
RoboCup Standard Platform League"."""

import math

from blackout_gym.core.geometry import compose, from_local, mirror
from blackout_gym.fields.layout import is_symmetric
from blackout_gym.files.schema import Number, within
from blackout_gym.localization.belief import BallReport, Motion, Prior
from blackout_gym.localization.calibrated import CalibratedParameters
from blackout_gym.localization.fitting import draw_sketch, sketch_record
from blackout_gym.localization.local_model import LocalModel, smooth_posts
from blackout_gym.localization.particles.cloud import change_sides, inject, normalize
from blackout_gym.localization.particles.estimators import largest_cluster
from blackout_gym.localization.particles.filter import ParticleFilter, particle_count
from blackout_gym.localization.particles.motions import diffuse, move_by_axes
from blackout_gym.localization.particles.reference import (
    find_reference,
    replace_unreliable,
    score_coherence,
)
from blackout_gym.localization.particles.resampling import resample_systematically
from blackout_gym.vision.sightings import DetectionsRecord

_FEWEST_POINTS, _TURN_NOISE = 5, 0.05
_SURE_TEAMMATE, _SAME_BALL, _REPORTS_TO_CHANGE_SIDES = 0.8, 0.8, 10
_CLASSIC_INTERVAL, _CLASSIC_RANDOM_SHARE, _LEAST_WEIGHT = 10, 0.05, 0.02


class Reliability(ParticleFilter):
    """Munera's filter: 20 particles that are measured against a reference from the frame."""

    class Parameters(CalibratedParameters):
        particles: int = particle_count(20)
        classic: bool = False
        """Ordinary resampling with a few random particles, as the paper's comparison."""
        motion_noise: Number = within(0, 10, 0.26)
        diffusion: Number = within(0, 5, 0.075)
        """For each root second, when not reliable at all."""
        memory: Number = within(0, 0.999, 0.977)
        leap_below: Number = within(0, 1, 0.37)
        """The reliability under which the reference may lie far from the estimate."""
        prediction: Number = within(0, 1, 0.79)

    def assemble(self) -> None:
        super().assemble()
        self._sketch, self._is_symmetric = sketch_record(self.field), is_symmetric(self.field)

    def start(self, prior: Prior) -> None:
        super().start(prior)
        self._model = LocalModel(prediction=self.parameters.prediction)
        self._reliability = float(prior.heading is not None)
        self._frames = self._mirror_votes = 0

    def advance(self, motion: Motion, detections: DetectionsRecord) -> None:
        cloud, sketch, given = self.cloud, self._sketch, self.parameters
        if motion.ball_report and self._is_symmetric:
            self._hear(motion.ball_report)
        move_by_axes(cloud, motion.step, (given.motion_noise, given.motion_noise, _TURN_NOISE))
        doubt = 1.0 if given.classic else 1.0 - self._reliability
        diffuse(cloud, given.diffusion * doubt * math.sqrt(motion.duration))
        estimate = compose(self.estimate, motion.step)
        draw_sketch(sketch, detections)
        smooth_posts(self._model, sketch, motion.turn)
        if sketch.point_count < _FEWEST_POINTS and not sketch.post_count:
            self.report(estimate)
            return
        mean = score_coherence(cloud, sketch)
        if given.classic:
            self._resample_classically()
            return
        self._reliability += (1.0 - given.memory) * (mean - self._reliability)
        may_leap = self._reliability < given.leap_below
        reference, score = find_reference(cloud, sketch, estimate, may_leap)
        self.report(replace_unreliable(cloud, sketch, reference, score, self._reliability))

    def _resample_classically(self) -> None:
        cloud, count = self.cloud, self.parameters.particles
        cloud.weights[:count] *= cloud.scores[:count] + _LEAST_WEIGHT
        normalize(cloud)
        self.report(largest_cluster(cloud, self.walls))
        self._frames += 1
        if self._frames % _CLASSIC_INTERVAL == 0:
            resample_systematically(cloud, count, 0.0, 0.0)
            inject(cloud, _CLASSIC_RANDOM_SHARE, self.walls)

    def _hear(self, report: BallReport) -> None:
        """A reliable teammate that keeps seeing the ball at the mirror of our place is right."""
        x, y = from_local(self.estimate, report.seen)
        plain, mirrored = math.dist((x, y), report.reported), math.dist((-x, -y), report.reported)
        if report.trust > _SURE_TEAMMATE and (plain < _SAME_BALL) != (mirrored < _SAME_BALL):
            self._mirror_votes = self._mirror_votes + 1 if mirrored < plain else 0
        if self._mirror_votes >= _REPORTS_TO_CHANGE_SIDES:
            change_sides(self.cloud)
            self.estimate, self._mirror_votes = mirror(self.estimate), 0
