"""Poses from what is seen.

A field's edges run along two axes, so the points' direction gives the heading up to a quarter turn.
Each point then votes for all positions at once, by adding a shifted table of the map to a grid.
"""

import math

import numpy as np

from blackout_gym.core.compiled import inline, kernel, on_demand, separate
from blackout_gym.core.geometry import Point, Pose, as_triple, rotate, store_triple, tilted
from blackout_gym.core.records import Floats, Ints, Record, Records, Single, Singles, array, unit
from blackout_gym.fields.layout import has_twins
from blackout_gym.fields.spec import Field
from blackout_gym.localization.distances import to_boundary, to_lines
from blackout_gym.localization.mark_map import mark_map_record
from blackout_gym.localization.mark_poses import MarkSearch, marks_score, propose_poses
from blackout_gym.vision.sightings import DetectionsRecord, Sighting

_FINEST_CELL, _MOST_CELLS, _PADDING = 0.15, (80, 56), 8
_TABLE = tuple(cells + 2 * _PADDING for cells in _MOST_CELLS)
_BINS, _MOST_POINTS, _VOTERS = 18, 192, 28
MOST_PEAKS = 96


class _Voter(Record):
    x: float = unit("m")
    y: float = unit("m")
    kind: int
    noise: float = unit("m")
    deviation: float = unit("m")
    turn_deviation: float = unit("rad")


class Peak(Record):
    pose: Floats = array(3, "m, m, rad")
    score: float = unit("1")


class Locator(Record):
    cell: float = unit("m")
    lines_only: bool
    corner: Floats = array(2, "m")
    size: Ints = array(2)
    quarter_turns: int  # half of them are mirror images, on a symmetric field
    squares: Singles = array((2, *_TABLE), "m²")  # of the distances to the boundary and to lines
    tilt_deviation: float = unit("rad")
    point_count: int
    points: Records[_Voter] = array(_MOST_POINTS)
    directions: Floats = array(_BINS, "1")
    votes: Singles = array(_MOST_CELLS, "1")
    peak_count: int
    peaks: Records[Peak] = array(MOST_PEAKS)
    marks: MarkSearch


_UNCALIBRATED, _ROLL_TURN = 0.008, 0.14
_FARTHEST = 12.0
_FEWEST_BESIDE_MARKS = 4
_NEAREST_PAIR = 0.04
_RIVAL_DIRECTION = 0.55  # of the best one's votes
_CELL_ERROR, _TURN_ERROR, _REACH = 0.055, 0.02, 2.5
_FULL_SCORE = 14.0  # nats, if every point fits


def locator_record(field: Field) -> Locator:
    floor = field.floor_bounds
    extent = np.array([floor.x_max - floor.x_min, floor.y_max - floor.y_min])
    cell = max(_FINEST_CELL, *(extent / (np.array(_MOST_CELLS) - 1)))
    size = (extent / cell).astype(int) + 1
    corner = np.array([floor.x_min, floor.y_min]) + (extent - (size - 1) * cell) / 2
    x, y = np.ix_(*(corner[axis] + cell * (np.arange(_TABLE[axis]) - _PADDING) for axis in (0, 1)))
    return Locator(
        cell=cell,
        corner=corner,
        size=size,
        quarter_turns=2 if has_twins(field) else 4,
        squares=np.square([to_boundary(field, x, y), to_lines(field, x, y)]),
        marks=MarkSearch(map=mark_map_record(field), floor=floor, has_twins=has_twins(field)),
    )


@separate
def locate(
    locator: Locator, detections: DetectionsRecord, tilt: Point, block: int, hunch: float
) -> None:
    """List the best pose of each ``block`` by ``block`` cells, for the best such blocks.

    ``hunch`` is the direction to try if the points show none.
    """
    locator.point_count = locator.peak_count = 0
    locator.directions[:] = 0.0
    feet = 0 if locator.lines_only else detections.boundary_count
    _gather(locator, detections, detections.boundary[:feet], 0, tilt)
    _gather(locator, detections, detections.lines[: detections.line_count], 1, tilt)
    _gather(locator, detections, detections.goal_foot[: detections.goal_foot_count], 0, tilt)
    if locator.point_count >= _FEWEST_BESIDE_MARKS or not detections.mark_count:
        _vote_on_poses(locator, block, hunch)
    if detections.mark_count:
        _add_marks(locator, detections, tilt, hunch)


