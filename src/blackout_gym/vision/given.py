"""From a team's `Features` to the sightings that localizers take."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from blackout_gym.core.compiled import on_demand
from blackout_gym.core.errors import InputError, quote
from blackout_gym.core.geometry import transform
from blackout_gym.core.records import Floats, Record, Records, array, unit
from blackout_gym.fields.layout import GOAL_COLOURS
from blackout_gym.fields.spec import Field
from blackout_gym.robots.camera import pixel_of, pixel_ray
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.features import Features, all_points
from blackout_gym.vision.lower_camera import adopt
from blackout_gym.vision.shapes import JUNCTION_KINDS, junction_direction
from blackout_gym.vision.sightings import (
    MAX_BOUNDARY_POINTS,
    MAX_LINE_POINTS,
    DetectionsRecord,
    Sighting,
)
from blackout_gym.vision.viewpoint import (
    MAX_RANGE,
    Viewpoint,
    focal_length,
    move_to_centre,
    sight_along,
)

_POINT_ERROR = 0.003  # radians: two pixels of a usual camera
_POINTS_ON_A_SEGMENT, _FEWEST_ON_THE_BOUNDARY = 6, 12
_BEYOND_THE_IMAGE, _TOP_ROWS = 1.0, 2.0  # an image's sizes, for a circle's middle; and pixels
_FARTHER_THAN_FIELDS = 50.0
_WIDE_VIEW = 10.0  # a tangent


class _Batch(Record):
    """Room to work."""

    is_in_pixels: bool
    height: float = unit("m")
    range_noise: float = unit("1")
    count: int
    given: Floats = array((MAX_LINE_POINTS, 2), "px or m")
    sightings: Records[Sighting] = array(MAX_LINE_POINTS)


@on_demand
def _sight_batch(batch: _Batch, viewpoint: Viewpoint) -> None:
    placement = viewpoint.placement
    camera, drop = placement.position, max(placement.position[2] - batch.height, 0.01)
    for index in range(batch.count):
        point, a, b = batch.sightings[index], batch.given[index, 0], batch.given[index, 1]
        if batch.is_in_pixels:
            u, v, ray = a, b, pixel_ray(viewpoint.lens, placement, a, b)
        else:
            length = math.sqrt((a - camera[0]) ** 2 + (b - camera[1]) ** 2 + drop * drop)
            ray = (a - camera[0]) / length, (b - camera[1]) / length, -drop / length
            u, v = pixel_of(viewpoint.lens, transform(placement.rotation.T, ray))
        # A share of the distance, as an angle below the horizon.
        ranging = batch.range_noise * ray[2] * math.hypot(ray[0], ray[1])
        pointing = max(_POINT_ERROR, 1.0 / focal_length(viewpoint))
        sight_along(point, viewpoint, ray, math.hypot(pointing, ranging), batch.height)
        point.u, point.v = u, v


def checked_features(given: Any, robot: Robot) -> list[Features]:
    """One `Features` or several, which must fit the robot's cameras."""
    listed = list(given) if isinstance(given, list | tuple) else [given]
    for features in listed:
        if not isinstance(features, Features):
            raise InputError(
                f"Detections are a Features, or a list of them, not {quote(features)}."
            )
        if features.camera >= len(robot.cameras):
            raise InputError(f"Features: the camera is 1, but '{robot.name}' has no lower_camera.")
        camera, points = robot.cameras[features.camera], all_points(features)
        size = np.array(features.image_size or (camera.width, camera.height))
        if features.unit == "m":
            if len(points) >= 3 and abs(points).max(axis=1).min() > _FARTHER_THAN_FIELDS:
                raise InputError(
                    f"Features: all points are over {_FARTHER_THAN_FIELDS:g} m away. Are they "
                    "in metres?"
                )
        elif (outside := abs(points / size - 0.5).max(axis=1) > 0.55).sum() > len(points) / 2 + 1:
            u, v = points[outside][0]
            raise InputError(
                f"Features: most pixels, such as ({u:g}, {v:g}), are outside an image of "
                f"{size[0]:g} x {size[1]:g}. Give their image_size."
            )
    return listed


