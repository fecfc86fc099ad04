"""A team's own detections, from a table beside a log. A table of labels is one too."""

import math
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

from blackout_gym.core.errors import InputError, quote, suggest
from blackout_gym.evaluation.frames.labels import COLUMNS, KINDS
from blackout_gym.files.tables import columns_among, read_rows
from blackout_gym.onboard import Features
from blackout_gym.real_robot.logs.frames import NUMBERED, frame_numbers
from blackout_gym.real_robot.logs.robot_log import RobotLog

_PLACES = {"px": COLUMNS[2:], "m": ("x1", "y1", "x2", "y2")}
_LISTS = {"line_point": "line_points", "penalty_mark": "penalty_marks", "boundary": "boundary"}
_KINDS = (*KINDS, *_LISTS, "circle")

_Rows = list[tuple[str, dict[str, Any]]]


def read_detections(path: Path, log: RobotLog) -> Callable[[int], Features | None]:
    """Gives those of a row of the log."""
    present = columns_among(path, ["frame", "file", "direction", *_PLACES["px"], *_PLACES["m"]])
    units = [unit for unit, names in _PLACES.items() if names[0] in present]
    if len(units) != 1 or not {"frame", "file"} & {*present}:
        raise InputError(
            f"{path}: should have the columns frame or file, kind, and either u1 and v1 in pixels "
            "or x1 and y1 in metres."
        )
    (unit,), key = units, "frame" if "frame" in present else "file"
    names = [*_PLACES[unit][:2], *(n for n in (*_PLACES[unit][2:], "direction") if n in present)]
    frames = _by_frame(path, read_rows(path, [key, "kind"], names, may_lack=names), key, log)
    numbers = frame_numbers(log, frames.keys(), f"{path}: its frames")
    features = {number: _features(rows, unit) for number, rows in frames.items()}
    return lambda row: features.get(numbers[row])


def _by_frame(path: Path, rows: _Rows, key: str, log: RobotLog) -> dict[int, _Rows]:
    """Of several folders' frames, those of the folder whose name the log's name starts with."""
    runs: dict[str, dict[int, _Rows]] = defaultdict(lambda: defaultdict(list))
    for place, row in rows:
        name = PurePosixPath(row[key].lower().replace("\\", "/"))
        if numbered := NUMBERED.fullmatch(name.stem.removesuffix(",0")):
            runs[str(name.parent / numbered[1])][int(numbered[2])].append((place, row))
        elif len(name.parts) < 2:
            raise InputError(f"{place}: the {key} {quote(row[key])} does not end in a number.")
    stem = log.path.stem.lower()
    own = [run for run in runs if len(runs) == 1 or stem.startswith(run.rpartition("/")[2])]
    if len(own) != 1:
        names = ", ".join(f"'{run}'" for run in sorted(runs)[:6]) or "none"
        raise InputError(
            f"{path}: should have the numbered frames of one run, or of one whose name '{stem}' "
            f"starts with. It has {names}."
        )
    return runs[own[0]]


def _features(rows: _Rows, unit: Any) -> Features:
    found: dict[str, Any] = defaultdict(list)
    for place, row in rows:
        kind = row["kind"].lower().replace(" ", "_")
        if kind not in _KINDS:
            raise InputError(f"{place}: there is no kind {quote(kind)}. {suggest(kind, _KINDS)}")
        names = _PLACES[unit]
        a1, b1, a2, b2 = (row.get(name, math.nan) for name in names)
        has_second = not math.isnan(a2 + b2)
        if all(map(math.isnan, (a1, b1, a2, b2))):
            continue
        if math.isnan(a1 + b1) or (kind == "line" and not has_second):
            needed = names if kind == "line" else names[:2]
            raise InputError(f"{place}: a {kind} needs {', '.join(needed)}.")
        middle = ((a1 + a2) / 2, (b1 + b2) / 2) if has_second else (a1, b1)
        if kind == "line":
            found["segments"].append(((a1, b1), (a2, b2)))
        elif kind in ("post", "post_foot"):
            is_box = has_second and kind == "post" and unit == "px"
            found["posts"].append((middle[0], max(b1, b2)) if is_box else middle)
        elif kind.startswith("junction"):
            found["junctions"].append((kind[-1], *middle, row.get("direction")))
        elif kind == "circle":
            found["circle"] = middle
        elif kind in _LISTS:
            found[_LISTS[kind]].append(middle)
    try:
        return Features(unit, **found)
    except InputError as error:
        raise InputError(f"{rows[0][0]}, or a later one of that frame: {error}") from None
