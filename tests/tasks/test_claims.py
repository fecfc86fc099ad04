import math

import gymnasium
import pytest

from blackout_gym.envs.scenario_env import episode_of

STAGED = {"start.position": (1, 1), "start.heading_deg": 0, "events": [], "obstacles": []}


def navigate(target, **more):
    overrides = STAGED | {"target": target, "keep_out.count": 0, **more}
    env = gymnasium.make("Blackout/Navigate-v0", overrides=overrides).unwrapped
    env.reset(seed=0)
    return env


@pytest.mark.parametrize(("x", "is_there"), [(1.19, True), (1.21, False)])
def test_a_declaration_ends_the_trial_and_is_right_only_within_the_tolerance(x, is_there):
    env = navigate((x, 1))
    assert not env.step([0, 0, 0, 0.49])[2]
    _, reward, terminated, _, info = env.step([0, 0, 0, 0.5])
    assert (terminated, info["is_success"], reward > 0) == (True, is_there, is_there)
    assert reward == pytest.approx(sum(info["rewards"].values()))


def test_touching_a_keep_out_area_ends_the_trial():
    env = navigate((-4, 0), **{"keep_out.count": 1})
    episode = episode_of(env)
    episode.trial["layout"]["keep_outs"][0] = 2, 1, 0.3
    while not episode.ending:
        info = env.step([0.2, 0, 0, -1])[-1]
    assert (episode.ending, info["rewards"]["keep_out"] < 0) == ("keep_out", True)
    assert math.dist(info["truth"]["pose"][:2], (2, 1)) == pytest.approx(0.39, abs=0.015)


def test_after_a_kidnap_the_told_half_settles_the_mirror():
    env = navigate((-4, 0), events=[{"type": "kidnap", "at": 1}])
    confidences = [env.step([0, 0, 0.4, -1])[-1]["belief"]["confidence"] for _ in range(150)]
    assert (confidences[29] > 0.9, confidences[30] < 0.01, confidences[-1] > 0.9) == (True,) * 3


def test_a_confident_but_wrong_localizer_fails_active_localization(users_module):
    name = users_module("""
        import numpy as np
        from blackout_gym.localization import Belief

        class Sure:
            def __init__(self, field, robot): ...
            def reset(self, *_): return Belief((-3, 0, 0), np.eye(3), 1, 1)
            update = reset
    """)
    env = gymnasium.make("Blackout/ActiveLocalize-v0", localizer=f"{name}:Sure", overrides=STAGED)
    env.reset(seed=0)
    *_, (_, _, terminated, _, info) = [env.step(env.action_space.sample()) for _ in range(5)]
    assert (terminated, info["is_success"], info["rewards"]["wrong_claim"]) == (True, False, -1)
