"""What an agent is shown: the belief, the detections and the task, as numbers from -1 to 1."""

import math
from itertools import accumulate
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from blackout_gym.compiled import Floats, Record, Records, inline, kernel, new_record, record_type
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Point, Pose, clamp, relative
from blackout_gym.localization.belief import Belief
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.detections import Detections, record_of

Observation: TypeAlias = dict[str, NDArray[np.float32]]

SECTORS = 10
SIZES = {
    "pose": 4,
    "spread": 3,
    "confidence": 2,
    "velocity": 3,
    "target": 3,
    "boundary": SECTORS,
    "lines": SECTORS,
    "goal": 3,
    "time_left": 1,
}
*_STARTS, _LENGTH = accumulate(SIZES.values(), initial=0)
_POSE, _SPREAD, _CONFIDENCE, _VELOCITY, _TARGET, _BOUNDARY, _LINES, _GOAL, _TIME_LEFT = _STARTS
_SLICES = [(key, slice(at, at + SIZES[key])) for key, at in zip(SIZES, _STARTS, strict=True)]

SCALES = record_type(x=float, y=float, speed=float, turn_rate=float, image_width=float)
DISTANCE_SCALE = 1.0
SPREAD_SCALE = 0.1


def scales_record(field: Field, robot: Robot) -> Record:
    walls, drive = field.wall_bounds, robot.drive
    return new_record(
        SCALES,
        x=walls.x_max,
        y=walls.y_max,
        speed=drive.max_speed,
        turn_rate=drive.max_turn_rate,
        image_width=robot.camera.width,
    )


@inline
def squash(size: float, scale: float) -> float:
    """From 0 toward 1, and one half at ``scale``: fine near zero, and never out of range."""
    return size / (size + scale)


def unsquash(value: float, scale: float) -> float:
    return scale * value / max(1.0 - value, 1e-6)


class Observer:
    def __init__(self, field: Field, robot: Robot) -> None:
        self._scales = scales_record(field, robot)

    def observe(
        self,
        belief: Belief,
        detections: Detections,
        velocity: Pose,
        target: Point,
        time_left: float,
    ) -> Observation:
        values = np.zeros(_LENGTH, np.float32)
        chances = (belief.confidence, belief.confidence_up_to_mirror)
        fill_observation(
            values,
            self._scales,
            record_of(detections),
            belief.covariance,
            (belief.pose, chances, velocity, target, time_left),
        )
        return {key: values[part] for key, part in _SLICES}


@kernel
def fill_observation(
    values: NDArray[np.float32],
    scales: Record,
    detections: Record,
    covariance: Floats,
    state: tuple[Pose, Point, Pose, Point, float],
) -> None:
    """``values`` comes in as zeros."""
    pose, chances, velocity, target, time_left = state
    values[_POSE], values[_POSE + 1] = pose[0] / scales.x, pose[1] / scales.y
    values[_POSE + 2], values[_POSE + 3] = math.cos(pose[2]), math.sin(pose[2])
    for axis in range(3):
        values[_SPREAD + axis] = squash(math.sqrt(max(covariance[axis, axis], 0.0)), SPREAD_SCALE)
        values[_VELOCITY + axis] = velocity[axis] / (scales.speed if axis < 2 else scales.turn_rate)
    values[_CONFIDENCE], values[_CONFIDENCE + 1] = chances
    forward, left, _ = relative(pose, (target[0], target[1], 0.0))
    _point_at(values, _TARGET, forward, left)
    _nearest_by_sector(values, _BOUNDARY, detections.boundary[: detections.boundary_count], scales)
    _nearest_by_sector(values, _LINES, detections.lines[: detections.line_count], scales)
    if detections.goal.seen:
        _point_at(values, _GOAL, detections.goal.centre.x, detections.goal.centre.y)
    values[_TIME_LEFT] = time_left
    for index in range(len(values)):
        values[index] = clamp(values[index], -1.0, 1.0)


@inline
def _point_at(values: NDArray[np.float32], at: int, forward: float, left: float) -> None:
    distance = math.hypot(forward, left) + 1e-12
    values[at], values[at + 1] = forward / distance, left / distance
    values[at + 2] = squash(distance, DISTANCE_SCALE)


@inline
def _nearest_by_sector(
    values: NDArray[np.float32], at: int, points: Records, scales: Record
) -> None:
    for point in points:
        sector = at + min(int(point.u * SECTORS / scales.image_width), SECTORS - 1)
        nearness = 1.0 - squash(math.sqrt(point.x**2 + point.y**2), DISTANCE_SCALE)
        values[sector] = max(values[sector], nearness)
