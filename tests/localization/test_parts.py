"""The filters' parts against closed forms, numpy and scipy."""

import math

import numpy as np
import pytest
from scipy import stats
from vision.staging import distances_to_lines

from blackout_gym.localization.belief import chance_within_tolerance
from blackout_gym.localization.distances import to_lines
from blackout_gym.localization.gaussian import particle as states
from blackout_gym.localization.gaussian.correction import eliminate
from blackout_gym.localization.gaussian.matching import SEEN
from blackout_gym.localization.gaussian.motion import Movement, move, take_motion
from blackout_gym.localization.particles.cloud import Cloud, normalize
from blackout_gym.localization.particles.resampling import resample_systematically


def cloud_of(weights):
    cloud = Cloud(count=len(weights))
    cloud["weights"][: len(weights)] = weights
    cloud["poses"][: len(weights), 0] = range(len(weights))
    return cloud


def test_resampling_is_unbiased():
    weights, copies = np.array([0.03, 0.52, 0.0, 0.17, 0.28]), np.zeros(5)
    for seed in range(1000):
        cloud = cloud_of(weights)
        cloud["stream"]["state"] = seed
        resample_systematically(cloud, 10, 0.0, 0.0)
        copies += np.bincount(cloud["poses"][:10, 0].astype(int), minlength=5)
    assert copies / 10_000 == pytest.approx(weights, abs=0.005)


def test_weights_that_are_all_zero_become_equal():
    cloud = cloud_of([0.0] * 4)
    normalize(cloud)
    assert cloud["weights"][:4].tolist() == [0.25] * 4


@pytest.mark.parametrize("deviation", [0.05, 0.15, 0.3, 1.0])
def test_confidence_of_a_round_gaussian_follows_rayleighs_law(deviation):
    expected = stats.rayleigh.cdf(0.3, scale=deviation) * (2 * stats.norm.cdf(0.3 / 0.2) - 1)
    chance = chance_within_tolerance((0.0, 0.0, 0.0), (deviation**2, deviation**2, 0.2**2))
    assert chance == pytest.approx(expected, abs=0.015)


def test_elimination_agrees_with_numpy():
    system = np.random.default_rng(0).normal(size=(SEEN, 2 * SEEN + 1))
    matrix, wanted = system[:, :SEEN].copy(), system[:, SEEN:].copy()
    assert eliminate(system, 2 * SEEN + 1) == pytest.approx(abs(np.linalg.det(matrix)))
    assert system[:, SEEN:] == pytest.approx(np.linalg.solve(matrix, wanted))


def test_the_covariance_moves_by_the_numerical_jacobian():
    random, movement = np.random.default_rng(1), Movement(sway=0.005)
    take_motion(movement, (0.05, -0.02, 0.03), 1 / 30, 0.0)
    mean, root = random.normal(0, 0.1, states.STATES), random.normal(size=(states.STATES,) * 2)

    def moved(mean, covariance=0.0):
        particle = states.Particle(mean=mean, covariance=covariance)
        move(particle, movement)
        return particle

    nudges = np.eye(states.STATES) * 1e-6
    jacobian = (
        np.array([moved(mean + n)["mean"] - moved(mean - n)["mean"] for n in nudges]).T / 2e-6
    )
    carried = moved(mean, root @ root.T)["covariance"] - moved(mean)["covariance"]
    assert carried == pytest.approx(jacobian @ root @ root.T @ jacobian.T, abs=1e-6)


def test_flipping_gives_the_mirror_pose():
    particle = states.Particle(plain=0.9, mirrored=0.1)
    particle["mean"][:3] = 1.0, 2.0, 0.5
    states.flip(particle)
    assert particle["mean"][:3] == pytest.approx((-1, -2, 0.5 - math.pi))
    assert (particle["plain"], particle["mirrored"]) == (0.1, 0.9)


def test_distance_tables_agree_with_brute_force(field):
    x, y = np.random.default_rng(0).uniform((-5, -3.5), (5, 3.5), (300, 2)).T
    assert to_lines(field, x, y) == pytest.approx(
        distances_to_lines(field, np.column_stack([x, y]))
    )
