"""A random route, and steering along it from the true pose, as an overhead tracker would."""

import math

from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Point, Pose, clamp, relative, wrap_angle
from blackout_gym.randomness import Source, new_stream, uniform
from blackout_gym.scenarios.placement import point_in

_MARGIN = 0.2
_ARRIVED = 0.2
_SLOWEST = 0.3  # of the route's top speed
_BRAKING = 2.0
_TURN_GAIN, _MAX_TURN_RATE = 2.0, 2.0


class Route:
    """Each leg has its own speed and heading, so the robot also drives sideways and backwards."""

    def __init__(self, field: Field, max_speed: float, seed: int) -> None:
        self._bounds = field.line_bounds.grown(-_MARGIN, -_MARGIN)
        self._max_speed = max_speed
        self._stream = new_stream(seed, Source.ROUTE)
        self._next_leg()

    def follow(self, pose: Pose) -> None:
        if math.dist(pose[:2], self.waypoint) < _ARRIVED:
            self._next_leg()

    def steer(self, pose: Pose) -> Pose:
        forward, left, _ = relative(pose, (*self.waypoint, 0.0))
        per_metre = min(self._speed / max(math.hypot(forward, left), 1e-9), _BRAKING)
        turn = _TURN_GAIN * wrap_angle(self._heading - pose[2])
        return per_metre * forward, per_metre * left, clamp(turn, -_MAX_TURN_RATE, _MAX_TURN_RATE)

    def _next_leg(self) -> None:
        self.waypoint: Point = point_in(self._stream, self._bounds)
        self._heading = uniform(self._stream, -math.pi, math.pi)
        self._speed = self._max_speed * uniform(self._stream, _SLOWEST, 1.0)
