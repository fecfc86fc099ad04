"""The map's junctions, penalty marks, centre and posts, and which a `Mark` may be."""

import math

from blackout_gym.core.compiled import inline
from blackout_gym.core.records import Floats, Record, Records, array, unit
from blackout_gym.fields.growth import anchors_record, share_of_growth
from blackout_gym.fields.junctions import arms_at, junctions
from blackout_gym.fields.layout import goal_ends, goal_posts
from blackout_gym.fields.spec import Field
from blackout_gym.vision.marks import CENTRE, PENALTY_MARK, POST, X_JUNCTION, Mark
from blackout_gym.vision.shapes import JUNCTION_KINDS, junction_direction

MAX_LANDMARKS = 64

_OTHER_JUNCTION, _OTHER_SPOT = 6.0, 2.0  # squared deviations


class Landmark(Record):
    kind: int
    x: float = unit("m")
    y: float = unit("m")
    direction: float = unit("rad")
    shares: Floats = array(2, "1")  # of the field's growth, by which it moves


class MarkMap(Record):
    count: int
    landmarks: Records[Landmark] = array(MAX_LANDMARKS)


def mark_map_record(field: Field) -> MarkMap:
    # A goal of low walls has its posts where those end.
    x, y = field.length / 2, field.goal.width / 2
    ends = [(end * x, side * y) for end in goal_ends(field) for side in (-1, 1)]
    spots = {(post[0], post[1]): POST for post in goal_posts(field) or ends}
    spots[0.0, 0.0] = CENTRE
    if field.penalty_mark:
        spots |= {(end * (x - field.penalty_mark), 0.0): PENALTY_MARK for end in goal_ends(field)}
    rows = [(kind, *place, math.nan) for place, kind in spots.items()]
    for kind, places in junctions(field).items():
        for place in places:
            if kind != "X" or all(math.dist(place, spot) > 1e-3 for spot in spots):
                direction = junction_direction(kind, arms_at(field, place))
                rows.append((JUNCTION_KINDS.index(kind), *place, direction))
    record, anchors = MarkMap(count=min(len(rows), MAX_LANDMARKS)), anchors_record(field)
    for index, row in enumerate(rows[:MAX_LANDMARKS]):
        shares = [share_of_growth(anchors, axis, row[1 + axis]) for axis in (0, 1)]
        record.landmarks[index] = (*row, shares)
    return record


@inline
def confusion(seen: int, true: int) -> float:
    """What it counts against a match that the kinds differ, as a squared deviation."""
    if seen == true or (seen == X_JUNCTION and true in (PENALTY_MARK, CENTRE)):
        return 0.0
    if seen <= X_JUNCTION and true <= X_JUNCTION:  # an arm may be hidden, or made up
        return _OTHER_JUNCTION
    return _OTHER_SPOT if seen == PENALTY_MARK and true == CENTRE else math.inf


@inline
def direction_miss(mark: Mark, landmark: Landmark, heading: float) -> float:
    """NaN if there is nothing to compare."""
    if mark.kind != landmark.kind or math.isnan(mark.direction):
        return math.nan
    period = math.pi / 2 if mark.kind == X_JUNCTION else math.tau
    return (mark.direction + heading - landmark.direction + period / 2) % period - period / 2
