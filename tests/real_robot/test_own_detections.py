"""A team's own detections, in a bag's soccer_interfaces topics and in a table."""

import math
import sqlite3
from functools import cache

import numpy as np
import pytest
from onboard.team_vision import TILT, View, walk
from real_robot.bag_writing import (
    EPOCH,
    header,
    in_order,
    named,
    odometry,
    transforms,
    true_pose,
    write_bag,
)
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from blackout_gym import InputError
from blackout_gym.real_robot.logs.run import Choices, open_run

SURE, SIDE = (f"soccer_vision_attribute_msgs/{name}" for name in ("Confidence", "Goalpost"))


@cache
def soccer_types():
    """After the .msg files of ros-sports/soccer_interfaces and of vision_msgs."""
    layouts = {
        SURE: ["float32 CONFIDENCE_UNKNOWN=-1", "float32 confidence"],
        SIDE: ["uint8 side", "uint8 team"],
        "vision_msgs/Point2D": ["float64 x", "float64 y"],
        "vision_msgs/Pose2D": ["vision_msgs/Point2D position", "float64 theta"],
        "vision_msgs/BoundingBox2D": ["Pose2D center", "float64 size_x", "float64 size_y"],
        "vision_msgs/BoundingBox3D": ["geometry_msgs/Pose center", "geometry_msgs/Vector3 size"],
    }
    for n, point in ((2, "vision_msgs/Point2D"), (3, "geometry_msgs/Point")):
        box, stamped = f"vision_msgs/BoundingBox{n}D bb", "std_msgs/Header header"
        rays = "float64[] heading_rays" if n == 2 else "geometry_msgs/Vector3[] rays"
        ring = [box, f"{point} center"]
        things = {
            "MarkingEllipse": ring if n == 2 else ["float64 diameter", "geometry_msgs/Pose center"],
            "MarkingIntersection": [f"{point} center", "int32 num_rays", rays],
            "MarkingSegment": [f"{point} start", f"{point} end"],
            "Goalpost": [box, f"{SIDE} attributes"],
            "FieldBoundary": [stamped, f"{point}[] points"],
        }
        own = {name: [*fields, f"{SURE} confidence"] for name, fields in things.items()}
        markings = [f"Marking{k}[] {k.lower()}s" for k in ("Ellipse", "Intersection", "Segment")]
        own |= {
            "MarkingArray": [stamped, *markings],
            "GoalpostArray": [stamped, "Goalpost[] posts"],
        }
        layouts |= {f"soccer_vision_{n}d_msgs/{name}": fields for name, fields in own.items()}
    store, types = get_typestore(Stores.ROS2_JAZZY), {}
    for name, fields in layouts.items():
        types |= get_types_from_msg("\n".join(fields), name.replace("/", "/msg/"))
    store.register(types)
    return store


def published(stamp, seen, frame="base_footprint"):
    n, point = 2 if seen.unit == "px" else 3, lambda values: named("xy", values)
    ring = {"center": point(seen.circle or ())}
    ring = ring if n == 2 else {"diameter": 1.5, "center": {"position": ring["center"]}}
    markings = {
        "ellipses": [ring] * bool(seen.circle),
        "segments": [{"start": point(a), "end": point(b)} for a, b in seen.segments],
        "intersections": [
            {"center": point(place), "num_rays": len(arms), "heading_rays": arms}
            | {"rays": [point((math.cos(arm), math.sin(arm))) for arm in arms]}
            for _, *place, arms in seen.junctions
        ],
    }
    boxes = [
        {"center": {"position": point((a, b - 40 * (n == 2)))}, "size_y": 80}
        for a, b, _ in seen.posts
    ]
    parts = {
        "MarkingArray": markings,
        "GoalpostArray": {"posts": [{"bb": box, "attributes": {"team": 2}} for box in boxes]},
        "FieldBoundary": {"points": list(map(point, seen.boundary))},
    }
    stamped = {"header": header(stamp, frame)}
    return [
        (f"/{seen.unit}/{kind}", f"soccer_vision_{n}d_msgs/{kind}", stamp + 0.1, stamped | fields)
        for kind, fields in parts.items()
    ]


def walked(units, seconds, frame="base_footprint"):
    kinds = ("segments", "junctions", "directions", "circle", "posts", "boundary")
    messages, features, random = [], [], np.random.default_rng(0)
    for time, pose, counted, pan in walk(3, seconds):
        stamp, joints = EPOCH + time, {"name": ["head_pan", "head_tilt"], "position": [pan, TILT]}
        joints["header"] = header(stamp)
        messages += [odometry(stamp, counted), true_pose(stamp, pose)]
        messages += [("/joint_states", "sensor_msgs/JointState", stamp, joints)]
        for unit in units:
            features.append(View(pose, pan, unit, random, 0.02).features(kinds))
            messages += published(stamp, features[-1], frame)
    return messages, features


