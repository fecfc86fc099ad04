"""SSL game logs: reading them, and lining their clock up with a robot's."""

import gzip
import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from real_robot.bag_writing import EPOCH, columns_of, poses_at
from real_robot.game_writing import game_log, geometry, packet, record, robot

from blackout_gym import InputError
from blackout_gym.real_robot.game_log.reading import Player, read_sightings
from blackout_gym.real_robot.game_log.track import Track
from blackout_gym.real_robot.logs.run import Choices, open_run

BLUE_3, FRAME = Player("blue", 3), 1 / 30
POSES = st.tuples(st.floats(-6, 6), st.floats(-4, 4), st.floats(-3.14, 3.14))
TEAM = st.dictionaries(st.sampled_from([0, 3, 15, 200]), POSES, max_size=3)
PACKETS = st.lists(st.tuples(st.sampled_from([0, 1, 130]), TEAM, TEAM), max_size=6)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("games") / "game.log"


def standing(count):
    return [record(n / 60, packet(n / 60, blue=[robot(3, (1, 2, 0))])) for n in range(count)]


@given(PACKETS, st.booleans())
def test_what_protobuf_wrote_is_read(path, packets, is_packed):
    records, expected = [record(0, geometry()), record(0, b"referee", 3)], {}
    for n, (camera, blue, yellow) in enumerate([(0, {3: (1, 2, 3)}, {}), *packets]):
        teams = {"blue": blue, "yellow": yellow}
        listed = {team: [robot(*each) for each in own.items()] for team, own in teams.items()}
        records.append(record(n + 0.5, packet(EPOCH + n, camera, **listed)))
        if 3 in blue:
            expected.setdefault(camera, []).append([EPOCH + n, n + 0.5, *blue[3]])
    data = game_log([*records, record(0, b"INDEXED", 6)])
    path.write_bytes(gzip.compress(data) if is_packed else data)
    cameras, notes = read_sightings(path, BLUE_3)
    assert (cameras.keys(), notes) == (expected.keys(), [])
    for camera, rows in expected.items():
        np.testing.assert_allclose(cameras[camera], rows, rtol=0, atol=1e-5)


@given(st.integers(1, 7), st.integers(1, 60))
def test_a_log_that_was_cut_off_gives_its_whole_records(path, whole, more):
    path.write_bytes(game_log(standing(whole)) + standing(8)[whole][:more])
    cameras, (note,) = read_sightings(path, BLUE_3)
    assert (len(cameras[0]), f"record {whole + 1}: the log is cut off" in note) == (whole, True)


@given(st.lists(st.tuples(st.floats(0, 1), st.binary(max_size=9)), max_size=3), st.booleans())
def test_any_damage_gives_a_path_or_an_input_error(path, changes, is_packed):
    data = game_log(standing(12))
    data = bytearray(gzip.compress(data, mtime=0) if is_packed else data)
    for share, junk in changes:
        at = int(share * len(data))
        data[at : at + len(junk)] = junk
    path.write_bytes(data)
    try:
        track = Track(path, read_sightings(path, BLUE_3))
    except InputError as error:
        assert "game.log" in str(error)
    else:
        assert np.nanmedian(track.at(np.arange(12) / 60), axis=0) == pytest.approx([1, 2, 0])


@given(st.binary(max_size=40))
def test_one_packet_of_any_bytes_spoils_no_other(path, junk):
    path.write_bytes(game_log([*standing(3), record(1, junk), *standing(3)]))
    assert len(read_sightings(path, BLUE_3).cameras[0]) == 6


