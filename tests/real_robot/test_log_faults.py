"""A real robot's faults in a table: each is bridged and noted, or refused with its cause."""

import json
import math
import shutil

import numpy as np
import pytest
from real_robot.bag_writing import columns_of

from blackout_gym import InputError
from blackout_gym.real_robot.logs.run import Choices, open_run

LAYOUT = """
format: 1
odometry: {x: odometry_x, y: odometry_y, heading: odometry_heading}
truth: {x: true_x, y: true_y, heading: true_heading}
time: {column: time_s%s}
frame: frame
"""
ODOMETRY = ("odometry_x", "odometry_y", "odometry_heading")
TRUTH = ("true_x", "true_y", "true_heading")


@pytest.fixture
def columns(recording):
    return columns_of(recording)


@pytest.fixture
def saved(tmp_path, recording):
    def save(columns, time="", units=None):
        lines = [",".join(columns)]
        lines += [",".join(units.get(key, "") for key in columns)] if units else []
        lines += [",".join(map(repr, row)) for row in np.transpose([*columns.values()]).tolist()]
        (tmp_path / "log.csv").write_text("\n".join(lines))
        (tmp_path / "columns.yaml").write_text(LAYOUT % time)
        return tmp_path / "log.csv", "--columns", "columns.yaml", "--frames", recording / "cam"

    return save


@pytest.fixture
def opened(saved, tmp_path):
    def open_it(columns, time="", units=None):
        return open_run(saved(columns, time, units)[0], Choices(columns=tmp_path / "columns.yaml"))

    return open_it


def restart(columns, row):
    x, y, heading = (columns[key][row:] for key in ODOMETRY)
    way = (x - x[0] + 1j * (y - y[0])) * np.exp(-1j * heading[0])
    x[:], y[:], heading[:] = way.real, way.imag, heading - heading[0]


def put(columns, keys, row, value):
    for key in keys:
        columns[key][row] = value


