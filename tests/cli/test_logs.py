"""Recordings, other teams' logs and their frames, through `blackout replay`."""

import json
import math
import shutil

import numpy as np
import pytest
from evo.core import metrics
from evo.tools.file_interface import read_tum_trajectory_file
from PIL import Image

from blackout_gym.fields.spec import FIELDS

DATASET = (
    "FRAME_NR,ROBOT_ID,ODOMETRY X,ODOMETRY Y,ODOMETRY THETA,POSITION X,POSITION Y,POSITION THETA,"
    "SPEED X,SPEED Y,SPEED W,HAS GOAL,X_MIN,X_MAX,Y_MIN,Y_MAX,TIMESTAMP"
)
MAPPING = """
format: 1
odometry: {x: ox, y: oy, heading: oa, length_unit: mm, angle_unit: %s}
truth: {x: tx, y: ty, heading: ta, length_unit: cm}
time: {column: t, unit: ms}
"""


@pytest.fixture(scope="module")
def table(recording):
    return np.loadtxt(recording / "log.csv", delimiter=",", skiprows=1)


@pytest.fixture
def dataset(recording, table, tmp_path):
    """In the navigation dataset's layout, with odometry from an origin of its own."""
    folder = tmp_path / "rnd_01"
    shutil.copytree(recording / "cam", folder / "cam")
    (folder / "logs").mkdir()
    place = (table[:, 2] + 1j * table[:, 3] - complex(*table[0, 2:4])) * np.exp(-1j * table[0, 4])
    rows = [
        [
            int(row[0]),
            0,
            at.real,
            at.imag,
            row[4] - table[0, 4],
            *row[5:8],
            0,
            0,
            0,
            False,
            0,
            0,
            0,
            0,
            1670000000.0 + row[1],
        ]
        for row, at in zip(table, place, strict=True)
    ]
    lines = [DATASET, *(",".join(map(str, row)) for row in rows)]
    (folder / "logs" / "processed.csv").write_text("\n".join(lines))
    return folder


def evo_rmse(folder, relation=metrics.PoseRelation.translation_part):
    ape = metrics.APE(relation)
    ape.process_data([read_tum_trajectory_file(folder / f"{n}.tum") for n in ("truth", "estimate")])
    return ape.get_statistic(metrics.StatisticsType.rmse)


def test_a_lossless_recording_replays_as_it_ran_and_evo_agrees(blackout, replay, tmp_path):
    arguments = ("tracking", "--trials", 1, "--set", "time_limit=2", "--lossless", "--json")
    (trial,) = json.loads(blackout("run", *arguments, "--out", "ran")[1])["trials"]
    replayed = replay("ran", "--out", "again")
    assert replayed["rmse_m"] == pytest.approx(trial["rmse_m"], abs=0.005)
    assert replayed["odometry_rmse_m"] == pytest.approx(trial["odometry_rmse_m"])
    for folder, rmse in (("ran", trial["rmse_m"]), ("again", replayed["rmse_m"])):
        (path,) = (tmp_path / folder).glob("**/truth.tum")
        assert evo_rmse(path.parent) == pytest.approx(rmse, abs=1e-5)
        assert evo_rmse(path.parent, metrics.PoseRelation.rotation_angle_deg) < 3


def test_the_navigation_dataset_is_read_as_it_is_with_frames_missing(replay, dataset, recording):
    for path in sorted((dataset / "cam").iterdir())[5::10]:
        path.unlink()
    results = replay(dataset)
    assert (results["camera"], results["missing_frames"]) == ("real", 18)
    assert results["odometry_rmse_m"] == pytest.approx(replay(recording)["odometry_rmse_m"])
    assert results["recovery_s"] < 3


def test_ground_truth_is_optional(replay, dataset, table):
    log = dataset / "logs" / "processed.csv"
    log.write_text(log.read_text().replace("POSITION", "UNUSED"))
    results = replay(log, f"--start={table[0, 5]},{table[0, 6]}")
    assert results["rmse_m"] is None
    assert results["final_pose"][:2] == pytest.approx(table[-1, 5:7], abs=0.08)


def test_a_grey_frame_is_taken(replay, dataset):
    path = dataset / "cam" / "000003.jpg"
    Image.open(path).convert("L").save(path)
    assert replay(dataset, "--localizer", "odometry")["missing_frames"] == 0


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:2000]), "000003.jpg"),
        (lambda path: Image.new("RGB", (640, 360), "green").save(path), "640 x 360"),
    ],
)
def test_a_bad_frame_is_named(blackout, dataset, spoil, words):
    spoil(dataset / "cam" / "000003.jpg")
    status, _, error = blackout("replay", dataset)
    assert (status, "000003.jpg" in error, words in error) == (2, True, True)


@pytest.fixture
def mapped(table, recording, tmp_path):
    """As a German spreadsheet saves it, with a gap in the truth."""
    rows = table[:, 1:8] * (1e3, 1e3, 1e3, 180 / np.pi, 100, 100, 1)
    cells = [[f"{value:.6f}".replace(".", ",") for value in row] for row in rows]
    for row in cells[40:60]:
        row[4:] = [""] * 3
    lines = ["Lauf 3", "T;OX;OY;OA;TX;TY;TA", "", *map(";".join, cells)]
    (tmp_path / "log.csv").write_text("\r\n".join(lines), "utf-16")
    return "log.csv", "--columns", "columns.yaml", "--frames", recording / "cam"


def test_a_mapping_with_units_gives_the_clean_logs_result(replay, mapped, recording, tmp_path):
    (tmp_path / "columns.yaml").write_text(MAPPING % "deg")
    start = "--start=2,0"  # so near the centre that either half may win
    results, clean = replay(*mapped, start), replay(recording, start)
    assert results["rows_with_truth"] == clean["rows_with_truth"] - 20
    (x, y, _), centre = results["final_pose"], FIELDS.load("ssl-lab").line_bounds
    either = (x, y), (centre.x_min + centre.x_max - x, -y)
    assert min(math.dist(place, clean["final_pose"][:2]) for place in either) < 0.05


def test_degrees_given_for_radians_are_noticed(blackout, mapped, tmp_path):
    (tmp_path / "columns.yaml").write_text(MAPPING % "rad")
    status, _, error = blackout("replay", *mapped)
    assert (status, "log.csv, line" in error, "degrees" in error) == (2, True, True)


def test_a_newer_recording_is_refused(blackout, tmp_path):
    (tmp_path / "recording.json").write_text('{"format": 2}')
    status, _, error = blackout("replay", ".")
    assert (status, "format" in error) == (2, True)
