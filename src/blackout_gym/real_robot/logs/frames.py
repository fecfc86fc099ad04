"""A folder of images, matched to a log's rows by the numbers that their names end in."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Protocol

from blackout_gym.core.errors import InputError
from blackout_gym.core.pixels import Image, ImageSource
from blackout_gym.files.images import ENDINGS, read_image
from blackout_gym.real_robot.logs.robot_log import RobotLog
from blackout_gym.robots.spec import Camera
from blackout_gym.vision.frames import source_of

NUMBERED = re.compile(r"(.*?)[-_ .]?(\d{1,18})")


class StoredImage(Protocol):
    """One inside a larger file. As text, it names its place."""

    def read(self) -> Image: ...


def frame_paths(folder: Path, log: RobotLog) -> list[Path | None]:
    """One for each row, or None where it is missing."""
    series = _series(folder)
    if len(series) > 1:  # several runs share the folder
        wanted = log.path.stem.lower()
        if wanted not in series:
            names = ", ".join(f"'{name}'" for name in sorted(series)[:6])
            raise InputError(f"{folder}: holds several runs ({names}), and none is '{wanted}'.")
        series = {wanted: series[wanted]}
    (paths,) = series.values()
    return [paths.get(number) for number in frame_numbers(log, paths, f"{folder}: its images")]


def frame_numbers(log: RobotLog, present: Collection[int], what: str) -> Sequence[int]:
    """Each row's. Without a column for them, those that are present go by their order."""
    rows = len(log.times)
    numbers = log.frames or (sorted(present) if len(present) == rows else range(rows))
    if set(present).isdisjoint(numbers):
        raise InputError(
            f"{what} are numbered {min(present)} to {max(present)}, but the frames of "
            f"{log.path} are {min(numbers)} to {max(numbers)}."
        )
    return numbers


def read_frame(path: Path | StoredImage, camera: Camera) -> ImageSource:
    image = read_image(path) if isinstance(path, Path) else path.read()
    return source_of(image, camera, f"{path}:")


def _series(folder: Path) -> dict[str, dict[int, Path]]:
    series: dict[str, dict[int, Path]] = defaultdict(dict)
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read as a folder: {error.strerror}.") from None
    for path in paths:
        match = NUMBERED.fullmatch(path.stem.lower()) if path.suffix.lower() in ENDINGS else None
        if match and (twin := series[match[1]].setdefault(int(match[2]), path)) != path:
            raise InputError(f"{folder}: {twin.name} and {path.name} are the same frame.")
    if not series:
        raise InputError(f"{folder}: has no images whose names end in a number, as 120.png does.")
    return series
