"""What the robot remembers, read from its observation and held against the truth."""

import math

import gymnasium
import numpy as np
import pytest

from blackout_gym.agents.senses import Senses
from blackout_gym.core.geometry import to_local
from blackout_gym.envs.scenario_env import episode_of


@pytest.fixture
def stage(field, robot):
    def stage(ball, **more):
        start = {"told": "pose", "position": (-1, 1), "heading_deg": 0}
        overrides = {"start": start, "ball.position": ball, **more}
        env = gymnasium.make("Blackout/Stage2-v0", overrides=overrides).unwrapped
        env.reset(seed=1)

        def run(steps, turn=0.0):
            for _ in range(steps):
                observation, *_, info = env.step([0, 0, turn, 0, 0])
            truth = info["truth"]
            return Senses(observation, field, robot), to_local(
                tuple(truth["pose"]), tuple(truth["ball"])
            )

        return run, episode_of(env).world.arena["ball"]

    return stage


def test_a_resting_ball_is_remembered_behind_the_back(stage):
    run, _ = stage((0, 1))
    run(15)
    senses, true = run(60, 0.25)
    assert (senses.ball.is_seen, true[0] < -0.9, senses.ball.confidence > 0.8) == (
        False,
        True,
        True,
    )
    assert math.dist(senses.ball.place, true) < 0.08


def test_a_rolling_ball_is_followed_out_of_the_view(stage):
    run, ball = stage((0.2, 0.6))
    run(10)
    ball["velocity"] = ball["spin"] = 0, 1.2
    senses, _ = run(20)
    assert senses.ball.velocity == pytest.approx(ball["velocity"], abs=0.2)
    senses, true = run(45)
    assert (senses.ball.is_seen, true[1] > 1.2) == (False, True)
    assert math.dist(senses.ball.place, true) < 0.3


def test_a_ball_that_is_taken_away_is_forgotten(stage):
    run, ball = stage((0, 1))
    assert run(15)[0].ball.confidence > 0.9
    ball["position"] = -3, 0
    assert run(30)[0].ball.confidence < 0.1


def test_a_robot_is_placed_and_hides_the_ball(stage):
    run, _ = stage((1, 1), obstacles=[{"position": (0, 1)}])
    senses, _ = run(20)
    assert np.array(senses.robots) == pytest.approx(np.array([[1, 0]]), abs=0.06)
    assert senses.ball.confidence == 0


def test_an_empty_field_has_no_robots(stage):
    run, _ = stage((0, 1))
    assert not any(run(3, 0.2)[0].robots for _ in range(60))


def test_a_late_frame_from_a_turning_head_places_the_ball_right():
    overrides = {"camera_delay": 0.12, "events": [], "obstacles": []}
    env = gymnasium.make("Blackout/Gaze-v0", robot="nao", noise="real", overrides=overrides)
    errors = []
    for seed in range(3):
        env.reset(seed=seed)
        for step in range(300):
            seen, *_, info = env.step(np.array([0, 0, 0, 0.8 * math.sin(step / 20), 0.3], "f"))
            x, y = to_local(tuple(info["truth"]["pose"]), tuple(info["truth"]["ball"]))
            if step > 90 and seen["ball"][6]:
                errors.append(abs(np.angle(complex(*seen["ball"][:2]) / complex(x, y))))
    assert len(errors) > 30
    assert np.median(errors) < 0.12  # by the file's latency alone, it is over 0.25
