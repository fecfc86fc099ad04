"""A setup as one record, for the kernels that place, disturb and judge."""

import math

from blackout_gym.core.codes import code_of
from blackout_gym.core.geometry import Point
from blackout_gym.fields.layout import defense_areas, goal_ends, is_symmetric, reentry_poses
from blackout_gym.fields.spec import Bounds
from blackout_gym.scenarios.setup import Setup, usable_part
from blackout_gym.scenarios.spec import Obstacle, Region, Spot
from blackout_gym.scenarios.state import Markings, ObstacleRule, Rules, SpotRule, Spots
from blackout_gym.sim.conditions import condition_rules
from blackout_gym.sim.timing import CONTROL_RATE


def rules_record(setup: Setup) -> Rules:
    scenario, field, radius = setup.scenario, setup.field, setup.robot.body.radius
    start, areas = scenario.start, defense_areas(field)
    inside = field.line_bounds.grown(-radius, -radius)
    spots = Spots(
        starts=[_spot(start, inside), _spot(scenario.teammate, inside)],
        seed=_place(start.seed, field.line_bounds),
        target=_place(scenario.target, inside),
        ball=_spot(scenario.ball, field.line_bounds),
        ball_scatter=scenario.ball.scatter,
    )
    rules = Rules(
        conditions=condition_rules(scenario, scenario.noise, field),
        lines=field.line_bounds,
        is_symmetric=is_symmetric(field),
        area_count=len(areas),
        goal_count=len(goal_ends(field)),
        goal_line=(field.length + field.line_width) / 2,
        goal_half_width=field.goal.width / 2,
        starting_half_only=scenario.goals == "starting_half",
        robot_radius=radius,
        ball_radius=field.ball_diameter / 2,
        step_limit=_in_steps(scenario.time_limit),
        still_limit=_in_steps(scenario.still_limit) if scenario.still_limit else 0,
        light=scenario.light,
        told=code_of(start.told),
        robot_count=scenario.robot_count,
        has_ball=scenario.has_ball,
        seed_radius=start.seed_radius,
        tolerance=scenario.tolerance,
        keep_out_count=scenario.keep_out.count,
        keep_out_radii=scenario.keep_out.radius,
        reentries=reentry_poses(field),
        obstacle_count=scenario.obstacle_count,
        spots=spots,
    )
    for index, area in enumerate(areas):
        rules.areas[index] = area
    rules.by_file = Markings(**{key: getattr(rules, key) for key in Markings.units})
    obstacles = [obstacle for obstacle in scenario.obstacles for _ in range(obstacle.count)]
    for rule, obstacle in zip(rules.obstacles, obstacles, strict=False):
        _set_obstacle(rule, obstacle, inside)
        rule.plan.speed = min(obstacle.speed, setup.robot.locomotion.max_speed)
    return rules


def _place(position: Point | None, bounds: Bounds) -> SpotRule:
    return _spot(Spot(position=position, region=Region()), bounds)


def _spot(spot: Spot, bounds: Bounds) -> SpotRule:
    (x, y), heading = spot.position or (0.0, 0.0), getattr(spot, "heading_deg", None)
    return SpotRule(
        is_fixed=spot.position is not None,
        x=x,
        y=y,
        region=usable_part(spot.region, bounds),
        has_heading=heading is not None,
        heading=math.remainder(math.radians(heading or 0.0), math.tau),
    )


def _set_obstacle(rule: ObstacleRule, obstacle: Obstacle, inside: Bounds) -> None:
    if obstacle.path and not obstacle.position:
        obstacle = obstacle.model_copy(update={"position": obstacle.path[0]})
    rule.spot, rule.is_keeper = _spot(obstacle, inside), obstacle.keeper
    plan = rule.plan
    plan.path_count = len(obstacle.path)
    plan.range = rule.spot.region
    for index, point in enumerate(obstacle.path):
        plan.path[index] = point


def _in_steps(seconds: float) -> int:
    return max(round(seconds * CONTROL_RATE), 1)
