"""Poses from named places.

At each heading in turn, a near mark is laid on each landmark that it may be, and the other marks
say how well that fits.
"""

import math

from blackout_gym.core.compiled import inline, kernel, on_demand
from blackout_gym.core.geometry import (
    Point,
    Pose,
    as_triple,
    distance_to_box,
    rotate,
    store_triple,
    tilted,
    wrap_angle,
)
from blackout_gym.core.records import Floats, Record, Records, array, unit
from blackout_gym.localization.mark_map import MarkMap, confusion, direction_miss
from blackout_gym.vision.marks import MAX_MARKS, Mark
from blackout_gym.vision.sightings import DetectionsRecord

MOST_POSES = 96


class _Spot(Record):
    """A mark on the ground, in the robot's frame."""

    x: float = unit("m")
    y: float = unit("m")
    cos: float = unit("1")  # of its bearing from the camera
    sin: float = unit("1")
    along: float = unit("m²")  # the variances along that line, and across it
    across: float = unit("m²")


class MarkSearch(Record):
    map: MarkMap
    floor: Floats = array(4, "m")
    has_twins: bool
    spots: Records[_Spot] = array(MAX_MARKS)
    count: int
    poses: Floats = array((MOST_POSES, 3), "m, m, rad")
    scores: Floats = array(MOST_POSES, "1")


_HEADINGS, _ANCHORS = 72, 3
_PLACE_ERROR, _TURN_ERROR, _FARTHEST = 0.1, 0.03, 12.0
_REACH = 10.0  # squared deviations, beyond which a mark fits nothing
_FULL_SCORE, _FEWEST_FOR_IT = 14.0, 3  # nats, if every mark fits
_SAME_PLACE, _SAME_HEADING = 0.35, 0.15
_OFF_THE_FLOOR = 0.3


@on_demand
def propose_poses(
    search: MarkSearch,
    detections: DetectionsRecord,
    tilt: Point,
    tilt_deviation: float,
    hunch: float,
) -> None:
    """List the best. ``hunch`` shifts the headings that are tried."""
    _place_marks(search, detections, tilt, tilt_deviation)
    search.count, taken = 0, 0
    for _ in range(min(detections.mark_count, _ANCHORS)):
        anchor = _sharpest(search, detections.mark_count, taken)
        taken |= 1 << anchor
        for step in range(_HEADINGS // 2 if search.has_twins else _HEADINGS):
            _try_heading(search, detections, anchor, hunch + math.tau * step / _HEADINGS)


@kernel
def _place_marks(
    search: MarkSearch, detections: DetectionsRecord, tilt: Point, tilt_deviation: float
) -> None:
    camera = detections.camera
    for index, mark in enumerate(detections.marks[: detections.mark_count]):
        spot, (x, y, z) = search.spots[index], tilted(as_triple(mark.ray), tilt[0], tilt[1])
        reach, level = camera[2] / max(-z, camera[2] / _FARTHEST), math.hypot(x, y) + 1e-9
        spot.x, spot.y = camera[0] + reach * x, camera[1] + reach * y
        spot.cos, spot.sin = x / level, y / level
        descent = mark.descent_deviation**2 + tilt_deviation**2
        spot.across = _PLACE_ERROR**2 + (mark.bearing_deviation**2 + _TURN_ERROR**2) * reach**2
        spot.along = _PLACE_ERROR**2 + descent * (reach * reach / camera[2]) ** 2


@inline
def _sharpest(search: MarkSearch, count: int, taken: int) -> int:
    best, least = 0, math.inf
    for index in range(count):
        if not taken >> index & 1 and search.spots[index].along < least:
            best, least = index, search.spots[index].along
    return best


@kernel
def _try_heading(
    search: MarkSearch, detections: DetectionsRecord, anchor: int, heading: float
) -> None:
    mark, spot = detections.marks[anchor], search.spots[anchor]
    x, y = rotate(spot.x, spot.y, heading)
    for landmark in search.map.landmarks[: search.map.count]:
        place, turn = (landmark.x - x, landmark.y - y), direction_miss(mark, landmark, heading)
        if confusion(mark.kind, landmark.kind) > 0.0 or turn**2 > _REACH * _turn_variance(mark):
            continue
        if distance_to_box(place, search.floor) < _OFF_THE_FLOOR:
            pose = (place[0], place[1], heading)
            _keep(search, pose, marks_score(search, detections, pose))


@inline
def _turn_variance(mark: Mark) -> float:
    return mark.direction_deviation**2 + 4.0 * _TURN_ERROR**2


@kernel
def marks_score(search: MarkSearch, detections: DetectionsRecord, pose: Pose) -> float:
    """In nats. `propose_poses` must have seen this frame."""
    cos, sin, total = math.cos(pose[2]), math.sin(pose[2]), 0.0
    for index, mark in enumerate(detections.marks[: detections.mark_count]):
        spot, least = search.spots[index], _REACH
        x, y = pose[0] + cos * spot.x - sin * spot.y, pose[1] + sin * spot.x + cos * spot.y
        ahead = cos * spot.cos - sin * spot.sin, sin * spot.cos + cos * spot.sin
        per_along, per_across = 1.0 / spot.along, 1.0 / spot.across
        for landmark in search.map.landmarks[: search.map.count]:
            dx, dy = landmark.x - x, landmark.y - y
            square = (dx * ahead[0] + dy * ahead[1]) ** 2 * per_along
            square += (dx * ahead[1] - dy * ahead[0]) ** 2 * per_across
            if square < least:
                turn = direction_miss(mark, landmark, pose[2])
                square += 0.0 if math.isnan(turn) else turn * turn / _turn_variance(mark)
                least = min(least, square + confusion(mark.kind, landmark.kind))
        total += 1.0 - least / _REACH
    return _FULL_SCORE * total / max(detections.mark_count, _FEWEST_FOR_IT)


@kernel
def _keep(search: MarkSearch, pose: Pose, score: float) -> None:
    """In place of a worse pose that is much the same, or else of the worst, if there is no room."""
    worst = 0
    for index in range(search.count):
        x, y, heading = as_triple(search.poses[index])
        is_near = (x - pose[0]) ** 2 + (y - pose[1]) ** 2 < _SAME_PLACE**2
        if is_near and abs(wrap_angle(heading - pose[2])) < _SAME_HEADING:
            worst = index
            break
        worst = index if search.scores[index] < search.scores[worst] else worst
    else:
        if search.count < MOST_POSES:
            worst, search.count = search.count, search.count + 1
            search.scores[worst] = -math.inf
    if score > search.scores[worst]:
        store_triple(search.poses[worst], pose)
        search.scores[worst] = score
