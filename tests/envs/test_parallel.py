import gymnasium
import numpy as np
import pytest
from pettingzoo.test import parallel_api_test, parallel_seed_test

from blackout_gym import parallel_env


def test_pettingzoos_checkers_pass():
    parallel_api_test(parallel_env(overrides={"time_limit": 2}), num_cycles=100)
    parallel_seed_test(parallel_env, num_cycles=20)


def test_it_is_the_gymnasium_environment_split_in_two():
    team, whole = parallel_env(), gymnasium.make("Blackout/Stage4-v0")
    team.reset(seed=2), whole.reset(seed=2)
    actions = np.random.default_rng(0).uniform(-1, 1, (2, 6)).astype(np.float32)
    for _ in range(10):
        split = team.step(dict(zip(team.agents, actions, strict=True)))[0]
        joined = whole.step(actions.ravel())[0]
    for key, values in joined.items():
        assert np.array_equal(values, np.r_[split["robot_0"][key], split["robot_1"][key]])
    assert not np.array_equal(team.camera_frame("robot_0"), team.camera_frame("robot_1"))


def heard(radio, steps):
    """The signal that the second robot has last heard, as the first counts the steps."""
    env, signals = parallel_env(overrides={"radio": radio}), []
    env.reset(seed=0)
    for step in range(1, steps + 1):
        actions = {"robot_0": [0, 0, 0, 0, 0, step / 1000], "robot_1": [0] * 6}
        signals.append(round(1000 * env.step(actions)[0]["robot_1"]["teammate"][7]))
    return np.array(signals)


def test_the_radio_delays_and_loses_messages():
    assert heard({"delay": 0.2, "loss": 0}, 10).tolist() == [0] * 6 + [1, 2, 3, 4]
    stalls = np.diff(heard({"delay": 0, "loss": 0.3}, 500)) == 0
    assert stalls.mean() == pytest.approx(0.3, abs=0.06)
