"""The referee and the placing of things go by the field as it was laid out, not by its file."""

from blackout_gym.core.compiled import kernel, on_demand
from blackout_gym.core.geometry import clamp
from blackout_gym.core.records import Floats
from blackout_gym.scenarios.state import Rules, SpotRule
from blackout_gym.sim.arena import Lineup
from blackout_gym.sim.conditions import Conditions, as_laid, as_painted


@on_demand
def follow_true_field(rules: Rules, conditions: Conditions) -> None:
    filed, spots = rules.by_file, rules.spots
    rules.goal_line = as_laid(conditions, 0, filed.goal_line)
    for side in range(4):
        rules.lines[side] = as_laid(conditions, side // 2, filed.lines[side])
        for index in range(rules.area_count):
            rules.areas[index, side] = as_painted(conditions, side // 2, filed.areas[index, side])
    for index in range(2):
        for axis in range(2):
            rules.reentries[index, axis] = as_laid(conditions, axis, filed.reentries[index, axis])
    for spot in (spots.starts[0], spots.starts[1], spots.target):
        _fit_spot(rules, spot, rules.robot_radius)
    for spot in (spots.seed, spots.ball):
        _fit_spot(rules, spot, 0.0)


@on_demand
def keep_obstacles_inside(rules: Rules, lineup: Lineup) -> None:
    for obstacle in lineup.obstacles[: lineup.obstacle_count]:
        _fit_region(rules, obstacle.range, rules.robot_radius)


@kernel
def _fit_spot(rules: Rules, spot: SpotRule, margin: float) -> None:
    """A fixed place that a smaller field no longer has moves onto its line."""
    _fit_region(rules, spot.region, margin)
    lines, filed = rules.lines, rules.by_file.lines
    if lines[1] < filed[1]:
        spot.x = clamp(spot.x, lines[0], lines[1])
    if lines[3] < filed[3]:
        spot.y = clamp(spot.y, lines[2], lines[3])


@kernel
def _fit_region(rules: Rules, region: Floats, margin: float) -> None:
    """A region that reaches the lines still does, and none goes beyond them."""
    for side in range(4):
        outward, low = 1.0 if side % 2 else -1.0, side - side % 2
        if outward * (region[side] - rules.by_file.lines[side]) > -margin - 1e-9:
            region[side] = rules.lines[side]
        region[side] = clamp(region[side], rules.lines[low] + margin, rules.lines[low + 1] - margin)