@pytest.mark.parametrize("has_definitions", [True, False])
@pytest.mark.parametrize("unit", ["px", "m"])
def test_a_bags_detections_are_those_that_were_published(tmp_path, unit, has_definitions):
    messages, features = walked([unit], 3)
    path = write_bag(tmp_path / "run", in_order(messages), store=soccer_types())
    if not has_definitions:  # as ROS 2 Humble leaves it
        database = sqlite3.connect(path / "run.db3")
        database.execute("DROP TABLE message_definitions")
        database.close()
    run, counts = open_run(path, Choices("spl-2009", "nao", range_noise=0.07)), np.zeros(4)
    for row, sent in enumerate(features[:-1]):
        got = run.detections(row)
        assert (got.unit, got.circle, got.range_noise) == (unit, sent.circle, 0.07)
        np.testing.assert_allclose(got.segments, sent.segments)
        np.testing.assert_allclose(got.boundary, sent.boundary)
        for post, (a, b, _) in zip(got.posts, sent.posts, strict=True):
            assert post == (pytest.approx(a), pytest.approx(b), run.field.goal.colours[0])
        for (*place, arms), (*sent_place, sent_arms) in zip(
            got.junctions, sent.junctions, strict=True
        ):
            assert place == sent_place
            assert np.exp(1j * np.array(arms)) == pytest.approx(np.exp(1j * np.array(sent_arms)))
        counts += list(map(len, (got.segments, got.boundary, got.posts, got.junctions)))
    assert counts.all()


def test_a_bag_is_localized_from_either_form_without_images(replay, tmp_path):
    write_bag(tmp_path / "run.mcap", in_order(walked(["px", "m"], 8)[0]), store=soccer_types())
    for options, topic in [
        ([], "/m/MarkingArray"),
        (["--topic", "/px/MarkingArray"], "/px/MarkingArray"),
    ]:
        results = replay("run.mcap", "--field", "spl", "--robot", "nao", *options)
        assert (results["topics"]["markings"], results["camera"]) == (topic, "real")
        assert results["rmse_m"] < min(0.06, 0.7 * results["odometry_rmse_m"])


def test_detections_in_another_frame_go_through_tf(tmp_path):
    messages, features = walked(["m"], 1, "sensor")
    write_bag(tmp_path / "lost.mcap", in_order(messages), store=soccer_types())
    with pytest.raises(InputError, match="is in the frame 'sensor', which /tf does not join"):
        open_run(tmp_path / "lost.mcap", Choices("spl", "nao"))
    messages += [transforms(0, [("base_link", "sensor", (1, 0, 0), (0, 0, 1, 0))], "/tf_static")]
    write_bag(tmp_path / "run.mcap", in_order(messages), store=soccer_types())
    got = open_run(tmp_path / "run.mcap", Choices("spl", "nao")).detections(2)
    assert len(got.segments)
    np.testing.assert_allclose(got.segments, (1, 0) - features[2].segments, atol=1e-9)


@pytest.fixture
def from_table(tmp_path):
    def read(text):
        (tmp_path / "walk-1.csv").write_text(
            "ODOMETRY X,ODOMETRY Y,ODOMETRY THETA,MCL X" + "\n0,0,0" * 3
        )
        (tmp_path / "seen.csv").write_text(text)
        run = open_run(tmp_path / "walk-1.csv", Choices(detections=tmp_path / "seen.csv"))
        return [run.detections(row) for row in range(3)]

    return read


def test_a_table_of_labels_gives_the_detections_of_the_logs_own_folder(from_table):
    rows = ["grid/0.png,post_foot,1,1", "walk/0.png,Post,10,20,30,90", "walk/2.png,line,1,2,3,4"]
    first, second, third = from_table("\n".join(["file,kind,u1,v1,u2,v2", *rows]))
    assert (first.unit, first.posts, second) == ("px", ((20, 90, None),), None)
    assert third.segments.tolist() == [[[1, 2], [3, 4]]]


def test_a_table_on_the_ground_has_directions(from_table):
    seen = from_table("frame;kind;x1;y1;direction\n1;junction_t;2,5;-1;0,5\n1;circle;3;0\n")[1]
    assert (seen.unit, seen.junctions, seen.circle) == ("m", (("T", 2.5, -1, (0.5,)),), (3, 0))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("frame,kind,a,b\n1,circle,1,1", "either u1 and v1"),
        ("frame,kind,u1,v1\n1,cirlce,1,1", "line 2: .* Did you mean 'circle'"),
        ("frame,kind,u1,v1\n1,line,1,1", "line 2: a line needs u1, v1, u2, v2"),
        ("frame,kind,u1,v1\n70,circle,1,1", "numbered 70 to 70"),
        ("file,kind,u1,v1\na/1.png,circle,1,1\nb/1.png,circle,1,1", "It has 'a', 'b'"),
    ],
)
def test_a_bad_table_is_refused(from_table, text, words):
    with pytest.raises(InputError, match=f"seen.csv.*{words}"):
        from_table(text)
