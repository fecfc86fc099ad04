"""A bag's topics as a run: which are taken, and how they are joined."""

import json
import math

import numpy as np
import pytest
import yaml
from real_robot.bag_writing import (
    EPOCH,
    FORMATS,
    camera_info,
    header,
    in_order,
    jpeg,
    messages_of,
    named,
    odometry,
    transforms,
    true_pose,
    write_bag,
)
from scipy.spatial.transform import Rotation

from blackout_gym import InputError
from blackout_gym.real_robot.calibration import drift
from blackout_gym.real_robot.logs.run import Choices, open_run
from blackout_gym.robots.spec import ROBOTS

FRAMES, PACKETS = np.arange(1, 11) / 10, np.arange(60) / 50
OPTICAL = (-0.5, 0.5, -0.5, 0.5)


def driven(time):
    return 0.2 * time, 0.0, 0.0


def plain():
    return [odometry(EPOCH + t, driven(t)) for t in PACKETS] + [
        jpeg(EPOCH + t, b"") for t in FRAMES
    ]


def turn(axes, *angles):
    return Rotation.from_euler(axes, angles if len(angles) > 1 else angles[0]).as_quat()


@pytest.fixture
def opened(tmp_path):
    def open_them(messages, *topics, robot="ssl", name="run.bag"):
        (tmp_path / name).unlink(missing_ok=True)
        path = write_bag(tmp_path / name, in_order(messages))
        return open_run(path, Choices("spl", robot, topics=topics))

    return open_them


@pytest.fixture(scope="module")
def bags(recording, robot, tmp_path_factory):
    folder, messages = tmp_path_factory.mktemp("bags"), messages_of(recording, robot.camera)
    return [write_bag(folder / name, messages) for name in FORMATS]


def test_one_run_replays_alike_as_a_recording_and_as_three_bags(replay, recording, bags):
    expected, results = replay(recording), replay(bags[0], "--field", "ssl-lab", "--robot", "ssl")
    assert results["frames"] == expected["frames"]
    assert results["rmse_m"] == pytest.approx(expected["rmse_m"], abs=0.01)
    assert results["odometry_rmse_m"] == pytest.approx(expected["odometry_rmse_m"], abs=0.002)
    assert (results["topics"]["truth"], results["notes"]) == ("/mocap/pose", [])
    first, *others = (open_run(path, Choices()) for path in (*bags, bags[2] / "run.db3"))
    for run in others:
        assert run.robot == first.robot
        for name in ("times", "reported", "truth"):
            np.testing.assert_array_equal(getattr(run.log, name), getattr(first.log, name))
        assert (run.images(-1)[0].frame() == first.images(-1)[0].frame()).all()


def test_see_reads_a_bags_frames_as_it_reads_their_files(blackout, recording, bags, tmp_path):
    options = ("--field", "ssl-lab", "--json")
    _, output, remarks = blackout("see", bags[1], "--every", 90, "--out", "seen", *options)
    (alone,) = json.loads(blackout("see", recording / "cam" / "000090.jpg", *options)[1])["images"]
    assert json.loads(output)["images"][1]["boundary_m"] == alone["boundary_m"] != []
    assert "image from /camera/image_raw/compressed" in remarks
    assert (tmp_path / "seen" / "run_000091.overlay.png").is_file()


def test_calibrate_takes_a_bags_lens_and_its_odometrys_scale(
    blackout, robot, tmp_path, monkeypatch
):
    monkeypatch.setattr(drift, "noise_figures", lambda *_: {})  # it drives two whole routes
    times, camera = np.arange(0, 6, 0.05), robot.camera.model_copy(update={"fx": 600.0})
    messages = [odometry(EPOCH + t, (0.1 * t * t, 0, 0)) for t in times]
    messages += [true_pose(EPOCH + t, (0.09 * t * t, 0, 0)) for t in times]
    picture = {"header": header(EPOCH), "width": 4, "height": 3, "encoding": "rgb8"}
    for t in times[[1, -2]]:
        fields = picture | {"header": header(EPOCH + t), "data": bytes(36)}
        messages += [("/camera/raw", "sensor_msgs/Image", EPOCH + t, fields)]
    write_bag(tmp_path / "run", in_order([*messages, camera_info(EPOCH, camera)]))
    status, _, error = blackout("calibrate", "run")
    assert status == 0, error
    fitted = yaml.safe_load((tmp_path / "robot.yaml").read_text())
    assert fitted["camera"]["fx"] == 600
    assert fitted["measured"]["motion"]["distance_scale"] == pytest.approx(0.9, abs=0.02)