class FeatureReader:
    """Adds features to a frame's detections. ``viewpoints`` are those of the robot's cameras."""

    def __init__(self, field: Field, robot: Robot, viewpoints: Sequence[Viewpoint]) -> None:
        self._field, self._robot, self._viewpoints = field, robot, viewpoints
        self._batch = _Batch()

    def add(self, features: Features, found: DetectionsRecord) -> None:
        self._features, self._found = features, found
        self._viewpoint = self._viewpoints[features.camera * (features.unit == "px")]
        if features.unit == "m":  # they may be from anywhere that the head can look
            found.half_view[:] = np.maximum(found.half_view, _WIDE_VIEW)
        self._add_lines()
        self._add_boundary()
        self._add_posts()
        self._add_junctions()
        self._add_things()

    def _add_lines(self) -> None:
        features, found = self._features, self._found
        segments = _thinned(features.segments, MAX_LINE_POINTS // 4)
        count = min(_POINTS_ON_A_SEGMENT, MAX_LINE_POINTS // max(len(segments), 1))
        along = self._sight(self._along(segments, count))
        found.line_count = _append(found.lines, found.line_count, along)
        points = self._sight(_thinned(features.line_points, MAX_LINE_POINTS))
        # The search takes directions from points that are neighbours in the list.
        points = points[np.argsort(np.arctan2(points["ray"][:, 1], points["ray"][:, 0]))]
        found.line_count = _append(found.lines, found.line_count, points)

    def _add_boundary(self) -> None:
        points, found = self._features.boundary, self._found
        stretches = np.stack([points[:-1], points[1:]], axis=1)
        if self._features.unit == "px":  # where the carpet fills the view, outlines follow its rim
            inside = self._is_clear_of_the_rim
            stretches, points = stretches[inside(stretches.mean(axis=1))], points[inside(points)]
        if len(stretches) and len(points) < _FEWEST_ON_THE_BOUNDARY:
            points = self._along(stretches, math.ceil(_FEWEST_ON_THE_BOUNDARY / len(stretches)))
        sightings = self._sight(_thinned(points, MAX_BOUNDARY_POINTS))
        found.boundary_count = _append(found.boundary, found.boundary_count, sightings)

    def _add_posts(self) -> None:
        found, colours = self._found, set(self._field.goal.colours)
        for a, b, colour in _thinned(self._features.posts, len(found.posts)):
            post = self._sight([(a, b)])
            if len(colours) == 1 or colour in colours:
                post["kind"] = GOAL_COLOURS.index(colour if len(colours) > 1 else min(colours))
                found.post_count = _append(found.posts, found.post_count, post)

    def _add_junctions(self) -> None:
        found = self._found
        for kind, a, b, angles in self._features.junctions[: len(found.junctions)]:
            for place in self._sight([(a, b)]):
                if found.junction_count < len(found.junctions):
                    direction = self._direction(kind, (a, b), angles)
                    row = place["x"], place["y"], JUNCTION_KINDS.index(kind), direction
                    found.junctions[found.junction_count] = row
                    found.has_junctions, found.junction_count = True, found.junction_count + 1

    def _add_things(self) -> None:
        features, found = self._features, self._found
        for ball in self._sight([features.ball] if features.ball else [], self._ball_height):
            found.has_ball, found.ball = True, ball
        first, robots = found.robot_count, self._sight(features.robots[: len(found.robots)])
        found.robot_count = _append(found.robots, first, robots)
        for index in range(first, found.robot_count) if features.unit == "px" else ():
            move_to_centre(found.robots[index], self._viewpoint, self._robot.body.radius)

    @property
    def _ball_height(self) -> float:
        return self._field.ball_diameter / 2

    def _direction(self, kind: str, place: tuple[float, float], angles: Sequence[float]) -> float:
        """On the ground, as a `Junction` has it; NaN if it is not known."""
        turns = np.array(angles)
        if self._features.unit == "px" and len(turns):
            steps = np.column_stack([np.cos(turns), np.sin(turns)])
            ends = self._sight(np.vstack([place, place + steps]))
            if len(ends) <= len(turns):
                return math.nan
            turns = np.arctan2(ends["y"][1:] - ends["y"][0], ends["x"][1:] - ends["x"][0])
        return junction_direction(kind, turns) if len(turns) else math.nan

    def _along(self, segments: Floats, count: int) -> Floats:
        shares = ((np.arange(count) + 0.5) / count)[:, None]
        return (segments[:, :1] + shares * (segments[:, 1:] - segments[:, :1])).reshape(-1, 2)

    def _is_clear_of_the_rim(self, pixels: Floats) -> Any:
        size = np.array(self._features.image_size or self._calibrated_size)
        return ((pixels > _TOP_ROWS) & (pixels < size - 1 - _TOP_ROWS)).all(axis=1)

    @property
    def _calibrated_size(self) -> tuple[int, int]:
        return self._viewpoint.lens.width, self._viewpoint.lens.height

    def _sight(self, points: Any, height: float = 0.0) -> Any:
        """The sightings of those points that can be on the floor."""
        batch, features, viewpoint = self._batch, self._features, self._viewpoint
        points = np.reshape(points, (-1, 2))
        if features.unit == "m":
            points = points[abs(points).max(axis=1) < MAX_RANGE]
        elif len(points):
            size = np.array(features.image_size or self._calibrated_size)
            points = points[abs(points / size - 0.5).max(axis=1) < 0.5 + _BEYOND_THE_IMAGE]
            points = (points + 0.5) * self._calibrated_size / size - 0.5
        batch.count, batch.given[: len(points)] = len(points), points
        batch.is_in_pixels, batch.range_noise = features.unit == "px", features.range_noise
        batch.height = height
        _sight_batch(batch, viewpoint)
        sightings: Any = batch.sightings[: len(points)]
        sightings = sightings[sightings["ray"][:, 2] < viewpoint.tilt_allowance]
        for index in range(len(sightings)) if viewpoint is not self._viewpoints[0] else ():
            adopt(self._found, sightings[index])
        return sightings


def _thinned(rows: Any, most: int) -> Any:
    if len(rows) <= most:
        return rows
    kept = np.arange(most) * len(rows) // max(most, 1)
    return rows[kept] if isinstance(rows, np.ndarray) else [rows[index] for index in kept]


def _append(target: Any, count: int, sightings: Any) -> int:
    """Returns the new count."""
    sightings = _thinned(sightings, len(target) - count)
    target[count : count + len(sightings)] = sightings
    return count + len(sightings)