@inline
def _vote_on_poses(locator: Locator, block: int, hunch: float) -> None:
    _vote_on_directions(locator)
    first = best = 0.0
    for rank in range(2):
        direction, strength = _take_direction(locator)
        first = max(first, strength)
        if rank == 0:
            best = direction
        elif strength <= _RIVAL_DIRECTION * first:
            if locator.tilt_deviation < _UNCALIBRATED:
                return
            # An unknown roll turns a far wall by several degrees.
            direction, strength = best + math.copysign(_ROLL_TURN, hunch - math.pi / 4), first
        for quarter in range(locator.quarter_turns):
            heading = quarter * math.pi / 2 - (direction if strength > 0.0 else hunch)
            _vote_on_positions(locator, heading)
            _list_peaks(locator, heading, block)


@on_demand
def _add_marks(locator: Locator, detections: DetectionsRecord, tilt: Point, hunch: float) -> None:
    """Add the poses that marks suggest, and score all poses by both points and marks."""
    search = locator.marks
    propose_poses(search, detections, tilt, locator.tilt_deviation, hunch)
    for peak in locator.peaks[: locator.peak_count]:
        peak.score += marks_score(search, detections, as_triple(peak.pose))
    for index in range(search.count):
        pose, weakest = as_triple(search.poses[index]), _weakest(locator)
        _offer(locator, weakest, pose, search.scores[index] + _points_score(locator, pose))


