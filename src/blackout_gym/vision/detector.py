"""Vision for one camera: a sparse first look, and then a close look at what that turned up.

`plan_first_look`, `take_first_look` and `take_close_look` are the whole of it. Whoever calls them
colours in the requested pixels in between.
"""

import math

from blackout_gym.compiled import Record, kernel, new_record, record_type
from blackout_gym.fields.spec import Field
from blackout_gym.pixels import PIXELS, PixelSource
from blackout_gym.robots.camera import lens_record, mount_record
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.ball import (
    BALL_SEARCH,
    find_ball_candidates,
    finish_ball,
    plan_ball_patches,
    plan_ball_search,
)
from blackout_gym.vision.colour import PALETTE, classify_grid, learn_carpet
from blackout_gym.vision.detections import COLUMNS, DETECTIONS, Detections
from blackout_gym.vision.goal import STRIP, collect_goal, finish_goal
from blackout_gym.vision.grid import GRID, plan_grid
from blackout_gym.vision.markings import collect_boundary, collect_lines
from blackout_gym.vision.robots import collect_robots
from blackout_gym.vision.scanline import SCAN, SIZES, measure_grain, scan_column
from blackout_gym.vision.viewpoint import VIEWPOINT

VISION = record_type(
    viewpoint=VIEWPOINT,
    sizes=SIZES,
    looks_for_ball=bool,
    grid=GRID,
    palette=PALETTE,
    scans=(SCAN, COLUMNS),
    goal_strips=(STRIP, 2),
    ball_search=BALL_SEARCH,
)

_ROCKING = math.radians(0.25)


class Detector:
    def __init__(self, field: Field, robot: Robot, *, looks_for_ball: bool = True) -> None:
        mounting = math.radians(robot.noise.camera_angle_deg)
        viewpoint = lens_record(robot.camera), mount_record(robot.camera)
        self.record = new_record(
            VISION,
            viewpoint=(*viewpoint, math.hypot(mounting, _ROCKING)),
            sizes=(
                field.line_width,
                field.walls.height,
                field.goal.height,
                field.ball_diameter / 2,
                robot.body.radius,
            ),
            looks_for_ball=looks_for_ball,
        )
        self._pixels = new_record(PIXELS)
        self._found = new_record(DETECTIONS)
        self._detections = Detections(self._found)

    def reset(self) -> None:
        self.record["grid"]["frame"] = 0

    def detect(self, source: PixelSource) -> Detections:
        vision, pixels, found = self.record, self._pixels, self._found
        plan_first_look(vision, pixels)
        source.read(pixels)
        if take_first_look(vision, pixels, found):
            source.read(pixels)
            take_close_look(vision, pixels, found)
        return self._detections


@kernel
def plan_first_look(vision: Record, pixels: Record) -> None:
    plan_grid(vision.grid, vision.viewpoint, vision.sizes.line_width, pixels)
    if vision.looks_for_ball:
        plan_ball_search(vision, pixels)
    vision.grid.frame += 1


@kernel
def take_first_look(vision: Record, pixels: Record, detections: Record) -> bool:
    """Returns whether ``pixels`` now asks for a close look."""
    for axis in range(3):
        detections.camera[axis] = vision.viewpoint.placement.position[axis]
    detections.boundary_count = detections.line_count = detections.goal_foot_count = 0
    detections.goal.seen = detections.goal.has_left = detections.goal.has_right = False
    detections.has_ball, detections.robot_count = False, 0
    samples = vision.grid.row_count * COLUMNS
    # The far rows hold the hall, whose banners must not teach the carpet's colour.
    if not learn_carpet(vision.palette, pixels, samples * 3 // 4):
        return False
    classify_grid(vision.palette, pixels, samples)
    grain = measure_grain(vision.palette, vision.grid)
    for column in range(COLUMNS):
        scan_column(vision, column, grain)
    collect_robots(vision, detections)
    collect_boundary(vision, detections)
    collect_lines(vision, detections)
    find_ball_candidates(vision, pixels)
    pixels.count = 0
    collect_goal(vision, detections, pixels)
    plan_ball_patches(vision, pixels)
    return pixels.count > 0


@kernel
def take_close_look(vision: Record, pixels: Record, detections: Record) -> None:
    finish_goal(vision, detections, pixels)
    finish_ball(vision, detections, pixels)
