"""Chatzilaris, "Visual-Feature-based Self-Localization for Robotic Soccer"."""

import math

from blackout_gym.core.geometry import STILL, Pose, compose, rotate
from blackout_gym.files.schema import Number, within
from blackout_gym.localization.belief import Motion, Situation
from blackout_gym.localization.calibrated import CalibratedParameters
from blackout_gym.localization.method import UnsuitedError
from blackout_gym.localization.particles.cloud import inject, normalize
from blackout_gym.localization.particles.estimators import largest_cluster
from blackout_gym.localization.particles.filter import ParticleFilter, particle_count
from blackout_gym.localization.particles.motions import diffuse, move_by_polar
from blackout_gym.localization.particles.resampling import resample_systematically
from blackout_gym.localization.particles.scans import (
    FALSE_SIGHTING,
    begin_scan,
    close_scan,
    draw_from_scan,
    extend_scan,
    missing_posts,
    scan_record,
    weigh_by_scan,
)
from blackout_gym.vision.sightings import DetectionsRecord

_POOR_FIT, _POOR_SCANS, _UNSURE = 5 * FALSE_SIGHTING, 2, 0.2


class Auxiliary(ParticleFilter):
    """Chatzilaris's auxiliary particle filter on goal posts, updated after each head scan."""

    class Parameters(CalibratedParameters):
        particles: int = particle_count(200)
        sir: bool = False
        """Plain sampling and resampling, without the look ahead."""
        scan_seconds: Number = within(0.1, 60, 1.0)
        miss_chance: Number = within(0.01, 1, 0.6)
        """Of overlooking a post that is in view. At 1 there is no negative information."""
        spread: Number = within(0, 1, 0.03)
        """Diffusion at each scan."""
        random_share: Number = within(0, 1, 0.05)
        observed_share: Number = within(0, 0.5, 0.2)

    def assemble(self) -> None:
        super().assemble()
        if lack := missing_posts(self.field, self.robot):
            raise UnsuitedError(lack)
        self._scan = scan_record(self.field, self.robot, self.parameters.miss_chance)
        self._model = self.robot.measured.motion

    def begin(self) -> None:
        super().begin()
        self._seconds, self._poor_scans = 0.0, 0
        begin_scan(self._scan)

    def advance(self, motion: Motion, detections: DetectionsRecord) -> None:
        if self.situation == Situation.PENALIZED != motion.situation:
            self.start_at_touchlines()
        extend_scan(self._scan, self._corrected(motion), detections)
        self._seconds += motion.duration
        step = tuple(self._scan.pose.tolist())
        if self._seconds < self.parameters.scan_seconds:
            self.belief.pose[:] = compose(self.estimate, step)
            return
        self._filter(step)
        self._seconds = 0.0
        begin_scan(self._scan)

    def _corrected(self, motion: Motion) -> Pose:
        model, scale = self._model, self._model.distance_scale
        way = rotate(scale * motion.forward, scale * motion.left, math.radians(model.direction_deg))
        return *way, model.turn_scale * motion.turn

    def _filter(self, step: Pose) -> None:
        """Algorithm 2, or Algorithm 1."""
        cloud, scan, given, model = self.cloud, self._scan, self.parameters, self._model
        count, posts = given.particles, close_scan(scan)
        if not given.sir:
            weigh_by_scan(cloud, scan, step)
            is_possible = normalize(cloud) > 0.0
            resample_systematically(cloud, count, 0.0, 0.0)
            if is_possible:  # or the scan would count twice
                cloud.weights[:count] /= cloud.scores[cloud.parents[:count]] + 1e-30
        deviations = (
            model.distance_deviation * math.hypot(*step[:2]),
            math.radians(model.direction_deviation_deg),
            math.radians(model.turn_deviation_deg) * math.sqrt(self._seconds),
        )
        move_by_polar(cloud, step, deviations)
        diffuse(cloud, given.spread)
        fit = weigh_by_scan(cloud, scan, STILL)
        normalize(cloud)
        self.report(largest_cluster(cloud, self.walls))
        resample_systematically(cloud, count, 0.0, 0.0)
        if posts:
            self._poor_scans = self._poor_scans + 1 if fit < _POOR_FIT else 0
            is_unsure = self.belief.confidence_up_to_mirror < _UNSURE
            if self._poor_scans >= (1 if is_unsure else _POOR_SCANS):
                inject(cloud, given.random_share, self.walls)
                if observed := round(given.observed_share * count):
                    draw_from_scan(cloud, scan, observed)
