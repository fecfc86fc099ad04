"""Cabecinhas et al., "Self-Localization Based on Kalman Filter and Monte Carlo Fusion of Odometry
and Visual Information"."""

import math

import numpy as np

from blackout_gym.core.geometry import STILL, Pose, compose
from blackout_gym.core.records import Floats
from blackout_gym.fields.layout import is_symmetric
from blackout_gym.files.schema import Number, within
from blackout_gym.localization import kalman
from blackout_gym.localization.belief import (
    Belief,
    Motion,
    Prior,
    chance_within_tolerance,
    region_record,
)
from blackout_gym.localization.calibrated import Calibrated, CalibratedParameters
from blackout_gym.localization.candidates import MOST_CANDIDATES, PoseFinder
from blackout_gym.localization.method import Method, UnsuitedError
from blackout_gym.localization.particles.cloud import normalize
from blackout_gym.localization.particles.dual import (
    density_at,
    draw_from_poses,
    flat_share,
    weigh_by_poses,
)
from blackout_gym.localization.particles.estimators import largest_cluster
from blackout_gym.localization.particles.filter import ParticleFilter, particle_count
from blackout_gym.localization.particles.motions import move_by_wheels
from blackout_gym.localization.particles.resampling import resample_systematically
from blackout_gym.robots.kinematics import kinematics_record
from blackout_gym.vision.detections import Detections
from blackout_gym.vision.sightings import DetectionsRecord

_GATE = 4.0  # standard deviations
_BANDWIDTH = 0.05


class _Shared(CalibratedParameters):
    candidates: int = within(1, MOST_CANDIDATES, 4)
    interval: int = within(1, 1000, 6)
    """Frames between two searches for poses."""
    position_deviation: Number = within(0.001, 10, 0.1)
    heading_deviation_deg: Number = within(0.01, 180, 1.3)

    @property
    def deviations(self) -> Pose:
        shift = self.position_deviation
        return shift, shift, math.radians(self.heading_deviation_deg)


def _finder(method: Method) -> PoseFinder:
    if method.parameters.candidates == 1 and is_symmetric(method.field):
        raise UnsuitedError("a single candidate needs goals of two colours")
    return PoseFinder(method.field, method.parameters.candidates)


class Kalman(Calibrated):
    """Cabecinhas's gated Kalman filter on whole poses from the lines."""

    class Parameters(_Shared):
        drift: Number = within(0, 10, 0.32)
        """In metres for each root metre, and half as much in radians."""
        neighbourhood: Number = within(0, 100, 0.18)
        """A pose so near, in metres and radians, always passes the gate."""

    def assemble(self) -> None:
        super().assemble()
        self._finder, self._noise = _finder(self), np.diag(np.square(self.parameters.deviations))

    def reset(self, prior: Prior, seed: int) -> Belief:
        region, self._frames = region_record(prior, self.field), 0
        x = region.x + prior.half * self.field.length / 4
        self._mean: Pose = (float(x), float(region.y), float(region.heading))
        shift, turn = region.radius / 2 + 0.01, 0.01 if region.has_heading else 10.0
        self._covariance = np.diag(np.square([shift, shift, turn]))
        return self._belief()

    def update(self, motion: Motion, detections: Detections) -> Belief:
        if motion.told:
            self.reset(motion.told, 0)
        travel, variance = math.hypot(motion.forward, motion.left), self.parameters.drift**2
        noise = np.diag(variance * np.array([travel, travel, (travel + abs(motion.turn)) / 4]))
        self._mean, self._covariance = kalman.predict(
            self._mean, self._covariance, motion.step, noise
        )
        self._frames += 1
        if self._frames % self.parameters.interval == 0:
            self._match(self._finder.find(self.corrected(detections)))
        return self._belief()

    def _match(self, candidates: Floats) -> None:
        if not len(candidates):
            return
        offsets = np.array([kalman.innovation(self._mean, seen) for seen in candidates])
        squares = (offsets.T * np.linalg.solve(self._covariance + self._noise, offsets.T)).sum(0)
        best = squares.argmin()
        if squares[best] < _GATE**2 or abs(offsets[best]).max() < self.parameters.neighbourhood:
            chance = candidates[best, 3] / len(candidates)
            self._mean, self._covariance = kalman.correct(
                self._mean, self._covariance, candidates[best], self._noise / chance
            )

    def _belief(self) -> Belief:
        chance = chance_within_tolerance(STILL, tuple(self._covariance.diagonal().tolist()))
        return Belief(self._mean, self._covariance.copy(), chance, chance)


