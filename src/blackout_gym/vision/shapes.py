"""Straight lines, their L, T and X junctions, and the centre circle, from the line points.

These are worked out on the ground, and only when someone asks for them.
"""

import cmath
import math
from collections.abc import Iterable

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import Point, transform
from blackout_gym.core.records import Bytes, Floats, Record, Records, array, unit
from blackout_gym.vision.sightings import (
    MAX_JUNCTIONS,
    MAX_LINE_POINTS,
    DetectionsRecord,
    JunctionRecord,
    Sighting,
)

JUNCTION_KINDS = "LTX"
MAX_SEGMENTS = 8


class _Segment(Record):
    x: float = unit("m")
    y: float = unit("m")
    cos: float = unit("1")
    sin: float = unit("1")
    low: float = unit("m")
    high: float = unit("m")
    count: int


class Shapes(Record):
    has_circle: bool
    circle: Floats = array(2, "m")
    segment_count: int
    segments: Records[_Segment] = array(MAX_SEGMENTS)
    junction_count: int
    junctions: Records[JunctionRecord] = array(MAX_JUNCTIONS)
    is_used: Bytes = array(MAX_LINE_POINTS)


_RANGE = 5.0
_FEWEST_ON_A_LINE, _FEWEST_ON_THE_CIRCLE = 4, 12
_PARTNERS = (1, 2, 3, 5, 8, 13)  # how much later in the list a point's trial partners are


def junction_direction(kind: str, arms: Iterable[float]) -> float:
    """From its arms' angles: between an L's, along a T's stem, or along one of an X's lines."""
    turns = 4 if kind == "X" else 1  # an X's four arms would cancel out
    return cmath.phase(sum(cmath.rect(1.0, turns * arm) for arm in arms)) / turns


@kernel
def find_shapes(shapes: Shapes, detections: DetectionsRecord) -> None:
    points = detections.lines[: detections.line_count]
    for index, point in enumerate(points):
        shapes.is_used[index] = math.hypot(point.x, point.y) > _RANGE
    shapes.has_circle = detections.circle_radius > 0.0 and _find_circle(shapes, detections)
    shapes.segment_count = shapes.junction_count = 0
    while shapes.segment_count < MAX_SEGMENTS and _find_segment(shapes, detections):
        shapes.segment_count += 1
    for first in range(shapes.segment_count):
        for second in range(first):
            _join(shapes, detections, shapes.segments[first], shapes.segments[second])


@inline
def _slack(point: Sighting) -> float:
    return 0.025 + 0.25 * point.range_deviation


@inline
def _is_on_line(point: Sighting, through: Sighting, cos: float, sin: float) -> bool:
    return abs((point.y - through.y) * cos - (point.x - through.x) * sin) < _slack(point)


@kernel
def _best_line(shapes: Shapes, detections: DetectionsRecord) -> tuple[int, int, float, float]:
    """The most free points in a line: their count, one of them, and the direction."""
    points, best = detections.lines[: detections.line_count], (0, 0, 1.0, 0.0)
    for first, one in enumerate(points):
        for gap in _PARTNERS:
            if first + gap >= len(points) or shapes.is_used[first] or shapes.is_used[first + gap]:
                continue
            dx, dy = points[first + gap].x - one.x, points[first + gap].y - one.y
            length, count = math.sqrt(dx * dx + dy * dy) + 1e-9, 0
            for index, point in enumerate(points):
                count += not shapes.is_used[index] and _is_on_line(
                    point, one, dx / length, dy / length
                )
            if count > best[0] and length > 0.05:
                best = (count, first, dx / length, dy / length)
    return best


@kernel
def _find_segment(shapes: Shapes, detections: DetectionsRecord) -> bool:
    count, first, cos, sin = _best_line(shapes, detections)
    if count < _FEWEST_ON_A_LINE:
        return False
    segment, one = shapes.segments[shapes.segment_count], detections.lines[first]
    segment.x, segment.y, segment.cos, segment.sin, segment.count = one.x, one.y, cos, sin, count
    segment.low = segment.high = 0.0
    for index, point in enumerate(detections.lines[: detections.line_count]):
        if not shapes.is_used[index] and _is_on_line(point, one, cos, sin):
            along = (point.x - one.x) * cos + (point.y - one.y) * sin
            segment.low, segment.high = min(segment.low, along), max(segment.high, along)
            shapes.is_used[index] = 1
    return True


