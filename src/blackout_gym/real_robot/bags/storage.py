"""One file of a bag. It is read from front to back, so it needs no index, and none in memory."""

import bz2
import contextlib
import io
import struct
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, TypeAlias

import lz4.frame  # type: ignore[import-untyped]
import zstandard

from blackout_gym.core.errors import InputError

MAX_RECORD_BYTES = 256 * 2**20
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
_PIECE_BYTES, _KEPT_CHUNKS = 2**20, 2

Place: TypeAlias = tuple[int, int, int]
"""The byte at which a message's chunk starts, or 0; and where in that it starts, and its size."""


class Topic(NamedTuple):
    name: str
    type: str
    """As ROS 2 names it: ``sensor_msgs/msg/Image``."""
    encoding: str
    definition: str
    """Of its type, where the file has one."""


class Stored(NamedTuple):
    topic: str
    received: float
    data: bytes | memoryview
    place: Place


class Damage(Exception):
    """A record that cannot be read."""


BROKEN = (Damage, struct.error, UnicodeDecodeError)


class BagFile(ABC):
    def __init__(self, path: Path, label: Path) -> None:
        """``label`` is the user's file, of which ``path`` may be an unpacked copy."""
        self.path, self.label = path, label
        self.topics: dict[str, Topic] = {}
        """Those that have messages."""
        self.metadata: dict[str, dict[str, str]] = {}
        self.is_finished = True

    @abstractmethod
    def messages(self, topics: Collection[str]) -> Iterator[Stored]: ...

    @abstractmethod
    def fetch(self, place: Place) -> bytes | memoryview: ...


class ChunkedFile(BagFile):
    """ROS 1 and MCAP both keep records in chunks, and end in a summary unless they were cut off."""

    def __init__(self, path: Path, label: Path) -> None:
        super().__init__(path, label)
        self._channels: dict[int, Topic] = {}
        self._chunks: dict[int, memoryview] = {}
        with self._open() as file:
            counts = self._read_summary(file)
        if counts is None:
            used = {channel for channel, *_ in self._all_messages()}
        else:
            used = {channel for channel, count in counts.items() if count}
        self.topics = {topic.name: topic for at, topic in self._channels.items() if at in used}

    def messages(self, topics: Collection[str]) -> Iterator[Stored]:
        names = {at: topic.name for at, topic in self._channels.items() if topic.name in topics}
        for channel, received, data, place in self._all_messages():
            if channel in names:
                yield Stored(names[channel], received, data, place)

    def fetch(self, place: Place) -> bytes | memoryview:
        chunk, start, size = place
        if chunk not in self._chunks:
            with self._open() as file:
                file.seek(chunk or start)
                if not chunk:
                    return file.read(size)
                if len(self._chunks) == _KEPT_CHUNKS:
                    del self._chunks[next(iter(self._chunks))]
                self._chunks[chunk] = self._read_chunk(file)
        return self._chunks[chunk][start : start + size]

    @abstractmethod
    def _read_summary(self, file: BinaryIO) -> dict[int, int] | None:
        """Each channel's count of messages, if the file says. It sets `is_finished`."""

    @abstractmethod
    def _read_messages(self, file: BinaryIO) -> Iterator[tuple[int, float, memoryview, Place]]:
        """Each with its channel and the time at which it was received."""

    @abstractmethod
    def _read_chunk(self, file: BinaryIO) -> memoryview:
        """The records in the chunk that starts here."""

    def _all_messages(self) -> Iterator[tuple[int, float, memoryview, Place]]:
        with self._open() as file:
            try:
                yield from self._read_messages(file)
            except BROKEN:
                if self.is_finished:
                    raise

    @contextlib.contextmanager
    def _open(self) -> Iterator[BinaryIO]:
        try:
            with self.path.open("rb") as file:
                try:
                    yield file
                except BROKEN as error:
                    cause = error if isinstance(error, Damage) else "a record is broken"
                    raise InputError(f"{self.label}, before byte {file.tell()}: {cause}.") from None
        except OSError as error:
            raise InputError(f"{self.label}: cannot be read: {error.strerror}.") from None


def read_claimed(file: BinaryIO, size: int, *, may_be_cut: bool = False) -> bytes:
    """No memory is taken for bytes that a record claims, and that the file does not have."""
    here = file.tell()
    left = file.seek(0, io.SEEK_END) - here
    file.seek(here)
    if size > left and not may_be_cut:
        raise Damage(f"a record claims {size} bytes, and only {left} are left")
    _check_size(size)
    return file.read(min(size, left))


def unpacked(data: bytes | memoryview, compression: str, size: int | None) -> memoryview:
    """At most the ``size`` that is claimed. Data that was cut off gives as much as it holds."""
    _check_size(size or 0)
    if compression in ("", "none"):
        return memoryview(data)
    openers: dict[str, Any] = {"bz2": bz2.open, "lz4": lz4.frame.open, "zstd": zstandard.open}
    if compression not in openers:
        raise Damage(f"the compression {compression[:20]!r} is none of {', '.join(openers)}")
    whole, most = bytearray(), size or MAX_RECORD_BYTES
    try:
        with openers[compression](io.BytesIO(data), "rb") as stream:
            while len(whole) <= most and (piece := stream.read1(_PIECE_BYTES)):
                whole += piece
    except EOFError:
        pass
    except (OSError, RuntimeError, zstandard.ZstdError):
        raise Damage(f"its {compression} data is broken") from None
    if len(whole) > most:
        raise Damage(f"its {compression} data unpacks to more than {most} bytes")
    return memoryview(whole).toreadonly()


def ros2_name(kind: str) -> str:
    """ROS 1 leaves out the middle of ``sensor_msgs/msg/Image``."""
    package, _, name = kind.replace("/msg/", "/").partition("/")
    return "tf2_msgs/msg/TFMessage" if kind == "tf/tfMessage" else f"{package}/msg/{name}"


def _check_size(size: int) -> None:
    if size > MAX_RECORD_BYTES:
        raise Damage(f"a record claims {size} bytes; the limit is {MAX_RECORD_BYTES >> 20} MiB")
