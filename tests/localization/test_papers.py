"""The papers' methods as wholes, each on the robot and field that it was made for."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from blackout_gym import InputError
from blackout_gym.evaluation.papers import melo
from blackout_gym.evaluation.trials import Job, Player, by_localizer
from blackout_gym.fields.spec import FIELDS
from blackout_gym.localization import Motion, Prior
from blackout_gym.localization.belief import BallReport
from blackout_gym.localization.candidates import PoseFinder
from blackout_gym.localization.registry import make_localizer
from blackout_gym.onboard import Tracker
from blackout_gym.robots.spec import ROBOTS
from blackout_gym.vision.detections import Detections, record_of
from blackout_gym.vision.sightings import DetectionsRecord


def figures(scenario, robot, field, names, key, count=3, **overrides):
    """Each localizer's median over some trials; infinite for never."""
    job = Job(scenario, field, robot, localizer=names[0], overrides=overrides, compared=names[1:])
    player = Player(job)
    trials = [by_localizer(job, player.play(seed)) for seed in range(count)]
    values = {name: [trial[name].figures[key] for trial in trials] for name in trials[0]}
    return {name: np.median([np.inf if v is None else v for v in values[name]]) for name in values}


@pytest.mark.parametrize(
    ("robot", "field", "names", "drift", "count", "seconds", "share"),
    [
        ("ssl", "ssl-lab", "mcl swapo augmented kld", ("carpet_nap", 0.05), 7, 25, 0.7),
        ("nao", "spl-2009", "auxiliary auxiliary,sir=true", ("rolling_loss", 0.15), 3, 30, 0.7),
        (
            "kidsize",
            "humanoid-kid",
            "likelihood-field reliability",
            ("gyro_bias_deg", 2),
            3,
            25,
            0.6,
        ),
        ("omni3", "msl-ist", "kalman dual mixture", ("rolling_loss", 0.15), 3, 10, 0.3),
    ],
)
def test_each_leaves_only_a_share_of_odometrys_error(
    robot, field, names, drift, count, seconds, share
):
    """A blind filter would leave all of it. The drift is large, so that short runs can tell."""
    world = {"time_limit": seconds, f"robot.noise.{drift[0]}": drift[1]}
    errors = figures(
        "tracking", robot, field, ("odometry", *names.split()), "rmse_m", count, **world
    )
    assert all(errors[name] < share * errors["odometry"] for name in names.split()), errors


def test_the_mixture_recovers_from_a_kidnap_and_plain_mcl_does_not():
    names = ("mixture", "mixture,ratio=0,candidates=1")
    times = figures("kidnap", "omni3", "msl-ist", names, "recovery_s", time_limit=14)
    assert times["mixture"] < 3 < times[names[1]]


@pytest.mark.parametrize("name", ["dual", "mixture"])
def test_one_frame_of_wrong_candidates_does_not_move_the_estimate(name, field, robot):
    """They are nearer to the mirror pose than to the true one, so the side is at stake too."""
    right = np.array([[2, 1, 0, 1], [-2, -1, np.pi, 1]], float)
    wrong = np.array([[-2, 2.5, 1.5, 1], [2, -2.5, 1.5 - np.pi, 1]], float)
    misses = []
    for chance in (0.1, 0):
        localizer = make_localizer(f"{name},interval=1,outlier_chance={chance}", field, robot)
        frames = iter([right, wrong, right])
        localizer._finder.find = lambda _, frames=frames: next(frames)
        localizer.reset(Prior((2, 1), 0, 0), 0)
        still = Motion(0.0, 0.0, 0.0, 1 / 30), Detections(DetectionsRecord())
        misses.append(max(math.dist(localizer.update(*still).pose[:2], (2, 1)) for _ in range(3)))
    assert misses[0] < 0.1
    assert name == "mixture" or misses[1] > 3


def test_a_narrow_view_gives_candidates_that_include_the_true_pose_or_none(field):
    player, misses = Player(Job("tracking", localizer="odometry")), []
    finder, episode = PoseFinder(field, 4), player.episode
    for seed in range(4):
        player.begin(seed)
        for _ in range(100):
            episode.step([[]], frames=6)
            found = finder.find(record_of(episode.robots[0].onboard.detections))
            if len(found):
                misses.append(np.hypot(*(found[:, :2] - episode.world.pose()[:2]).T).min())
    assert len(misses) > 50
    assert np.mean(np.array(misses) > 0.5) < 0.2


def test_goal_colours_settle_the_side_for_the_default_filter():
    times = figures("global", "nao", "spl-2009", ("default",), "recovery_s", time_limit=12)
    assert times["default"] < 5


def test_a_reliable_teammate_turns_the_reliability_filter_round():
    tracker = Tracker("spl", "nao")
    tracker.update(None, (0, 0, 0), 0)
    localizer = make_localizer("reliability", tracker.field, tracker.robot)
    for trust, x in ((0.5, 2), (0.95, -2)):
        localizer.reset(Prior((2, 1), 0, 0), 0)
        motion = Motion(0.0, 0.0, 0.0, 1 / 30, ball_report=BallReport((1, 0), (-3, -1), trust))
        beliefs = [localizer.update(motion, tracker.detections) for _ in range(15)]
        assert beliefs[-1].pose[0] == pytest.approx(x, abs=0.05)


@pytest.mark.parametrize(
    ("name", "robot", "field", "words"),
    [
        ("auxiliary", "ssl", "ssl-b", "needs goals with posts"),
        ("mixture", "nao", "spl", "needs wheels"),
        ("kalman,candidates=1", "omni3", "spl", "two colours"),
        ("mcl,particles=1000000000", "ssl", "ssl-b", "10000"),
        ("mcl,partciles=5", "ssl", "ssl-b", "particles"),
    ],
)
def test_what_is_missing_or_wrong_is_named(name, robot, field, words):
    with pytest.raises(InputError, match=words):
        make_localizer(name, FIELDS.load(field), ROBOTS.load(robot))


def test_reproduce_sets_the_published_figures_beside_ours(blackout):
    status, output, _ = blackout("reproduce", "Cabecinhas", "--trials", 1, "--json")
    paper = json.loads(output)["papers"]["cabecinhas"]
    (row,) = (row for row in paper["rows"] if row["published"] == 0.0354)
    assert (status, paper["findings"][0]["holds"]) == (0, True)
    assert row["ours"] < 3 * row["published"]
    path, _, kidnap = paper["conditions"]
    assert ("rolling_loss" in path["noise_off"], kidnap["noise_off"]) == (True, [])
    assert (path["noise_changed"], paper["world_fitted_to"]) == ({"wheel_noise": 0.02}, [])
    assert blackout("reproduce", "mello")[0] == 2


def test_reproduce_marks_the_rows_that_the_world_was_fitted_to(blackout, monkeypatch):
    monkeypatch.setattr(melo, "_TABLE_5", {"igs": melo._TABLE_5["igs"]})
    monkeypatch.setattr(melo, "_TABLE_6", {})
    status, table, _ = blackout("reproduce", "melo", "--trials", 1, "--out", "out")
    paper = json.loads(Path("out/results.json").read_text())["papers"]["melo"]
    assert [row["method"] for row in paper["rows"] if row["fitted"]] == ["odometry"]
    assert (status, table.count("the world is fitted to it")) == (0, 1)
    assert "with none of it turned off; no other robots" in table
