"""New particles: spread evenly over a region, and each fitted to the frame before it is judged."""

import math

from blackout_gym.compiled import Record, inline, kernel
from blackout_gym.geometry import Pose, as_triple, mirror, wrap_angle
from blackout_gym.localization.belief import offset_between
from blackout_gym.localization.gaussian.correction import correct
from blackout_gym.localization.gaussian.particle import (
    HEADING,
    X,
    Y,
    pose_of,
    start_particle,
)
from blackout_gym.localization.gaussian.pool import admit, candidate, distance_outside, judge_start
from blackout_gym.randomness import uniform

_SPREAD = (0.3, 0.13)
_PER_SQUARE_METRE = 60.0
_FEWEST, _MOST = 96, 6000
# Steps of Roberts's R3 sequence, which fills a cube evenly whatever the number of points.
_STEPS = (0.8191725134, 0.6710436067, 0.5497004779)
_OUTSIDE_PENALTY = 50.0  # nats a metre
_SLIP = (0.15, 0.15)
_NEARBY_DISTANCE, _NEARBY_TURN = 0.7, 0.7


@kernel
def weigh(state: Record, particle: Record, detections: Record, weight: float) -> None:
    """Correct a particle by the frame, and by what else is known."""
    field_map, velocity = state.field_map, as_triple(state.movement.velocity)
    correct(particle, state.correction, field_map, detections, velocity, weight)
    particle.log_weight -= _OUTSIDE_PENALTY * distance_outside(particle, field_map.walls)
    judge_start(particle, state.pool.told, field_map.is_symmetric)


@kernel
def search(
    state: Record, region: Record, detections: Record, log_mass: float, weight: float
) -> None:
    """Add the hypothesis, of prior probability exp(``log_mass``), that the robot is in a region."""
    pool, walls, is_symmetric = state.pool, state.field_map.walls, state.field_map.is_symmetric
    is_first = pool.count == 0
    before = pose_of(pool.particles[0])
    side = pool.particles[0].plain / (pool.particles[0].plain + pool.particles[0].mirrored)
    folds = is_symmetric and region.is_anywhere
    x_min = 0.0 if folds else max(walls[0], region.x - region.radius)
    x_size = max(min(walls[1], region.x + region.radius) - x_min, 0.0)
    y_min = max(walls[2], region.y - region.radius)
    y_size = max(min(walls[3], region.y + region.radius) - y_min, 0.0)
    count = min(max(int(_PER_SQUARE_METRE * x_size * y_size), _FEWEST), _MOST)
    phase = uniform(state.stream, 0.0, 1.0)
    for index in range(count):
        x = x_min + x_size * ((phase + index * _STEPS[0]) % 1.0)
        y = y_min + y_size * ((phase + index * _STEPS[1]) % 1.0)
        heading = wrap_angle(math.tau * (phase + index * _STEPS[2]))
        new = candidate(pool)
        start_particle(
            new, (x, y, region.heading if region.has_heading else heading), _SPREAD, state.variances
        )
        new.log_weight = log_mass - math.log(count)
        new.is_seeded = is_first and not region.is_anywhere
        new.plain, new.mirrored = (0.5, 0.5) if is_symmetric else (1.0, 0.0)
        weigh(state, new, detections, weight)
        if is_symmetric and not is_first:
            _keep_side(new, before, side)
        admit(pool, is_symmetric)


@inline
def _keep_side(particle: Record, before: Pose, side: float) -> None:
    """A robot that is found near where it thought it was has not changed halves."""
    same, other = _nearness(pose_of(particle), before), _nearness(mirror(pose_of(particle)), before)
    particle.plain = (side * same + (1.0 - side) * other) / (same + other)
    particle.mirrored = max(1.0 - particle.plain, 1e-9)


@inline
def _nearness(pose: Pose, other: Pose) -> float:
    x, y, turn = offset_between(pose, other)
    square = (x * x + y * y) / _NEARBY_DISTANCE**2 + (turn / _NEARBY_TURN) ** 2
    return math.exp(-square / 2) + 1e-6


@kernel
def loosen(particle: Record) -> None:
    """Allow for a slip, a bump or a glitch that odometry has missed."""
    particle.covariance[X, X] += _SLIP[0] ** 2
    particle.covariance[Y, Y] += _SLIP[0] ** 2
    particle.covariance[HEADING, HEADING] += _SLIP[1] ** 2
