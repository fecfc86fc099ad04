"""What vision found in one frame, in the image and on the ground in the robot's frame."""

import numpy as np

from blackout_gym.compiled import Record, Records, record_type

COLUMNS = 20
LINES_PER_COLUMN = 4
MAX_ROBOTS = 6

SIGHTING = record_type(
    u=float,
    v=float,
    x=float,
    y=float,
    range_deviation=float,
    ray=(float, 3),  # unit, from the camera
    ray_deviation=float,  # from the pixels alone, in radians
)
_GOAL = record_type(
    seen=bool, centre=SIGHTING, has_left=bool, left=SIGHTING, has_right=bool, right=SIGHTING
)
DETECTIONS = record_type(
    camera=(float, 3),
    boundary_count=int,
    boundary=(SIGHTING, COLUMNS),
    line_count=int,
    lines=(SIGHTING, COLUMNS * LINES_PER_COLUMN),
    goal_foot_count=int,
    goal_foot=(SIGHTING, COLUMNS),
    goal=_GOAL,
    has_ball=bool,
    ball=SIGHTING,
    robot_count=int,
    robots=(SIGHTING, MAX_ROBOTS),
)


class Detections:
    """One frame's detections. Properties are copies; the next frame overwrites the rest.

    A point has ``u`` and ``v`` in pixels, ``x`` and ``y`` in metres from the robot's centre, and
    ``range_deviation``, one sigma of its distance.
    """

    def __init__(self, record: Record) -> None:
        self._record = record

    @property
    def boundary(self) -> Records:
        """Points where the carpet meets something dark and upright: the wall's foot."""
        return np.array(self._record["boundary"][: self._record["boundary_count"]])

    @property
    def lines(self) -> Records:
        return np.array(self._record["lines"][: self._record["line_count"]])

    @property
    def goal(self) -> Record | None:
        """The middle of the foot of the goal's white walls, as far as they are in view."""
        goal = self._record["goal"]
        return np.array([goal["centre"]])[0] if goal["seen"] else None

    @property
    def robots(self) -> Records:
        """``u`` and ``v`` are at a robot's foot, ``x`` and ``y`` at its centre."""
        return np.array(self._record["robots"][: self._record["robot_count"]])

    @property
    def ball(self) -> Record | None:
        return np.array([self._record["ball"]])[0] if self._record["has_ball"] else None


def record_of(detections: Detections) -> Record:
    """The `DETECTIONS` record behind the public view, for kernels."""
    return detections._record
