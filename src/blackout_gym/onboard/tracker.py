"""The pipeline as a real robot's main loop calls it."""

import copy
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from blackout_gym.core.compiled import prepare
from blackout_gym.core.errors import InputError, finite_numbers
from blackout_gym.core.pixels import Darkness, PixelSource
from blackout_gym.fields.spec import FIELDS, Field
from blackout_gym.files.catalog import NameOrPath
from blackout_gym.localization.belief import Belief, Prior
from blackout_gym.localization.compass.compass import Compass
from blackout_gym.localization.compass.hall_map import HallMap
from blackout_gym.localization.compass.saving import load_hall, save_hall
from blackout_gym.localization.dead_reckoning import DeadReckoning
from blackout_gym.localization.gaussian.filter import GaussianParticleFilter
from blackout_gym.onboard.arguments import angles, checked_head, checked_prior
from blackout_gym.onboard.clock import FrameAges, age_of
from blackout_gym.onboard.faults import FaultGuard
from blackout_gym.onboard.pipeline import Estimator, Onboard
from blackout_gym.robots.odometry import Reading, seconds_remembered
from blackout_gym.robots.spec import ROBOTS, Camera, Robot
from blackout_gym.vision.cameras import CLASSICAL
from blackout_gym.vision.detections import Detections
from blackout_gym.vision.features import Features
from blackout_gym.vision.frames import source_of
from blackout_gym.vision.given import checked_features

_SLIP_PER_DEVIATION = 1 / 3  # `default` widens by several times a slip
_CARPET, _WARM_UP_FRAMES = (60, 140, 80), 16


