"""Where things are on a field that is longer or wider than its file says.

Goals, areas and marks keep their sizes, and go with their goal line. Walls go with the nearest
outer line. A field's *growth* is how far its goal lines and its touchlines have moved outward.
"""

import math

from blackout_gym.core.compiled import inline
from blackout_gym.core.geometry import clamp
from blackout_gym.core.records import Floats, Record, array
from blackout_gym.fields.spec import Field


class Anchors(Record):
    """For x and for y, the distances from the centre between which the field stretches."""

    first: Floats = array(2, "m")
    last: Floats = array(2, "m")


def anchors_record(field: Field) -> Anchors:
    areas, (_, x, _, y) = (field.defense_area, field.goal_area), field.line_bounds
    mark = field.penalty_mark + field.mark_size if field.penalty_mark else 0.0
    depth = max(mark, field.corner_arc_radius, *(area.depth if area else 0.0 for area in areas))
    goal = field.goal.width + 2 * (field.goal.post_diameter or field.goal.thickness)
    inner = max(goal, *(area.width if area else 0.0 for area in areas)) / 2
    last = (max(x - depth, x / 10), max(y - field.corner_arc_radius, inner + y / 100))
    # Half a field ends at the halfway line, and the wall behind that stays with it.
    first = (min(field.floor_bounds.x_max - x, last[0] / 2) if field.half else 0.0, inner)
    return Anchors(first=first, last=last)


@inline
def share_of_growth(anchors: Anchors, axis: int, coordinate: float) -> float:
    """How much of the growth a thing at this x or y moves by, from -1 to 1."""
    first, last = anchors.first[axis], anchors.last[axis]
    reach = (abs(coordinate) - first) / max(last - first, 1e-9)
    return math.copysign(clamp(reach, 0.0, 1.0), coordinate)
