import math

import pytest

from blackout_gym import InputError
from blackout_gym.robots.noise import noise_record
from blackout_gym.robots.spec import ROBOTS


def test_the_built_in_robot_has_robocins_published_figures(robot):
    body, drive, camera = robot.body, robot.drive, robot.camera
    assert (body.radius, body.height, body.mass) == pytest.approx((0.09, 0.146, 2.2 + 4 * 0.05))
    assert (drive.wheel_angles_deg, drive.wheel_radius) == ((60, 135, 225, 300), 0.02475)
    assert (drive.friction_along, drive.friction_across) == (0.8, 0.05)
    assert (drive.max_wheel_rpm, drive.max_wheel_torque) == (1557, 0.07)
    assert drive.encoder_counts == pytest.approx(1024 * 60 / 18)
    assert (camera.width, camera.height) == (640, 480)
    assert (camera.fx, camera.fy, camera.cx, camera.cy) == (642.41, 642.54, 322.80, 239.76)
    assert (camera.position, camera.pitch_deg) == ((0.09, 0, 0.17), 16.7)
    assert robot.noise.gyro_noise_deg == 0.005


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("drive.wheel_angles_deg", [], "needs 3 or 4 wheels"),
        ("drive.wheel_angles_deg", [90, 270], "needs 3 or 4 wheels"),
        ("drive.wheel_angles_deg", [1.05, 2.36, 3.93, 5.24], "at most 170 degrees apart"),
        ("drive.wheel_angles_deg", [0, 72, 144, 216, 288], "should have at most 4 items"),
        ("drive.wheel_distance", 0.1, "0.1 is more than the body's radius, 0.09"),
        ("drive.latency", 20, "should be less than or equal to 0.25"),
        ("body.center_of_mass_height", 0.2, "0.2 is more than the body's height"),
        ("camera.cx", 960, "960 is outside the image, which is 640 pixels"),
        ("camera.width", "640.5", "should be a whole number"),
        ("camera.distortion", [-2, 0, 0, 0, 0], "folds the image over"),
        ("camera.pitch", 10, "unknown key. Did you mean 'pitch_deg'?"),
        ("noise.gyro_scale", math.inf, "should be a finite number"),
    ],
)
def test_an_impossible_robot_is_refused_with_key_and_cause(key, value, cause):
    with pytest.raises(InputError, match=f"robot 'ssl', as overridden: {key}: ") as error:
        ROBOTS.load("ssl", {key: value})
    assert cause in str(error.value)


@pytest.mark.parametrize(("preset", "factor"), [("ideal", 0), ("real", 1), ("harsh", 2)])
def test_presets_scale_the_noise_and_give_angles_in_radians(robot, preset, factor):
    record = noise_record(robot.noise, preset)
    assert record["pixel_noise"] == factor * robot.noise.pixel_noise
    assert record["gyro_noise"] == pytest.approx(factor * 0.005 * math.pi / 180)
