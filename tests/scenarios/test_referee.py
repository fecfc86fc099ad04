import math

import pytest

from blackout_gym.scenarios.placement import draw_placement
from blackout_gym.scenarios.referee import make_referee
from blackout_gym.scenarios.setup import load_setup

STAGED = {"start.position": (1, 1), "start.heading_deg": 0, "target": (4, -3)}


@pytest.fixture
def referee():
    setup = load_setup("stage3", STAGED)
    return make_referee(setup, draw_placement(setup, 0), 0)


def play(referee, pose_at):
    while not referee.ending:
        referee.watch(pose_at(referee.steps / 30))
    return referee.ending, referee.time


def test_a_robot_that_never_moves_gets_the_whole_minute(referee):
    assert play(referee, lambda time: (1, 1, 0)) == ("time", 60)
    assert referee.score == -5


def test_ten_still_seconds_after_moving_end_the_trial(referee):
    ending, time = play(referee, lambda time: (1 + min(time, 3), 1, 0))
    assert (ending, time) == ("still", pytest.approx(13, abs=0.04))
    assert referee.score == -4


@pytest.mark.parametrize("pose_at", [lambda t: (1 + t / 500, 1, 0), lambda t: (1, 1, t / 100)])
def test_creeping_and_turning_are_not_standing_still(referee, pose_at):
    assert play(referee, pose_at) == ("time", 60)


def test_a_route_ends_after_its_length():
    setup = load_setup("tracking", {"start.position": (-4, 0), "route.length": 3})
    referee = make_referee(setup, draw_placement(setup, 0), 0)
    ending, time = play(referee, lambda time: (-4 + time / 2, 0, 0))
    assert (ending, time) == ("route", pytest.approx(6, abs=0.07))


def test_stage_3_starts_inside_the_lines_near_the_seed_and_facing_anywhere():
    setup = load_setup("stage3")
    placements = [draw_placement(setup, seed) for seed in range(2000)]
    gaps = [math.dist(placement.start[:2], placement.seed) for placement in placements]
    assert 0.49 < max(gaps) <= 0.5
    assert all(abs(p.start[0]) < 4.5 and abs(p.start[1]) < 3 for p in placements)
    assert sum(p.start[2] > math.pi / 2 for p in placements) == pytest.approx(500, abs=60)
    assert 0 < sum(p.mirror_possible for p in placements) < 30
