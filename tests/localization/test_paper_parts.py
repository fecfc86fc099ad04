"""The parts of the papers' methods against closed forms, scipy and brute force."""

import math

import numpy as np
import pytest
from scipy import stats
from vision.staging import distances_to_lines

from blackout_gym.fields.junctions import junctions
from blackout_gym.fields.layout import goal_posts
from blackout_gym.fields.spec import FIELDS
from blackout_gym.localization import kalman
from blackout_gym.localization.local_model import smooth_and_predict
from blackout_gym.localization.particles import likelihood_fields as tables
from blackout_gym.localization.particles.cloud import Cloud
from blackout_gym.localization.particles.dual import density_at
from blackout_gym.localization.particles.estimators import largest_cluster
from blackout_gym.localization.particles.motions import move_by_turns, move_by_wheels
from blackout_gym.localization.particles.resampling import kld_bins, kld_bound, resample_by_kld
from blackout_gym.robots.kinematics import kinematics_record
from blackout_gym.robots.spec import ROBOTS

WALLS = np.array([-5.0, 5.0, -3.0, 3.0])


def cloud_of(poses, weights=None):
    cloud = Cloud(count=len(poses))
    cloud["poses"][: len(poses)] = poses
    cloud["weights"][: len(poses)] = weights or 1 / len(poses)
    return cloud


def test_the_kalman_update_is_the_product_of_two_gaussians():
    prior, noise = (root @ root.T for root in np.random.default_rng(0).normal(size=(2, 3, 3)))
    mean, seen = np.array([1.0, 2.0, 0.3]), np.array([1.2, 1.9, 0.4])
    covariance = np.linalg.inv(np.linalg.inv(prior) + np.linalg.inv(noise))
    expected = covariance @ (np.linalg.solve(prior, mean) + np.linalg.solve(noise, seen))
    result = kalman.correct(tuple(mean), prior, seen, noise)
    assert result[0] == pytest.approx(expected)
    assert result[1] == pytest.approx(covariance)


def test_the_kalman_update_takes_the_short_way_round():
    mean, _ = kalman.correct((0.0, 0.0, 3.0), np.eye(3), np.array([0, 0, -3.0]), np.eye(3))
    assert abs(mean[2]) == pytest.approx(math.pi)


def test_the_kalman_prediction_spreads_as_samples_do():
    covariance = np.diag([0.01, 0.02, 0.005])
    x, y, turn = np.random.default_rng(0).multivariate_normal((0, 0, 0.5), covariance, 100_000).T
    moved = np.cov([x + 2 * np.cos(turn), y + 2 * np.sin(turn), turn])
    _, predicted = kalman.predict((0.0, 0.0, 0.5), covariance, (2.0, 0.0, 0.0), np.zeros((3, 3)))
    assert predicted == pytest.approx(moved, abs=5e-4)


@pytest.mark.parametrize("bins", [3, 10, 100, 2000])
@pytest.mark.parametrize("certainty", [0.9, 0.99])
def test_the_kld_bound_is_the_chi_square_quantile(bins, certainty):
    expected = stats.chi2.ppf(certainty, bins - 1) / (2 * 0.05)
    assert kld_bound(bins, 0.05, stats.norm.ppf(certainty)) == pytest.approx(expected, rel=0.012)


def test_kld_resampling_is_unbiased_and_stops_at_the_bound():
    weights, copies, bins = [0.2, 0.45, 0.0, 0.35], np.zeros(4), kld_bins(WALLS)
    for seed in range(200):
        cloud = cloud_of([(x, 0.1, 0.1) for x in range(4)], weights)
        cloud["stream"]["state"] = seed
        resample_by_kld(cloud, bins, WALLS, (60, 2000), (0.05, 2.326), (0.0, 0.0))
        assert cloud["count"] == pytest.approx(stats.chi2.ppf(0.99, 2) / 0.1, abs=1.5)
        copies += np.bincount(cloud["poses"][: cloud["count"], 0].astype(int), minlength=4)
    assert copies / copies.sum() == pytest.approx(weights, abs=0.012)


