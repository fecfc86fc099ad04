"""Melo, "Onboard Perception and Localization for Resource-Constrained Dynamic Environments"."""

import math
from statistics import NormalDist

from blackout_gym.core.compiled import kernel
from blackout_gym.core.geometry import Pose
from blackout_gym.core.records import Record, unit
from blackout_gym.files.schema import Number, within
from blackout_gym.localization.belief import Motion, Prior
from blackout_gym.localization.calibrated import CalibratedParameters, picture_count
from blackout_gym.localization.particles.cloud import Cloud, inject, normalize
from blackout_gym.localization.particles.estimators import average_pose, largest_cluster
from blackout_gym.localization.particles.filter import ParticleFilter, particle_count
from blackout_gym.localization.particles.motions import move_by_axes
from blackout_gym.localization.particles.resampling import (
    kld_bins,
    resample_by_kld,
    resample_systematically,
)
from blackout_gym.localization.particles.wall_and_goal import (
    WallAndGoal,
    likelihood,
    wall_and_goal_record,
    weigh_by_wall_and_goal,
)
from blackout_gym.vision.sightings import DetectionsRecord


class _SinceResampling(Record):
    travel: float = unit("m")
    turn: float = unit("rad")


# The settings of the author's runs.
_LEAST_DOUBT, _MOST_DOUBT = 0.01, 0.6
_RESAMPLE_TRAVEL, _RESAMPLE_TURN = 0.5, math.radians(45)
_RESAMPLE_WEIGHT, _RESAMPLE_COUNT_CHANGE = 0.9, 5
_RESAMPLE_LIKELIHOOD = 0.5  # the thesis leaves it open


class _Shared(CalibratedParameters):
    calibration_pictures: int = picture_count(1)
    travel_noise: Number = within(0, 10, 0.5)
    turn_noise: Number = within(0, 10, 0.01)
    sharpness: Number = within(0, 1000, 1.0)
    jitter: Number = within(0, 1, 0.02)
    """In metres, and half as much in radians."""


class _Melo(ParticleFilter):
    """The motion model, sensor model and reasons to resample that all four share."""

    def assemble(self) -> None:
        super().assemble()
        given = self.parameters
        self.sensor = wall_and_goal_record(self.field, self.robot, given.sharpness)
        self.jitter = (given.jitter, given.jitter / 2)
        self._noise = (given.travel_noise, given.travel_noise, given.turn_noise)
        self._since = _SinceResampling()

    def begin(self) -> None:
        super().begin()
        self._since.travel = self._since.turn = 0.0

    def advance(self, motion: Motion, detections: DetectionsRecord) -> None:
        moving = (motion.step, self._noise)
        if self.conclude(*_weigh(self.cloud, self.sensor, self._since, moving, detections)):
            self._since.travel = self._since.turn = 0.0

    def conclude(self, fit: float, is_due: bool) -> bool:
        """Report an estimate. Returns whether it has resampled."""
        raise NotImplementedError


@kernel
def _weigh(
    cloud: Cloud,
    sensor: WallAndGoal,
    since: _SinceResampling,
    moving: tuple[Pose, Pose],
    detections: DetectionsRecord,
) -> tuple[float, bool]:
    """Returns the mean likelihood, and whether a resampling is due."""
    step, noise = moving
    since.travel += math.hypot(step[0], step[1])
    since.turn += abs(step[2])
    move_by_axes(cloud, step, noise)
    weigh_by_wall_and_goal(cloud, sensor, detections)
    fit = normalize(cloud)
    has_moved = since.travel > _RESAMPLE_TRAVEL or since.turn > _RESAMPLE_TURN
    is_lopsided = max(cloud.weights[: cloud.count]) > _RESAMPLE_WEIGHT
    return fit, has_moved or is_lopsided or fit < _RESAMPLE_LIKELIHOOD


