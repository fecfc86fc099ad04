"""`blackout calibrate` against OpenCV, the lab's own solution, and noise that was put in."""

import json

import cv2
import numpy as np
import pytest
import yaml

from blackout_gym.evaluation.trials import Job, Player
from blackout_gym.robots.spec import ROBOTS

MATRIX = np.array([[700.0, 0, 410], [0, 705, 295], [0, 0, 1]])
DISTORTION = np.array([-0.1, 0.03, 0.001, -0.002, 0.0])


@pytest.fixture
def calibrate(blackout, tmp_path):
    def run(*arguments):
        status, output, error = blackout("calibrate", *arguments, "--json")
        assert status == 0, error
        return ROBOTS.load(tmp_path / "robot.yaml"), json.loads(output)

    return run


def write_opencv(path):
    file = cv2.FileStorage(str(path), cv2.FILE_STORAGE_WRITE)
    values = {"image_width": 800, "image_height": 600, "camera_matrix": MATRIX}
    for name, value in (values | {"distortion_coefficients": DISTORTION}).items():
        file.write(name, value)
    file.release()


def write_ros(path):
    lens = {"image_width": 800, "image_height": 600, "distortion_model": "plumb_bob"}
    lens["camera_matrix"] = {"rows": 3, "cols": 3, "data": MATRIX.ravel().tolist()}
    lens["distortion_coefficients"] = {"rows": 1, "cols": 5, "data": DISTORTION.tolist()}
    path.write_text(yaml.safe_dump(lens))


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (write_ros, "c.yaml"),
        (write_opencv, "c.yml"),
        (write_opencv, "c.json"),
        (write_opencv, "c.xml"),
    ],
)
def test_camera_files_are_read(calibrate, tmp_path, write, name):
    write(tmp_path / name)
    camera = calibrate(name)[0].camera
    assert (camera.width, camera.height, camera.fy, camera.cx) == (800, 600, 705, 410)
    assert camera.distortion == pytest.approx(DISTORTION)


def test_the_mounting_is_the_one_that_opencv_projected_from(calibrate, blackout, tmp_path):
    eye, pitch = np.array([0.07, 0.01, 0.16]), np.radians(18)
    rotation = np.array(
        [[0, -1, 0], [-np.sin(pitch), 0, -np.cos(pitch)], [np.cos(pitch), 0, -np.sin(pitch)]]
    )
    points = np.array([[x, y, 0.0] for x in (0.6, 1.0, 2.0) for y in (-0.2, 0.25)])
    pixels, _ = cv2.projectPoints(
        points, cv2.Rodrigues(rotation)[0], -rotation @ eye, MATRIX, DISTORTION
    )
    np.savetxt(tmp_path / "pixels.txt", pixels[:, 0])
    np.savetxt(tmp_path / "points.txt", points)
    write_ros(tmp_path / "c.yaml")
    marks = ("--pixels", "pixels.txt", "--points", "points.txt", "--robot-at", "0,0,0")
    camera = calibrate("c.yaml", *marks)[0].camera
    assert camera.position == pytest.approx(eye, abs=1e-4)
    assert (camera.pitch_deg, camera.yaw_deg, camera.roll_deg) == pytest.approx(
        (18, 0, 0), abs=0.01
    )
    run = ("run", "stage3", "--robot", "robot.yaml", "--trials", 1, "--require", "successes>=1")
    assert blackout(*run)[0] == 0


def test_the_labs_points_give_the_authors_solution(calibrate, lab_data):
    found = calibrate(lab_data / "calibration")[1]["mounting"]
    assert found["position_m"] == pytest.approx((0.029, -0.485, 0.175), abs=0.002)
    assert found["pitch_deg"] == pytest.approx(15.4, abs=0.1)


def test_odometry_noise_is_recovered_from_simulated_logs(calibrate, tmp_path):
    noise = {"rolling_loss": 0.1, "wheel_noise": 0.12, "gyro_scale": 0.0, "gyro_bias_deg": 0.0}
    overrides = {f"robot.noise.{key}": value for key, value in noise.items()} | {"obstacles": []}
    player = Player(Job("tracking", localizer="odometry", overrides=overrides))
    header = "time_s,odometry_x,odometry_y,odometry_heading,true_x,true_y,true_heading"
    drive, losses = player.episode.world.robots[0]["drive"], []
    for seed in (1, 2, 3):
        paths = player.play(seed).paths  # each trial draws its own loss
        losses.append(1 - drive["wheels"]["rolling_radius"].mean() / drive["wheel_radius"])
        rows = np.column_stack([paths.times, paths.odometry, paths.truth])
        np.savetxt(tmp_path / f"{seed}.csv", rows, delimiter=",", header=header, comments="")
    found = calibrate("1.csv", "2.csv", "3.csv", "--field", "ssl-b")[0].noise
    assert (found.rolling_loss, found.wheel_noise) == pytest.approx(
        (np.mean(losses), 0.12), rel=0.1
    )
    assert max(found.gyro_scale, found.gyro_bias_deg / 10) < 0.002


def test_range_noise_is_recovered_from_a_table(calibrate, tmp_path):
    random = np.random.default_rng(0)
    measured = random.uniform(0.5, 5, 5000)
    true = measured * (1.03 + 0.01 * measured) + random.normal(
        0, measured * (0.02 + 0.01 * measured)
    )
    rows, header = np.column_stack([true, measured]), "EXPECTED DIST,MEASURED DIST"
    np.savetxt(tmp_path / "ranges.csv", rows, delimiter=",", header=header, comments="")
    ranges = calibrate("ranges.csv")[0].measured.ranges
    assert (*ranges.bias, *ranges.deviation) == pytest.approx((0.03, 0.01, 0.02, 0.01), abs=0.003)


def test_self_calibration_undoes_a_wrong_pitch(calibrate, recording, robot, tmp_path):
    (tmp_path / "bent.yaml").write_text("{format: 1, extends: ssl, camera: {pitch_deg: 12.5}}")
    found, _ = calibrate(recording, "--robot", "bent.yaml", "--self-calibrate")
    assert found.camera.pitch_deg == pytest.approx(robot.camera.pitch_deg, abs=1.0)
    assert found.camera.distortion[0] == pytest.approx(0, abs=0.05)


def test_self_calibration_undoes_a_wrong_distortion(calibrate, recording, tmp_path):
    bent = "{format: 1, extends: ssl, camera: {distortion: [-0.15, 0, 0, 0, 0]}}"
    (tmp_path / "bent.yaml").write_text(bent)
    found, _ = calibrate(recording, "--robot", "bent.yaml", "--self-calibrate")
    assert found.camera.distortion[0] == pytest.approx(0, abs=0.07)


def test_points_in_another_order_are_explained(blackout, tmp_path):
    np.savetxt(tmp_path / "pixels.txt", [[100, 400], [500, 400], [200, 200], [420, 200], [9, 99]])
    np.savetxt(tmp_path / "points.txt", [[1, 0.2], [2, 0.2], [2, -0.2], [1, -0.2], [0.5, 0]])
    status, _, error = blackout("calibrate", "--pixels", "pixels.txt", "--points", "points.txt")
    assert (status, "same order" in error, (tmp_path / "robot.yaml").exists()) == (2, True, False)
