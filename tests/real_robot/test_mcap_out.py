"""`--mcap`, as two other libraries read it, and as `replay` does."""

import json
import math
from collections import defaultdict

import numpy as np
import pytest
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from real_robot.bag_writing import columns_of, types_of
from rosbags.highlevel import AnyReader
from scipy.spatial.transform import Rotation

from blackout_gym.real_robot.logs.run import Choices, open_run


def messages_in(path):
    found = defaultdict(list)
    with path.open("rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        for _, channel, _, message in reader.iter_decoded_messages():
            found[channel.topic].append(message)
    return found


def as_pose(pose):
    return pose.position.x, pose.position.y, 2 * math.atan2(pose.orientation.z, pose.orientation.w)


def test_a_run_is_written_for_ros_tools_and_replays_as_it_ran(blackout, replay, tmp_path):
    world = ("tracking", "--robot", "nao", "--field", "spl", "--set", "time_limit=0.5")
    outputs = ("--mcap", "run.mcap", "--record", "--out", "ran", "--json")
    status, output, error = blackout("run", *world, "--trials", 2, *outputs)
    assert status == 0, error
    trial, logged = json.loads(output)["trials"][1], columns_of(tmp_path / "ran/recordings/seed-1")
    found = messages_in(tmp_path / "run-2.mcap")
    for topic in ("/camera/image_raw/compressed", "/lower_camera/camera_info", "/detections"):
        assert len(found[topic]) == len(logged["frame"])
    truth, belief = as_pose(found["/truth"][-1].pose), as_pose(found["/belief"][-1].pose.pose)
    assert truth[:2] == pytest.approx((logged["true_x"][-1], logged["true_y"][-1]))
    assert math.dist(belief[:2], truth[:2]) < 0.2
    assert math.dist(as_pose(found["/particles"][-1].poses[0])[:2], truth[:2]) < 0.2

    # From the map through /tf to the camera, whose z is ahead, and which is 0.52 m high.
    links = {t.child_frame_id: t for message in found["/tf"][-2:] for t in message.transforms}
    frame, place, way = "camera_optical_frame", np.zeros(3), np.array([0.0, 0.0, 1.0])
    while link := links.get(frame):
        at, q = link.transform.translation, link.transform.rotation
        turn, frame = Rotation.from_quat([q.x, q.y, q.z, q.w]), link.header.frame_id
        place, way = turn.apply(place) + np.array([at.x, at.y, at.z]), turn.apply(way)
    assert (frame, place) == ("map", pytest.approx([*belief[:2], 0.5], abs=0.12))
    gaze = math.atan2(way[1], way[0]) - belief[2] - logged["pan"][-1]
    assert math.remainder(gaze, math.tau) == pytest.approx(0, abs=0.05)

    with AnyReader([tmp_path / "run-2.mcap"]) as reader:
        for each in reader.connections:
            assert reader.typestore.hash_rihs01(each.msgtype) == types_of(2).hash_rihs01(
                each.msgtype
            )
    sensors = open_run(tmp_path / "run-2.mcap", Choices()).log.sensors
    for key in ("pan", "head_tilt", "pitch", "roll", "slip"):
        assert sensors[key] == pytest.approx(logged[key], abs=1e-6)
    results = replay("run-2.mcap", "--mcap", "again.mcap")
    assert (results["robot"], results["seed"], results["camera"]) == ("nao", 1, "rendered")
    assert results["rmse_m"] == pytest.approx(trial["rmse_m"], abs=0.01)
    again = messages_in(tmp_path / "again.mcap")
    assert as_pose(again["/belief"][-1].pose.pose)[:2] == pytest.approx(results["final_pose"][:2])


@pytest.mark.parametrize(
    ("options", "words"),
    [(["old.mcap"], "exists already"), (["a.bag"], ".mcap"), (["a.mcap", "--workers", 2], "here")],
)
def test_mcap_is_refused_before_anything_is_played(blackout, tmp_path, options, words):
    (tmp_path / "old.mcap").write_text("kept")
    status, _, error = blackout("run", "tracking", "--mcap", *options)
    assert (status, words in error, (tmp_path / "old.mcap").read_text()) == (2, True, "kept")
