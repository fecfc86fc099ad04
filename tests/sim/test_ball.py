import math

import numpy as np
import pytest

from blackout_gym.sim.timing import STEP

SEAT = 0.081 + 0.0215


def speed(world):
    return math.hypot(*world.ball["velocity"])


def run(world, seconds, *command, **more):
    """The ball's position and speed after each step."""
    rows = []
    for _ in range(round(seconds / STEP)):
        world.step(*command, **more)
        rows.append((*world.ball["position"], speed(world)))
    return np.array(rows)


def test_a_struck_ball_slides_and_then_rolls_as_the_closed_form_says(make_world):
    world = make_world(pose=(0, 2, 0), ball=(-4, 0))
    world.ball["velocity"] = 2, 0
    path = run(world, 6)
    assert path[2, 2] == pytest.approx(2 - 3.0 * 0.1)
    assert path[59, 2] == pytest.approx(1.4 - 0.33 * (2 - 0.2), abs=0.005)
    distance = (2**2 - 1.4**2) / (2 * 3.0) + 1.4**2 / (2 * 0.33)
    assert path[-1] == pytest.approx((-4 + distance, 0, 0), abs=0.02)


def test_a_ball_rebounds_from_a_wall_with_less_speed(make_world):
    world = make_world(ball=(2, 3.1))
    world.ball["velocity"] = world.ball["spin"] = 0, 2
    path = run(world, 0.6)
    assert path[:, 1].max() <= 3.3 - 0.0215
    assert -1 < world.ball["velocity"][1] < -0.5


@pytest.mark.parametrize("offset", np.linspace(0, 0.027, 6))
@pytest.mark.parametrize(
    ("start", "surface"), [((4.6, -1.0), -0.52), ((0.0, -0.5), -0.09)], ids=["goal side", "robot"]
)
def test_the_fastest_ball_goes_through_nothing(make_world, start, surface, offset):
    world = make_world(ball=(start[0], start[1] + offset))
    world.ball["velocity"] = 0, 6.5
    assert run(world, 0.4)[:, 1].max() <= surface - 0.02


def test_a_robot_cannot_press_the_ball_through_a_goals_side(make_world):
    world = make_world(pose=(4.62, -2.5, math.pi / 2), ball=(4.62, -0.545))
    assert run(world, 3, (2, 0, 0), dribble=1)[:, 1].max() <= -0.54
    assert world.pose[1] < -0.54 - 0.09


def test_a_kick_keeps_to_the_speed_limit_even_at_a_run(make_world):
    world = make_world("harsh", pose=(-4, 0, 0), ball=(-2.5, 0))
    world.ball["position"] = -3.5, 0
    run(world, 1, (1.0, 0, 0), kick=1)
    assert 6.0 < world.ball["past_speeds"].max() <= 6.5


def test_the_kicker_needs_the_ball_and_its_recharge_time(make_world):
    world = make_world(ball=(SEAT + 0.02, 0))
    assert not run(world, 0.2, kick=0.5)[:, 2].any()
    assert (world.reading["has_ball"], world.reading["charge"]) == (False, 1)
    kicks = []
    for step in range(70):
        world.ball["position"], world.ball["velocity"], world.ball["spin"] = (SEAT + 0.002, 0), 0, 0
        world.step(kick=0.5)
        kicks += [step] * bool(world.reading["kicked"])
    assert np.diff(kicks).tolist() == [30, 30]


def test_the_beam_feels_a_ball_at_the_face_only(make_world):
    assert make_world(ball=(SEAT + 0.003, 0.03)).reading["has_ball"]
    assert not make_world(ball=(0, 0.113)).reading["has_ball"]


def holds(make_world, commands, dribble=1):
    world = make_world(ball=(SEAT + 0.001, 0))
    run(world, 0.2, dribble=dribble)
    for command in commands:
        world.step(command, dribble=dribble)
    return world.reading["has_ball"]


def test_the_dribbler_keeps_the_ball_in_gentle_moves_and_loses_it_in_hard_ones(make_world):
    gentle_turn = [(0, 0, min(0.12 * step, 2.5)) for step in range(60)]
    backing = [(-0.03 * step, 0, 0) for step in range(30)]
    assert holds(make_world, gentle_turn)
    assert holds(make_world, backing)
    assert not holds(make_world, backing, dribble=0)
    assert not holds(make_world, [(0, 0, 6)] * 30)
    assert not holds(make_world, [(0.05 * step, 0, 0) for step in range(30)] + [(1.5, 0, 3)] * 20)


def test_a_shot_ball_is_smeared_in_the_frame(make_world):
    def width(velocity):
        world = make_world(ball=(1.0, -velocity * 4 * STEP + 0.05 * velocity))
        world.ball["velocity"] = world.ball["spin"] = 0, velocity
        run(world, 4 * STEP)
        frame = world.camera.frame()[100:].astype(int)
        return (frame[..., 0] - frame[..., 2] > 5).any(axis=0).sum()

    assert width(4) > 1.5 * width(0)
