"""The default filter where the files are wrong."""

import numpy as np
import pytest

from blackout_gym.evaluation.summary import summarize
from blackout_gym.evaluation.trials import Job, Player
from blackout_gym.localization.gaussian.field_size import _CASES, _UNKNOWABLE, likeliest_growth


def test_it_measures_a_field_that_is_five_per_cent_larger():
    player = Player(Job("tracking", overrides={"field_error": 0.05, "time_limit": 30}))
    figures, growths = [], []
    for seed in range(3):
        figures.append(player.play(seed).figures)
        growths.append(player.episode.robots[0].onboard.belief.field_growth)
    assert np.median(growths, axis=0) == pytest.approx((0.225, 0.15), abs=0.06)
    assert summarize(figures)["confident_and_wrong"] < 0.02


@pytest.mark.parametrize(("robot", "field"), [("ssl", "ssl-b"), ("nao", "spl")])
def test_it_finds_a_latency_that_the_file_does_not_know(robot, field):
    player = Player(
        Job("tracking", field, robot, overrides={"camera_delay": 0.1, "time_limit": 10})
    )
    figures = player.play(0).figures
    camera = player.episode.world.renderers[0].camera.record
    found = player.episode.robots[0].onboard.belief.extra_latency
    assert found == pytest.approx(camera.latency - camera.nominal_latency, abs=0.01)
    assert figures["confident_and_wrong"] * 301 <= 15
    assert figures["rmse_m"] < 0.1


def test_wheels_that_spin_along_a_bare_wall_cost_confidence():
    along_the_wall = {
        "start": {"told": "pose", "position": (-3, 2.2), "heading_deg": 90},
        "route.path": [(3, 2.2), (-3, 2.2)],
        "events": [{"type": "wheel_slip", "at": (0.2, 4), "duration": 4, "strength": 0.97}],
    }
    player = Player(
        Job("tracking", overrides={"time_limit": 12, "obstacles": [], **along_the_wall})
    )
    trials = [player.play(seed).figures for seed in range(6)]
    assert np.median([trial["odometry_rmse_m"] for trial in trials]) > 0.5
    assert summarize(trials)["confident_and_wrong"] < 0.08


def test_the_fields_size_is_weighed_as_numerical_integration_does():
    prior, noise, measured = 0.09**2, 0.03**2, 0.1
    variance = 1 / (1 / prior + 1 / noise)
    growths = np.linspace(-1, 1, 200_001)

    def density(x, square):
        return np.exp(-(x**2) / (2 * square)) / np.sqrt(square)

    weights = sum(chance * density(growths, share**2 * prior) for share, chance in _CASES)
    weights *= density(growths - measured, noise + _UNKNOWABLE**2 * prior)
    mean = np.average(growths, weights=weights)
    wanted = mean, np.average((growths - mean) ** 2, weights=weights)
    assert likeliest_growth(measured * variance / noise, variance, prior) == pytest.approx(wanted)


def test_a_pose_that_only_half_fits_gives_way_to_one_that_fits_well():
    """After this fall, a pose a metre along the wall fits the wall, and few of the lines."""
    assert Player(Job("fall")).play(4014).figures["right_half_s"] < 8


def test_a_walker_that_lies_still_keeps_some_hope_of_its_pose():
    player = Player(Job("fall", "spl", "nao", overrides={"time_limit": 10}))
    assert summarize([player.play(seed).figures for seed in range(4)])["calibration_error"] < 0.15


def test_stray_tape_does_not_draw_a_known_pose_across_the_field():
    assert Player(Job("tracking", overrides={"time_limit": 14})).play(8079).figures["rmse_m"] < 0.1
