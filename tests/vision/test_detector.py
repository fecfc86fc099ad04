"""Vision on rendered frames, against the geometry that they were rendered from."""

import math

import numpy as np
import pytest
from vision.staging import (
    distances_to_lines,
    everything,
    random_pose,
    robot_with_camera,
    shoot,
    to_field,
    wall_ranges,
)

from blackout_gym.core.pixels import ImageSource
from blackout_gym.sim.renderer import Renderer
from blackout_gym.vision.detector import Detector


def look(field, robot, noise, seed, pose, **things):
    renderer = Renderer(field, robot, noise)
    shoot(renderer, seed, pose, **things)
    return renderer, Detector(field, robot).detect(renderer.camera)


@pytest.mark.parametrize("size", [(640, 480), (320, 240), (1280, 720), (97, 61)])
def test_sparse_shading_gives_exactly_the_detections_of_the_whole_frame(field, size):
    robot = robot_with_camera(*size)
    renderer, sparse, whole = (
        Renderer(field, robot, "real"),
        *(Detector(field, robot) for _ in "ab"),
    )
    kinds = set()
    for seed in range(12):
        pose = random_pose(field, seed) if seed else (3.0, 0.3, 0.0)
        shoot(renderer, seed, pose, ball=(0.7, 0.1), robots=[(1.5, -0.5)])
        one = everything(sparse.detect(renderer.camera))
        other = everything(whole.detect(ImageSource(renderer.camera.frame())))
        assert {kind: points.tolist().__repr__() for kind, points in one.items()} == {
            kind: points.tolist().__repr__() for kind, points in other.items()
        }
        kinds |= set(one)
    assert {"boundary", "ball"} <= kinds


def test_without_noise_points_land_on_the_walls_and_lines(field, robot):
    wall_errors, line_errors = [], []
    for seed in range(25):
        pose = random_pose(field, seed)
        renderer, found = look(field, robot, "ideal", seed, pose)
        measured, true = wall_ranges(renderer.walls, pose, (0.09, 0.0), found.boundary)
        wall_errors += list(abs(measured / true - 1)[true < 4])
        near = found.lines[np.hypot(found.lines["x"], found.lines["y"]) < 2]
        line_errors += list(distances_to_lines(field, to_field(pose, near["x"], near["y"])))
    assert min(len(wall_errors), len(line_errors)) > 100
    assert np.percentile(wall_errors, 90) < 0.03
    assert np.percentile(line_errors, 95) < 0.02


def test_the_stated_range_deviation_grows_with_range_and_covers_the_errors(field, robot):
    ranges, deviations, errors = [], [], []
    for seed in range(60):
        pose = random_pose(field, seed)
        renderer, found = look(field, robot, "real", seed, pose)
        measured, true = wall_ranges(renderer.walls, pose, (0.09, 0.0), found.boundary)
        ranges += list(true)
        deviations += list(found.boundary["range_deviation"])
        errors += list(measured - true)
    ranges, deviations, errors = np.array([ranges, deviations, errors])
    assert np.median(deviations[ranges > 4]) > 8 * np.median(deviations[ranges < 1.5])
    assert 0.55 < np.mean(abs(errors) < deviations) < 0.9


@pytest.mark.parametrize("distance", [0.35, 1.0, 2.5, 4.0])
def test_the_ball_is_placed_where_it_lies(field, robot, distance):
    _, found = look(field, robot, "ideal", 1, (-2.0, 1.0, 0.1), ball=(distance, 0.1 * distance))
    place = found.ball["x"], found.ball["y"]
    assert math.dist(place, (distance, 0.1 * distance)) < 0.01 + 0.015 * distance**2


def test_orange_things_in_the_hall_are_no_ball(field, robot):
    renderer, detector = Renderer(field, robot, "real"), Detector(field, robot)
    for seed in range(300):
        shoot(renderer, seed, random_pose(field, seed))
        assert detector.detect(renderer.camera).ball is None


def test_the_goal_is_seen_at_its_bearing_and_not_with_the_back_to_it(field, robot):
    _, found = look(field, robot, "real", 2, (2.0, 0.5, 0.0))
    bearing = math.atan2(found.goal["y"], found.goal["x"])
    assert bearing == pytest.approx(math.atan2(-0.5, 2.6), abs=0.04)
    assert look(field, robot, "real", 2, (2.0, 0.5, 1.6))[1].goal is None


@pytest.mark.parametrize("colour", [(0, 0, 0), (255, 255, 255), (60, 150, 90), (255, 100, 20)])
def test_a_blank_image_shows_nothing(field, robot, colour):
    image = np.full((480, 640, 3), colour, np.uint8)
    assert everything(Detector(field, robot).detect(ImageSource(image))) == {}


@pytest.mark.parametrize("distance", [0.5, 1.0, 2.0])
def test_a_robot_is_found_and_its_foot_is_not_the_walls(field, robot, distance):
    for seed in range(5):
        _, found = look(field, robot, "ideal", seed, (-2.0, 1.0, 0.1), robots=[(distance, 0.05)])
        gaps = np.hypot(found.robots["x"] - distance, found.robots["y"] - 0.05)
        assert (gaps < 0.06 * distance).sum() == (gaps < 0.5).sum() == 1
        assert np.hypot(found.boundary["x"], found.boundary["y"]).min() > distance + 0.5


def test_warm_light_on_lines_walls_and_carpet_makes_no_ball(field, robot):
    renderer, detector = Renderer(field, robot, "match"), Detector(field, robot)
    false = 0
    for seed in range(300):
        shoot(renderer, seed, random_pose(field, seed))
        detector.reset()
        false += detector.detect(renderer.camera).ball is not None
    assert false <= 3