def test_streams_are_joined_by_their_stamps_and_not_by_when_they_came(opened):
    messages = plain()
    messages[63] = (*messages[63][:2], EPOCH + 0.9, messages[63][3])  # half a second late
    log = opened(messages + [true_pose(EPOCH + t, (1, t, 0)) for t in PACKETS[::3]]).log
    assert log.times - EPOCH == pytest.approx(FRAMES + 0.05, abs=1e-6)
    assert log.reported[:, 0] == pytest.approx(0.2 * (FRAMES + 0.05), abs=1e-6)
    assert log.truth_of_frames(0.05)[1:, 1] == pytest.approx(FRAMES[1:], abs=1e-5)


def test_two_topics_that_could_be_meant_are_listed_with_the_option(opened):
    messages = plain() + [odometry(EPOCH + t, (0, t / 5, 0), "/walk/odom") for t in PACKETS]
    with pytest.raises(InputError, match=r"/odom or /walk/odom\. Choose with --topic odometry="):
        opened(messages)
    for said in ("odometry=/walk/odom", "walk/odom"):
        assert opened(messages, said).log.odometry[-1, 1] == pytest.approx(0.21, abs=1e-5)
    for said, words in [("/odum", "Did you mean '/odom'"), ("image=/odom", "is nav_msgs")]:
        with pytest.raises(InputError, match=words):
            opened(messages, said)


def test_goals_depth_and_a_second_camera_are_told_by_their_names(opened):
    nao, others = ROBOTS.load("nao"), ("/depth/compressed", "/bottom/image/compressed")
    messages = plain() + [jpeg(EPOCH + t + 0.01, b"", name) for name in others for t in FRAMES]
    messages += [true_pose(EPOCH, (0, 0, 0), "/goal_pose"), camera_info(EPOCH, nao.camera)]
    messages += [camera_info(EPOCH, nao.lower_camera, "/bottom/camera_info")]
    run = opened(messages, robot="nao")
    assert run.topics == {
        "odometry": "/odom",
        "image": "/camera/image_raw/compressed",
        "lens": "/camera/camera_info",
        "lower_image": "/bottom/image/compressed",
        "lower_lens": "/bottom/camera_info",
    }
    assert None not in run.frames[1]
    assert "look straight ahead" in run.notes[0]


@pytest.mark.parametrize("name", FORMATS[:2])
def test_the_lens_comes_from_camera_info(opened, robot, name):
    wide = {"distortion_model": "equidistant", "d": [0.01, 0, 0, 0], "width": 800, "height": 600}
    info = camera_info(EPOCH, robot.camera, k=[300, 0, 401, 0, 301, 299, 0, 0, 1], **wide)
    camera = opened([*plain(), info], name=name).robot.camera
    assert (camera.width, camera.fy, camera.cx, camera.distortion[0]) == (800, 301, 401, 0.01)
    assert (camera.distortion_model, camera.pitch_deg) == ("equidistant", 16.7)
    assert opened([*plain(), info], "lens=none", name=name).robot == robot


def test_a_lens_that_is_empty_is_passed_over_and_a_wrong_one_refused(opened, robot):
    run = opened([*plain(), camera_info(EPOCH, robot.camera, k=[0] * 9)])
    assert (run.robot, "not calibrated" in run.notes[0]) == (robot, True)
    with pytest.raises(InputError, match=r"camera_info, message 1: .* outside the image"):
        opened([*plain(), camera_info(EPOCH, robot.camera, width=320, height=240)])


@pytest.mark.parametrize("is_like_the_file", [True, False])
def test_head_and_lean_come_from_tf(opened, is_like_the_file):
    """A URDF may turn its links any way; only the camera's own direction is sure."""
    askew = Rotation.from_euler("x", 0 if is_like_the_file else 1.0)
    mount = askew.inv() * Rotation.from_euler("y", 1.2, degrees=True) * Rotation.from_quat(OPTICAL)
    fixed = [("head", "camera_optical", (0.059, 0, 0.064), mount.as_quat())]
    messages = [*plain(), transforms(0, fixed, "/tf_static")]
    for t in PACKETS:
        nod = Rotation.from_euler("y", 0.3) * askew
        links = [
            ("base_footprint", "/base_link", (0, 0, 0.3), turn("YX", 0.1, -0.05)),
            ("base_link", "neck", (0, 0, 0.159), turn("z", t) * (-1 if t > 0.5 else 1)),
            ("neck", "head", (0, 0, 0), nod.as_quat()),
        ]
        messages.append(transforms(EPOCH + t, links))
    run = opened(messages, robot="nao")
    assert run.log.sensors["pan"] == pytest.approx(FRAMES, abs=1e-4)
    for key, angle in {"head_tilt": 0.3, "pitch": 0.1, "roll": -0.05}.items():
        assert run.log.sensors[key] == pytest.approx(angle, abs=1e-4)
    assert "Is --robot right?" in opened(messages).notes[0]


