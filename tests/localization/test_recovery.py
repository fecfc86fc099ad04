"""The default filter through disturbances."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blackout_gym.envs.episode import Episode
from blackout_gym.evaluation.summary import summarize
from blackout_gym.evaluation.trials import Job, Player
from blackout_gym.scenarios.disturbances.registry import DISTURBANCES
from blackout_gym.scenarios.setup import load_setup

LEAGUES = [("ssl", "ssl-b"), ("nao", "spl"), ("kidsize", "humanoid-kid")]


def play(scenario, robot, field, seeds, **overrides):
    player = Player(Job(scenario, field, robot, overrides=overrides))
    return [player.play(seed) for seed in seeds]


@pytest.mark.parametrize(("robot", "field"), [*LEAGUES, ("ssl", "spl"), ("nao", "spl-2009")])
@pytest.mark.parametrize("scenario", ["global", "kidnap", "fall", "penalty"])
def test_it_recovers(scenario, robot, field):
    summary = summarize([t.figures for t in play(scenario, robot, field, range(3), time_limit=16)])
    assert summary["median_recovery_s"] < 2
    assert summary["confident_and_wrong"] < 0.05


def test_a_kidnap_is_far_and_lowers_the_confidence_at_once():
    for trial in play("kidnap", "ssl", "ssl-b", range(3), time_limit=12):
        assert np.hypot(*np.diff(trial.paths.truth[:, :2], axis=0).T).max() > 2.95
        assert np.hypot(*np.diff(trial.paths.odometry[:, :2], axis=0).T).max() < 0.06
        assert trial.figures["alarm_s"] < 1


def test_a_fallen_robot_is_about_as_confident_as_it_is_right():
    trials = play(
        "fall", "ssl", "ssl-b", range(24), time_limit=5, events=[{"type": "fall", "at": 0.5}]
    )
    lying = slice(30, 130)
    confidence = np.mean([trial.paths.confidences[lying, 0] for trial in trials])
    right = np.mean([trial.paths.is_right(up_to_mirror=False)[lying] for trial in trials])
    assert confidence == pytest.approx(right, abs=0.2)
    assert max(trial.paths.confidences[lying, 0].max() for trial in trials) < 0.5


def test_the_gyro_settles_the_mirror_after_a_carry():
    carried = {"events": [{"type": "carry", "at": 1}], "time_limit": 12}
    for trial in play("tracking", "ssl", "ssl-b", range(3), **carried):
        assert trial.paths.confidences[60:140, 0].max() < 0.1
        assert trial.paths.is_right(up_to_mirror=False)[-1]
        assert trial.paths.confidences[-1, 0] > 0.9


def test_coloured_goals_settle_the_mirror():
    for trial in play("global", "nao", "spl-2009", range(3), time_limit=15):
        assert not trial.figures["mirror_possible"]
        assert trial.paths.is_right(up_to_mirror=False)[-1]


def test_a_teammates_report_of_the_ball_settles_the_mirror():
    def side_confidence(loss):
        places = {"ball.position": (3, 1.5), "ball.scatter": 0, "radio.loss": loss}
        places |= {"teammate.position": (1, 0), "teammate.heading_deg": 35}
        episode = Episode(load_setup("stage4", places), "default")
        episode.reset(0)
        particle = episode.robots[0].onboard.localizer.record["pool"]["particles"][0]
        particle["plain"] = particle["mirrored"] = 0.5
        for _ in range(90):
            episode.step([[], []])
        return episode.robots[0].onboard.belief.confidence

    assert side_confidence(loss=1) < 0.55
    assert side_confidence(loss=0) > 0.9


@pytest.mark.parametrize("kind", ["blackout", "frozen_frames", "crowd", "light"])
def test_bad_vision_does_not_move_a_right_pose(kind):
    spoiled = {"events": [{"type": kind, "at": 4}], "time_limit": 10}
    assert not any(
        t.figures["losses"] for t in play("tracking", "ssl", "ssl-b", range(3), **spoiled)
    )


def test_standing_still_does_not_collapse_the_covariance():
    episode = Episode(load_setup("tracking", {"steering": "agent"}), "default")
    episode.reset(1)
    for _ in range(1500):
        episode.step([[]])
    belief = episode.robots[0].onboard.belief
    error = np.subtract(belief.pose, episode.world.pose())[:2]
    assert error @ np.linalg.solve(belief.covariance[:2, :2], error) < 14
    assert belief.confidence > 0.95


@st.composite
def events(draw):
    kind = draw(st.sampled_from([kind for kind in DISTURBANCES if kind != "move_ball"]))
    event = {"type": kind, "at": draw(st.floats(0, 2)), "every": draw(st.none() | st.floats(0, 1))}
    strongest = DISTURBANCES[kind].strongest
    return event | ({"strength": draw(st.floats(0, strongest))} if strongest else {})


@settings(max_examples=15)
@given(st.lists(events(), min_size=1, max_size=5), st.sampled_from(LEAGUES), st.integers(0, 99))
def test_no_mix_of_disturbances_gives_nan(events, league, seed):
    job = Job(
        "tracking", league[1], league[0], "harsh", overrides={"events": events, "time_limit": 7}
    )
    paths = Player(job).play(seed).paths
    assert np.isfinite([paths.truth, paths.odometry, paths.estimate]).all()
    assert ((paths.confidences >= 0) & (paths.confidences <= 1)).all()
    assert abs(paths.truth[:, :2]).max() < 9
