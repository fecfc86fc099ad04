"""Where a trial puts the robot and its target."""

import math
from dataclasses import dataclass

from blackout_gym.compiled import Record
from blackout_gym.fields.layout import is_symmetric
from blackout_gym.fields.spec import Bounds
from blackout_gym.geometry import Point, Pose, wrap_angle
from blackout_gym.randomness import Source, new_stream, point_in_disc, uniform
from blackout_gym.scenarios.setup import Setup

_TRIES = 1000


@dataclass(frozen=True)
class Placement:
    start: Pose
    seed: Point
    target: Point
    mirror_possible: bool
    """Whether what the robot is told fits the mirror of its start as well as the start."""


def draw_placement(setup: Setup, trial_seed: int) -> Placement:
    stream, start = new_stream(trial_seed, Source.PLACEMENT), setup.scenario.start
    radius = setup.robot.body.radius
    inside = setup.field.line_bounds.grown(-radius, -radius)
    # Everything is drawn whether or not the file fixes it, so fixing one thing moves no other.
    anywhere, target = point_in(stream, inside), point_in(stream, inside)
    heading = uniform(stream, -math.pi, math.pi)
    if start.heading_deg is not None:
        heading = wrap_angle(math.radians(start.heading_deg))
    if start.seed:
        seed = start.seed
        position = start.position or _point_near(stream, seed, start.seed_radius, inside)
    else:
        position = start.position or anywhere
        seed = _point_near(stream, position, start.seed_radius, setup.field.line_bounds)
    mirror_fits = {
        "nothing": True,
        "seed": math.hypot(position[0] + seed[0], position[1] + seed[1]) <= start.seed_radius,
        "pose": False,
    }[start.told]
    return Placement(
        (*position, heading),
        seed,
        setup.scenario.target or target,
        mirror_fits and is_symmetric(setup.field),
    )


def point_in(stream: Record, bounds: Bounds) -> Point:
    return uniform(stream, bounds.x_min, bounds.x_max), uniform(stream, bounds.y_min, bounds.y_max)


def _point_near(stream: Record, centre: Point, radius: float, bounds: Bounds) -> Point:
    for _ in range(_TRIES):
        dx, dy = point_in_disc(stream, radius)
        if bounds.contains(centre[0] + dx, centre[1] + dy):
            return centre[0] + dx, centre[1] + dy
    return centre
