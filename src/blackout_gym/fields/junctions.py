"""Where a field's lines meet."""

import math
from itertools import combinations

from blackout_gym.core.geometry import Point
from blackout_gym.fields.layout import Segment, straight_lines
from blackout_gym.fields.spec import Field

_TOUCH = 1e-6


def junctions(field: Field) -> dict[str, list[Point]]:
    """The corners (L), branchings (T) and crossings (X), the centre circle's among those."""
    lines, radius = straight_lines(field), field.center_circle_diameter / 2
    places = {place for pair in combinations(lines, 2) if (place := _meeting(*pair))}
    found: dict[str, list[Point]] = {"L": [], "T": [], "X": []}
    for place in sorted(places):
        arms = sum(_arms(line, place) for line in lines)
        found["LTX"[min(arms, 4) - 2]].append(place)
    rim = [(radius, 0.0), (-radius, 0.0), (0.0, radius), (0.0, -radius)] if radius else []
    found["X"] += [place for place in rim if any(_arms(line, place) == 2 for line in lines)]
    return found


def arms_at(field: Field, place: Point) -> list[float]:
    """The angles at which lines leave a junction."""
    ends = [end for line in straight_lines(field) if _arms(line, place) for end in line]
    return [
        math.atan2(y - place[1], x - place[0]) for x, y in ends if math.dist((x, y), place) > _TOUCH
    ]


def _meeting(one: Segment, other: Segment) -> Point | None:
    ((x, y), (end_x, end_y)), ((u, v), (end_u, end_v)) = one, other
    sine = (end_x - x) * (end_v - v) - (end_y - y) * (end_u - u)
    if abs(sine) < _TOUCH:
        return None
    share = ((u - x) * (end_v - v) - (v - y) * (end_u - u)) / sine
    place = (round(x + share * (end_x - x), 7) + 0.0, round(y + share * (end_y - y), 7) + 0.0)
    return place if _arms(one, place) and _arms(other, place) else None


def _arms(line: Segment, place: Point) -> int:
    """How many ways the line runs from the place: none if it does not pass there."""
    gaps = [math.dist(end, place) for end in line]
    return sum(gap > _TOUCH for gap in gaps) if sum(gaps) < math.dist(*line) + _TOUCH else 0
