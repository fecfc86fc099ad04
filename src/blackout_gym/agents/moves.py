"""Moves that scripted agents share. Each gives (forward, left, turn) in m/s and rad/s."""

import math

from blackout_gym.geometry import Point, Pose

STAND: Pose = (0.0, 0.0, 0.0)

_BRAKING = 1.4  # m/s2: about half of what the motors can do, which leaves room for latency
_POSITION_GAIN, _TURN_GAIN = 3.5, 4.0
_FASTEST_TURN = 3.0  # above this the frames are too blurred to read well


def drive_to(point: Point, turn: float, top_speed: float) -> Pose:
    """Straight at a point in the robot's frame, to arrive at rest."""
    distance = math.hypot(*point)
    speed = min(top_speed, math.sqrt(2 * _BRAKING * distance), _POSITION_GAIN * distance)
    scale = speed / max(distance, 1e-9)
    return scale * point[0], scale * point[1], turn


def turn_toward(bearing: float) -> float:
    return min(max(_TURN_GAIN * bearing, -_FASTEST_TURN), _FASTEST_TURN)