FAULTS = {
    "restart": (lambda c: restart(c, 90), "line 92: Odometry jumped"),
    "zeros": (lambda c: put(c, ODOMETRY, 90, 0), "line 92: Odometry jumped"),
    "empty": (lambda c: put(c, ODOMETRY, 90, math.nan), "line 92: odometry is empty"),
    "garbage": (lambda c: put(c, ODOMETRY, 90, 3e38), "line 92: odometry cannot be right"),
    "time ahead": (lambda c: put(c, ["time_s"], 90, 1e9), "line 92: the time 1000000000 is wild"),
    "time a bit ahead": (lambda c: put(c, ["time_s"], 90, 3.2), "line 92: the time 3.2 is wild"),
    "time behind": (lambda c: put(c, ["time_s"], 90, 0), "line 92: the time 0 is wild"),
    "first time": (lambda c: put(c, ["time_s"], 0, -1e9), "line 2: the time"),
    "last time": (lambda c: put(c, ["time_s"], -1, 1e9), "line 182: the time"),
    "clock": (lambda c: np.subtract.at(c["time_s"], slice(90, None), 60), "line 92: the clock"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_bridged_and_noted(opened, columns, fault):
    clean, (spoil, words) = opened(columns), FAULTS[fault]
    spoil(columns)
    run = opened(columns)
    assert (clean.notes, words in run.notes[0]) == ([], True)
    np.testing.assert_allclose(run.log.times, clean.log.times, atol=1e-6)
    np.testing.assert_allclose(run.log.odometry, clean.log.odometry, atol=0.03)


def test_a_log_with_all_faults_at_once_replays_well(replay, saved, columns):
    restart(columns, 60)
    put(columns, ODOMETRY, 100, 0)
    put(columns, ["time_s"], 120, 1e9)
    put(columns, TRUTH, slice(0, 5), -9)  # it is carried in
    results = replay(*saved(columns), f"--start={columns['true_x'][5]},{columns['true_y'][5]}")
    assert results["final_pose"][:2] == pytest.approx([columns[k][-1] for k in TRUTH[:2]], abs=0.08)
    assert (results["rows_with_truth"], len(results["notes"])) == (176, 5)


def test_late_frames_count_for_when_they_were_taken(replay, saved, columns, recording, tmp_path):
    times = columns["time_s"]
    columns["frame"], columns["taken"] = columns["frame"] - 6, times - 0.25
    columns["frame"][100], columns["taken"][100] = 70, times[70] - 0.05  # after newer ones
    shutil.copytree(recording, tmp_path, dirs_exist_ok=True)  # for what it was told at the start
    results = replay(*saved(columns, ", captured: taken"))
    assert results["rmse_m"] < 0.06
    assert abs(results["extra_latency_s"]) < 0.03
    assert "line 102: A frame that is 1.05 s old" in results["notes"][-1]


@pytest.mark.parametrize(
    ("keys", "factor", "has_truth", "words"),
    [
        (["time_s"], 1e3, False, "Is the time in seconds"),
        (["time_s"], 1e-3, False, "Is the time in seconds"),
        (ODOMETRY[:2], 1e3, False, "Is it in metres"),
        (ODOMETRY[:2], 1e2, False, "Is it in metres"),
        (ODOMETRY[:2], 1e-3, True, "odometry travels 0.001"),
        (ODOMETRY[2:], 180 / math.pi, False, "as if in degrees"),
        (ODOMETRY[2:], math.pi / 180, True, "odometry turns 0.01"),
        (TRUTH[:2], 1e3, True, "Is it in metres"),
        (TRUTH[:2], 1e-2, True, "odometry travels 1.. times"),
        (TRUTH[2:], 180 / math.pi, True, "as if in degrees"),
    ],
)
def test_a_wrong_unit_is_refused(opened, columns, keys, factor, has_truth, words):
    columns |= {key: factor * columns[key] for key in keys}
    put(columns, () if has_truth else TRUTH, slice(None), math.nan)
    with pytest.raises(InputError, match=f"log.csv.*{words}"):
        opened(columns)


def test_a_row_of_units_is_followed_unless_the_columns_file_says_otherwise(opened, columns):
    clean = opened(columns).log
    units = {"time_s": "[ms]", "odometry_x": "mm", "odometry_y": "(cm)", "true_heading": "Degrees"}
    for key, factor in zip(units, (1e3, 1e3, 1e2, 180 / math.pi), strict=True):
        columns[key] *= factor
    log = opened(columns, units=units | {"frame": "-"}).log
    for name in ("times", "odometry", "truth"):
        np.testing.assert_allclose(getattr(log, name), getattr(clean, name), atol=1e-9)
    with pytest.raises(InputError, match=r"'ms' under 'time_s', but the --columns file says s\."):
        opened(columns, ", unit: s", units)
    with pytest.raises(InputError, match="'ft' under 'true_x', which should be one of m, cm, mm"):
        opened(columns, units=units | {"true_x": "ft"})


def test_a_recording_that_starts_off_the_field_is_named(blackout, recording, tmp_path):
    shutil.copytree(recording, tmp_path / "run", ignore=shutil.ignore_patterns("cam"))
    manifest = json.loads((recording / "recording.json").read_text())
    manifest["prior"]["position"] = [15, -8]
    (tmp_path / "run" / "recording.json").write_text(json.dumps(manifest))
    status, _, error = blackout("replay", "run")
    assert (status, "log.csv, at the start" in error, "off 'ssl-lab'" in error) == (2, True, True)


def test_a_name_that_is_doubled_over_one_column_shifts_none(tmp_path):
    """As in the navigation dataset's run rnd_02."""
    poses = [f"{who} {axis}" for who in ("ODOMETRY", "POSITION") for axis in ("X", "Y", "THETA")]
    lines = [",".join(["FRAME_NR", "ROBOT_ID", *poses, "Y_MAX", "Y_MAX", "TIMESTAMP"])]
    lines += [f"{36 + n},0,{n / 50},0,0,{0.5 + n / 50},-1,0,88,{2 + n / 20}" for n in range(30)]
    (tmp_path / "processed.csv").write_text("\n".join(lines))
    log = open_run(tmp_path / "processed.csv", Choices()).log
    assert log.times == pytest.approx(2 + 0.05 * np.arange(30))
