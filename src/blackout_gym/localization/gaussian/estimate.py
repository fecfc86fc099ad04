"""From the particles to one pose, its covariance and a confidence."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import Point, Pose, mirror, store_triple, wrap_angle
from blackout_gym.core.records import Floats
from blackout_gym.core.tolerance import is_within_tolerance
from blackout_gym.localization.belief import (
    RIVALS,
    BeliefRecord,
    add_spread,
    chance_within_tolerance,
    offset_between,
)
from blackout_gym.localization.gaussian.field_size import likeliest_growth
from blackout_gym.localization.gaussian.particle import (
    FORWARD_SCALE,
    GROWTH_X,
    GROWTH_Y,
    LATENCY,
    LEFT_SCALE,
    PITCH,
    ROLL,
    SWAY_PITCH,
    SWAY_ROLL,
    Particle,
    follows_growth,
    pose_of,
    pose_variances,
)
from blackout_gym.localization.gaussian.pool import Pool

# Errors of the map and the lens that no number of frames averages out.
_FLOOR = (0.008**2, 0.008**2, 0.008**2)
_LOST = (2.5**2, 2.0**2, math.pi**2 / 3)
_SAME_DIRECTION = 0.4
_CLEAR_LEAD = 0.4


@inline
def _nearer_side(particle: Particle, pose: Pose) -> tuple[Pose, float]:
    """The offset of the particle, with a sign of 1, or of its mirror, with -1."""
    offset = offset_between(pose_of(particle), pose)
    if particle.mirrored > 0.0 and abs(offset[2]) > math.pi / 2:
        return offset_between(mirror(pose_of(particle)), pose), -1.0
    return offset, 1.0


@kernel
def _central_pose(pool: Pool) -> Pose:
    """The best particle. Without a clear lead, as along a bare wall, the mean of its like."""
    best = pose_of(pool.particles[0])
    x = y = turn = total = 0.0
    for particle in pool.particles[: pool.count]:
        offset, _ = _nearer_side(particle, best)
        if abs(offset[2]) < _SAME_DIRECTION:
            x, y = x + particle.share * offset[0], y + particle.share * offset[1]
            turn, total = turn + particle.share * offset[2], total + particle.share
    lead = pool.particles[0].share / total
    pull = min(max(2.0 * (1.0 - lead / _CLEAR_LEAD), 0.0), 1.0) / total
    return best[0] + pull * x, best[1] + pull * y, best[2] + pull * turn


@kernel
def _settle_size(best: Particle, axis: int, prior: float, belief: BeliefRecord) -> float:
    """Note the growth along x or y, and move the pose with it. Returns the variance it adds."""
    state, follows = GROWTH_X + axis, follows_growth(best, axis)
    growth, variance = likeliest_growth(best.mean[state], best.covariance[state, state], prior)
    belief.field_growth[axis] = growth
    belief.pose[axis] += follows * (growth - best.mean[state])
    return follows * follows * variance


@kernel
def _add_own_spread(total: Floats, particle: Particle, sign: float) -> None:
    """Its covariance for a field of known size. A ``sign`` of -1 gives its mirror's."""
    own = particle.covariance
    xx, xy, yy = own[GROWTH_X, GROWTH_X], own[GROWTH_X, GROWTH_Y], own[GROWTH_Y, GROWTH_Y]
    determinant = xx * yy - xy * xy
    for row in range(3):
        by_x = (own[row, GROWTH_X] * yy - own[row, GROWTH_Y] * xy) / determinant
        by_y = (own[row, GROWTH_Y] * xx - own[row, GROWTH_X] * xy) / determinant
        for column in range(3):
            rest = own[row, column] - by_x * own[column, GROWTH_X] - by_y * own[column, GROWTH_Y]
            total[row, column] += (
                particle.share * rest * (sign if (row == 2) != (column == 2) else 1.0)
            )


@separate
def estimate(pool: Pool, trust: float, growth_prior: Point, belief: BeliefRecord) -> None:
    """``trust`` is the probability that any particle is right. ``growth_prior`` are two variances.

    The covariance leaves the mirror out: it is the confidence that tells of that doubt.
    """
    best, pose = pool.particles[0], _central_pose(pool)
    store_triple(belief.pose, (pose[0], pose[1], wrap_angle(pose[2])))
    mean = best.mean
    belief.extra_latency = mean[LATENCY]
    belief.tilt[0], belief.tilt[1] = mean[PITCH] + mean[SWAY_PITCH], mean[ROLL] + mean[SWAY_ROLL]
    belief.odometry_scale[0] = 1.0 + mean[FORWARD_SCALE]
    belief.odometry_scale[1] = 1.0 + mean[LEFT_SCALE]
    belief.covariance[:] = 0.0
    doubts = (
        _settle_size(best, 0, growth_prior[0], belief),
        _settle_size(best, 1, growth_prior[1], belief),
    )
    plain = either = 0.0
    belief.rival_count = 0
    for particle in pool.particles[: pool.count]:
        offset, sign = _nearer_side(particle, pose)
        side = (particle.plain if sign > 0.0 else particle.mirrored) / (
            particle.plain + particle.mirrored
        )
        add_spread(belief, offset, particle.share)
        _add_own_spread(belief.covariance, particle, sign)
        x, y, turn = pose_variances(particle)
        mass = particle.share * chance_within_tolerance(
            offset, (x + doubts[0], y + doubts[1], turn)
        )
        if belief.rival_count < RIVALS and not is_within_tolerance(offset, (0.0, 0.0, 0.0)):
            rival, belief.rival_count = belief.rivals[belief.rival_count], belief.rival_count + 1
            is_mirrored = particle.mirrored > particle.plain
            store_triple(rival, mirror(pose_of(particle)) if is_mirrored else pose_of(particle))
            rival[3] = trust * particle.share
        plain, either = plain + side * mass, either + mass
    for axis in range(2):
        belief.covariance[axis, axis] += doubts[axis]
    for axis in range(3):
        belief.covariance[axis, axis] += _FLOOR[axis] + max(1.0 - 2.0 * trust, 0.0) * _LOST[axis]
    belief.confidence = trust * min(plain, 1.0)
    belief.confidence_up_to_mirror = trust * min(either, 1.0)
