"""A team's own detections, in place of images."""

import csv
import math
from collections import defaultdict

import numpy as np
import pytest
from onboard.team_vision import TILT, View, follow

from blackout_gym import InputError
from blackout_gym.onboard import Features, Prior, Tracker
from blackout_gym.robots.spec import ROBOTS


@pytest.fixture(scope="module")
def tracker():
    return Tracker("spl", "nao")


def seen(tracker, features, head=(0, 0)):
    tracker.reset()
    tracker.update(None, (0, 0, 0), 0, detections=features, head=head)
    return tracker.detections


@pytest.mark.parametrize(
    ("kinds", "unit", "limit"),
    [
        ("line_points", "px", 0.1),
        ("segments", "m", 0.1),
        ("junctions", "px", 0.1),
        ("junctions directions", "m", 0.1),
        ("posts", "px", 0.2),
        ("boundary", "m", 0.3),
    ],
)
def test_a_few_kinds_find_a_lost_robot(tracker, kinds, unit, limit):
    errors = follow(tracker, kinds.split(), unit, 0, lambda pose: Prior())[:, 1]
    assert errors[-50:].mean() < limit


@pytest.mark.parametrize("kind", ["circle", "penalty_marks"])
def test_one_spot_holds_odometrys_drift_but_makes_no_lost_robot_sure(kind):
    tracker = Tracker("spl", ROBOTS.load("nao", {"noise.rolling_loss": 0}))

    def placed(pose):
        return Prior(tuple(pose[:2]), 0.05, pose[2])

    blind, seeing = (follow(tracker, kinds, "px", 1, placed)[:, 0] for kinds in ([], [kind]))
    assert seeing.mean() < 0.6 * blind.mean()
    lost = follow(tracker, [kind], "px", 1, lambda pose: Prior(), 10)
    assert lost[:, 2].max() < 0.9


def test_junctions_alone_mend_a_wrong_start(tracker):
    def wrong(pose):
        return Prior((pose[0] + 1, pose[1] - 1), 0.1, pose[2] + 1)

    _, error, confidence = follow(tracker, ["junctions"], "px", 0, wrong, 10)[-1]
    assert error < 0.1
    assert confidence > 0.9


def stare(tracker, prior, features):
    tracker.reset(prior)
    return [tracker.update(None, (0, 0, 0), n / 10, detections=features) for n in range(20)][-1]


def test_a_junctions_direction_tells_the_heading(tracker):
    """The prior is the true pose, (1.35, 2, 0), swung round the penalty area's corner."""
    prior = Prior((2.85 - 1.5 * math.cos(0.15), 2 - 1.5 * math.sin(0.15)), 0.29, 0.15)
    plain, directed = (
        stare(tracker, prior, Features("m", junctions=[("L", 1.5, 0, direction)])).pose[2]
        for direction in (None, -math.pi / 4)
    )
    assert plain == pytest.approx(0.15, abs=0.01)
    assert abs(directed) < 0.09


def test_the_circle_and_a_penalty_mark_together_find_a_lost_robot(tracker):
    belief = stare(tracker, Prior(half=-1), Features("m", circle=(1, 1), penalty_marks=[(4.2, 1)]))
    assert belief.pose == pytest.approx((-1, -1, 0), abs=0.05)


def test_junctions_kinds_tell_like_places_apart(tracker):
    """Two that are 1.5 m apart are the circle's crossings, or nothing that the field has."""
    crossings, corners = (
        stare(tracker, Prior(), Features("m", junctions=[(kind, 1, 0.75), (kind, 1, -0.75)]))
        for kind in "XL"
    )
    assert abs(np.array(crossings.pose[:2])) == pytest.approx((1, 0), abs=0.05)
    assert crossings.confidence_up_to_mirror > 0.7 > 0.3 > corners.confidence_up_to_mirror


def test_the_real_walk_is_tracked_from_its_authors_labels_alone(halls):
    lab, labels = halls / "yellow-goals", defaultdict(lambda: {"junctions": [], "posts": []})
    for row in csv.DictReader((halls / "labels.csv").read_text().splitlines()):
        if row["file"].startswith("yellow-goals/walk/"):
            found, pixel = labels[int(row["file"][-10:-4])], (float(row["u1"]), float(row["v1"]))
            if row["kind"] == "post_foot":
                found["posts"].append(pixel)
            else:
                found["junctions"].append((row["kind"][-1], *pixel))
    tracker, errors = Tracker(lab / "field.yaml", lab / "robot.yaml"), []
    tracker.reset(Prior(half=-1))
    for n, x, y, heading, *true in np.loadtxt(lab / "walk-drifting.csv", delimiter=",", skiprows=1):
        features = Features("px", **labels[n])
        belief = tracker.update(None, (x, y, math.radians(heading)), n, detections=features)
        errors.append(math.dist(belief.pose[:2], true[:2]))
    rmse = np.sqrt(np.mean(np.square(errors)))
    print(f"RMSE {rmse:.3f} m")
    assert rmse <= 0.20


