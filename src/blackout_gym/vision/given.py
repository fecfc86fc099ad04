"""From a team's `Features` to the sightings and marks that localizers take."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from blackout_gym.core.errors import InputError, quote
from blackout_gym.core.records import Floats
from blackout_gym.fields.layout import GOAL_COLOURS
from blackout_gym.fields.spec import Field
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.features import Features, all_points
from blackout_gym.vision.marks import CENTRE, L_JUNCTION, PENALTY_MARK, POST, X_JUNCTION
from blackout_gym.vision.projection import Projection, Workspace, pointing_error
from blackout_gym.vision.shapes import JUNCTION_KINDS, junction_direction
from blackout_gym.vision.sightings import MAX_BOUNDARY_POINTS, MAX_LINE_POINTS, DetectionsRecord
from blackout_gym.vision.viewpoint import Viewpoint, move_to_centre

_POINTS_ON_A_SEGMENT, _FEWEST_ON_THE_BOUNDARY = 6, 8
_FARTHER_THAN_FIELDS = 50.0
_WIDE_VIEW = 10.0  # a tangent
# Radians: on the ground; in the image, which perspective magnifies; and of an L's bisector there.
_DIRECTION_ERROR, _IMAGE_DIRECTION_ERROR, _BISECTOR_ERROR = 0.08, 0.03, 0.5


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
        self._work = Workspace()

    def add(self, features: Features, found: DetectionsRecord) -> None:
        viewpoint = self._viewpoints[features.camera * (features.unit == "px")]
        projection = Projection(features, viewpoint, self._work, found)
        if features.unit == "m":  # they may be from anywhere that the head can look
            found.half_view[:] = np.maximum(found.half_view, _WIDE_VIEW)
        _add_lines(features, projection, found)
        _add_boundary(features.boundary, projection, found)
        _add_marks(features, projection, found)
        self._add_posts(features.posts, projection, found)
        self._add_things(features, projection, found)

    def _add_posts(self, posts: Any, projection: Projection, found: DetectionsRecord) -> None:
        """Between goals of two colours, a post of no known colour is only a mark."""
        colours = self._field.goal.colours
        if colours[0] == colours[1]:
            posts = [(a, b, colours[0]) for a, b, _ in posts]
        posts = _thinned([post for post in posts if post[2] in colours], len(found.posts))
        sightings, kept = projection.sight([post[:2] for post in posts])
        sightings["kind"] = [GOAL_COLOURS.index(posts[index][2]) for index in kept]
        found.post_count = _append(found.posts, found.post_count, sightings)

    def _add_things(
        self, features: Features, projection: Projection, found: DetectionsRecord
    ) -> None:
        for ball in projection.sightings(features.ball or (), self._field.ball_diameter / 2):
            found.has_ball, found.ball = True, ball
        first, robots = (
            found.robot_count,
            projection.sightings(features.robots[: len(found.robots)]),
        )
        found.robot_count = _append(found.robots, first, robots)
        for index in range(first, found.robot_count) if projection.is_in_pixels else ():
            move_to_centre(found.robots[index], projection.viewpoint, self._robot.body.radius)


def _add_lines(features: Features, projection: Projection, found: DetectionsRecord) -> None:
    if len(segments := _thinned(features.segments, MAX_LINE_POINTS // 4)):
        along = _along(segments, min(_POINTS_ON_A_SEGMENT, MAX_LINE_POINTS // len(segments)))
        found.line_count = _append(found.lines, found.line_count, projection.sightings(along))
    if len(points := projection.sightings(_thinned(features.line_points, MAX_LINE_POINTS))):
        # The search takes directions from points that are neighbours in the list.
        points = points[np.argsort(np.arctan2(points["ray"][:, 1], points["ray"][:, 0]))]
        found.line_count = _append(found.lines, found.line_count, points)


def _add_boundary(points: Floats, projection: Projection, found: DetectionsRecord) -> None:
    if not len(points):
        return
    stretches = np.stack([points[:-1], points[1:]], axis=1)
    if projection.is_in_pixels:  # where the carpet fills the view, outlines follow the image's rim
        inside = projection.is_clear_of_the_rim
        stretches, points = stretches[inside(stretches.mean(axis=1))], points[inside(points)]
    if len(stretches) and len(points) < _FEWEST_ON_THE_BOUNDARY:
        points = _along(stretches, math.ceil(_FEWEST_ON_THE_BOUNDARY / len(stretches)))
    sightings = projection.sightings(_thinned(points, MAX_BOUNDARY_POINTS))
    found.boundary_count = _append(found.boundary, found.boundary_count, sightings)


def _add_marks(features: Features, projection: Projection, found: DetectionsRecord) -> None:
    """The nearest that there is room for."""
    rows = [(JUNCTION_KINDS.index(kind), a, b, angles) for kind, a, b, angles in features.junctions]
    rows += [(PENALTY_MARK, a, b, ()) for a, b in features.penalty_marks.tolist()]
    rows += [(POST, a, b, ()) for a, b, _ in features.posts]
    rows += [(CENTRE, features.circle[0], features.circle[1], ())] if features.circle else []
    rows = _thinned(rows, MAX_LINE_POINTS)
    sightings, kept = projection.sight([row[1:3] for row in rows])
    for at in np.argsort(sightings["ray"][:, 2])[: len(found.marks) - found.mark_count]:
        (kind, a, b, angles), seen = rows[kept[at]], sightings[at]
        arms = projection.angles_on_the_ground(np.array([a, b]), np.array(angles))
        direction = junction_direction(JUNCTION_KINDS[kind], arms) if len(arms) else math.nan
        turn = _DIRECTION_ERROR
        if projection.is_in_pixels:
            turn = math.hypot(turn, _IMAGE_DIRECTION_ERROR / max(-seen.ray[2], 0.01))
            turn += _BISECTOR_ERROR * (kind == L_JUNCTION and len(angles) == 1)
        bearing = seen.ray_deviation if seen.camera else pointing_error(projection.viewpoint)
        found.marks[found.mark_count] = kind, seen.ray, bearing, seen.ray_deviation, direction, turn
        found.mark_count += 1
        if kind <= X_JUNCTION and found.junction_count < len(found.junctions):
            found.junctions[found.junction_count] = seen.x, seen.y, kind, direction
            found.has_junctions, found.junction_count = True, found.junction_count + 1


def _along(segments: Floats, count: int) -> Floats:
    shares = ((np.arange(count) + 0.5) / count)[:, None]
    return (segments[:, :1] + shares * (segments[:, 1:] - segments[:, :1])).reshape(-1, 2)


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
