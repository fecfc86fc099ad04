"""The records of a ROS 1 bag, format 2.0."""

import io
import struct
from collections import Counter
from collections.abc import Iterator
from typing import BinaryIO

from blackout_gym.core.errors import InputError
from blackout_gym.real_robot.bags.storage import (
    ChunkedFile,
    Damage,
    Place,
    Topic,
    read_claimed,
    ros2_name,
    unpacked,
)

MAGIC = b"#ROSBAG V2.0\n"
_MESSAGE, _CHUNK, _CHUNK_INFO, _CONNECTION = b"\x02", b"\x05", b"\x06", b"\x07"
_SIZE, _PAIR, _POSITION = struct.Struct("<I"), struct.Struct("<II"), struct.Struct("<Q")


class _Fields(dict[bytes, bytes]):
    """A header's ``name=value`` pairs."""

    def __init__(self, data: bytes | memoryview) -> None:
        at = 0
        while at < len(data):
            end = at + 4 + _SIZE.unpack_from(data, at)[0]
            name, _, self[name] = bytes(data[at + 4 : end]).partition(b"=")
            at = end

    def __missing__(self, name: bytes) -> bytes:
        raise Damage(f"a record has no field '{name.decode()}'")

    def number(self, name: bytes) -> int:
        return _SIZE.unpack(self[name])[0]


class Ros1File(ChunkedFile):
    def _read_summary(self, file: BinaryIO) -> dict[int, int] | None:
        size = file.seek(0, io.SEEK_END)
        file.seek(len(MAGIC))
        header, _ = self._read_record(file)
        if header.get(b"encryptor", b"rosbag/NoEncryptor") not in (b"", b"rosbag/NoEncryptor"):
            raise InputError(f"{self.label}: is encrypted. Run 'rosbag decrypt' on it.")
        self._start, (self._end,) = file.tell(), _POSITION.unpack(header[b"index_pos"])
        counts: Counter[int] = Counter()
        try:
            if not self._start <= self._end <= size:
                raise Damage
            file.seek(self._end)
            for _ in range(header.number(b"conn_count") + header.number(b"chunk_count")):
                fields, data = self._read_record(file)
                if fields[b"op"] == _CHUNK_INFO:
                    counts.update(dict(_PAIR.iter_unpack(data)))
                elif fields[b"op"] == _CONNECTION:
                    self._connect(fields, data)
        except (Damage, struct.error):
            self.is_finished, self._end = False, size
            return None
        return counts

    def _read_messages(self, file: BinaryIO) -> Iterator[tuple[int, float, memoryview, Place]]:
        file.seek(self._start)
        while (start := file.tell()) < self._end:
            fields, data = self._read_record(file)
            if fields[b"op"] == _CHUNK:
                yield from self._in_chunk(start, self._unpacked(fields, data))
            elif found := self._take(fields, data):  # of a chunk that was never closed
                yield *found, data, (0, file.tell() - len(data), len(data))

    def _read_chunk(self, file: BinaryIO) -> memoryview:
        return self._unpacked(*self._read_record(file))

    def _read_record(self, file: BinaryIO) -> tuple[_Fields, memoryview]:
        fields = _Fields(read_claimed(file, _SIZE.unpack(file.read(4))[0]))
        may_be_cut = not self.is_finished and fields[b"op"] == _CHUNK
        data = read_claimed(file, _SIZE.unpack(file.read(4))[0], may_be_cut=may_be_cut)
        return fields, memoryview(data)

    def _unpacked(self, fields: _Fields, data: memoryview) -> memoryview:
        return unpacked(data, fields[b"compression"].decode(), fields.number(b"size"))

    def _in_chunk(
        self, chunk: int, records: memoryview
    ) -> Iterator[tuple[int, float, memoryview, Place]]:
        at = 0
        while at < len(records):
            middle = at + 4 + _SIZE.unpack_from(records, at)[0]
            start, (size,) = middle + 4, _SIZE.unpack_from(records, middle)
            if start + size > len(records):
                raise Damage("a record runs past the end of its chunk")
            data = records[start : start + size]
            if found := self._take(_Fields(records[at + 4 : middle]), data):
                yield *found, data, (chunk, start, size)
            at = start + size

    def _take(self, fields: _Fields, data: memoryview) -> tuple[int, float] | None:
        """A message's connection and time."""
        if fields[b"op"] == _CONNECTION:
            self._connect(fields, data)
        if fields[b"op"] != _MESSAGE:
            return None
        seconds, nanoseconds = _PAIR.unpack(fields[b"time"])
        return fields.number(b"conn"), seconds + 1e-9 * nanoseconds

    def _connect(self, fields: _Fields, data: memoryview) -> None:
        described = _Fields(data)
        self._channels[fields.number(b"conn")] = Topic(
            fields[b"topic"].decode(),
            ros2_name(described[b"type"].decode()),
            "ros1",
            described.get(b"message_definition", b"").decode(errors="replace"),
        )
