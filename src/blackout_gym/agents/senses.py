"""An observation read back into metres and radians, for scripted agents."""

import math

from blackout_gym.agents.observation import DISTANCE_SCALE, SPREAD_SCALE, Observation, unsquash
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Point, Pose
from blackout_gym.robots.spec import Robot


class Senses:
    """Points are in the robot's frame: (forward, left)."""

    def __init__(self, observation: Observation, field: Field, robot: Robot) -> None:
        self._observation, self._field, self._drive = observation, field, robot.drive
        self.confidence, self.confidence_up_to_mirror = observation["confidence"].tolist()

    @property
    def pose(self) -> Pose:
        x, y, cos, sin = self._observation["pose"].tolist()
        walls = self._field.wall_bounds
        return x * walls.x_max, y * walls.y_max, math.atan2(sin, cos)

    @property
    def position_spread(self) -> float:
        x, y, _ = self._observation["spread"].tolist()
        return math.hypot(unsquash(x, SPREAD_SCALE), unsquash(y, SPREAD_SCALE))

    @property
    def velocity(self) -> Pose:
        forward, left, turn = self._observation["velocity"].tolist()
        drive = self._drive
        return forward * drive.max_speed, left * drive.max_speed, turn * drive.max_turn_rate

    @property
    def target(self) -> Point:
        return self._point("target")

    def _point(self, key: str) -> Point:
        cos, sin, squashed = self._observation[key].tolist()[:3]
        distance = unsquash(squashed, DISTANCE_SCALE)
        return distance * cos, distance * sin
