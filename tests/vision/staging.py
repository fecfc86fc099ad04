"""Still frames from chosen poses, and the plane geometry that detections are held against."""

import json
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from blackout_gym.core.geometry import Placement, Point, Pose, place
from blackout_gym.core.records import Floats, Record, Records
from blackout_gym.fields.layout import painted_lines
from blackout_gym.fields.spec import Field
from blackout_gym.robots.spec import ROBOTS, Robot
from blackout_gym.sim.camera import expose
from blackout_gym.sim.renderer import Renderer
from blackout_gym.vision.detections import Detections, record_of

REAL_LABELS = json.loads(Path(__file__).with_name("real_frame_labels.json").read_bytes())["frames"]


def shoot(
    renderer: Renderer,
    seed: int,
    pose: Pose,
    ball: Point | None = None,
    robots: Sequence[Point] = (),
) -> None:
    """``ball`` and ``robots`` are in the robot's frame."""
    renderer.reset(seed)
    scene = renderer.scene
    scene["ball"]["present"] = ball is not None
    if ball is not None:
        scene["ball"]["position"] = (*to_field(pose, *ball)[0], scene["ball"]["radius"])
    scene["robot_count"] = len(robots)
    for index, spot in enumerate(robots):
        scene["robots"][index] = (*to_field(pose, *spot)[0], 0.0, 0.09, 0.146)
    body = Placement()
    place(body, (float(pose[0]), float(pose[1]), 0.0), float(pose[2]), 0.0, 0.0)
    expose(renderer.camera.record, scene, renderer.noise, (body, body), 1 / 30)


def random_pose(field: Field, seed: int) -> Pose:
    x_min, x_max, y_min, y_max = field.line_bounds.grown(-0.2, -0.2)
    x, y, heading = np.random.default_rng(seed).uniform(
        (x_min, y_min, -math.pi), (x_max, y_max, math.pi)
    )
    return float(x), float(y), float(heading)


def robot_with_camera(width: int, height: int, **changes: object) -> Robot:
    """The built-in robot, with the same horizontal view on another sensor."""
    camera = {"width": width, "height": height, "fx": width, "fy": width}
    values = {**camera, "cx": width / 2, "cy": height / 2, **changes}
    return ROBOTS.load("ssl", {f"camera.{key}": value for key, value in values.items()})


def to_field(pose: Pose, x: Floats | float, y: Floats | float) -> Floats:
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    return np.column_stack([pose[0] + cos * x - sin * y, pose[1] + sin * x + cos * y])


def distances(points: Floats, polylines: Iterable[Sequence[Point]]) -> Floats:
    nearest = np.full(len(points), np.inf)
    for polyline in polylines:
        for start, end in pairwise(np.array(polyline, float)):
            along = end - start
            share = np.clip((points - start) @ along / (along @ along), 0, 1)
            gaps = np.linalg.norm(points - start - share[:, None] * along, axis=1)
            nearest = np.minimum(nearest, gaps)
    return nearest


def distances_to_lines(field: Field, points: Floats) -> Floats:
    nearest = distances(points, painted_lines(field))
    if radius := field.center_circle_diameter / 2:
        return np.minimum(nearest, abs(np.linalg.norm(points, axis=1) - radius))
    return nearest


def wall_ranges(walls: Floats, pose: Pose, eye: Point, points: Records) -> tuple[Floats, Floats]:
    """From the camera: how far the points are said to be, and how far the walls are that way."""
    origin = to_field(pose, *eye)
    offsets = to_field(pose, points["x"], points["y"]) - origin
    measured = np.linalg.norm(offsets, axis=1)
    ahead = np.where(offsets > 0, walls[[1, 3]], walls[[0, 2]])
    return measured, measured * ((ahead - origin) / offsets).min(axis=1)


def goal_foot(detections: Detections) -> Records:
    record = record_of(detections)
    return np.array(record["goal_foot"][: record["goal_foot_count"]])


def goal_sides(detections: Detections) -> dict[str, Record]:
    goal = np.array([record_of(detections)["goal"]])[0]
    return {side: goal[side] for side in ("left", "right") if goal[f"has_{side}"]}


def everything(detections: Detections) -> dict[str, Records]:
    """All that was found, by kind, without the empty kinds."""
    single = {"goal": detections.goal, "ball": detections.ball, **goal_sides(detections)}
    found = {
        "boundary": detections.boundary,
        "lines": detections.lines,
        "goal_foot": goal_foot(detections),
        **{kind: np.array([point]) for kind, point in single.items() if point is not None},
    }
    return {kind: points for kind, points in found.items() if len(points)}
