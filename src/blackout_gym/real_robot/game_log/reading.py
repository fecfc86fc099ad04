"""One robot's poses from a game log: records that each hold a protobuf message of SSL-Vision."""

import gzip
import math
import re
import struct
import zlib
from array import array
from collections import defaultdict
from collections.abc import Iterator
from io import BufferedIOBase
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from blackout_gym.core.errors import InputError, quote
from blackout_gym.core.records import Floats

MAX_PACKET_BYTES, MAX_CAMERAS = 2**20, 32

_MAGIC, _VERSION, _GZIP = b"SSL_LOG_FILE", 1, b"\x1f\x8b"
_RECORD, _FLOAT, _DOUBLE = struct.Struct(">qii"), struct.Struct("<f"), struct.Struct("<d")
_VISION, _INDEX = (2, 4), 6  # the packets of 2010 and 2014 have the same detections
_VARINT, _FIXED_64, _SIZED, _FIXED_32 = 0, 1, 2, 5
_WIDTHS = {_FIXED_64: 8, _FIXED_32: 4}
# A key is a field's number and how it is written.
_DETECTION, _CAPTURED, _CAMERA = 1 << 3 | _SIZED, 2 << 3 | _FIXED_64, 4 << 3 | _VARINT
_TEAMS = {"yellow": 6 << 3 | _SIZED, "blue": 7 << 3 | _SIZED}
_CONFIDENCE, _NUMBER = 1 << 3 | _FIXED_32, 2 << 3 | _VARINT
_POSE = [number << 3 | _FIXED_32 for number in (3, 4, 5)]
_PACKETS_FOR_A_LIST = 20_000


class Player(NamedTuple):
    team: str
    number: int

    def __str__(self) -> str:
        return f"{self.team}:{self.number}"


class Sightings(NamedTuple):
    cameras: dict[int, Floats]
    """Rows of the time of capture, the time of receipt, x, y and heading, in metres."""
    notes: list[str]


class _Broken(Exception):
    pass


def player_in(text: str) -> Player:
    found = re.fullmatch(r"\s*(blue|yellow|b|y)[\s:_-]*(\d{1,3})\s*", text.lower())
    if not found:
        raise InputError(f"--truth-robot {quote(text)}: write it as blue:3 or yellow:0.")
    return Player("blue" if found[1][0] == "b" else "yellow", int(found[2]))


def read_sightings(path: Path, player: Player | None) -> Sightings:
    """Without a ``player``, of the only one that there is."""
    player = player or _only_player(path)
    notes: list[str] = []
    cameras: dict[int, array[float]] = defaultdict(lambda: array("d"))
    for received, captured, camera, robots in _frames(path, (player.team,), notes):
        if own := [robot[1:] for robot in robots if robot[0] == player]:
            cameras[camera].extend((captured, received, *max(own)[1:]))
            if len(cameras) > MAX_CAMERAS:
                raise InputError(f"{path}: has more than the limit of {MAX_CAMERAS} cameras.")
    if not cameras:
        raise InputError(f"{path}: never shows {player}. {_listed(_players(path))}")
    return Sightings({at: np.reshape(rows, (-1, 5)) for at, rows in cameras.items()}, notes)


def _players(path: Path) -> list[Player]:
    frames = (frame for frame in _frames(path, tuple(_TEAMS), []) if frame[3])
    return sorted({robot[0] for frame in islice(frames, _PACKETS_FOR_A_LIST) for robot in frame[3]})


def _only_player(path: Path) -> Player:
    if len(players := _players(path)) != 1:
        raise InputError(f"{path}: say whose truth it is with --truth-robot. {_listed(players)}")
    return players[0]


def _listed(players: list[Player]) -> str:
    return f"It shows {', '.join(map(str, players[:32])) or 'no robots'}."


_Robot = tuple[Player, float, float, float, float]


def _frames(
    path: Path, teams: tuple[str, ...], notes: list[str]
) -> Iterator[tuple[float, float, int, list[_Robot]]]:
    """Times of receipt and capture, the camera, and each robot with its confidence and pose."""
    keys, broken, count = {_TEAMS[team]: team for team in teams}, [], 0
    for count, (number, received, packet) in enumerate(_packets(path, notes), start=1):  # noqa: B007
        try:
            frame = _frame(packet, keys)
        except (_Broken, IndexError):
            broken.append(number)
            continue
        if frame:
            yield received, *frame
    if len(broken) > count / 2:
        raise InputError(
            f"{path}, record {broken[0]}: is no packet of SSL-Vision, as most are not."
        )
    if broken:
        notes.append(
            f"{path}, record {broken[0]}: is broken. All {len(broken)} such were left out."
        )


