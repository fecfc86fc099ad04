"""From where the latest frame was taken, and what it would have shown."""

import math
from typing import NamedTuple

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import Point, as_triple, from_local, rotate, tilted, to_local
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.vision.sightings import Sighting


class CameraView(Record):
    pose: Floats = array(3, "m, m, rad")  # in the odometry's frame
    camera: Floats = array(3, "m")
    tilt: Floats = array(2, "rad")  # as the localizer has found it
    tilt_deviation: float = unit("rad")
    turn_rate: float = unit("rad/s")
    view_direction: float = unit("rad")
    late_pan: float = unit("rad")  # by which the head was turned from that, if the frame was late
    half_view: float = unit("1")
    nearest: float = unit("m")  # the range at which the floor comes into view


_FARTHEST = 11.0
_FASTEST_CLEAR_TURN = 2.0


class Fix(NamedTuple):
    """A measured place in the odometry's frame."""

    place: Point
    direction: Point
    distance: float
    range_deviation: float


@kernel
def fix_of(view: CameraView, sighting: Sighting, height: float, beyond: float) -> Fix:
    """Of a thing whose centre is ``beyond`` a sighted point that is ``height`` above the floor."""
    x, y, z = tilted(as_triple(sighting.ray), view.tilt[0], view.tilt[1])
    x, y = rotate(x, y, view.late_pan)
    run, drop = math.sqrt(x * x + y * y), max(view.camera[2] - height, 0.01)
    distance = drop * run / max(-z, drop * run / _FARTHEST)
    angle = math.hypot(sighting.ray_deviation, view.tilt_deviation)
    pose, reach = as_triple(view.pose), (distance + beyond) / run
    place = from_local(pose, (view.camera[0] + reach * x, view.camera[1] + reach * y))
    deviation = angle * (distance * distance + drop * drop) / drop + 0.01 * distance
    return Fix(place, rotate(x / run, y / run, pose[2]), distance, deviation)


@inline
def would_see(view: CameraView, place: Point, farthest: float) -> bool:
    x, y = to_local(as_triple(view.pose), place)
    x, y = rotate(x - view.camera[0], y - view.camera[1], -view.view_direction - view.late_pan)
    is_in_view = 1.3 * view.nearest < x < farthest and abs(y) < 0.8 * view.half_view * x
    return is_in_view and abs(view.turn_rate) < _FASTEST_CLEAR_TURN
