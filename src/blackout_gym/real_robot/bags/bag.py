"""A bag's topics and messages, whatever its format, and however many files it is split into."""

import re
import shutil
import tempfile
import weakref
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import zstandard

from blackout_gym.core.errors import InputError
from blackout_gym.real_robot.bags import mcap_file, ros1_file, sqlite_file
from blackout_gym.real_robot.bags.definitions import GROUND, PIXELS, soccer_types, standard_types
from blackout_gym.real_robot.bags.storage import ZSTD_MAGIC, BagFile, Place, unpacked
from blackout_gym.real_robot.logs.bag_paths import bag_files

_FORMATS: dict[bytes, type[BagFile]] = {
    ros1_file.MAGIC: ros1_file.Ros1File,
    mcap_file.MAGIC: mcap_file.McapFile,
    sqlite_file.MAGIC: sqlite_file.SqliteFile,
}
_MOST_UNPACKED = 200  # times the size of a compressed file


class Address(NamedTuple):
    """Where a message can be found again."""

    number: int
    """Among its topic's, from 1."""
    file: int
    place: Place


class Bag:
    def __init__(self, path: Path) -> None:
        self.path, paths = path, bag_files(path)
        runs = {re.sub(r"(_\d+)?\.[^_]*$", "", each.name) for each in paths}
        if len(runs) > 1:
            raise InputError(f"{path}: holds several bags. Name one, such as {paths[0]}.")
        packed = {each.with_name(f"{each.name}.zstd") for each in paths}
        paths = [each for each in paths if each not in packed]
        # The power may have failed just as the last part was begun.
        has_empty_end = len(paths) > 1 and paths[-1].is_file() and not paths[-1].stat().st_size
        unfinished = [paths.pop()] if has_empty_end else []
        self._files = list(map(self._opened, paths))
        self.topics = {name: topic for file in self._files for name, topic in file.topics.items()}
        self.metadata = self._files[0].metadata
        unfinished += [file.label for file in self._files if not file.is_finished]
        self.notes = [f"{each}: is unfinished. What it holds was used." for each in unfinished]
        if not self.topics:
            cause = "was cut off before its first message" if unfinished else "has no messages"
            raise InputError(f"{path}: {cause}.")

    def messages(self, topics: Collection[str]) -> Iterator[tuple[str, float, Any, Address]]:
        """In the order of the files, each with its topic and the time at which it was received."""
        counts: Counter[str] = Counter()
        for index, file in enumerate(self._files):
            for topic, received, data, place in file.messages(topics):
                counts[topic] += 1
                address = Address(counts[topic], index, place)
                yield topic, received, self._decoded(topic, data, address), address

    def fetch(self, topic: str, address: Address) -> Any:
        return self._decoded(topic, self._files[address.file].fetch(address.place), address)

    def where(self, topic: str, number: int) -> str:
        return f"{self.path}, {topic}, message {number}"

    def _decoded(self, name: str, data: bytes | memoryview, address: Address) -> Any:
        _, kind, encoding, definition = self.topics[name]
        try:
            is_soccer = kind.startswith((PIXELS, GROUND))
            types = soccer_types(kind, definition) if is_soccer else standard_types(encoding)
            if encoding == "ros1":
                return types.deserialize_ros1(data, kind)
            whole = unpacked(data, "zstd", None) if data[:4] == ZSTD_MAGIC else memoryview(data)
            return types.deserialize_cdr(whole, kind)
        except Exception as error:  # the generated readers raise whatever they run into
            cause = str(error).partition("\n")[0].rstrip(".")[:200]
            raise InputError(
                f"{self.where(name, address.number)}: is no sound {kind}: {cause}."
            ) from None

    def _opened(self, label: Path) -> BagFile:
        try:
            path = self._unpacked(label) if _start_of(label).startswith(ZSTD_MAGIC) else label
            start = _start_of(path)
        except OSError as error:
            raise InputError(f"{label}: cannot be read: {error.strerror}.") from None
        for magic, kind in _FORMATS.items():
            if start.startswith(magic):
                return kind(path, label)
        cause = "is no ROS 1 bag of format 2.0, and neither MCAP nor SQLite"
        raise InputError(f"{label}: {cause if start else 'the file is empty'}.")

    def _unpacked(self, packed: Path) -> Path:
        """`ros2 bag record` can compress whole files."""
        path = Path(tempfile.mkdtemp(prefix="blackout-"), packed.stem)
        weakref.finalize(self, shutil.rmtree, path.parent, ignore_errors=True)
        most = _MOST_UNPACKED * packed.stat().st_size
        try:
            with zstandard.open(packed, "rb") as source, path.open("wb") as copy:
                while piece := source.read(2**20):
                    if copy.tell() > most:
                        raise zstandard.ZstdError(f"it grows over {_MOST_UNPACKED} times")
                    copy.write(piece)
        except zstandard.ZstdError as error:
            raise InputError(f"{packed}: not unpacked: {error}. Try 'zstd -d' on it.") from None
        return path


def _start_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(16)
