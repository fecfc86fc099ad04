"""The records of an MCAP file."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

from mcap import records
from mcap.data_stream import ReadDataStream
from mcap.exceptions import EndOfFile
from mcap.opcode import Opcode

from blackout_gym.real_robot.bags.storage import (
    ChunkedFile,
    Damage,
    Place,
    Topic,
    read_claimed,
    ros2_name,
    unpacked,
)

MAGIC = b"\x89MCAP0\r\n"
_HEAD = struct.Struct("<BQ")  # opcode and size
_FOOTER = struct.Struct("<BQQQI8s")
_MESSAGE = struct.Struct("<HIQQ")  # channel, sequence, log time and publish time
_CHUNK = struct.Struct("<QQQII")  # two times, size, checksum, and the length of the compression
_WANTED = (Opcode.SCHEMA, Opcode.CHANNEL, Opcode.MESSAGE, Opcode.CHUNK, Opcode.METADATA)
_IN_SUMMARY = (Opcode.SCHEMA, Opcode.CHANNEL, Opcode.STATISTICS, Opcode.METADATA_INDEX)


class McapFile(ChunkedFile):
    def _read_summary(self, file: BinaryIO) -> dict[int, int] | None:
        self._schemas: dict[int, records.Schema] = {}
        self._end = file.seek(0, io.SEEK_END)
        file.seek(max(self._end - _FOOTER.size, 0))
        opcode, _, start, _, _, magic = _FOOTER.unpack(file.read().rjust(_FOOTER.size))
        self.is_finished = (opcode, magic) == (Opcode.FOOTER, MAGIC)
        self._end -= _FOOTER.size * self.is_finished
        if not (self.is_finished and 0 < start < self._end):
            return None
        counts, offsets = None, []
        for _, opcode, data in self._records(file, start, _IN_SUMMARY):
            if opcode == Opcode.STATISTICS:
                counts = _parsed(records.Statistics, data).channel_message_counts
            elif opcode == Opcode.METADATA_INDEX:
                offsets.append(_parsed(records.MetadataIndex, data).offset)
            else:
                self._take(opcode, data)
        for offset in offsets:
            if found := next(self._records(file, offset, _WANTED), None):
                self._take(*found[1:])
        is_whole = counts and counts.keys() <= self._channels.keys() and self._schemas
        return counts if is_whole else None

    def _read_messages(self, file: BinaryIO) -> Iterator[tuple[int, float, memoryview, Place]]:
        for start, opcode, data in self._records(file, len(MAGIC), _WANTED):
            if opcode == Opcode.CHUNK:
                yield from self._in_chunk(start, self._unpacked(data))
            elif opcode == Opcode.MESSAGE:
                yield _message(data, 0, start)
            else:
                self._take(opcode, data)

    def _read_chunk(self, file: BinaryIO) -> memoryview:
        return self._unpacked(next(self._records(file, file.tell(), _WANTED))[2])

    def _records(
        self, file: BinaryIO, start: int, wanted: tuple[Opcode, ...]
    ) -> Iterator[tuple[int, int, memoryview]]:
        while start < self._end:
            file.seek(start)
            opcode, size = _HEAD.unpack(file.read(_HEAD.size))
            may_be_cut = opcode == Opcode.CHUNK and not self.is_finished
            if not opcode:  # a power cut may leave zeros
                raise Damage("a record has no opcode")
            if start + _HEAD.size + size > self._end and not may_be_cut:
                raise Damage(f"a record claims {size} bytes, which is past the end of the file")
            if opcode in wanted:
                yield start, opcode, memoryview(read_claimed(file, size, may_be_cut=may_be_cut))
            start += _HEAD.size + size

    def _unpacked(self, chunk: memoryview) -> memoryview:
        _, _, size, checksum, length = _CHUNK.unpack_from(chunk)
        middle = _CHUNK.size + length
        (packed,) = struct.unpack_from("<Q", chunk, middle)
        compression = bytes(chunk[_CHUNK.size : middle]).decode()
        whole = unpacked(chunk[middle + 8 : middle + 8 + packed], compression, size)
        if len(whole) != size and self.is_finished:
            raise Damage(f"a chunk claims {size} bytes, and has {len(whole)}")
        if len(whole) == size and checksum and zlib.crc32(whole) != checksum:
            raise Damage("a chunk does not match its checksum")
        return whole

    def _in_chunk(
        self, chunk: int, whole: memoryview
    ) -> Iterator[tuple[int, float, memoryview, Place]]:
        at = 0
        while at < len(whole):
            opcode, size = _HEAD.unpack_from(whole, at)
            data = whole[at + _HEAD.size : at + _HEAD.size + size]
            if len(data) < size or not opcode:
                raise Damage("a record runs past the end of its chunk")
            if opcode == Opcode.MESSAGE:
                yield _message(data, chunk, at)
            else:
                self._take(opcode, data)
            at += _HEAD.size + size

    def _take(self, opcode: int, data: memoryview) -> None:
        if opcode == Opcode.SCHEMA:
            schema = _parsed(records.Schema, data)
            self._schemas[schema.id] = schema
        elif opcode == Opcode.METADATA:
            metadata = _parsed(records.Metadata, data)
            self.metadata[metadata.name] = metadata.metadata
        elif opcode == Opcode.CHANNEL:
            channel = _parsed(records.Channel, data)
            schema = self._schemas.get(channel.schema_id, records.Schema(0, b"", "", ""))
            text = schema.data if schema.encoding in ("ros1msg", "ros2msg") else b""
            self._channels[channel.id] = Topic(
                channel.topic,
                ros2_name(schema.name) if "/" in schema.name else schema.name,
                channel.message_encoding,
                text.decode(errors="replace"),
            )


def _message(data: memoryview, chunk: int, start: int) -> tuple[int, float, memoryview, Place]:
    channel, _, received, _ = _MESSAGE.unpack_from(data)
    place = chunk, start + _HEAD.size + _MESSAGE.size, len(data) - _MESSAGE.size
    return channel, received / 1e9, data[_MESSAGE.size :], place


def _parsed(kind: Any, data: memoryview) -> Any:
    try:
        return kind.read(ReadDataStream(io.BytesIO(data)))
    except EndOfFile:
        raise Damage(f"a {kind.__name__} record ends too soon") from None
