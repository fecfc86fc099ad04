"""Match day's keys, each checked by what the camera, the referee or a body meets."""

import math

import numpy as np
import pytest

from blackout_gym.core.errors import InputError
from blackout_gym.core.randomness import Stream
from blackout_gym.envs.episode import Episode
from blackout_gym.fields.spec import FIELDS
from blackout_gym.robots.noise import NoiseRecord, noise_record, spread_noise
from blackout_gym.scenarios.setup import load_setup
from blackout_gym.sim.conditions import (
    ConditionKeys,
    Conditions,
    as_painted,
    condition_rules,
    draw_conditions,
)


@pytest.fixture
def start():
    episodes = []

    def start(pose, scenario="stage3", seed=0, **keys):
        keys = {"noise": "ideal", "start.position": pose[:2], "start.heading_deg": pose[2], **keys}
        episodes.append(Episode(load_setup(scenario, keys), "odometry"))
        episodes[-1].reset(seed)
        return episodes[-1]

    yield start
    for episode in episodes:
        episode.world.close()


def frame_of(episode):
    return episode.world.renderers[0].camera.frame().astype(int)


def drawn(count, **keys):
    rules = condition_rules(ConditionKeys(**keys), "match", FIELDS.load("ssl-b"))
    for seed in range(count):
        conditions = Conditions(**{key: getattr(rules.fixed, key) for key in Conditions.units})
        draw_conditions(conditions, rules, seed)
        yield conditions


@pytest.mark.parametrize(("field", "robot"), [("ssl-b", "ssl"), ("spl", "nao")])
def test_a_field_with_an_error_looks_like_a_file_of_that_size(start, field, robot):
    pose, chosen = (2.5, 1.0, 10), {"field": field, "robot": robot, "target": (0, 0)}
    grown = frame_of(start(pose, field_error=0.05, **chosen))
    filed = frame_of(start(pose, **{"field.length": 9.45, "field.width": 6.3}, **chosen))
    assert (abs(grown - filed).max(axis=2) > 12).mean() < 0.001
    assert (abs(grown - frame_of(start(pose, **chosen))).max(axis=2) > 12).mean() > 0.02


@pytest.mark.parametrize(("y", "stop"), [(2.0, 4.725 + 0.3), (0.0, 4.725 + 0.18)])
def test_walls_and_goals_stop_the_robot_where_they_really_are(start, y, stop):
    episode = start((4.0, y, 0), field_error=0.05, target=(0, 0))
    episode.step([[0.3, 0, 0]], frames=75)
    assert episode.world.pose()[0] == pytest.approx(stop - 0.09, abs=0.01)


def test_the_referee_goes_by_the_true_field(start):
    rules = start((0, 0, 0), "stage2", field_error=-0.05).trial.rules
    assert rules.lines == pytest.approx([-4.275, 4.275, -2.85, 2.85])
    assert rules.goal_line == pytest.approx(4.28)
    assert rules.areas[0] == pytest.approx([3.27, 4.28, -1.005, 1.005], abs=1e-3)


def test_match_draws_about_one_per_cent_and_now_and_then_five():
    trials = list(drawn(1000))
    errors = np.ravel([each.growth / each.half_size for each in trials])
    is_gross = np.isclose(abs(errors), 0.05)
    assert is_gross.mean() == pytest.approx(0.1, abs=0.02)
    assert errors[~is_gross].std() == pytest.approx(0.01, rel=0.1)
    assert 0.099 < max(each.camera_delay for each in trials) <= 0.1


def test_single_lines_stray_by_their_key_but_not_the_outer_ones():
    trials = list(drawn(300, field_error=0))
    assert np.std([as_painted(each, 0, 3.5) for each in trials]) == pytest.approx(0.02, rel=0.25)
    assert {as_painted(each, 1, -3.0) for each in trials} == {-3.0}


def test_frames_come_with_gaps_and_the_robot_is_given_none_in_them(start):
    episode, arrivals = start((0, 2, 90), frame_gap=0.25, target=(0, 0)), []
    for step in range(1200):
        episode.step([[]])
        has_frame = not episode.world.readings[0].lacks_frame
        assert has_frame == bool(len(episode.robots[0].onboard.detections.boundary))
        arrivals += [step / 30] * has_frame
    assert np.diff(arrivals).mean() == pytest.approx(0.045, abs=0.003)
    assert 0.2 < np.diff(arrivals).max() <= 0.25


def spinning(start, frames, **keys):
    """At 3 rad/s."""
    episode = start((0, 1.5, -90), target=(0, 0), **keys)
    episode.step([[0, 0, 0.5]], frames=frames)
    return episode


def test_a_delay_shows_the_frame_of_that_long_ago(start):
    late, earlier = spinning(start, 23, camera_delay=0.1), spinning(start, 20)
    assert abs(frame_of(late) - frame_of(earlier)).max() <= 2
    assert abs(frame_of(late) - frame_of(spinning(start, 23))).max() > 100


@pytest.mark.parametrize("row", [20, 140])
def test_a_rolling_shutters_row_is_that_of_its_own_moment(start, row):
    delay, readout = 0.05, 0.033
    rolled = frame_of(spinning(start, 60, rolling_shutter=readout, camera_delay=delay))[row]
    then = frame_of(spinning(start, 60, camera_delay=delay - readout * (row / 480 - 0.5)))[row]
    middle = frame_of(spinning(start, 60, camera_delay=delay))[row]
    assert abs(rolled - then).mean() < 0.25 * abs(rolled - middle).mean()


def test_the_spread_of_noise_is_log_normal(robot):
    preset, noise, factors = noise_record(robot.noise, "real"), NoiseRecord(), []
    for seed in range(1000):
        spread_noise(noise, preset, 0.5, seed, Stream())
        factors.append(math.log(noise.camera_angle / preset.camera_angle))
    assert (np.mean(factors), np.std(factors)) == pytest.approx((0, 0.5), abs=0.05)


def test_people_walk_through_the_view_in_the_lab(start):
    episode, empty = start((-4, 0, 0), people=6, target=(0, 0)), start((-4, 0, 0), target=(0, 0))
    before = abs(frame_of(episode) - frame_of(empty)).max(axis=2) > 30
    for each in (episode, empty):
        each.step([[]], frames=60)
    after = abs(frame_of(episode) - frame_of(empty)).max(axis=2) > 30
    assert before.mean() > 0.002
    assert (before != after).mean() > 0.001


def test_a_key_out_of_range_is_named():
    with pytest.raises(InputError, match="field_error"):
        load_setup("stage3", {"field_error": 5})
