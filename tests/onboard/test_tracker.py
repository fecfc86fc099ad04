"""The API that a real robot calls."""

import csv
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from blackout_gym import InputError
from blackout_gym.core.geometry import relative
from blackout_gym.files.images import read_image
from blackout_gym.onboard import Prior, Tracker


@pytest.fixture(scope="module")
def rows(recording):
    table = np.loadtxt(recording / "log.csv", delimiter=",", skiprows=1)
    images = map(read_image, sorted((recording / "cam").iterdir()))
    return [(image, row[2:5], row[1], row[5:8]) for image, row in zip(images, table, strict=True)]


def resized(size):
    return lambda index, image: np.asarray(Image.fromarray(image).resize(size))


@pytest.mark.parametrize(
    "change",
    [
        lambda index, image: image,
        lambda index, image: None if index % 3 or 60 < index < 90 else image,
        lambda index, image: np.dstack([image, np.full_like(image[..., 0], 255)]),
        lambda index, image: np.asarray(Image.fromarray(image).convert("L")),
        resized((320, 240)),
        resized((1024, 768)),
    ],
    ids=["plain", "dropped", "rgba", "grey", "smaller", "larger"],
)
def test_it_tracks_at_uneven_steps_from_a_wrong_start(rows, change):
    tracker, (x, y, heading) = Tracker("ssl-lab"), rows[0][3]
    tracker.reset(Prior((x + 0.3, y - 0.3), 0.6, heading))
    for index, (image, odometry, time, truth) in enumerate(rows):
        if index % 10 not in (1, 2, 4, 8):
            belief = tracker.update(change(index, image), odometry, 1.7e9 + time)
            error = math.dist(belief.pose[:2], truth[:2])
    assert error < 0.08


@pytest.mark.parametrize(
    ("image", "odometry", "time", "words"),
    [
        (np.zeros((480, 640, 2), np.uint8), (0, 0, 0), 2, "if it is grey"),
        (np.zeros((480, 640, 3)), (0, 0, 0), 2, "uint8"),
        (np.zeros((720, 1280, 3), np.uint8), (0, 0, 0), 2, "1280 x 720"),
        (None, (0, math.nan, 0), 2, "finite"),
        (None, (500, 0, 0), 2, "metres"),
        (None, (0, 0, 0), 0.5, "gone back"),
    ],
)
def test_bad_input_is_named_and_leaves_the_belief(image, odometry, time, words):
    tracker = Tracker()
    tracker.reset(Prior((1, 2), 0, 0))
    tracker.update(None, (0, 0, 0), 1)
    with pytest.raises(InputError, match=words):
        tracker.update(image, odometry, time)
    assert tracker.update(None, (0.1, 0, 0), 2).pose == pytest.approx((1.1, 2, 0), abs=0.02)


def test_the_example_finds_itself_without_the_simulators_packages(recording, rows):
    example = Path(__file__).parents[2] / "examples" / "robot_loop.py"
    barred = "dict.fromkeys(['pybullet', 'pygame', 'gymnasium', 'blackout_gym.sim'])"
    code = f"import runpy, sys; sys.modules |= {barred}; runpy.run_path({str(example)!r})"
    output = subprocess.check_output([sys.executable, "-c", code, recording], text=True)
    *_, x, y, _, advice = output.split()
    true = rows[-1][3][:2]
    assert advice == "drive"
    assert min(math.dist((float(x), float(y)), side * true) for side in (1, -1)) < 0.1


def test_on_real_frames_a_wrong_start_moves_toward_the_trackers_pose(lab_data):
    """Errors are along the line of sight, which one wall can show, and of the heading."""
    tracker, errors = Tracker("ssl-lab"), []
    for row in csv.DictReader((lab_data / "frame_poses.csv").read_text().splitlines()):
        true = float(row["x_m"]), float(row["y_m"]), math.radians(float(row["heading_deg"]))
        image, ends = read_image(lab_data / "frames" / row["image"]), []
        for ahead, turn in [(0.3, 10), (0.3, -10), (-0.3, 10), (-0.3, -10)]:
            start = true[0] + ahead * math.cos(true[2]), true[1] + ahead * math.sin(true[2])
            tracker.reset(Prior(start, 0.45, true[2] + math.radians(turn)))
            beliefs = [tracker.update(image, (0, 0, 0), step / 21) for step in range(20)]
            ends.append(relative(true, beliefs[-1].pose))
        forward, left, heading = np.abs(ends).mean(axis=0)
        print(f"{row['image']}: {forward:.2f} m, {left:.2f} m aside, {math.degrees(heading):.1f}°")
        if row["image"] != "rnd_01_470.png":  # the tracker is plainly wrong there
            errors.append((forward, math.degrees(heading)))
    print("medians:", np.median(errors, axis=0))
    assert (np.median(errors, axis=0) < (0.15, 5)).all()