@kernel
def _points_score(locator: Locator, pose: Pose) -> float:
    total, voters = 0.0, min(locator.point_count, _VOTERS)
    for voter in range(voters):
        point = locator.points[voter * locator.point_count // voters]
        x, y = rotate(point.x, point.y, pose[2])
        row = round((pose[0] + x - locator.corner[0]) / locator.cell) + _PADDING
        column = round((pose[1] + y - locator.corner[1]) / locator.cell) + _PADDING
        if 0 <= row < _TABLE[0] and 0 <= column < _TABLE[1]:
            worth, slope = _vote_of(point, x, y, voters)
            total += max(worth - slope * locator.squares[point.kind, row, column], 0.0)
    return total


@inline
def _vote_of(point: _Voter, x: float, y: float, voters: int) -> tuple[Single, Single]:
    """What a point gives a perfect fit, and how that falls with the squared distance."""
    variance = _CELL_ERROR**2 + 0.5 * point.deviation**2 + _TURN_ERROR**2 * (x * x + y * y)
    worth = np.float32(_FULL_SCORE / max(voters, _VOTERS // 2))
    return worth, np.float32(worth / (_REACH**2 * variance))


@kernel
def _gather(
    locator: Locator, detections: DetectionsRecord, seen: Records[Sighting], kind: int, tilt: Point
) -> None:
    camera = detections.camera
    for sighting in seen:
        x, y, z = tilted(as_triple(sighting.ray), tilt[0], tilt[1])
        reach = camera[2] / max(-z, 1e-6)
        if reach < _FARTHEST and locator.point_count < _MOST_POINTS:
            point, per_radian = locator.points[locator.point_count], reach * reach / camera[2]
            point.x, point.y, point.kind = camera[0] + reach * x, camera[1] + reach * y, kind
            point.noise = 0.004 + min(sighting.ray_deviation, 0.002) * per_radian
            point.deviation = (
                math.hypot(sighting.ray_deviation, locator.tilt_deviation) * per_radian
            )
            point.turn_deviation = 0.03 + 0.4 * locator.tilt_deviation * reach / camera[2]
            locator.point_count += 1


@kernel
def _vote_on_directions(locator: Locator) -> None:
    """Each point, with the nearest of the next few that is far enough away to give a direction."""
    points, width = locator.points[: locator.point_count], math.pi / 2 / _BINS
    for index, one in enumerate(points):
        least, dx, dy = math.inf, 0.0, 0.0
        for other in points[index + 1 : index + 10]:
            square = (other.x - one.x) ** 2 + (other.y - one.y) ** 2
            if other.kind == one.kind and max(_NEAREST_PAIR, 5.0 * one.noise) ** 2 < square < least:
                least, dx, dy = square, other.x - one.x, other.y - one.y
        if least < math.inf:
            deviation = math.sqrt(one.turn_deviation**2 + one.noise**2 / least)
            place, reach = math.atan2(dy, dx) / width, max(2.0 * deviation / width, 1.0)
            for at in range(math.ceil(place - reach), math.floor(place + reach) + 1):
                locator.directions[at % _BINS] += (1.0 - abs(at - place) / reach) / reach


@kernel
def _take_direction(locator: Locator) -> tuple[float, float]:
    """The strongest direction that is left, and its votes."""
    votes, best = locator.directions, 0
    for at in range(_BINS):
        best = at if votes[at] > votes[best] else best
    before, peak, after = votes[(best - 1) % _BINS], votes[best], votes[(best + 1) % _BINS]
    for offset in range(-2, 3):
        votes[(best + offset) % _BINS] = 0.0
    between = (after - before) / (2.0 * (peak - min(before, after)) + 1e-9)
    return (best + between) * math.pi / 2 / _BINS, peak


@kernel
def _vote_on_positions(locator: Locator, heading: float) -> None:
    locator.votes[:] = 0.0
    voters = min(locator.point_count, _VOTERS)
    for voter in range(voters):
        point = locator.points[voter * locator.point_count // voters]
        x, y = rotate(point.x, point.y, heading)
        rows, columns = round(x / locator.cell) + _PADDING, round(y / locator.cell) + _PADDING
        worth, slope = _vote_of(point, x, y, voters)
        first, end = max(-columns, 0), min(locator.size[1], _TABLE[1] - columns)
        for row in range(max(-rows, 0), min(locator.size[0], _TABLE[0] - rows)):
            votes, squares = locator.votes[row], locator.squares[point.kind, row + rows]
            for column in range(first, end):  # unsigned indices let this use SIMD
                gain = worth - slope * squares[np.uint64(column + columns)]
                votes[np.uint64(column)] += gain if gain > 0 else np.float32(0)


@kernel
def _list_peaks(locator: Locator, heading: float, block: int) -> None:
    weakest = _weakest(locator)
    for top in range(0, locator.size[0], block):
        for left in range(0, locator.size[1], block):
            best, place = -1.0, (0, 0)
            for row in range(top, min(top + block, locator.size[0])):
                for column in range(left, min(left + block, locator.size[1])):
                    # Along a bare wall all cells tie, and the block's middle is the fair choice.
                    off_middle = abs(2 * (row - top) + 1 - block) + abs(
                        2 * (column - left) + 1 - block
                    )
                    if locator.votes[row, column] - 0.01 * off_middle > best:
                        best, place = locator.votes[row, column] - 0.01 * off_middle, (row, column)
            x, y = (
                locator.corner[0] + locator.cell * place[0],
                locator.corner[1] + locator.cell * place[1],
            )
            if _offer(locator, weakest, (x, y, heading), best):
                weakest = _weakest(locator)


@inline
def _offer(locator: Locator, weakest: int, pose: Pose, score: float) -> bool:
    """Returns whether it has taken the weakest peak's place."""
    if locator.peak_count == MOST_PEAKS and score <= locator.peaks[weakest].score:
        return False
    locator.peaks[weakest].score = score
    store_triple(locator.peaks[weakest].pose, pose)
    locator.peak_count = min(locator.peak_count + 1, MOST_PEAKS)
    return True


@inline
def _weakest(locator: Locator) -> int:
    """Or the next free place."""
    if locator.peak_count < MOST_PEAKS:
        return locator.peak_count
    weakest = 0
    for index in range(MOST_PEAKS):
        if locator.peaks[index].score < locator.peaks[weakest].score:
            weakest = index
    return weakest
