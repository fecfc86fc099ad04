"""The map: every edge and post that vision can report."""

import math
from itertools import accumulate

import numpy as np

from blackout_gym.core.records import Floats, Ints, Record, Records, array, unit
from blackout_gym.fields.growth import anchors_record, share_of_growth
from blackout_gym.fields.layout import (
    MAX_GOAL_FACES,
    MAX_LINES,
    WHITE_GOAL,
    Post,
    goal_ends,
    goal_faces,
    goal_posts,
    has_twins,
    is_symmetric,
    painted_lines,
    wall_faces,
)
from blackout_gym.fields.spec import Field
from blackout_gym.localization.mark_map import MarkMap, mark_map_record

BOUNDARY, LINE, GOAL_FOOT = range(3)
KINDS = 3
MAX_EDGES = 6 + MAX_LINES + MAX_GOAL_FACES

# Walls and goals get nudged, and paint does not. A carpet is cut roughly, things lie on its edge,
# and the leagues that have no walls lay their wide lines by hand.
_ERRORS_WITH_WALLS, _ERRORS_WITHOUT = (0.012, 0.005, 0.012), (0.3, 0.02, 0.02)


class Edge(Record):
    x: float = unit("m")
    y: float = unit("m")
    cos: float = unit("1")
    sin: float = unit("1")
    length: float = unit("m")
    is_one_sided: bool
    shares: Floats = array(
        (2, 2), "1"
    )  # of the field's growth in x and y, at its start and its end


class FieldMap(Record):
    walls: Floats = array(4, "m")
    lines: Floats = array(4, "m")  # the outer ones
    has_twins: bool
    is_symmetric: bool
    circle_radius: float = unit("m")
    first: Ints = array(KINDS + 1)  # the edges are in the order of their kinds
    edges: Records[Edge] = array(MAX_EDGES)
    has_walls: bool
    errors: Floats = array(KINDS, "m")  # how far each kind of edge may be from its place
    post_count: int
    posts: Floats = array((8, 3), "m, m, colour")
    """X, y and colour; or where a goal's white walls can end."""
    marks: MarkMap


def map_record(field: Field) -> FieldMap:
    faces = goal_faces(field)
    kinds = (
        [(face.start, face.end, False) for face in wall_faces(field)]
        + [(face.start, face.end, True) for face in faces if not face.white],
        [(start, end, False) for start, end in painted_lines(field)],
        [(face.start, face.end, True) for face in faces if face.white],
    )
    depths = [field.length / 2] + [field.floor_bounds.x_max] * field.goal.white_outside
    outer = field.goal.width / 2 + field.goal.thickness
    ends = [
        Post(end * x, y, WHITE_GOAL)
        for end in goal_ends(field)
        for x in depths
        for y in (-outer, outer)
    ]
    posts = goal_posts(field) or ends
    record = FieldMap(
        walls=field.floor_bounds,
        lines=field.line_bounds,
        has_twins=has_twins(field),
        is_symmetric=is_symmetric(field),
        circle_radius=field.center_circle_diameter / 2,
        first=list(accumulate(map(len, kinds), initial=0)),
        has_walls=field.walls is not None,
        errors=_ERRORS_WITH_WALLS if field.walls else _ERRORS_WITHOUT,
        post_count=len(posts),
        marks=mark_map_record(field),
    )
    record.posts[: len(posts)], anchors = posts, anchors_record(field)
    for index, (start, end, is_one_sided) in enumerate(edge for kind in kinds for edge in kind):
        length = math.dist(start, end)
        shares = [
            [share_of_growth(anchors, *pair) for pair in enumerate(at)] for at in (start, end)
        ]
        direction = np.subtract(end, start) / length
        record.edges[index] = (*start, *direction, length, is_one_sided, shares)
    return record