@pytest.mark.parametrize(
    ("data", "player", "words"),
    [
        (b"time,x,y\n" * 9, BLUE_3, "is no SSL game log"),
        (b"SSL_LOG_FILE\0\0\0\2", BLUE_3, "version 1, not 2"),
        (game_log([struct.pack(">qii", 0, 4, 2**31 - 1)]), BLUE_3, "record 1: claims 2147483647"),
        (game_log([*standing(1), struct.pack(">qii", 0, 4, -5)]), BLUE_3, "record 2: claims -5"),
        (game_log([record(0, b"\xff" * 20)]), BLUE_3, "record 1: is no packet"),
        (game_log(standing(2)), Player("yellow", 3), "never shows yellow:3. It shows blue:3"),
        (
            game_log([*standing(1), record(0, packet(0, yellow=[robot(0, (0, 0, 0))]))]),
            None,
            "--truth-robot. It shows blue:3, yellow:0",
        ),
    ],
)
def test_a_bad_log_is_refused_with_its_cause(path, data, player, words):
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"game.log.*{words}"):
        read_sightings(path, player)


def filmed(path, times, poses, offset):
    """Two noisy cameras that overlap, the second on a clock of its own, and another robot."""
    random, records = np.random.default_rng(0), []
    middle = np.median(poses[:, 0])
    for n, (time, (x, y, heading)) in enumerate(zip(times + offset, poses, strict=True)):
        for camera in [0] * int(x < middle + 0.3) + [1] * int(x > middle + 0.1):
            seen = random.normal((x + 0.005 * camera, y, heading), (0.002, 0.002, 0.01))
            seen = (-3, -2, 0) if n % 97 == 50 else (*seen[:2], math.remainder(seen[2], math.tau))
            other = robot(3, (math.sin(time), 0, time % 3))
            data = packet(time - 777 * camera, camera, blue=[robot(3, seen)], yellow=[other])
            records.append(record(time + 0.02, data))
    path.write_bytes(gzip.compress(game_log(records), 1))
    return path


@pytest.mark.parametrize("offset", [0.21, -3599.987, 3600.0, EPOCH + 0.4])
def test_the_truth_lines_up_within_a_frame(path, recording, offset):
    columns, times = columns_of(recording), np.arange(-20, 9, 1 / 61)
    filmed(path, times, poses_at(times, columns, "true"), offset)
    run = open_run(recording, Choices(truth=path, truth_robot="Blue:3"))
    assert min(abs(run.truth_offset - offset + at) for at in (0, 777)) < FRAME / 2
    misses = run.log.truth[:, :2] - poses_at(columns["time_s"], columns, "true")[:, :2]
    assert np.hypot(*misses.T).max() < 0.03


def test_replay_scores_against_the_game_log_and_refuses_another_robots(blackout, path, recording):
    columns, times = columns_of(recording), np.arange(0, 6, 1 / 60)
    filmed(path, times, poses_at(times, columns, "true"), 100)
    arguments = ("replay", recording, "--truth", path, "--truth-robot")
    status, _, error = blackout(*arguments, "blue:3", "--localizer", "odometry")
    assert (status, "the game log's clock is" in error) == (0, True)
    status, _, error = blackout(*arguments, "yellow:3")
    assert (status, "at no offset between the clocks" in error) == (2, True)


@pytest.mark.parametrize(("reach", "words"), [(0, "changes too little"), (1, "motion repeats")])
def test_an_offset_that_the_motion_leaves_open_is_asked_for(path, tmp_path, reach, words):
    def at(times):
        return np.column_stack([2 + reach * np.sin(2 * times), 0 * times, 0 * times])

    names = "ODOMETRY X,ODOMETRY Y,ODOMETRY THETA,MCL X"
    np.savetxt(tmp_path / "log.csv", at(np.arange(90) / 21), "%f", ",", header=names)
    filmed(path, np.arange(0, 12, 1 / 60), at(np.arange(0, 12, 1 / 60)), 50)
    with pytest.raises(InputError, match=f"{words}.*--truth-offset"):
        open_run(tmp_path / "log.csv", Choices(truth=path, truth_robot="b3"))
    path.write_bytes(game_log(standing(600)))
    log = open_run(tmp_path / "log.csv", Choices(truth=path, truth_offset=7.0)).log
    assert log.has_truth.sum() == pytest.approx(3 * 21, abs=1)
