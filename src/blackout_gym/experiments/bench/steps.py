"""A whole environment step, against bare pybullet steps of the same bodies."""

from typing import Any

import gymnasium
import numpy as np

from blackout_gym.agents.registry import make_agent
from blackout_gym.envs.scenario_env import ScenarioEnv, episode_of
from blackout_gym.experiments.bench.timing import Rival, Stopwatch, race
from blackout_gym.sim.bullet import pybullet
from blackout_gym.sim.timing import SUBSTEPS_PER_STEP

_SEEDS = range(3)
_STEPS = 200  # of each trial; the agent is still driving then


def time_steps(rounds: int) -> dict[str, float]:
    resting = ScenarioEnv("stage3")
    resting.reset(seed=0)
    server = episode_of(resting).world.physics.client.id

    def bare(watch: Stopwatch) -> int:
        with watch:
            for _ in range(_STEPS * SUBSTEPS_PER_STEP):
                pybullet.stepSimulation(server)
        return _STEPS

    return race(rounds, bare=bare, stage3=_replayer("stage3", "navigator"))


def _replayer(scenario: str, agent_name: str) -> Rival:
    """Steps through `gymnasium.make` with an agent's recorded actions, its thinking left out."""
    env: Any = gymnasium.make("Blackout/Scenario-v0", scenario=scenario)
    setup = episode_of(env.unwrapped).setup
    agent = make_agent(agent_name, setup.scenario.task, setup.field, setup.robot)
    trials: dict[int, list[Any]] = {}
    for seed in _SEEDS:
        observation, _ = env.reset(seed=seed)
        agent.reset()
        trials[seed] = actions = []
        for _ in range(_STEPS):
            actions.append(np.array(agent.act(observation), np.float32))
            observation, *_ = env.step(actions[-1])

    def replay(watch: Stopwatch) -> int:
        for seed, actions in trials.items():
            env.reset(seed=seed)
            with watch:
                for action in actions:
                    env.step(action)
        return sum(map(len, trials.values()))

    return replay
