"""One played robot's own side of a trial: sensors in, observations out, actions back."""

from typing import Any

import numpy as np

from blackout_gym.agents.observation import (
    HOME_GOAL,
    LENGTH,
    NEAREST_GOAL,
    SIZES,
    SLICES,
    TOLD_TARGET,
    Observation,
    fill_observation,
    observer_record,
)
from blackout_gym.agents.teammate import TEAMMATE_SIZE, Report, observe_teammate, report_of
from blackout_gym.compiled import Record
from blackout_gym.localization.belief import Prior
from blackout_gym.onboard import Onboard
from blackout_gym.pixels import PixelSource
from blackout_gym.robots.kinematics import kinematics_record
from blackout_gym.robots.odometry import odometry_step
from blackout_gym.scenarios.setup import Setup
from blackout_gym.scenarios.spec import Scenario
from blackout_gym.sim.timing import STEP
from blackout_gym.vision.detections import record_of


def observation_sizes(scenario: Scenario) -> dict[str, int]:
    """Of one robot."""
    unused = {"target"} if scenario.task == "grab" else set()
    unused |= set() if scenario.has_ball else {"ball", "kicker"}
    sizes = {key: size for key, size in SIZES.items() if key not in unused}
    return sizes | ({"teammate": TEAMMATE_SIZE} if scenario.robot_count > 1 else {})


def observer_for(setup: Setup) -> Record:
    goal = HOME_GOAL if setup.scenario.goals == "starting_half" else NEAREST_GOAL
    return observer_record(
        setup.field, setup.robot, goal if setup.scenario.has_ball else TOLD_TARGET
    )


class Pilot:
    def __init__(
        self, setup: Setup, localizer: str, camera: PixelSource, reading: Record, command: Any
    ) -> None:
        scenario, drive = setup.scenario, setup.robot.drive
        self.onboard = Onboard(
            setup.field, setup.robot, localizer, looks_for_ball=scenario.has_ball
        )
        self._camera, self._reading, self._command = camera, reading, command
        self._kinematics, self._observer = kinematics_record(drive), observer_for(setup)
        self._slices = [(key, SLICES[key]) for key in observation_sizes(scenario) if key in SLICES]
        self._tops = drive.max_speed, drive.max_turn_rate
        self._has_teammate = scenario.robot_count > 1
        belief = self.onboard.model["belief"]
        self.belief_record: Record = belief
        self._pose, self._covariance = belief["pose"], belief["covariance"]

    def reset(self, prior: Prior, seed: int) -> None:
        self.onboard.reset(prior, seed)
        self._signal = self._silence = 0.0
        self._heard: Report | None = None

    def command(self, action: list[float]) -> None:
        (speed, turn_rate), (forward, left, turn, *rest) = self._tops, action
        kick, dribble, self._signal = (*rest, 0.0, 0.0, 0.0)[:3]
        self._command[:] = forward * speed, left * speed, turn * turn_rate, kick, dribble

    def sense(self) -> None:
        self.travel = odometry_step(self._kinematics, self._reading)
        self.onboard.step(self._camera, self.travel, STEP, self._reading)

    def report(self) -> Report:
        return report_of(self.onboard.model, self._reading, self._signal)

    def hear(self, report: Report | None) -> None:
        self._heard, self._silence = report or self._heard, 0.0 if report else self._silence + STEP

    def observe(self, orders: tuple[float, float, float]) -> Observation:
        values, model = np.empty(LENGTH, np.float32), self.onboard.model
        detections = record_of(self.onboard.detections)
        fill_observation(values, self._observer, model, detections, self._reading, orders)
        observation = {key: values[part] for key, part in self._slices}
        if self._has_teammate:
            observation["teammate"] = observe_teammate(model, self._heard, self._silence)
        return observation

    def belief_info(self) -> dict[str, Any]:
        return {
            "pose": self._pose.copy(),
            "covariance": self._covariance.copy(),
            "confidence": float(self.belief_record["confidence"]),
            "confidence_up_to_mirror": float(self.belief_record["confidence_up_to_mirror"]),
        }
