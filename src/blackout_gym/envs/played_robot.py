"""One played robot's own side of a pybullet trial: sensors in, observations out."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from blackout_gym.agents.observation import Observation, ObservationRecord, fill_observation
from blackout_gym.agents.teammate import Report, ball_report, observe_teammate, report_of
from blackout_gym.core.pixels import Darkness, PixelSource
from blackout_gym.envs.observations import builtin_slices, observer_for
from blackout_gym.localization.belief import Prior
from blackout_gym.localization.calibrated import Calibrated, Marker
from blackout_gym.onboard.pipeline import Onboard
from blackout_gym.robots.kinematics import kinematics_record
from blackout_gym.robots.odometry import Reading, read_odometry
from blackout_gym.scenarios.setup import Setup
from blackout_gym.sim.timing import STEP
from blackout_gym.vision.detections import record_of


class PlayedRobot:
    def __init__(
        self, setup: Setup, localizer: str, cameras: Sequence[PixelSource], reading: Reading
    ) -> None:
        self.onboard = Onboard(
            setup.field,
            setup.robot,
            localizer,
            looks_for_ball=setup.scenario.has_ball,
            detector=setup.detector,
        )
        self._cameras, self._reading = cameras, reading
        self._kinematics, self.observer = kinematics_record(setup.robot.drive), observer_for(setup)
        self._slices, self._shown = builtin_slices(setup), ObservationRecord()
        self._has_teammate = setup.scenario.robot_count > 1

    @property
    def kernels(self) -> list[Any]:
        return [fill_observation, read_odometry, *self.onboard.kernels]

    def calibrate(self, mark: Marker) -> None:
        """Before a trial, for the localizers that count on a calibrated camera."""
        for estimator in (self.onboard, *self.onboard.compared):
            if isinstance(estimator.localizer, Calibrated):
                estimator.localizer.calibrate(mark)

    def reset(self, prior: Prior, seed: int) -> None:
        self.onboard.reset(prior, seed)
        self._silence = 0.0
        self._heard: Report | None = None

    def sense(self, told: Prior | None) -> None:
        self.told, self.travel = told, read_odometry(self._kinematics, self._reading)
        heard = self._heard if self._silence == 0 else None
        report = heard and ball_report(self.onboard.model, heard)
        cameras = [Darkness()] * len(self._cameras) if self._reading.lacks_frame else self._cameras
        self.onboard.step(cameras, self.travel, self._reading, told, report)

    def report(self, signal: float) -> Report:
        return report_of(self.onboard.model, self._reading, signal)

    def hear(self, report: Report | None) -> None:
        self._heard, self._silence = report or self._heard, 0.0 if report else self._silence + STEP

    def observe(self, orders: tuple[float, float, float]) -> Observation:
        model, detections = self.onboard.model, record_of(self.onboard.detections)
        fill_observation(self._shown, self.observer, model, detections, self._reading, orders)
        values = np.frombuffer(self._shown.data, np.float32).copy()
        observation = {key: values[part] for key, part in self._slices.items()}
        if self._has_teammate:
            observation["teammate"] = observe_teammate(model, self._heard, self._silence)
        return observation

    def belief_info(self) -> dict[str, Any]:
        belief = self.onboard.model.belief
        return {
            "pose": belief.pose.copy(),
            "covariance": belief.covariance.copy(),
            "confidence": belief.confidence,
            "confidence_up_to_mirror": belief.confidence_up_to_mirror,
        }
