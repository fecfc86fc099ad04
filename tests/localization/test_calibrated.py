"""The calibration before a trial, against the true camera and against closed forms."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from blackout_gym.evaluation.trials import Job, Player
from blackout_gym.localization.calibrated import fit_turn, points_to_mark
from blackout_gym.localization.distances import to_lines
from blackout_gym.real_robot.calibration.mounting import project
from blackout_gym.vision.detections import Detections, record_of


def test_a_known_knock_is_found_from_four_points(robot):
    camera, points = robot.camera, points_to_mark(robot.camera)
    nominal = np.radians([0, camera.pitch_deg, 0])
    knocked = nominal + np.radians([1.0, -0.7, 0.5])
    pixels = project(camera, np.r_[camera.position, knocked], points)
    true = Rotation.from_euler("ZYX", knocked) * Rotation.from_euler("ZYX", nominal).inv()
    assert fit_turn(camera, points, pixels[None]) == pytest.approx(true.as_matrix(), abs=1e-5)


@pytest.mark.parametrize(
    ("robot", "field", "cameras"), [("ssl", "ssl-lab", 1), ("nao", "spl-2009", 2)]
)
def test_line_points_land_nearer_their_lines_and_other_localizers_see_no_change(
    robot, field, cameras
):
    crooked = {"robot.noise.camera_angle_deg": 1.5, "robot.noise.imu_tilt_deg": 0.1}
    player = Player(Job("tracking", field, robot, localizer="kalman", overrides=crooked))
    onboard, misses = player.episode.robots[0].onboard, []
    for seed in range(8):
        player.begin(seed)
        for _ in range(20):
            player.episode.step([[]])
            raw, (x, y, heading) = (
                bytes(record_of(onboard.detections).data),
                player.episode.world.pose(),
            )
            corrected = Detections(onboard.localizer.corrected(onboard.detections))
            assert bytes(record_of(onboard.detections).data) == raw
            arms = np.array(
                [each.lines["x"] + 1j * each.lines["y"] for each in (onboard.detections, corrected)]
            )
            places = x + 1j * y + arms * np.exp(1j * heading)
            misses += zip(
                corrected.lines["camera"],
                *to_lines(player.setup.field, places.real, places.imag),
                strict=True,
            )
    misses = np.array(misses)
    for camera in range(cameras):
        before, after = misses[misses[:, 0] == camera, 1:].mean(axis=0)
        assert after < 0.6 * before


def test_an_error_is_left_which_more_pictures_shrink():
    names = ("mcl", "mcl,calibration_pictures=16")
    episode = Player(Job("tracking", "ssl-lab", localizer=names[0], compared=names[1:])).episode
    onboard, true = episode.robots[0].onboard, episode.world.renderers[0].camera.record
    errors = []
    for seed in range(20):
        episode.reset(seed)
        turn = true.mount.rotation @ true.misalignment.rotation @ true.mount.rotation.T
        found = [each.localizer._correction.turns[0] for each in (onboard, *onboard.compared)]
        errors.append([math.degrees((each.T @ turn)[0, 2]) for each in (np.eye(3), *found)])
    uncalibrated, one, many = np.sqrt(np.mean(np.square(errors), axis=0))
    assert 0.02 < many < 0.6 * one
    assert 0.1 < one < 0.8 * uncalibrated
