"""Which landmark a named place is, and by what angles its ray misses that."""

import math
from typing import TypeAlias

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import Point, Vector
from blackout_gym.core.records import Floats
from blackout_gym.localization.gaussian.landmarks import MapView, in_view_axes
from blackout_gym.localization.mark_map import Landmark, MarkMap, confusion, direction_miss
from blackout_gym.vision.marks import Mark

Slopes: TypeAlias = tuple[float, float, float, float, float, float, float, float, float]

_MAP_ERROR = 0.03  # metres: half a line's width, or a post's


@inline
def _offset(view: MapView, landmark: Landmark) -> Point:
    """From the camera, in the field's axes."""
    x = landmark.x + view.growth[0] * landmark.shares[0]
    return x - view.x, landmark.y + view.growth[1] * landmark.shares[1] - view.y


@inline
def mark_misses(view: MapView, mark: Mark, ray: Vector, landmark: Landmark) -> Vector:
    """Of the bearing, the descent, and the junction's direction, which may be NaN."""
    offset = _offset(view, landmark)
    x, y = in_view_axes(view, offset[0], offset[1])
    return (
        math.atan2(x * ray[1] - y * ray[0], x * ray[0] + y * ray[1]),
        math.atan2(ray[2], math.hypot(ray[0], ray[1])) + math.atan2(view.height, math.hypot(x, y)),
        direction_miss(mark, landmark, math.atan2(view.sin, view.cos)),
    )


@inline
def mark_variances(
    view: MapView, mark: Mark, landmark: Landmark, slack: Floats
) -> tuple[Vector, Vector]:
    """Of the three misses: from the mark and the map alone, and with the pose's ``slack`` too."""
    x, y = _offset(view, landmark)
    square = x * x + y * y + 1e-4
    slant = square + view.height**2
    by_range = (view.height / slant) ** 2
    own = (
        mark.bearing_deviation**2 + _MAP_ERROR**2 / square,
        mark.descent_deviation**2 + _MAP_ERROR**2 * by_range,
        mark.direction_deviation**2,
    )
    along = (slack[0] * x * x + slack[1] * y * y) / square + slack[6] * landmark.shares[0] ** 2
    across = (slack[0] * y * y + slack[1] * x * x) / square + slack[7] * landmark.shares[1] ** 2
    return own, (
        own[0] + across / square + slack[2] + slack[4] * view.height**2 / square,
        own[1] + along * by_range + slack[3] + 0.1 * slack[4] + slack[5] / slant,
        own[2] + slack[2],
    )


@kernel
def nearest_landmark(
    view: MapView, mark_map: MarkMap, mark: Mark, ray: Vector, slack: Floats
) -> tuple[int, float]:
    """Its index, or -1; and the sum of the squared misses, in deviations."""
    best, least = -1, math.inf
    for index, landmark in enumerate(mark_map.landmarks[: mark_map.count]):
        square = confusion(mark.kind, landmark.kind)
        if square < least:
            misses = mark_misses(view, mark, ray, landmark)
            variances = mark_variances(view, mark, landmark, slack)[1]
            for term in range(2 if math.isnan(misses[2]) else 3):
                square += misses[term] ** 2 / variances[term]
            if square < least:
                best, least = index, square
    return best, least


@inline
def mark_slopes(
    view: MapView, ray: Vector, landmark: Landmark, mount: Point
) -> tuple[Slopes, Slopes, Slopes]:
    """How each of the three misses goes with what a frame depends on."""
    (x, y), shares = _offset(view, landmark), landmark.shares
    ahead, left = in_view_axes(view, x, y)
    square, level = x * x + y * y + 1e-4, ray[0] ** 2 + ray[1] ** 2 + 1e-6
    distance, slant = math.sqrt(square), square + view.height**2
    nearer = view.height / (slant * distance)
    bearing = (
        -y / square,
        x / square,
        1.0 + (ahead * mount[0] + left * mount[1]) / square,
        -ray[1] * ray[2] / level,
        -ray[0] * ray[2] / level,
        0.0,
        y / square * shares[0],
        -x / square * shares[1],
        0.0,
    )
    descent = (
        nearer * x,
        nearer * y,
        nearer * (left * mount[0] - ahead * mount[1]),
        -ray[0] / math.sqrt(level),
        ray[1] / math.sqrt(level),
        distance / slant,
        -nearer * x * shares[0],
        -nearer * y * shares[1],
        0.0,
    )
    return bearing, descent, (0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
