"""Correcting all particles by a frame, and what that does to their weights and to the doubt."""

import math

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import clamp
from blackout_gym.localization.gaussian.motion import Movement
from blackout_gym.localization.gaussian.particle import Particle, limit_side_odds, pose_variances
from blackout_gym.localization.gaussian.pool import MAX_PARTICLES, Pool, share_out
from blackout_gym.localization.gaussian.search import loosen, weigh
from blackout_gym.localization.gaussian.signals import LEAST_DOUBT, MOST_DOUBT
from blackout_gym.localization.gaussian.state import FilterState
from blackout_gym.vision.sightings import ALL_ROUND, COLUMNS, DetectionsRecord

_SLIP_MISMATCH, _SLIP_SURPRISE, _SLIP_CHANCE = 0.3, 12.0, 1.5e-4
_GROSS_MISMATCH, _SIDE_AFTER_GROSS_SLIP = 0.5, 0.8  # it may be a kidnap to a like view
_WORST_FRAME = 1.25  # nats; any one frame may be a bad one
_USUAL_SURPRISE, _UNREST_RATE, _MOST_UNREST = 1.5, 0.05, 300.0
_UNPROVEN_MISMATCH = 0.2  # a new particle was chosen for its fit, so it has to fit better
_STALENESS = 0.7  # a view that was seen before confirms less
_UNLISTED = 0.2
_ALL_ROUND_SAY = 3.0
_WIDE = 0.2
_SURE_DOUBT, _HARMLESS_MISMATCH, _MOST_TROUBLE = -2.0, 0.15, 0.4
_TROUBLE_RATE, _TROUBLE_PATIENCE, _MISFIT_RATE = 0.02, 25.0, 0.1
_KEPT_SECONDS, _KEPT_NATS, _FITS_AGAIN, _NATS_FOR_FITTING = 6.0, 6.0, 0.2, 0.7


@kernel
def track(state: FilterState, detections: DetectionsRecord, points: int) -> None:
    pool = state.pool
    best, slipped = pool.particles[0], pool.particles[pool.count]
    pool.particles[pool.count] = best
    most_say = _ALL_ROUND_SAY if detections.half_view[0] == ALL_ROUND else 1.0
    say = min(points / COLUMNS, most_say)
    # In a hall that often fools the vision, a frame that does not fit says less.
    clarity = 1.0 / (1.0 + _TROUBLE_PATIENCE * state.trouble + detections.has_grey_floor)
    for particle in pool.particles[: pool.count]:
        weigh(state, particle, detections, False)
    _revise_doubt(state, say, clarity)
    state.misfit += _MISFIT_RATE * (best.full_mismatch - state.misfit)
    if best.was_trusted and _width(slipped) > _WIDE and _width(best) < _width(slipped) / 2:
        state.doubt = max(state.doubt, 0.0)  # within so wide a gate, it may be some other line
    has_slipped = best.mismatch > _SLIP_MISMATCH or best.surprise > _SLIP_SURPRISE
    if has_slipped and pool.count < MAX_PARTICLES:
        _try_slip(state, slipped, detections)
    _learn_unrest(state.movement, best.surprise)
    top = -math.inf
    for particle in pool.particles[: pool.count]:
        top = max(top, particle.fit)
    for particle in pool.particles[: pool.count]:
        particle.log_weight += max(particle.fit - top, -_WORST_FRAME * math.sqrt(clarity))
    share_out(pool)
    if pool.count > 1 and state.seconds_untrusted < _KEPT_SECONDS:
        _keep_trusted(pool, say)


@inline
def _width(particle: Particle) -> float:
    x, y, _ = pose_variances(particle)
    return math.sqrt(max(x, y))


@inline
def _revise_doubt(state: FilterState, say: float, clarity: float) -> None:
    pool, tuning, likelihood = state.pool, state.tuning, 0.0
    doubt_rate = tuning.doubt_rate * clarity * math.sqrt(min(say, 1.0))
    trust_rate, best = tuning.trust_rate / state.familiarity**_STALENESS, pool.particles[0]
    for particle in pool.particles[: pool.count]:
        usual = _UNPROVEN_MISMATCH if particle.follows_prior else tuning.lost_mismatch
        excess = say * (particle.mismatch - usual)
        likelihood += particle.share * math.exp(
            -excess * (doubt_rate if excess > 0 else trust_rate)
        )
    # A view that fits many particles fits poses that have none, too.
    least = max(math.log(_UNLISTED * (1.0 - best.share) + 1e-9), LEAST_DOUBT)
    state.doubt = clamp(state.doubt - math.log(likelihood), min(least, state.doubt), MOST_DOUBT)
    if state.doubt < _SURE_DOUBT:
        trouble = clamp(best.mismatch - _HARMLESS_MISMATCH, 0.0, _MOST_TROUBLE)
        state.trouble += _TROUBLE_RATE * (trouble - state.trouble)


@inline
def _try_slip(state: FilterState, slipped: Particle, detections: DetectionsRecord) -> None:
    """``slipped`` is the best particle as it was before this frame."""
    mismatch = state.pool.particles[0].mismatch
    loosen(slipped)
    slipped.log_weight, slipped.was_trusted = slipped.log_weight + math.log(_SLIP_CHANCE), False
    if mismatch > _GROSS_MISMATCH and not state.compass.hall.is_empty:
        limit_side_odds(slipped, _SIDE_AFTER_GROSS_SLIP)
        state.sides.is_settled = False
    weigh(state, slipped, detections, False)
    state.pool.count += slipped.mismatch < max(_SLIP_MISMATCH, mismatch - 0.1)


@inline
def _keep_trusted(pool: Pool, say: float) -> None:
    """Particles that were chosen to fit a run of bad frames must not oust the one before them."""
    for particle in pool.particles[: pool.count]:
        if particle.was_trusted:
            particle.log_weight += max(-_KEPT_NATS - math.log(particle.share + 1e-300), 0.0)
            particle.log_weight += _NATS_FOR_FITTING * say * (particle.mismatch < _FITS_AGAIN)
    share_out(pool)


@inline
def _learn_unrest(movement: Movement, surprise: float) -> None:
    """Raise the odometry's noise while corrections are larger than it predicts."""
    change = math.exp(_UNREST_RATE * (min(surprise, 20.0) - _USUAL_SURPRISE))
    movement.unrest = clamp((1.0 + movement.unrest) * change - 1.0, 0.0, _MOST_UNREST)