class Tracker:
    """The vision and the localizer, for a real robot: frames and odometry in, a `Belief` out."""

    def __init__(
        self,
        field: NameOrPath | Field = "ssl-b",
        robot: NameOrPath | Robot = "ssl",
        *,
        localizer: str = "default",
        detector: NameOrPath = CLASSICAL,
        looks_for_ball: bool = True,
    ) -> None:
        """Load the files and compile, so that no frame has to wait.

        ``field`` and ``robot`` are built-in names, paths, or loaded files. ``localizer`` and
        ``detector`` are named as on the command line. Turn off ``looks_for_ball`` to save its time.
        """
        self.field = field if isinstance(field, Field) else FIELDS.load(field)
        """The `Field` that it has loaded."""
        self.robot = robot if isinstance(robot, Robot) else ROBOTS.load(robot)
        """The `Robot` that it has loaded."""
        self._onboard = Onboard(
            self.field,
            self.robot,
            localizer,
            looks_for_ball=looks_for_ball,
            detector=os.fspath(detector),
        )
        self._reading = Reading()
        self._loaded: HallMap | None = None
        prepare(self._onboard.kernels, everything=True)
        self.reset()
        self._warm_up()

    def reset(
        self, prior: Prior | None = None, seed: int = 0, *, keep_compass: bool = False
    ) -> Belief:
        """Start again, anywhere on the field unless a `Prior` says more.

        ``seed`` fixes the filter's random numbers. The compass goes back to what was loaded, or to
        nothing, unless it is to be kept.
        """
        hall = copy.deepcopy(self._compass().hall) if keep_compass else self._loaded
        self._onboard.reset(self._checked(prior or Prior()), seed)
        if hall is not None:
            self._compass().hall = hall
        self._guard, self._ages = FaultGuard(self.robot), FrameAges(self.robot.camera.latency)
        self._fault: str | None = None
        return self._onboard.belief

    def update(
        self,
        image: Any,
        odometry: Sequence[float],
        time: float,
        *,
        detections: Features | Sequence[Features] | None = None,
        captured: float | None = None,
        lower_image: Any = None,
        head: Sequence[float] = (0.0, 0.0),
        lean: Sequence[float] = (0.0, 0.0),
        tilt: float = 0.0,
        lift: float = 0.0,
        slip: float = 0.0,
        penalized: bool = False,
        told: Prior | None = None,
        has_ball: bool = False,
        charge: float = 1.0,
    ) -> Belief:
        """The belief for ``time``, in seconds, at which the image arrived and odometry had this
        pose.

        ``image`` is RGB in uint8, or None for a dropped frame, and ``lower_image`` is a second
        camera's. ``odometry`` is (x, y, heading) in metres and radians, summed up from any origin.
        ``detections`` are your own detector's `Features`, with or without an image. ``captured`` is
        the time at which the image was taken, if that is known.

        ``head`` is (pan, tilt) and ``lean`` the body's (pitch, roll), in radians. ``tilt`` is the
        IMU's angle from upright in radians, and ``lift`` its upward acceleration in m/s². ``slip``
        is how many metres the wheels have disagreed by. ``penalized`` is the referee's signal, and
        ``told`` a new `Prior`. ``has_ball`` is the kicker's ball sensor, and ``charge`` how ready
        it is to kick, from 0 to 1.

        Bad input raises an `InputError` and leaves the belief as it was; the next update may
        follow.
        """
        x, y, heading = finite_numbers("odometry", odometry, 3)
        (time,) = finite_numbers("time", [time], 1)
        given = [] if detections is None else checked_features(detections, self.robot)
        has_frame = image is not None or lower_image is not None or bool(given)
        age = self.robot.camera.latency if has_frame else None
        if captured is not None and age is not None:
            age = age_of(finite_numbers("captured", [captured], 1)[0], time)
        reading, told = self._reading, told and self._checked(told)
        reading.head[:], reading.lean[:] = checked_head(head, self.robot), angles("lean", lean, 2)
        (reading.tilt,), reading.is_penalized = angles("tilt", [tilt], 1), penalized
        reading.lift, slip = finite_numbers("lift and slip", (lift, slip), 2)
        (reading.charge,), reading.has_ball = finite_numbers("charge", [charge], 1), has_ball
        sources = list(map(_source, (image, lower_image), self.robot.cameras))

        step = self._guard.step((x, y, heading), time)
        reading.duration, self._fault = step.duration, step.fault
        reading.slip = slip + _SLIP_PER_DEVIATION * step.deviations[0]
        if step.deviations[1]:
            for estimator in self._estimators:
                estimator.widen_heading(step.deviations[1])
        if not self._is_in_time(age, step.duration) and age is not None:
            sources, given = [Darkness()] * len(sources), []
            self._fault = step.fault or f"A frame that is {age:.3g} s old came too late to be used."
        self._onboard.step(sources, step.travel, reading, told, given=given)
        return self._onboard.belief

    def save_compass(self, path: str | os.PathLike[str]) -> None:
        """Write how the hall looks, as far as the robot has seen it while sure of its side."""
        save_hall(self._compass().hall, Path(path))

    def load_compass(self, path: str | os.PathLike[str]) -> None:
        """Take what `save_compass` wrote. Positive x must be the same end of the hall as then."""
        compass = self._compass()
        compass.hall = self._loaded = load_hall(Path(path), compass.hall)

    @property
    def detections(self) -> Detections:
        """The `Detections` of the latest frame."""
        return self._onboard.detections

    @property
    def fault(self) -> str | None:
        """What the latest update had to bridge or leave out, as a sentence for a log."""
        return self._fault

    def _compass(self) -> Compass:
        if not isinstance(localizer := self._onboard.localizer, GaussianParticleFilter):
            raise InputError("Only the localizer 'default' has a compass.")
        return localizer.record.compass

    def _is_in_time(self, age: float | None, duration: float) -> bool:
        """Set the moment that the localizers move on to."""
        before, remembered = self._ages.age, seconds_remembered(self._onboard.model.trail)
        is_first = self._onboard.model.trail.count == 0
        is_in_time = self._ages.advance(age, duration, remembered + duration)
        for estimator in self._estimators:
            estimator.set_latency(self._ages.age, 0.0 if is_first else self._ages.age - before)
        return is_in_time

    @property
    def _estimators(self) -> list[Estimator]:
        return [self._onboard, *self._onboard.compared]

    def _checked(self, prior: Prior) -> Prior:
        is_reckoning = isinstance(self._onboard.localizer, DeadReckoning)
        return checked_prior(prior, None if is_reckoning else self.field)

    def _warm_up(self) -> None:
        """Compile and load now, and not while the robot drives."""
        shapes = [(camera.height, camera.width, 3) for camera in self.robot.cameras]
        images = [np.full(shape, _CARPET, np.uint8) for shape in shapes]
        speed = self.robot.locomotion.max_speed
        for time in np.arange(_WARM_UP_FRAMES) / 10:
            self.update(images[0], (speed * time, 0, 0), time, lower_image=images[-1])
        self.reset()
        seen = [
            Features("px", robots=[(0, len(image))], camera=at) for at, image in enumerate(images)
        ]
        self.update(None, (0, 0, 0), 0, detections=seen)
        self.reset()


def pipeline_of(tracker: Tracker) -> Onboard:
    """For the package's own experiments."""
    return tracker._onboard


def reading_of(tracker: Tracker) -> Reading:
    return tracker._reading


def _source(image: Any, camera: Camera) -> PixelSource:
    if image is None:
        return Darkness()
    return image if hasattr(image, "frame") and hasattr(image, "read") else source_of(image, camera)
