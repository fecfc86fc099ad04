"""All that belongs to one logged run, found from the path that a user gives."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from blackout_gym.core.errors import InputError
from blackout_gym.core.extras import require
from blackout_gym.core.pixels import ImageSource
from blackout_gym.evaluation import recording
from blackout_gym.evaluation.recording import Manifest, read_manifest
from blackout_gym.fields.spec import FIELDS, Field
from blackout_gym.onboard import Features
from blackout_gym.real_robot.logs.bag_paths import is_bag
from blackout_gym.real_robot.logs.csv_log import read_log
from blackout_gym.real_robot.logs.detections import read_detections
from blackout_gym.real_robot.logs.frames import StoredImage, frame_paths, read_frame
from blackout_gym.real_robot.logs.robot_log import RobotLog
from blackout_gym.robots.spec import ROBOTS, Robot

_DATASET_LOG = Path("logs", "processed.csv")
_FIELD, _ROBOT = "ssl-lab", "ssl"


@dataclass(frozen=True)
class Choices:
    """What the user has said of a log. None is for what is to be found out."""

    field: str | None = None
    robot: str | None = None
    frames: Path | None = None
    columns: str | None = None
    topics: Sequence[str] = ()
    truth: Path | None = None
    """A game log."""
    truth_robot: str | None = None
    truth_offset: float | None = None
    detections: Path | None = None
    """A table of the team's own, in place of images."""
    range_noise: float | None = None


@dataclass(frozen=True)
class LoggedRun:
    log: RobotLog
    field: Field
    robot: Robot
    robot_source: str
    frames: Sequence[Sequence[Path | StoredImage | None]]
    """For each camera that has any, an image for each row."""
    manifest: Manifest | None
    is_simulated: bool = False
    topics: dict[str, str] = dataclasses.field(default_factory=dict)
    """A bag's, by what was taken from them."""
    lenses: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The keys that a bag has set in ``robot``, over those of ``robot_source``."""
    detections: Callable[[int], Features | None] | None = None
    """Gives a row's, if they are the team's own."""
    truth_offset: float | None = None
    """A game log's time less the robot's."""

    @property
    def is_rendered(self) -> bool:
        """Whether its frames are the simulator's, or are yet to be rendered."""
        return self.is_simulated or not (self.frames or self.detections)

    @property
    def notes(self) -> list[str]:
        """What was bridged or left out."""
        return list(dict.fromkeys(self.log.places.notes))

    def images(self, row: int) -> list[ImageSource | None]:
        return [
            read_frame(path, camera) if (path := paths[row]) else None
            for paths, camera in zip(self.frames, self.robot.cameras, strict=False)
        ]


def is_run_folder(path: Path) -> bool:
    return (path / recording.MANIFEST).is_file() or (path / _DATASET_LOG).is_file()


def open_run(path: Path, choices: Choices) -> LoggedRun:
    """``path`` is a CSV file, a bag, a recording, or a run's folder of the navigation dataset."""
    if not choices.truth and (choices.truth_robot or choices.truth_offset is not None):
        raise InputError("--truth-robot and --truth-offset go with --truth, an SSL game log.")
    is_table = is_run_folder(path) or not is_bag(path)
    run = _open_table(path, choices) if is_table else _open_bag(path, choices)
    if choices.range_noise is not None:
        run = dataclasses.replace(run, detections=_with_noise(run, choices.range_noise))
    if not choices.truth:
        return run
    from blackout_gym.real_robot.game_log.truth import with_game_log  # scipy.signal is slow

    log, offset = with_game_log(
        run.log, run.field, choices.truth, choices.truth_robot, choices.truth_offset
    )
    return dataclasses.replace(run, log=log, truth_offset=offset)


def _with_noise(run: LoggedRun, noise: float) -> Callable[[int], Features | None]:
    if (detections := run.detections) is None:
        raise InputError(f"--range-noise is of a team's own detections; {run.log.path} gives none.")
    return lambda row: (found := detections(row)) and dataclasses.replace(found, range_noise=noise)


def _open_bag(path: Path, choices: Choices) -> LoggedRun:
    require("bags")
    from blackout_gym.real_robot.bags.reading import BagReading

    bag = BagReading(path, choices.topics)
    field, robot = bag.field_or(choices.field, _FIELD), bag.robot_or(choices.robot, _ROBOT)
    manifest = bag.manifest
    source = choices.robot or (robot.name if manifest else _ROBOT)
    joined = bag.join(field, robot, wants_truth=not choices.truth)
    frames = [joined.pictures[at] for at in ("image", "lower_image") if at in joined.pictures]
    if choices.detections or (choices.frames and not frames):
        raise InputError(
            f"{path}: a bag's frames are in its topics; leave out --frames and --detections."
        )
    run = LoggedRun(joined.log, field, bag.robot, source, frames, manifest)
    return dataclasses.replace(
        run,
        is_simulated=bool(manifest and manifest.rendered),
        topics=bag.topics,
        lenses=bag.lenses,
        detections=joined.detections,
    )


def _open_table(path: Path, choices: Choices) -> LoggedRun:
    if path.name == recording.MANIFEST:
        path = path.parent
    elif path.is_dir() and not is_run_folder(path):
        inside = sorted(path.glob(f"**/{recording.MANIFEST}"))[:2]
        if len(inside) != 1:
            hint = f" Name one recording, such as {inside[0].parent}." if inside else ""
            raise InputError(
                f"{path}: is no bag, and has neither {recording.MANIFEST} nor {_DATASET_LOG}.{hint}"
            )
        path = inside[0].parent
    is_inside_dataset = path.parent.name == _DATASET_LOG.parent.name
    home = path if path.is_dir() else path.parent.parent if is_inside_dataset else path.parent
    is_recording = (home / recording.MANIFEST).is_file() and path in (home, home / recording.LOG)
    manifest = read_manifest(home / recording.MANIFEST) if is_recording else None
    field = FIELDS.load(choices.field or (home / recording.FIELD if manifest else _FIELD))
    source = choices.robot or str(home / recording.ROBOT if manifest else _ROBOT)
    robot = ROBOTS.load(source)
    if path.is_dir():
        path = home / (recording.LOG if manifest else _DATASET_LOG)
    log = read_log(path, field, robot, choices.columns)
    folders = [choices.frames] if choices.frames else []
    if not (folders or choices.detections) and (manifest or path == home / _DATASET_LOG):
        folders = [home / name for name in recording.FRAME_FOLDERS if (home / name).is_dir()]
    frames = [frame_paths(each, log) for each in folders]
    detections = read_detections(choices.detections, log) if choices.detections else None
    return LoggedRun(
        log, field, robot, source, frames, manifest, bool(manifest), detections=detections
    )