class Mcl(_Melo):
    """Melo's Monte Carlo localization, with 100 particles."""

    class Parameters(_Shared):
        particles: int = particle_count(100)
        jitter: Number = within(0, 1, 0.053)
        loosest_jitter: Number = within(0, 2, 1.0)
        """In metres and radians, while the average pose does not fit at all."""
        quality_rate: Number = within(0.001, 1, 0.21)
        """How much of the smoothed fit each frame makes up."""

    def start(self, prior: Prior) -> None:
        super().start(prior)
        self._quality, most = float(prior.heading is not None), self.parameters.particles
        self._counts = min(self.parameters.model_dump().get("fewest", most), most), most

    def conclude(self, fit: float, is_due: bool) -> bool:
        """Algorithm 9."""
        self.report(average_pose(self.cloud, 0.0))
        gain, (fewest, most) = self.parameters.quality_rate, self._counts
        self._quality += gain * (likelihood(self.sensor, self.estimate) - self._quality)
        doubt = min(max((1.0 - self._quality - _LEAST_DOUBT) / (_MOST_DOUBT - _LEAST_DOUBT), 0), 1)
        count = round(fewest + doubt * (most - fewest))
        if is_due := is_due or abs(count - int(self.cloud.count)) > _RESAMPLE_COUNT_CHANGE:
            loosest = self.parameters.loosest_jitter
            shift, turn = (least + doubt * (loosest - least) for least in self.jitter)
            resample_systematically(self.cloud, count, shift, turn)
        return is_due


class Swapo(Mcl):
    """Melo's adaptive filter: 20 to 200 particles, by how well their average fits."""

    class Parameters(Mcl.Parameters):
        particles: int = particle_count(200)
        fewest: int = particle_count(20)
        jitter: Number = within(0, 1, 0.02)
        loosest_jitter: Number = within(0, 2, 0.3)
        quality_rate: Number = within(0.001, 1, 0.1)


class Augmented(_Melo):
    """MCL that adds random particles while frames fit worse than they used to."""

    class Parameters(_Shared):
        particles: int = particle_count(100)
        jitter: Number = within(0, 1, 0.06)
        sharpness: Number = within(0, 1000, 3.0)
        slow_rate: Number = within(0, 1, 0.002)
        fast_rate: Number = within(0, 1, 0.05)
        margin: Number = within(1, 10, 1.15)
        """The slow average must pass the fast one by this factor. The thesis has 1."""

    def begin(self) -> None:
        super().begin()
        self._slow = self._fast = 0.0

    def conclude(self, fit: float, is_due: bool) -> bool:
        """Algorithm 4."""
        given = self.parameters
        self.report(largest_cluster(self.cloud, self.walls))
        if self._slow == 0.0:
            self._slow = self._fast = fit
        self._slow += given.slow_rate * (fit - self._slow)
        self._fast += given.fast_rate * (fit - self._fast)
        if is_due:
            resample_systematically(self.cloud, given.particles, *self.jitter)
            ratio = given.margin * self._fast / self._slow if self._slow else 1.0
            inject(self.cloud, 1.0 - ratio, self.walls)
        return is_due


class Kld(_Melo):
    """MCL with as many particles as Fox's KLD bound asks for."""

    class Parameters(_Shared):
        particles: int = particle_count(2000)
        fewest: int = particle_count(20)
        jitter: Number = within(0, 1, 0.06)
        error: Number = within(0.001, 1, 0.05)
        certainty: Number = within(0.5, 0.9999, 0.99)

    def assemble(self) -> None:
        super().assemble()
        self._bins = kld_bins(self.walls)
        self._bound = (self.parameters.error, NormalDist().inv_cdf(self.parameters.certainty))

    def conclude(self, fit: float, is_due: bool) -> bool:
        """Algorithm 5."""
        self.report(largest_cluster(self.cloud, self.walls))
        if is_due:
            counts = (self.parameters.fewest, self.parameters.particles)
            resample_by_kld(self.cloud, self._bins, self.walls, counts, self._bound, self.jitter)
        return is_due
