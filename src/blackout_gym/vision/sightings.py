"""One frame's detections, as kernels have them."""

import math

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import clamp
from blackout_gym.core.records import Bytes, Floats, Int32, Record, Records, Singles, array, unit
from blackout_gym.vision.marks import MAX_MARKS, Mark

COLUMNS = 16
LINES_PER_COLUMN = 5
MAX_BOUNDARY_POINTS, MAX_ROBOTS, MAX_POSTS = 2 * COLUMNS, 6, 4
MAX_LINE_POINTS, MAX_JUNCTIONS = 128, 8
BACKDROP_ROWS = 7
BACKDROP_SAMPLES = BACKDROP_ROWS * COLUMNS
ALL_ROUND = 1000.0


class Sighting(Record):
    u: float = unit("px")
    v: float = unit("px")
    x: float = unit("m")
    y: float = unit("m")
    range_deviation: float = unit("m")
    ray: Floats = array(3, "1")  # unit, from the camera
    ray_deviation: float = unit("rad")  # from the pixels alone, in radians
    camera: Int32  # 1 if u and v are the lower camera's
    kind: Int32  # a post's colour


class GoalSighting(Record):
    seen: bool
    centre: Sighting
    has_left: bool
    left: Sighting
    has_right: bool
    right: Sighting


class JunctionRecord(Record):
    x: float = unit("m")
    y: float = unit("m")
    kind: int
    direction: float = unit("rad")


class Backdrop(Record):
    """Samples of what lies round the horizon."""

    count: int
    carpet_level: float = unit("level")  # 0 if there is none in view
    rays: Singles = array((BACKDROP_SAMPLES, 3), "1")
    colours: Bytes = array((BACKDROP_SAMPLES, 3))


class DetectionsRecord(Record):
    camera: Floats = array(3, "m")
    rotation: Floats = array((3, 3), "1")
    half_view: Floats = array(2, "1")
    """Tangents; `ALL_ROUND` for a mirror, whose rotation is then level."""
    circle_radius: float = unit("m")
    shows_carpet: bool
    has_grey_floor: bool  # on which a shadow can be taken for a wall
    walls_may_be_white: bool  # so that a goal and a wall can be taken for each other
    is_repeat: bool  # of the last frame, pixel for pixel
    boundary_count: int
    line_count: int
    goal_foot_count: int
    post_count: int
    robot_count: int
    has_ball: bool
    ball: Sighting
    goal: GoalSighting
    boundary: Records[Sighting] = array(MAX_BOUNDARY_POINTS)
    lines: Records[Sighting] = array(MAX_LINE_POINTS)
    goal_foot: Records[Sighting] = array(COLUMNS)
    posts: Records[Sighting] = array(MAX_POSTS)
    robots: Records[Sighting] = array(MAX_ROBOTS)
    backdrop: Backdrop
    # Only a network finds these.
    person_count: int
    people: Records[Sighting] = array(MAX_ROBOTS)
    has_junctions: bool
    junction_count: int
    junctions: Records[JunctionRecord] = array(MAX_JUNCTIONS)
    # Only a team's own detector gives these.
    mark_count: int
    marks: Records[Mark] = array(MAX_MARKS)


@inline
def clear(detections: DetectionsRecord) -> None:
    detections.boundary_count = detections.line_count = detections.goal_foot_count = 0
    detections.post_count = detections.robot_count = detections.mark_count = 0
    detections.person_count = detections.junction_count = detections.backdrop.count = 0
    detections.goal.seen = detections.goal.has_left = detections.goal.has_right = False
    detections.has_ball = detections.shows_carpet = False


@kernel
def drop_within(
    points: Records[Sighting], count: int, box: tuple[float, float, float, float]
) -> int:
    """``box`` is left, top, right and bottom. Returns how many are left."""
    kept = 0
    for index in range(count):
        if not (box[0] <= points[index].u <= box[2] and box[1] <= points[index].v <= box[3]):
            points[kept] = points[index]
            kept += 1
    return kept


@inline
def lean_of(detections: DetectionsRecord) -> tuple[float, float]:
    """The camera's pitch, downward, and its roll."""
    rotation = detections.rotation
    return -math.asin(clamp(rotation[2, 0], -1.0, 1.0)), math.atan2(rotation[2, 1], rotation[2, 2])


@inline
def gaze_of(detections: DetectionsRecord) -> float:
    """The camera's direction from the robot's front."""
    return math.atan2(detections.rotation[1, 0], detections.rotation[0, 0])