def joints(scale):
    names = ["LKneePitch", "HeadPitch", "HeadYaw"]
    states = [{"header": header(EPOCH + t), "name": names} for t in PACKETS]
    return [
        (
            "/joint_states",
            "sensor_msgs/JointState",
            EPOCH + t,
            s | {"position": [9, 0.2, scale * t]},
        )
        for t, s in zip(PACKETS, states, strict=True)
    ]


def test_the_head_comes_from_joint_states_and_not_in_degrees(opened):
    sensors = opened(plain() + joints(1), robot="nao").log.sensors
    assert sensors["pan"] == pytest.approx(FRAMES, abs=1e-5)
    assert sensors["head_tilt"] == pytest.approx(0.2)
    with pytest.raises(InputError, match=r"/joint_states, message 60: .* Is it in radians"):
        opened(plain() + joints(180 / math.pi), robot="nao")


def test_an_imu_that_is_fitted_upside_down_still_tells_a_fall(opened):
    messages = plain()
    for t in PACKETS:
        fitted = Rotation.from_euler("ZYX", [t, 1.2 * (t > 0.9), math.pi])
        push = fitted.inv().apply([0, 0, 9.81 + 2 * (0.35 < t < 0.55)])
        fields = {"header": header(EPOCH + t), "orientation": named("xyzw", fitted.as_quat())}
        fields["linear_acceleration"] = named("xyz", push)
        messages.append(("/imu/data", "sensor_msgs/Imu", EPOCH + t, fields))
    sensors = opened(messages).log.sensors
    assert sensors["tilt"] == pytest.approx(1.2 * (FRAMES > 0.85), abs=1e-6)
    assert sensors["lift"].sum() * 0.1 == pytest.approx(0.4, abs=0.01)


def restamped(message, stamp):
    return *message[:3], message[3] | {"header": header(stamp)}


@pytest.mark.parametrize("stamp", [0, EPOCH - 5, EPOCH + 1.5, EPOCH + 1e8])
@pytest.mark.parametrize("index", [0, 30, 59, 64])
def test_one_wild_stamp_is_left_out(opened, index, stamp):
    messages = plain()
    messages[index] = restamped(messages[index], stamp)
    run = opened(messages)
    assert run.log.odometry[:, 0] == pytest.approx(0.2 * (run.log.times - EPOCH), abs=1e-5)
    assert [f"message {index % 60 + 1}: the stamp" in note for note in run.notes] == [True]


def test_odometry_that_restarts_or_is_empty_between_frames_is_bridged(opened):
    messages = [odometry(EPOCH + t, (0.2 * t + (3 if t < 0.51 else -0.1), 0, 0)) for t in PACKETS]
    messages[10] = (*messages[10][:3], {"header": messages[10][3]["header"]})
    run = opened(messages + plain()[60:])
    assert run.log.odometry[:, 0] == pytest.approx(3 + 0.2 * (FRAMES + 0.05), abs=1e-4)
    assert run.log.reported[-1, 0] == pytest.approx(0.11, abs=1e-4)
    assert ["message 11: odometry is empty" in run.notes[0], "jumped" in run.notes[1]] == [True] * 2


def test_travel_while_odometry_is_silent_counts_as_doubtful(opened):
    messages = [message for n, message in enumerate(plain()) if not 20 < n < 40]
    assert np.flatnonzero(opened(messages).log.sensors["slip"]).tolist() == [3, 4, 5, 6, 7]


def test_a_tracker_on_another_clock_is_lined_up(opened):
    truth = [restamped(true_pose(EPOCH + t, (t, 1, 0)), 500 + t) for t in PACKETS]
    run = opened(plain() + truth)
    assert run.log.truth[:, 0] == pytest.approx(FRAMES + 0.05, abs=0.01)
    assert "/mocap/pose, message 1: its clock" in run.notes[0]


@pytest.mark.parametrize(
    ("messages", "words"),
    [
        (plain()[60:], "has no odometry.*Its topics are /camera"),
        ([odometry(EPOCH + t, (200 * t, 1, 0)) for t in PACKETS], "/odom, message .* in metres"),
        ([odometry(1000 * t, driven(t)) for t in PACKETS], "/odom, message 2: .* in seconds"),
        (
            [restamped(m, EPOCH + n / 50 - 9 * (n > 30)) for n, m in enumerate(plain()[:60])],
            "set by",
        ),
        ([*plain()[:60], *(jpeg(EPOCH + 60 + t, b"") for t in FRAMES)], "0 frames have odometry"),
    ],
)
def test_what_cannot_be_bridged_is_refused_with_its_cause(opened, messages, words):
    with pytest.raises(InputError, match=f"run.bag.*{words}"):
        opened(messages)


def test_a_bad_image_is_named_by_its_topic_and_number(blackout, tmp_path):
    write_bag(tmp_path / "run.bag", in_order(plain()))
    status, _, error = blackout("replay", "run.bag")
    assert (status, "image_raw/compressed, message 1: not an image" in error) == (2, True)