def _packets(path: Path, notes: list[str]) -> Iterator[tuple[int, float, bytes]]:
    number = 0
    try:
        with path.open("rb") as plain:
            file: BufferedIOBase = (
                gzip.GzipFile(fileobj=plain) if plain.peek(2)[:2] == _GZIP else plain
            )
            _check_start(path, file.read(len(_MAGIC) + 4))
            while head := file.read(_RECORD.size):
                number += 1
                if len(head) < _RECORD.size:
                    raise EOFError
                received, kind, size = _RECORD.unpack(head)
                if kind == _INDEX:  # it is the last, and grows with the log
                    return
                if not 0 <= size <= MAX_PACKET_BYTES:
                    raise InputError(
                        f"{path}, record {number}: claims {size} bytes; the limit is "
                        f"{MAX_PACKET_BYTES}. The log is damaged from here on."
                    )
                if len(packet := file.read(size)) < size:
                    raise EOFError
                if kind in _VISION:
                    yield number, received / 1e9, packet
    except EOFError:
        notes.append(f"{path}, record {number}: the log is cut off. What it holds was used.")
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path}, record {number}: its gzip data is broken: {error}.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def _check_start(path: Path, start: bytes) -> None:
    if len(start) < len(_MAGIC) + 4 or not start.startswith(_MAGIC):
        raise InputError(f"{path}: is no SSL game log, which starts with {_MAGIC.decode()}.")
    if (version := int.from_bytes(start[len(_MAGIC) :])) != _VERSION:
        raise InputError(f"{path}: this release reads game logs of version 1, not {version}.")


def _frame(packet: bytes, teams: dict[int, str]) -> tuple[float, int, list[_Robot]] | None:
    """A packet may have the field's geometry alone."""
    span = {key: span for key, *span in _fields(packet, 0, len(packet))}.get(_DETECTION)
    if span is None:
        return None
    captured, camera, robots = math.nan, 0, []
    for key, start, end in _fields(packet, *span):
        if key == _CAPTURED:
            (captured,) = _DOUBLE.unpack_from(packet, start)
        elif key == _CAMERA:
            camera = start
        elif key in teams and (robot := _robot(packet, start, end, teams[key])):
            robots.append(robot)
    if not math.isfinite(captured):
        raise _Broken
    return captured, camera, robots


def _robot(packet: bytes, start: int, end: int, team: str) -> _Robot | None:
    """One whose pattern was not read has no number or heading."""
    found = {key: at for key, at, _ in _fields(packet, start, end)}
    if not found.keys() >= {_CONFIDENCE, _NUMBER, *_POSE}:
        return None
    sure, x, y, heading = (
        _FLOAT.unpack_from(packet, found[key])[0] for key in (_CONFIDENCE, *_POSE)
    )
    is_sound = math.isfinite(sure + x + y + heading)
    return (Player(team, found[_NUMBER]), sure, x / 1000, y / 1000, heading) if is_sound else None


def _fields(packet: bytes, at: int, end: int) -> list[tuple[int, int, int]]:
    """Each field's key, and where its value starts and ends. For a varint, the value twice."""
    fields = []
    while at < end:
        key, at = (packet[at], at + 1) if packet[at] < 0x80 else _varint(packet, at)
        if (size := _WIDTHS.get(key & 7)) is None:
            if key & 7 not in (_VARINT, _SIZED) or key < 8:
                raise _Broken
            size, at = (packet[at], at + 1) if packet[at] < 0x80 else _varint(packet, at)
        if key & 7 == _VARINT:
            fields.append((key, size, size))
        else:
            fields.append((key, at, at := at + size))
    if at != end:
        raise _Broken
    return fields


def _varint(packet: bytes, at: int) -> tuple[int, int]:
    value = 0
    for place, byte in enumerate(packet[at : at + 10]):
        value |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return value, at + place + 1
    raise _Broken
