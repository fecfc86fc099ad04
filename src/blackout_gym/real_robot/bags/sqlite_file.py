"""The tables of a ROS 2 bag in SQLite."""

import contextlib
import sqlite3
from collections.abc import Collection, Iterator
from pathlib import Path

from blackout_gym.core.errors import InputError
from blackout_gym.real_robot.bags.storage import MAX_RECORD_BYTES, BagFile, Place, Stored, Topic

MAGIC = b"SQLite format 3\x00"


class SqliteFile(BagFile):
    def __init__(self, path: Path, label: Path) -> None:
        super().__init__(path, label)
        with path.open("rb") as file:
            header = file.read(32)
        page_bytes, pages = int.from_bytes(header[16:18]), int.from_bytes(header[28:32])
        self.is_finished = path.stat().st_size >= pages * (page_bytes if page_bytes > 1 else 2**16)
        with self._open() as database:
            tables = dict(database.execute("SELECT name, type FROM sqlite_master"))
            if not tables.get("topics") == tables.get("messages") == "table":
                raise InputError(f"{label}: has no tables of topics and messages, so is no bag.")
            definitions = {}
            if tables.get("message_definitions") == "table":
                query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
                definitions = dict(database.execute(f"{query} WHERE encoding = 'ros2msg'"))
            query = "SELECT id, name, type, serialization_format FROM topics"
            self._channels = {
                at: Topic(str(name), str(kind), str(encoding), str(definitions.get(kind, "")))
                for at, name, kind, encoding in database.execute(query)
            }
        used = {channel for (channel,) in self._rows("SELECT topic_id FROM messages")}
        self.topics = {topic.name: topic for at, topic in self._channels.items() if at in used}

    def messages(self, topics: Collection[str]) -> Iterator[Stored]:
        names = {at: topic.name for at, topic in self._channels.items() if topic.name in topics}
        query = (
            "SELECT id, topic_id, CAST(timestamp AS REAL), CAST(data AS BLOB) FROM messages "
            f"WHERE topic_id IN ({', '.join('?' * len(names))}) ORDER BY id"
        )
        for row, channel, received, data in self._rows(query, *names):
            yield Stored(names[channel], (received or 0) / 1e9, data or b"", (0, row, 0))

    def fetch(self, place: Place) -> bytes:
        with self._open() as database:
            query = "SELECT CAST(data AS BLOB) FROM messages WHERE id = ?"
            return database.execute(query, [place[1]]).fetchone()[0]

    def _rows(self, query: str, *values: object) -> Iterator[tuple]:  # type: ignore[type-arg]
        has_begun = False
        with self._open() as database:
            try:
                for row in database.execute(query, values):
                    has_begun = True
                    yield row
            except sqlite3.DatabaseError:
                if self.is_finished or not has_begun:
                    raise

    @contextlib.contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        # After a power cut the latest messages are in the write-ahead log beside the file.
        has_log = self.path.with_name(f"{self.path.name}-wal").is_file()
        address = f"{self.path.resolve().as_uri()}?{'mode=ro' if has_log else 'immutable=1'}"
        try:
            with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
                database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, MAX_RECORD_BYTES)
                if not self.is_finished:  # or else SQLite reads none of a file that lacks pages
                    database.execute("PRAGMA writable_schema = ON")
                yield database
        except sqlite3.Error as error:
            raise InputError(
                f"{self.label}: {error}. To save what it holds, run: "
                f"sqlite3 {self.label} .recover | sqlite3 mended.db3"
            ) from None
