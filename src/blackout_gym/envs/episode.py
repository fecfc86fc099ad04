"""One trial's loop: world, referee, and the robots' own code. Every front runs this."""

from collections.abc import Sequence
from typing import Any

from blackout_gym.agents.observation import Observation
from blackout_gym.agents.teammate import Report
from blackout_gym.compiled import Record, kernel
from blackout_gym.envs.actions import controls_of
from blackout_gym.envs.pilot import Pilot
from blackout_gym.envs.rewards import TERMS, reward_record, weigh_step
from blackout_gym.errors import InputError
from blackout_gym.localization.belief import Prior
from blackout_gym.randomness import robot_seed
from blackout_gym.scenarios.endings import ENDINGS
from blackout_gym.scenarios.referee import watch
from blackout_gym.scenarios.setup import Setup
from blackout_gym.scenarios.trial import before_step, start_trial, trial_record
from blackout_gym.sim.radio import Radio
from blackout_gym.sim.timing import CONTROL_RATE
from blackout_gym.sim.world import World


class Episode:
    def __init__(self, setup: Setup, localizer: str) -> None:
        scenario = setup.scenario
        self.setup, self.action_names = setup, tuple(control.name for control in controls_of(setup))
        self.trial = trial_record(setup)
        self.referee: Record = self.trial["referee"]
        self.world = world = World(
            setup.field, setup.robot, scenario.noise, scenario.robot_count, scenario.obstacle_count
        )
        self.pilots = [
            Pilot(setup, localizer, studio.cameras, reading, command)
            for studio, reading, command in zip(
                world.studios, world.readings, world.commands, strict=True
            )
        ]
        self._reward = reward_record(scenario.rewards)
        self._terms = self._reward["terms"]
        self._true_poses = [robot["pose"] for robot in world.robots]
        self._ball = world.arena["ball"]["position"] if scenario.has_ball else None

    @property
    def time(self) -> float:
        return int(self.referee["steps"]) / CONTROL_RATE

    @property
    def score(self) -> float | None:
        return None if self.setup.scenario.task == "route" else float(self.referee["score"])

    @property
    def mirror_possible(self) -> bool:
        return bool(self.trial["draw"]["mirror_possible"])

    def reset(self, seed: int) -> None:
        scenario, draw = self.setup.scenario, self.trial["draw"]
        self.seed = seed
        start_trial(self.trial, seed)
        if draw["is_crowded"]:
            raise InputError(
                f"scenario '{scenario.name}': something found no free place in its region. Robots "
                "and the ball cannot overlap, nor start in a defense area if that costs a point."
            )
        self.world.reset(seed, draw["lineup"])
        self._terms[:] = 0.0
        self.ending: str | None = None
        self.starts_mirror_possible = self.mirror_possible
        self._radios: list[Radio[Report]] = []
        for index, pilot in enumerate(self.pilots):
            pilot.reset(
                self._prior(index),
                draw["keep_outs"][: draw["keep_out_count"]],
                robot_seed(seed, index),
            )
            if len(self.pilots) > 1:
                radio = scenario.radio
                self._radios.append(Radio(radio.delay, radio.loss, robot_seed(seed, index)))
        self._sense()

    def step(self, actions: Sequence[list[float]]) -> float:
        """Takes each robot's checked action. Returns the reward."""
        arena = self.world.arena
        for pilot, action in zip(self.pilots, actions, strict=True):
            pilot.command(action)
        before_step(self.trial, arena)
        self.world.step()
        watch(self.trial, arena)
        self._sense()
        reward, ending = weigh_step(self._reward, self.trial, arena, self.pilots[0].belief_record)
        self.ending = ENDINGS[ending]
        return reward

    def observe(self, index: int) -> Observation:
        return self.pilots[index].observe(self._orders)

    def info(self, index: int) -> dict[str, Any]:
        truth = {"pose": self._true_poses[index].copy()}
        if self._ball is not None:
            truth["ball"] = self._ball.copy()
        rewards = dict(zip(TERMS, self._terms.tolist(), strict=True))
        return {"truth": truth, "belief": self.pilots[index].belief_info(), "rewards": rewards}

    def _sense(self) -> None:
        self._orders, half = announcement(self.trial)
        for index, pilot in enumerate(self.pilots):
            pilot.sense(Prior(half=half) if half and index == 0 else None)
        for index, radio in enumerate(self._radios):
            self.pilots[1 - index].hear(radio.relay(self.pilots[index].report()))

    def _prior(self, index: int) -> Prior:
        start, draw = self.setup.scenario.start, self.trial["draw"]
        x, y, heading = draw["lineup"]["starts"][index].tolist()
        if start.told == "pose":
            return Prior((x, y), 0.0, heading)
        if start.told == "seed":
            return Prior(tuple(draw["seeds"][index].tolist()), start.seed_radius)
        return Prior(half=1 if x > 0 else -1) if start.told == "half" else Prior()


@kernel
def announcement(trial: Record) -> tuple[tuple[float, float, float], int]:
    """The target and the share of the time that is left, and the half that the robot is told."""
    referee = trial.referee
    time_left = 1.0 - referee.steps / trial.rules.step_limit
    return (referee.target[0], referee.target[1], time_left), referee.told_half
