"""Tables of the distance from each cell of the floor to the nearest thing of a kind."""

from collections.abc import Sequence

import numpy as np

from blackout_gym.core.records import Floats
from blackout_gym.fields.layout import Segment, goal_faces, painted_lines, wall_faces
from blackout_gym.fields.spec import Field


def to_segments(x: Floats, y: Floats, segments: Sequence[Segment]) -> Floats:
    """A segment may be a single point."""
    nearest = np.full(np.broadcast_shapes(x.shape, y.shape), np.inf)
    for (start_x, start_y), (end_x, end_y) in segments:
        dx, dy = end_x - start_x, end_y - start_y
        along = np.clip(((x - start_x) * dx + (y - start_y) * dy) / (dx * dx + dy * dy or 1), 0, 1)
        nearest = np.minimum(nearest, np.hypot(x - start_x - along * dx, y - start_y - along * dy))
    return nearest


def to_boundary(field: Field, x: Floats, y: Floats) -> Floats:
    return to_segments(x, y, [face[:2] for face in wall_faces(field) + goal_faces(field)])


def to_lines(field: Field, x: Floats, y: Floats) -> Floats:
    nearest, radius = to_segments(x, y, painted_lines(field)), field.center_circle_diameter / 2
    return np.minimum(nearest, abs(np.hypot(x, y) - radius)) if radius else nearest
