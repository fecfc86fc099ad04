"""Playing one trial of a scenario with an agent, and the figures that come of it."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from blackout_gym.agents.registry import make_agent
from blackout_gym.envs.scenario_env import ScenarioEnv, episode_of
from blackout_gym.experiments.paths import Paths
from blackout_gym.geometry import Point, compose
from blackout_gym.localization.belief import POSITION_TOLERANCE
from blackout_gym.plugins import users_code
from blackout_gym.scenarios.referee import SUCCESS_DISTANCE, CoordinatesReferee
from blackout_gym.sim.timing import CONTROL_RATE


@dataclass(frozen=True)
class Job:
    """What to play: everything but the seed. It can be sent to another process."""

    scenario: str
    field: str | None = None
    robot: str | None = None
    noise: str | None = None
    localizer: str = "default"
    agent: str | None = None
    overrides: dict[str, Any] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True)
class Trial:
    figures: dict[str, Any]
    """As they go into the results."""
    paths: Paths
    target: Point | None


class Player:
    """Plays a job's trials, one after another, in one world."""

    def __init__(self, job: Job) -> None:
        steering = {"steering": "agent"} if job.agent else {}
        with users_code("setting up"):
            self.env = ScenarioEnv(
                job.scenario,
                field=job.field,
                robot=job.robot,
                noise=job.noise,
                localizer=job.localizer,
                overrides={**steering, **job.overrides},
            )
            self.episode = episode_of(self.env)
            self.setup = setup = self.episode.setup
            self.agent_name = None if setup.scenario.world_steers else job.agent or "navigator"
            self._agent = self.agent_name and make_agent(self.agent_name, setup.field, setup.robot)

    def warm_up(self) -> None:
        """Compile here and once, and not in every worker."""
        with users_code("setting up"):
            self.env.reset(seed=0)

    def play(self, seed: int, on_step: Callable[[], object] = lambda: None) -> Trial:
        with users_code(f"in the trial with seed {seed}"):
            paths = self._drive(seed, on_step)
        referee = self.episode.referee
        target = referee.target if isinstance(referee, CoordinatesReferee) else None
        return Trial({"seed": seed, **self._figures(paths, target)}, paths, target)

    def _drive(self, seed: int, on_step: Callable[[], object]) -> Paths:
        episode, agent = self.episode, self._agent
        observation, _ = self.env.reset(seed=seed)
        if agent:
            agent.reset()
        referee, odometry, rows = episode.referee, episode.referee.pose, []
        while True:
            belief = episode.onboard.belief
            rows.append((*referee.pose, *odometry, *belief.pose, belief.confidence))
            on_step()
            if referee.ending:
                table = np.array(rows)
                return Paths(CONTROL_RATE, table[:, :3], table[:, 3:6], table[:, 6:9], table[:, 9])
            observation, *_ = self.env.step(agent.act(observation) if agent else (0.0, 0.0, 0.0))
            odometry = compose(odometry, episode.travel)

    def _figures(self, paths: Paths, target: Point | None) -> dict[str, Any]:
        referee, mirror_possible = self.episode.referee, self.episode.placement.mirror_possible
        distance = None if target is None else math.dist(referee.pose[:2], target)
        if distance is None:
            error = paths.rmse(paths.estimate, up_to_mirror=mirror_possible)
            success = referee.ending == "route" and error <= POSITION_TOLERANCE
        else:
            success = distance <= SUCCESS_DISTANCE
        was_told_pose = self.setup.scenario.start.told == "pose"
        return {
            "score": referee.score,
            "success": success,
            "duration_s": referee.time,
            "ending": referee.ending,
            "target_distance_m": distance,
            "rmse_m": paths.rmse(paths.estimate),
            "rmse_up_to_mirror_m": paths.rmse(paths.estimate, up_to_mirror=True),
            "odometry_rmse_m": paths.rmse(paths.odometry),
            "recovery_s": (
                None if was_told_pose else paths.time_to_localize(up_to_mirror=mirror_possible)
            ),
            "mirror_possible": mirror_possible,
        }
