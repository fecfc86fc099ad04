"""What the filter makes of being told things: by the rules, its IMU, the referee or a teammate."""

import math

from blackout_gym.core.compiled import inline, kernel, on_demand, separate
from blackout_gym.core.geometry import Point, as_triple, clamp, from_local, store_triple
from blackout_gym.fields.layout import REENTRY_SPREAD
from blackout_gym.localization.belief import Region, Situation
from blackout_gym.localization.compass.cuts import clear_glimpses
from blackout_gym.localization.compass.views import clear_views
from blackout_gym.localization.gaussian.particle import (
    GROWTH_X,
    HEADING,
    STATES,
    X,
    Y,
    limit_side_odds,
    pose_of,
    pose_variances,
    side_odds,
    told_turn,
)
from blackout_gym.localization.gaussian.pose_prior import set_prior
from blackout_gym.localization.gaussian.state import FilterState

LEAST_DOUBT, MOST_DOUBT, SURELY_LOST = -7.0, 4.0, 9.0
"""Log odds that no particle is right. Frames alone never take it beyond the first two."""

_FRAMES_UNDER_WAY = 4  # which still show the old place
_TOLD = 1.0 - 1e-5
_STILL_NEAR, _NEAR = 0.6, (0.5, 0.3)
_SIDE_IF_NEAR = 0.97  # so that the compass can overrule it
_DOUBT_AFTER_CUT, _SIDE_AFTER_CUT, _SIDE_AFTER_PLAIN_CUT, _NEAR_AFTER_PLAIN_CUT = (
    1.0,
    1.0,
    0.1,
    0.05,
)
_FALL, _CARRY, _REENTRY = (0.6, 0.7), (math.inf, 0.15), (REENTRY_SPREAD + 0.1, 0.2)
_UNMOVED_BY_FALL = 0.45  # the chance that the pose is still within the tolerance
_STALE_METRES, _FOUND_DOUBT = 1.0, -2.0
_BALL_ERROR, _BALL_NATS = 0.6, 0.25  # a frame's report mostly repeats the last one's


@separate
def take_region(state: FilterState, told: Region) -> None:
    radius = math.inf if told.is_anywhere else told.radius
    spread = (radius, told_turn(told, 0.02) if told.has_heading else math.inf)
    _new_prior(state)
    _drop_views(state)
    state.chance_unmoved, state.was_found = 0.0, False
    set_prior(state.prior, (told.x, told.y, told.heading), spread, _TOLD, 1.0)
    state.prior.half, state.doubt, state.frames_until_search = (
        told.half,
        SURELY_LOST,
        _FRAMES_UNDER_WAY,
    )


@inline
def _drop_views(state: FilterState) -> None:
    """Odometry no longer leads back to where they were seen from."""
    clear_views(state.compass.views)
    state.sides.is_weighing = False
    for particle in state.pool.particles[: state.pool.count]:
        particle.hall_odds = 0.0  # what they have shown is now part of its prior


@inline
def _new_prior(state: FilterState) -> None:
    for particle in state.pool.particles[: state.pool.count]:
        particle.follows_prior = particle.was_trusted = False


@inline
def _prior_from_best(state: FilterState, spread: tuple[float, float], trust: float) -> None:
    best = state.pool.particles[0]
    _new_prior(state)
    # Without the compass's part, which is added to the prior's and would count twice.
    side = 1.0 / (1.0 + math.exp(best.hall_odds - side_odds(best)))
    set_prior(state.prior, pose_of(best), spread, trust, side)


@kernel
def remember_trusted_pose(state: FilterState) -> None:
    """A robot that is lost and then found near where it was has not changed halves."""
    best = state.pool.particles[0]
    state.was_found |= state.doubt < _FOUND_DOUBT
    is_sharp = max(pose_variances(best)) < 0.1**2
    if state.doubt < LEAST_DOUBT + 1.0 and best.share > 0.95 and is_sharp:
        _prior_from_best(state, _NEAR, _STILL_NEAR)
        if not state.compass.hall.is_empty:
            state.prior.side = min(state.prior.side, _SIDE_IF_NEAR)
        state.is_calibrated = True
        for index in range(STATES):
            state.calibration[index] = best.mean[index]
        for axis in range(2):
            state.growth_variances[axis] = best.covariance[GROWTH_X + axis, GROWTH_X + axis]
        best.was_trusted, state.seconds_untrusted = True, 0.0