class Mixture(ParticleFilter):
    """Cabecinhas's MCL on whole poses, with a share of its particles drawn from them."""

    class Parameters(_Shared):
        particles: int = particle_count(1000)
        ratio: Number = within(0, 1, 0.39)
        """The share that is drawn from the measurement. At 0 this is plain MCL."""
        outlier_chance: Number = within(0, 0.5, 0.039)
        """That no candidate is right, so that the frame says nothing."""
        wheel_noise: Number = within(0, 2, 0.1)

    def assemble(self) -> None:
        super().assemble()
        if self.robot.drive is None:
            raise UnsuitedError("its motion model needs wheels")
        density_at(np.zeros((1, 3)), np.zeros((1, 3)), _BANDWIDTH)  # imports scipy before the start
        self._finder, self._kinematics = _finder(self), kinematics_record(self.robot.drive)

    def begin(self) -> None:
        super().begin()
        self._step, self._frames = STILL, 0

    def advance(self, motion: Motion, detections: DetectionsRecord) -> None:
        self._step, self._frames = compose(self._step, motion.step), self._frames + 1
        if self._frames < self.parameters.interval:
            self.belief.pose[:] = compose(self.estimate, self._step)
            return
        if len(candidates := self._finder.find(detections)):
            self._mix(candidates)
        else:
            move_by_wheels(self.cloud, self._kinematics, self._step, self.parameters.wheel_noise)
        self.report(largest_cluster(self.cloud, self.walls))
        resample_systematically(self.cloud, self.parameters.particles, 0.0, 0.0)
        self._step, self._frames = STILL, 0

    def _mix(self, candidates: Floats) -> None:
        """Eq. 9. The dual particles are those of section 3.2.

        Poses that are drawn from the likelihood's flat part, and weighed by the belief, are the
        belief itself. So the regular particles stand in for them.
        """
        cloud, given, count = self.cloud, self.parameters, self.parameters.particles
        regular = count - round(given.ratio * (1 - given.outlier_chance) * count)
        drawn, noises = np.empty((count - regular, 6)), (given.deviations, given.wheel_noise)
        draw_from_poses(cloud.stream, self._kinematics, candidates, noises, self._step, drawn)
        density = density_at(cloud.poses[:count], drawn[:, 3:], _BANDWIDTH)
        flat = given.ratio * flat_share(density, self.walls, given.outlier_chance)
        resample_systematically(cloud, regular, 0.0, 0.0)
        move_by_wheels(cloud, self._kinematics, self._step, given.wheel_noise)
        # Plain MCL has only the Gaussians' tails to lead it to the pose.
        floor = given.outlier_chance if given.ratio else 0.0
        weigh_by_poses(cloud, candidates, given.deviations, floor)
        normalize(cloud)
        cloud.weights[:regular] *= 1 - given.ratio
        cloud.weights[:regular] += flat / max(regular, 1)
        cloud.weights[regular:count] = (given.ratio - flat) * density / density.sum()
        cloud.poses[regular:count], cloud.count = drawn[:, :3], count
        normalize(cloud)  # with few particles, either kind may have none


class Dual(Mixture):
    """Cabecinhas's dual MCL: all particles are drawn from the measured poses."""

    class Parameters(Mixture.Parameters):
        ratio: Number = within(1, 1, 1.0)
        outlier_chance: Number = within(0, 0.5, 0.1)
