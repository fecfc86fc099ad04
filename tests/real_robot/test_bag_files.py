"""The three containers: packed, split, cut off and damaged."""

import shutil
import sqlite3
import struct
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from real_robot.bag_writing import EPOCH, FORMATS, in_order, jpeg, odometry, write_bag

from blackout_gym import InputError
from blackout_gym.real_robot.bags.bag import Bag
from blackout_gym.real_robot.logs.bag_paths import is_bag
from blackout_gym.real_robot.logs.run import Choices, open_run

IMAGES = "/camera/image_raw/compressed"
PACKED = [
    *[(name, None) for name in FORMATS],
    *[("run.bag", "bz2"), ("run.bag", "lz4"), ("run.mcap", "zstd"), ("run.mcap", "lz4")],
    *[("run", "file"), ("run", "message")],
]


def noise(number, size):
    return np.random.default_rng(number).bytes(size)


def filmed(count, size=300, first=0):
    return in_order(
        message
        for n in range(first, first + count)
        for message in (
            odometry(EPOCH + n / 30, (n / 100, 0, 0)),
            jpeg(EPOCH + n / 30, noise(n, size)),
        )
    )


def contents(path):
    """Each image as it streams by, which must be the one that is found again."""
    bag = Bag(path)
    found = [(m.data.tobytes(), at) for _, _, m, at in bag.messages([IMAGES])]
    assert all(bag.fetch(IMAGES, at).data.tobytes() == data for data, at in found[::-1])
    return [data for data, _ in found], bag.notes


def file_of(path):
    return path / "run.db3" if path.is_dir() else path


@pytest.mark.parametrize(("name", "compression"), PACKED)
def test_every_container_gives_what_was_written(tmp_path, name, compression):
    path = write_bag(tmp_path / name, filmed(5), compression)
    assert contents(path) == ([noise(n, 300) for n in range(5)], [])


def test_a_split_bag_is_read_in_the_order_of_its_numbers(tmp_path):
    for part in (2, 10, 9):
        write_bag(tmp_path / f"game_{part}.mcap", filmed(1, first=part))
    (tmp_path / "game_11.mcap").touch()
    images, (note,) = contents(tmp_path)
    assert images == [noise(n, 300) for n in (2, 9, 10)]
    assert "game_11.mcap: is unfinished" in note
    write_bag(tmp_path / "other.mcap", filmed(1))
    with pytest.raises(InputError, match="holds several bags"):
        Bag(tmp_path)


def test_a_folder_of_images_stays_one_with_a_bag_in_it(tmp_path):
    write_bag(tmp_path / "run.mcap", filmed(1))
    assert is_bag(tmp_path)
    (tmp_path / "1.png").touch()
    assert not is_bag(tmp_path)


@pytest.mark.parametrize(("name", "compression"), [*PACKED[:3], *PACKED[4:7]])
def test_a_bag_that_was_cut_off_gives_what_it_holds(tmp_path, name, compression):
    path = write_bag(tmp_path / name, filmed(30, 100_000), compression)
    (path / "metadata.yaml").unlink() if path.is_dir() else None
    data = file_of(path).read_bytes()
    file_of(path).write_bytes(data[: len(data) * 6 // 10])
    images, (note,) = contents(path)
    assert 15 <= len(images) <= 18
    assert images == [noise(n, 100_000) for n in range(len(images))]
    assert "unfinished" in note


def test_a_ros1_chunk_that_was_never_closed_is_read(tmp_path):
    """rosbag writes zeros for the index's place and the chunk's sizes, and fills them in later."""
    data = bytearray(write_bag(tmp_path / "run.bag", filmed(4)).read_bytes())
    at = data.index(b"index_pos=") + 10
    data[at : at + 8] = bytes(8)
    chunk = data.index(b"op=\x05") - 8
    size_at, end = data.index(b"size=") + 5, chunk + 4 + struct.unpack_from("<I", data, chunk)[0]
    (size,) = struct.unpack_from("<I", data, end)
    data[size_at : size_at + 4] = data[end : end + 4] = bytes(4)
    (tmp_path / "run.bag.active").write_bytes(data[: end + 4 + size] + bytes(500))
    assert contents(tmp_path / "run.bag.active")[0] == [noise(n, 300) for n in range(4)]


def test_messages_in_sqlites_write_ahead_log_are_read(tmp_path):
    database = sqlite3.connect(file_of(write_bag(tmp_path / "run", filmed(2))))
    database.execute("PRAGMA journal_mode = WAL")
    columns = "topic_id, timestamp, data"
    database.execute(f"INSERT INTO messages ({columns}) SELECT {columns} FROM messages")
    database.commit()
    shutil.copytree(tmp_path / "run", tmp_path / "cut", ignore=shutil.ignore_patterns("*-shm"))
    database.close()
    assert len(contents(tmp_path / "cut")[0]) == 4


@pytest.mark.parametrize(
    ("name", "compression", "mark", "offset", "words"),
    [
        ("run.bag", "lz4", b"size=", 5, "the limit is 256 MiB"),
        ("run.mcap", "zstd", b"\x04\x00\x00\x00zstd", -12, "the limit is 256 MiB"),
        ("run.mcap", None, noise(1, 300), 0, "checksum"),
        ("run.bag", None, noise(1, 300), -4, f"{IMAGES}, message 2: is no sound"),
    ],
)
def test_damage_is_named_and_takes_no_memory(tmp_path, name, compression, mark, offset, words):
    path = write_bag(tmp_path / name, filmed(3), compression)
    data = bytearray(path.read_bytes())
    at = data.index(mark) + offset
    data[at : at + 4] = b"\xff\xff\xff\x7f"
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        contents(path)


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"", "empty"), (b"#ROSRECORD V1.2\n", "no ROS 1 bag"), (b"\x89MCAP0\r\n", "cut off before")],
)
def test_what_is_no_bag_is_refused(blackout, tmp_path, data, words):
    (tmp_path / "run.mcap").write_bytes(data)
    status, _, error = blackout("replay", "run.mcap")
    assert (status, "run.mcap" in error, words in error) == (2, True, True)


@pytest.fixture(scope="module")
def small_bags(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bags")
    return folder, [file_of(write_bag(folder / n, filmed(5))).read_bytes() for n in FORMATS]


@given(st.integers(0, 2), st.floats(0, 1), st.binary(min_size=1, max_size=8), st.booleans())
def test_any_damage_gives_a_run_or_an_input_error(small_bags, which, share, junk, is_cut):
    folder, data = small_bags[0], small_bags[1][which]
    at = int(share * len(data))
    path = folder / "damaged.bag"
    path.write_bytes(data[:at] + junk + (b"" if is_cut else data[at + len(junk) :]))
    try:
        assert np.isfinite(open_run(path, Choices()).log.odometry).all()
    except InputError as error:
        assert "damaged.bag" in str(error)


@pytest.mark.parametrize("name", FORMATS)
def test_memory_is_the_same_for_a_bag_ten_times_as_long(tmp_path, name):
    peaks = []
    for count in (12, 120):  # the first fills three chunks, which is as many as are held
        (tmp_path / str(count)).mkdir()
        path = write_bag(tmp_path / str(count) / name, filmed(count, 300_000))
        open_run(path, Choices())
        tracemalloc.start()
        for picture in open_run(path, Choices()).frames[0]:
            picture.message()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0] + 200_000