@pytest.mark.parametrize("shrink", [1, 2])
def test_pixels_land_where_the_things_are(tracker, shrink):
    view = View(np.zeros(3), 0.5, "px", np.random.default_rng(0), 0)
    view.pitch_error = 0

    def pixel(*point):
        return (view.pixels(np.array(point, float))[0] + 0.5) / shrink - 0.5

    def arm(angle):
        du, dv = pixel(2 + 0.01 * math.cos(angle), 1 + 0.01 * math.sin(angle)) - pixel(2, 1)
        return math.atan2(dv, du)

    features = Features(
        "px",
        line_points=[pixel(1.5, 0.5)],
        posts=[pixel(3, 2)],
        junctions=[
            ("l", *pixel(2, 1), [arm(0.2), arm(0.2 + math.pi / 2)]),
            ("T", *pixel(2, 1), arm(-2)),
        ],
        robots=[pixel(2, 1)],
        image_size=(640 // shrink, 480 // shrink),
    )
    found = seen(tracker, features, (0.5, TILT))
    assert found.lines[["x", "y"]].tolist() == [pytest.approx((1.5, 0.5), abs=0.002)]
    assert found.posts[["x", "y"]].tolist() == [pytest.approx((3, 2), abs=0.005)]
    assert math.hypot(*found.robots[["x", "y"]][0]) == pytest.approx(5**0.5 + 0.135, abs=0.01)
    assert [each.kind for each in found.junctions] == ["L", "T"]
    assert [each[1:] for each in found.junctions] == [
        pytest.approx((2, 1, 0.2 + math.pi / 4), abs=0.02),
        pytest.approx((2, 1, -2), abs=0.02),
    ]


def test_the_lower_cameras_pixels_and_ground_points_come_together(tracker):
    lower = Features("px", line_points=[(159.5, 119.5)], camera=1)
    found = seen(tracker, [lower, Features("m", line_points=[(-1, 2)], ball=(1, 0.5))])
    ahead = 0.051 + 0.477 / math.tan(math.radians(39.7))
    assert np.array(found.lines[["x", "y"]].tolist()) == pytest.approx(
        np.array([(ahead, 0), (-1, 2)]), abs=0.001
    )
    assert (found.ball["x"], found.ball["y"]) == pytest.approx((1, 0.5))


def test_the_range_noise_is_the_teams_to_set(tracker):
    found = seen(tracker, Features("m", line_points=[(2, 0)], range_noise=0.3))
    assert found.lines["range_deviation"] == pytest.approx([0.3 * 2], rel=0.1)


def test_an_outline_along_the_images_rim_is_no_boundary_and_the_sky_is_no_line(tracker):
    rim = Features("px", boundary=[(0, 479), (0, 0), (639, 0), (639, 479)])
    assert len(seen(tracker, rim, (0, 0.5)).boundary) == 0
    assert len(seen(tracker, Features("px", line_points=[(300, 5)])).lines) == 0


def test_more_than_fits_is_thinned_out_evenly(tracker):
    many = np.linspace((1, -1), (1, 1), 5000)
    found = seen(tracker, Features("m", line_points=many, boundary=many, posts=many, robots=many))
    for points in (found.lines, found.boundary):
        assert points["y"].min() < -0.9 < 0.9 < points["y"].max()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Features("mm"), "'px' or 'm'"),
        (lambda: Features("m", line_points=[(1, math.nan)]), "line_points.*finite"),
        (lambda: Features("m", line_points=(1, 2)), "line_points"),
        (lambda: Features("m", segments=[(1, 2)]), "pairs of points"),
        (lambda: Features("m", junctions=[("Y", 1, 2)]), "'L', 'T' or 'X'"),
        (lambda: Features("m", junctions=[("T", 1, 2, 90)]), "radians"),
        (lambda: Features("m", junctions=[("T", 1, 2, [0, 1])]), "arms.*3 finite"),
        (lambda: Features("m", posts=[(1, 2, "red")]), "'yellow' or 'blue'"),
        (lambda: Features("m", range_noise=5), "share"),
        (lambda: Features("m", line_points=[(1500, 200)] * 3), "in metres"),
        (lambda: Features("px", line_points=[(1500, 900)] * 3), "image_size"),
        (lambda: {"posts": []}, "a Features"),
    ],
)
def test_bad_features_are_named(tracker, make, words):
    with pytest.raises(InputError, match=words):
        seen(tracker, make())