@on_demand
def suspect_kidnap(state: FilterState, is_plain: bool) -> None:
    """The view has changed at a stroke. A slip would not do that, so the half is open again."""
    state.doubt, state.frames_until_search = max(state.doubt, _DOUBT_AFTER_CUT), 0
    most, state.sides.is_settled = _SIDE_AFTER_PLAIN_CUT if is_plain else _SIDE_AFTER_CUT, False
    _drop_views(state)
    # What it has been told still holds, until it has used that to find itself or has moved on.
    is_stale = state.prior.travelled > _STALE_METRES and not state.compass.hall.is_empty
    is_remembered = state.prior.radius == _NEAR[0] or is_stale or state.was_found
    if is_remembered and state.field_map.is_symmetric:
        surest = 1.0 / (1.0 + math.exp(-most))
        state.prior.side = clamp(state.prior.side, 1.0 - surest, surest)
    if is_remembered and is_plain:
        state.prior.trust = min(state.prior.trust, _NEAR_AFTER_PLAIN_CUT)
    for particle in state.pool.particles[: state.pool.count]:
        particle.was_trusted &= not is_plain
        if state.field_map.is_symmetric:
            limit_side_odds(particle, most)


@on_demand
def take_situation(state: FilterState, situation: int) -> None:
    """While it is not on its feet, the robot trusts its gyro and nothing else."""
    before, state.situation, state.was_found = state.situation, situation, False
    clear_glimpses(state.glimpses)
    _drop_views(state)
    best, prior = state.pool.particles[0], state.prior
    if before == Situation.UPRIGHT.value:
        sureness = best.share / (1.0 + math.exp(state.doubt))
        if sureness < 0.9 and prior.radius == _NEAR[0] and prior.travelled < _NEAR[0]:
            prior.trust = 0.95  # the mishap itself has spoilt the last few frames
        else:
            _prior_from_best(state, _FALL, min(sureness, _TOLD))
        for axis, deviation in ((X, _FALL[0] / 2), (Y, _FALL[0] / 2), (HEADING, _FALL[1])):
            best.covariance[axis, axis] += deviation**2
        state.chance_unmoved = _UNMOVED_BY_FALL * prior.trust
    if situation == Situation.PENALIZED.value:
        state.chance_unmoved = 0.0
    if situation == Situation.CARRIED.value and before != Situation.FALLEN.value:
        (prior.radius, prior.heading_deviation), state.chance_unmoved = _CARRY, 0.0
    elif situation == Situation.FALLEN.value:
        prior.radius, prior.heading_deviation = _FALL  # a walker's trip can begin like a lift
        state.chance_unmoved = (
            _UNMOVED_BY_FALL * prior.trust * (before != Situation.PENALIZED.value)
        )
    elif before == Situation.PENALIZED.value:
        set_prior(prior, as_triple(state.reentries[0]), _REENTRY, _TOLD, 1.0)
        store_triple(prior.poses[1], as_triple(state.reentries[1]))
        prior.count = 2
    state.doubt, state.frames_until_search = SURELY_LOST, 0


@on_demand
def compare_balls(state: FilterState, seen: Point, reported: Point, trust: float) -> None:
    """``seen`` is in the robot's frame; a teammate has ``reported`` the ball on the field."""
    for particle in state.pool.particles[: state.pool.count]:
        x, y = from_local(pose_of(particle), seen)
        plain = math.exp(-((x - reported[0]) ** 2 + (y - reported[1]) ** 2) / (2 * _BALL_ERROR**2))
        other = math.exp(-((x + reported[0]) ** 2 + (y + reported[1]) ** 2) / (2 * _BALL_ERROR**2))
        total, side = (
            particle.plain + particle.mirrored,
            particle.plain / (particle.plain + particle.mirrored),
        )
        # Hearsay takes the side no further than the teammate's own confidence.
        wanted, pull = (trust if plain > other else 1.0 - trust), _BALL_NATS * abs(plain - other)
        if particle.mirrored > 0.0 and (side - wanted) * (plain - other) < 0.0:
            odds = math.exp(math.copysign(pull, plain - other))
            side = side * odds / (side * odds + 1.0 - side)
            particle.plain, particle.mirrored = total * side, total * (1.0 - side)
            particle.follows_prior = False
