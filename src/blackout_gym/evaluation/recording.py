"""A simulated trial on disk, as a real robot would have logged it."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

import pydantic

from blackout_gym.core.geometry import Pose
from blackout_gym.core.randomness import MAX_SEED
from blackout_gym.envs.episode import Episode
from blackout_gym.files.catalog import checked
from blackout_gym.files.images import encoded
from blackout_gym.files.output import as_json, as_yaml, write_whole
from blackout_gym.files.schema import FileFormat, Number, Position, Section, within
from blackout_gym.files.text import read_json_object

MANIFEST, LOG, FIELD, ROBOT = "recording.json", "log.csv", "field.yaml", "robot.yaml"
FRAME_FOLDERS = ("cam", "lower_cam")

_POSES = [f"{who}_{axis}" for who in ("odometry", "true") for axis in ("x", "y", "heading")]
_SENSORS = ("pan", "head_tilt", "pitch", "roll", "tilt", "lift", "slip", "penalized", "told_half")
_MAX_MANIFEST_BYTES = 2**16


class _Told(Section):
    position: Position | None
    radius: Number = within(0, 100)
    heading: Number | None
    half: Literal[-1, 0, 1]


class Manifest(FileFormat):
    seed: Annotated[int, pydantic.Field(ge=0, le=MAX_SEED)]
    prior: _Told
    mirror_possible: bool
    """Whether at any time nothing could tell the pose from its mirror."""


@dataclass(frozen=True)
class Recording:
    """Where a job's trials are to be recorded."""

    folder: Path
    lossless: bool


class Recorder:
    """Of the first robot. It does nothing without a `Recording`."""

    def __init__(self, recording: Recording | None, episode: Episode) -> None:
        self._recording, self._episode = recording, episode
        self._rows = [",".join(["frame", "time_s", *_POSES, *_SENSORS])]
        self._mirror_possible = False

    def __enter__(self) -> Self:
        return self

    def add(self, odometry: Pose) -> None:
        if self._recording is None:
            return
        episode, number, lossless = self._episode, len(self._rows) - 1, self._recording.lossless
        reading, told = episode.world.readings[0], episode.robots[0].told
        felt = [
            *reading.head,
            *reading.lean,
            reading.tilt,
            reading.lift,
            reading.slip,
        ]
        row = [number, episode.time, *odometry, *episode.world.pose(), *map(float, felt)]
        row += [int(reading.is_penalized), told.half if told else 0]
        self._rows.append(",".join(map(str, row)))
        self._mirror_possible |= episode.referee.mirror_possible
        if reading.lacks_frame:
            return
        name = f"{number:06}.{'png' if lossless else 'jpg'}"
        for folder, camera in zip(FRAME_FOLDERS, episode.world.renderers[0].cameras, strict=False):
            write_whole(self._folder / folder / name, encoded(camera.frame(), lossless=lossless))

    def __exit__(self, *_: object) -> None:
        """A trial that was cut short is kept as far as it got."""
        if self._recording is None:
            return
        episode, setup = self._episode, self._episode.setup
        manifest = {
            "format": 1,
            "name": setup.scenario.name,
            "seed": episode.seed,
            "prior": dataclasses.asdict(episode.prior(0)),
            "mirror_possible": self._mirror_possible,
        }
        texts = {LOG: "\n".join([*self._rows, ""]), MANIFEST: as_json(manifest)}
        for name, text in (
            texts | {FIELD: as_yaml(setup.field), ROBOT: as_yaml(setup.robot)}
        ).items():
            write_whole(self._folder / name, text.encode())

    @property
    def _folder(self) -> Path:
        assert self._recording is not None
        return self._recording.folder / f"seed-{self._episode.seed}"


def read_manifest(path: Path) -> Manifest:
    data = read_json_object(path, _MAX_MANIFEST_BYTES, "the manifest of a recording")
    return checked(Manifest, data, str(path))
