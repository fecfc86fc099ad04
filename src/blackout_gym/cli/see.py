"""`blackout see`."""

import io
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from blackout_gym.cli.log_notes import tell_notes, tell_topics
from blackout_gym.cli.parsing import numbers_in
from blackout_gym.cli.terminal import print_json, print_table, remark, working
from blackout_gym.core.errors import InputError
from blackout_gym.core.extras import require
from blackout_gym.core.progress import progress
from blackout_gym.core.records import Records
from blackout_gym.evaluation.frames.cameras import Setting, checked_head
from blackout_gym.evaluation.frames.folder import frames_in
from blackout_gym.evaluation.frames.seeing import FrameReader, Seen
from blackout_gym.fields.spec import FIELDS
from blackout_gym.files.output import claim, write_whole
from blackout_gym.real_robot.logs.bag_paths import is_bag
from blackout_gym.real_robot.logs.columns import ANGLE_SENSORS
from blackout_gym.robots.spec import ROBOTS
from blackout_gym.viewer.overlay import draw_overlay
from blackout_gym.vision.frames import source_of
from blackout_gym.vision.sightings import Sighting

_FIELD, _ROBOT = "ssl-b", "ssl"


class FrameChoices(NamedTuple):
    field: str | None
    robot: str | None
    detector: str
    cameras: Path | None
    head: str | None
    topics: Sequence[str] = ()
    every: int = 1


class Frames:
    """The frames that a command was given. One that is unusable is reported, and left out."""

    def __init__(self, sources: list[Path], choices: FrameChoices) -> None:
        tables = [path for path in sources if path.suffix.lower() == ".csv"]
        table = choices.cameras or (tables[0] if tables else None)
        robot = ROBOTS.load(choices.robot or _ROBOT)
        setting = Setting(FIELDS.load(choices.field or _FIELD), robot, _head(choices))
        try:
            if not table:
                checked_head(robot, setting.head)
        except InputError as error:
            raise InputError(f"--head: {error}") from None
        self.reader = FrameReader(setting, table, choices.detector)
        named = [path for path in sources if path not in tables]
        paths = [each for path in named for each in (frames_in(path) if path.is_dir() else [path])]
        self.skipped: list[dict[str, str]] = []
        # A bad file is told of before anything is compiled or written.
        self.paths = [path for path in paths or self.reader.settings if self._is_usable(path)]
        if len(self.skipped) == 1 and not self.paths:
            raise InputError(self.skipped[0]["error"])
        for each in self.skipped:
            remark(f"Skipped {each['error']}")
        if not self.paths:
            raise InputError(f"None of the {len(self.skipped)} frames can be used.")

    def __iter__(self) -> Iterator[tuple[Path, Seen]]:
        with working(), progress("images", len(self.paths)) as advance:
            for path in self.paths:
                yield path, self.reader.see(path)
                advance()

    def _is_usable(self, path: Path) -> bool:
        try:
            self.reader.source(path)
        except InputError as error:
            self.skipped.append({"path": str(path), "error": str(error)})
            return False
        return True


class BagFrames:
    """A bag's, each with the head as it was then. Their paths have their messages' numbers."""

    def __init__(self, path: Path, choices: FrameChoices) -> None:
        require("bags")
        from blackout_gym.real_robot.bags.reading import BagReading

        bag = BagReading(path, choices.topics)
        field = bag.field_or(choices.field, _FIELD)
        pictures, self._felt = bag.frames(bag.robot_or(choices.robot, _ROBOT), choices.every)
        tell_topics(path, bag.topics)
        tell_notes(bag.notes)
        self._head = _head(choices) if choices.head else None
        self._pictures, self._setting = list(filter(None, pictures)), Setting(field, bag.robot)
        self._reader = FrameReader(self._setting, None, choices.detector)
        name = path.resolve().stem.replace(".", "_")
        self.paths = [path / f"{name}_{each.address.number:06}" for each in self._pictures]
        self.skipped: list[dict[str, str]] = []

    def __iter__(self) -> Iterator[tuple[Path, Seen]]:
        with working(), progress("images", len(self.paths)) as advance:
            for row, (path, picture) in enumerate(zip(self.paths, self._pictures, strict=True)):
                pan, tilt, *lean = (self._felt[key][row] for key in ANGLE_SENSORS[:4])
                setting = self._setting._replace(
                    head=self._head or (pan, tilt), lean=(lean[0], lean[1])
                )
                try:
                    source = source_of(picture.read(), setting.robot.camera, f"{picture}:")
                except InputError as error:
                    self.skipped.append({"path": str(path), "error": str(error)})
                    continue
                yield path, self._reader.see_source(source, setting)
                advance()
        if len(self.skipped) == len(self.paths):
            raise InputError(self.skipped[0]["error"])
        tell_notes([f"Skipped {each['error']}" for each in self.skipped])