def test_the_rating_tables_agree_with_brute_force():
    field, random = FIELDS.load("humanoid-kid"), np.random.default_rng(0)
    table = tables.rating_tables(field, 0.5)
    cells = random.integers(table.shape[1:], size=(2000, 2))
    places = tables.table_corner(field) + tables.CELL * cells

    def to_nearest(spots):
        return np.linalg.norm(places[:, None] - np.array(spots)[:, :2], axis=2).min(axis=1)

    left, right, low, high = field.floor_bounds
    outside = np.maximum(places - (right, high), (left, low) - places)
    to_edge = np.where(
        outside.max(axis=1) < 0, -outside.max(axis=1), np.hypot(*np.maximum(outside, 0).T)
    )
    gaps = [distances_to_lines(field, places), to_nearest(goal_posts(field)), to_edge]
    gaps += [to_nearest(junctions(field)[kind]) for kind in "LTX"]
    expected = 255 * stats.norm.pdf(gaps, scale=0.5) / stats.norm.pdf(0, scale=0.5)
    assert table[:, cells[:, 0], cells[:, 1]] == pytest.approx(expected, abs=0.51)


def test_a_rating_is_the_mean_within_each_source_and_then_across_them():
    table = np.stack([np.full((9, 9), level, np.uint8) for level in (255, 51)])
    rater = tables.Rater(point_count=4, source_count=2)
    rater["points"][:4] = [(0.1, 0.1, 0, 1 / 3)] * 3 + [(0.1, 0.1, 1, 1.0)]
    assert tables.rate(rater, table, np.zeros(3)) == pytest.approx((1 + 0.2) / 2)


def test_junctions_are_those_of_the_drawing():
    """Four corners and a box at each end; the halfway line meets two lines and the circle."""
    found = junctions(FIELDS.load("spl-2009"))
    assert [len(found[kind]) for kind in "LT"] == [8, 6]
    assert {(0.0, 0.6), (0.0, -0.6)} <= set(found["X"])


def test_the_local_model_lies_between_the_mean_and_the_fitted_line():
    ranges = 3 - 0.01 * np.arange(27) + np.random.default_rng(0).normal(0, 0.05, 27)
    line = np.polyval(np.polyfit(range(27), ranges, 1), 26)
    assert smooth_and_predict(ranges, 1.0) == pytest.approx(line)
    assert smooth_and_predict(ranges, 0.0) == pytest.approx(ranges.mean())


def test_the_largest_cluster_ignores_a_smaller_one_and_wraps_round():
    cloud = cloud_of([(2, 1, 3.1), (2.2, 1, -3.1), (-3, -1, 0)], [0.3, 0.3, 0.4])
    x, y, heading = largest_cluster(cloud, WALLS)
    assert (x, y, abs(heading)) == pytest.approx((2.1, 1, math.pi))


def test_turn_drive_turn_without_noise_is_the_step():
    cloud = cloud_of([(1, 1, math.pi / 2)])
    move_by_turns(cloud, (0.3, -0.2, 0.1), 0.0)
    assert cloud["poses"][0] == pytest.approx((1.2, 1.3, math.pi / 2 + 0.1))


def test_wheel_noise_spreads_a_straight_step_as_the_kinematics_say():
    """Two of three wheels carry a forward step, half each, so their errors average."""
    cloud = cloud_of(np.zeros((5000, 3)))
    move_by_wheels(cloud, kinematics_record(ROBOTS.load("omni3").drive), (1.0, 0.0, 0.0), 0.1)
    forward = cloud["poses"][:5000, 0]
    assert (forward.mean(), forward.std()) == pytest.approx((1, 0.1 / math.sqrt(2)), abs=0.003)


def test_the_kd_trees_density_is_higher_among_particles_also_across_the_wrap():
    particles = np.random.default_rng(0).normal((0, 0, 3.14), 0.02, (200, 3))
    near, turned, far = density_at(particles, np.array([[0, 0, -3.14], [0, 0, 0], [1, 0, 3]]), 0.05)
    assert near > 1000 * max(turned, far)


def test_the_kd_trees_density_adds_up_to_one():
    """Along a radius from a lone particle, with the shells of three dimensions."""
    radii = np.geomspace(1e-4, 1e3, 2000)
    density = density_at(np.zeros((1, 3)), radii[:, None] * [1, 0, 0], 0.05)
    assert np.trapezoid(4 * np.pi * radii**2 * density, radii) == pytest.approx(1, abs=0.001)