@inline
def _is_on_circle(point: Sighting, centre: Point, radius: float) -> bool:
    distance = math.sqrt((point.x - centre[0]) ** 2 + (point.y - centre[1]) ** 2)
    return abs(distance - radius) < _slack(point) + 0.02


@kernel
def _find_circle(shapes: Shapes, detections: DetectionsRecord) -> bool:
    """It must pass through clearly more points than the two best lines would."""
    points, radius = detections.lines[: detections.line_count], detections.circle_radius
    most, centre = 0, (0.0, 0.0)
    for first, one in enumerate(points):
        for gap in _PARTNERS:
            other = points[(first + gap) % len(points)]
            dx, dy = (other.x - one.x) / 2, (other.y - one.y) / 2
            square = dx * dx + dy * dy
            for side in (-1.0, 1.0):
                if 0.01 * radius**2 < square < radius**2 and not shapes.is_used[first]:
                    out = side * math.sqrt(radius**2 / square - 1.0)
                    trial, count = (one.x + dx - out * dy, one.y + dy + out * dx), 0
                    for index, point in enumerate(points):
                        count += not shapes.is_used[index] and _is_on_circle(point, trial, radius)
                    if count > most:
                        most, centre = count, trial
    if most < _FEWEST_ON_THE_CIRCLE or not _is_curved(shapes, detections, centre, most):
        return False
    shapes.circle[0], shapes.circle[1] = centre
    for index, point in enumerate(points):
        shapes.is_used[index] |= _is_on_circle(point, centre, radius)
    return True


@kernel
def _is_curved(shapes: Shapes, detections: DetectionsRecord, centre: Point, count: int) -> bool:
    """Lines that only touch or cut a circle go on beyond it, and leave most of its turn bare."""
    sectors = strays = 0
    for index, point in enumerate(detections.lines[: detections.line_count]):
        dx, dy = point.x - centre[0], point.y - centre[1]
        if not shapes.is_used[index] and _is_on_circle(point, centre, detections.circle_radius):
            sectors |= 1 << int((math.atan2(dy, dx) + math.pi) / math.tau * 23.999)
        else:
            strays += 1.05 < math.hypot(dx, dy) / detections.circle_radius < 1.5
    covered = 0
    for sector in range(24):
        covered += sectors >> sector & 1
    return covered >= 9 and 3 * strays < count


@inline
def _is_in_view(detections: DetectionsRecord, x: float, y: float) -> bool:
    camera = detections.camera
    ray = transform(detections.rotation.T, (x - camera[0], y - camera[1], -camera[2]))
    return detections.half_view[0] > 100.0 or (
        abs(ray[1]) < detections.half_view[0] * ray[0]
        and abs(ray[2]) < detections.half_view[1] * ray[0]
    )


@kernel
def _arms(detections: DetectionsRecord, segment: _Segment, at: float, gap: float) -> int:
    """1 or -1 if the segment ends there and runs that way, 2 if it goes through, else 0."""
    ahead, behind = segment.high - at, at - segment.low
    if min(ahead, behind) > 0.6 * gap:
        return 2
    way = 1 if ahead > behind else -1
    beyond = at - 2.0 * way * gap
    can_tell = _is_in_view(
        detections, segment.x + beyond * segment.cos, segment.y + beyond * segment.sin
    )
    return way if can_tell and min(ahead, behind) > -2.0 * gap and max(ahead, behind) > gap else 0


@kernel
def _join(shapes: Shapes, detections: DetectionsRecord, one: _Segment, other: _Segment) -> None:
    sine = one.cos * other.sin - one.sin * other.cos
    if abs(sine) < 0.95 or shapes.junction_count == MAX_JUNCTIONS:
        return
    dx, dy = other.x - one.x, other.y - one.y
    on_one, on_other = (
        (dx * other.sin - dy * other.cos) / sine,
        (dx * one.sin - dy * one.cos) / sine,
    )
    x, y = one.x + on_one * one.cos, one.y + on_one * one.sin
    gap = 0.06 + 0.06 * math.hypot(x, y)
    first, second = _arms(detections, one, on_one, gap), _arms(detections, other, on_other, gap)
    if first and second:
        junction = shapes.junctions[shapes.junction_count]
        junction.x, junction.y, junction.kind = x, y, int(first == 2) + int(second == 2)
        # An L points between its arms, a T along its stem, and an X along either line.
        a, b = (first if first != 2 else int(second == 2)), (second if second != 2 else 0)
        junction.direction = math.atan2(a * one.sin + b * other.sin, a * one.cos + b * other.cos)
        shapes.junction_count += 1