def _head(choices: FrameChoices) -> tuple[float, float]:
    pan, tilt = map(math.radians, numbers_in("--head", choices.head or "0,0", [2], "PAN,TILT"))
    return pan, tilt


def see_images(sources: list[Path], choices: FrameChoices, out: Path | None, json: bool) -> None:
    others = [path for path in sources if not is_bag(path)]
    groups: list[Frames | BagFrames] = [Frames(others, choices)] if others else []
    groups += [BagFrames(path, choices) for path in sources if path not in others]
    paths, images = [path for group in groups for path in group.paths], []
    overlays = _overlay_paths(paths, out) if out else {}
    claim(chain(*overlays.values()))
    for path, seen in chain(*groups):
        images.append({"path": str(path), **_describe(seen)})
        if overlays:
            picture = io.BytesIO()
            marks = [(junction.kind, pixel) for junction, pixel in seen.junctions]
            draw_overlay(seen.image, seen.detections, marks).save(picture, "PNG", compress_level=3)
            write_whole(overlays[path].pop(0), picture.getvalue())
    if json:
        skipped = [each for group in groups for each in group.skipped]
        print_json({"format": 1, "images": images, "skipped": skipped})
    else:
        headings = (
            "image",
            "wall points",
            "line points",
            "ball (m)",
            "goal (m)",
            "posts",
            "robots",
        )
        print_table(headings, map(_row, images))
    if out:
        remark(f"Wrote the overlays to {out}.")


def _overlay_paths(paths: list[Path], out: Path) -> dict[Path, list[Path]]:
    seen: Counter[str] = Counter()
    overlays = defaultdict(list)
    for path in paths:
        seen[path.stem] += 1
        repeat = f"-{seen[path.stem]}" if seen[path.stem] > 1 else ""
        overlays[path].append(out / f"{path.stem}.overlay{repeat}.png")
    return overlays


def _describe(seen: Seen) -> dict[str, Any]:
    detections = seen.detections
    return {
        "boundary_px": _pairs(detections.boundary, "u", "v"),
        "boundary_m": _pairs(detections.boundary, "x", "y"),
        "line_px": _pairs(detections.lines, "u", "v"),
        "line_m": _pairs(detections.lines, "x", "y"),
        "ball": _place(detections.ball),
        "goal": _place(detections.goal),
        "posts": [_place(post) for post in detections.posts],
        "junctions": [
            {
                "kind": kind,
                "x_m": round(x, 3),
                "y_m": round(y, 3),
                "u": round(u, 3),
                "v": round(v, 3),
            }
            for (kind, x, y, _), (u, v) in seen.junctions
        ],
        "circle_m": detections.circle,
        "robots": [_place(robot) for robot in detections.robots],
        "people": [_place(person) for person in detections.people],
    }


def _pairs(points: Records[Sighting], first: str, second: str) -> list[list[float]]:
    return [[round(getattr(point, key), 3) for key in (first, second)] for point in points]


def _place(point: Sighting | None) -> dict[str, float] | None:
    keys = {"u": "u", "v": "v", "x_m": "x", "y_m": "y", "range_deviation_m": "range_deviation"}
    return (
        None if point is None else {key: round(getattr(point, at), 3) for key, at in keys.items()}
    )


def _row(image: dict[str, Any]) -> list[object]:
    places = [
        image[key] and "{x_m:.2f}, {y_m:.2f}".format(**image[key]) for key in ("ball", "goal")
    ]
    return [
        image["path"],
        len(image["boundary_px"]),
        len(image["line_px"]),
        *places,
        len(image["posts"]),
        len(image["robots"]),
    ]
