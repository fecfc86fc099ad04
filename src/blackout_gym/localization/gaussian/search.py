"""Turning the doubt that no particle is right into new particles that fit the frame."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import as_triple, clamp, mirror, wrap_angle
from blackout_gym.core.randomness import uniform
from blackout_gym.localization.belief import offset_between
from blackout_gym.localization.gaussian.correction import correct
from blackout_gym.localization.gaussian.particle import (
    FORWARD_SCALE,
    GROWTH_X,
    HEADING,
    LEFT_SCALE,
    PITCH,
    ROLL,
    STATES,
    SUREST_SIDE,
    SWAY_PITCH,
    SWAY_ROLL,
    Particle,
    X,
    Y,
    limit_side_odds,
    pose_of,
    set_side_odds,
    side_odds,
    start_particle,
)
from blackout_gym.localization.gaussian.pool import MAX_PARTICLES, distance_outside, standing
from blackout_gym.localization.gaussian.pose_prior import prior_odds
from blackout_gym.localization.gaussian.state import FilterState
from blackout_gym.localization.locate import Locator, locate
from blackout_gym.vision.sightings import DetectionsRecord

MOST_NEWBORN = 16

_BLOCK_METRES, _NARROW_BLOCK_METRES, _NARROW_PRIOR = 0.9, 0.45, 1.1
_SPREAD_PER_BLOCK, _HEADING_SPREAD = 0.45, 0.1
_LEAST_TILT_DEVIATION = 0.003
_MARGIN = 8.0  # nats below the best peak
_OUTSIDE_PENALTY = 50.0  # nats a metre
_FITS = 0.25  # the mismatch of the best newborn, or the search has failed
_MISSED = 0.06  # the chance that a search finds good fits, but not the truth
_UNTRUSTED_DEVIATIONS, _SIZE_FORGOTTEN, _SIDE_WHEN_LOST = 1.5, 0.2, 1.5
_COLOUR_NATS, _TELLS_COLOURS = 2.0, 0.35
_SLIP = (0.15, 0.15, 0.01, 0.05)  # metres, radians, the camera's radians, and odometry's scale


@separate
def weigh(
    state: FilterState, particle: Particle, detections: DetectionsRecord, is_newborn: bool
) -> None:
    """Correct a particle by the frame, which sets its ``fit``, and ask the prior about its side."""
    field_map = state.field_map
    correct(particle, state.correction, field_map, detections, is_newborn)
    particle.fit -= _OUTSIDE_PENALTY * distance_outside(particle, field_map.walls)
    votes = state.correction.match.colour_votes if particle.mismatch < _TELLS_COLOURS else 0
    lean = _COLOUR_NATS * votes
    particle.colour_odds = clamp(particle.colour_odds + lean, -SUREST_SIDE, SUREST_SIDE)
    if particle.follows_prior:
        variance = max(particle.covariance[X, X], particle.covariance[Y, Y])
        odds = prior_odds(state.prior, pose_of(particle), variance)
        particle.plain, particle.mirrored = odds[0], odds[1] if field_map.has_twins else 0.0
        lean = particle.colour_odds + particle.hall_odds
    if lean:
        set_side_odds(particle, side_odds(particle) + lean)


@separate
def search(state: FilterState, detections: DetectionsRecord) -> None:
    """The newborn share out what the doubt was worth, less what they leave unexplained."""
    pool = state.pool
    count, explained = add_newborn(state, detections, math.inf, math.inf)
    if count == 0:
        return
    first, state.sides.is_settled = pool.count - count, False
    for old in pool.particles[: 0 if state.compass.hall.is_empty else first]:
        if old.hall_odds == 0.0:  # if it fits again, the compass is to confirm its side
            limit_side_odds(old, _SIDE_WHEN_LOST)
    # The pool's standings sum to about one, and the doubt is in odds against them.
    found = (1.0 - _MISSED) * explained
    for new in pool.particles[first : pool.count]:
        new.log_weight += state.doubt + math.log(found)
    state.doubt += math.log(1.0 - found) - log_sum(0.0, state.doubt + math.log(found))


@separate
def add_newborn(
    state: FilterState, detections: DetectionsRecord, worst_mismatch: float, reach: float
) -> tuple[int, float]:
    """Their standings sum to one. Returns how many, and their share of all the poses that fit.

    Only those are kept that fit well enough, and lie within ``reach`` of the best particle.
    """
    pool, locator, best = state.pool, state.locator, state.pool.particles[0]
    is_narrow = state.prior.radius < _NARROW_PRIOR and state.prior.trust > 0.9
    block = max(round((_NARROW_BLOCK_METRES if is_narrow else _BLOCK_METRES) / locator.cell), 1)
    hunch, spread = (
        uniform(state.stream, 0.0, math.pi / 2),
        _SPREAD_PER_BLOCK * block * locator.cell,
    )
    _recall_calibration(state)
    locator.tilt_deviation = math.sqrt(best.covariance[PITCH, PITCH] + _LEAST_TILT_DEVIATION**2)
    locate(locator, detections, (state.calibration[PITCH], state.calibration[ROLL]), block, hunch)
    top, everything = _rank_peaks(state, spread)
    pool.count = first = min(pool.count, MAX_PARTICLES - MOST_NEWBORN)
    taken, fitting, total = 0.0, 1.0, -math.inf
    for _ in range(MOST_NEWBORN):
        chosen, mass = _take_peak(locator, top, 0.6 * block * locator.cell)
        if chosen < 0:
            break
        new, (x, y, heading) = pool.particles[pool.count], as_triple(locator.peaks[chosen].pose)
        start_particle(new, (x, y, wrap_angle(heading)), (spread, _HEADING_SPREAD), state.variances)
        for index in range(PITCH, STATES):  # being lost has not changed the robot
            new.mean[index] = state.calibration[index]
        for at in range(GROWTH_X, STATES if state.is_calibrated else 0):  # nor the field
            known = state.growth_variances[at - GROWTH_X] + _SIZE_FORGOTTEN * state.variances[at]
            new.covariance[at, at] = min(known, state.variances[at])
        new.follows_prior = True
        weigh(state, new, detections, True)
        new.log_weight = new.fit
        is_wanted = new.mismatch <= worst_mismatch and _apart(new, best) <= reach
        if math.isfinite(standing(new)) and is_wanted:
            taken, fitting = taken + mass, min(fitting, new.mismatch)
            total, pool.count = log_sum(total, standing(new)), pool.count + 1
    if fitting > _FITS:
        pool.count = first
    for index in range(first, pool.count):
        pool.particles[index].log_weight -= total
    return pool.count - first, min(taken / (everything + 1e-300), 1.0)


@inline
def _apart(one: Particle, other: Particle) -> float:
    """In metres, up to the mirror. A radian counts as two."""
    offset = offset_between(pose_of(one), pose_of(other))
    if abs(offset[2]) > math.pi / 2:
        offset = offset_between(mirror(pose_of(one)), pose_of(other))
    return math.hypot(offset[0], offset[1]) + 2.0 * abs(offset[2])


@inline
def _recall_calibration(state: FilterState) -> None:
    """A particle that is wrong blames the robot, so one that was never trusted has little say."""
    best = state.pool.particles[0]
    for index in range(PITCH, 0 if state.is_calibrated else STATES):
        most = _UNTRUSTED_DEVIATIONS * math.sqrt(state.variances[index]) * (index < GROWTH_X)
        usual = state.usual[index]
        state.calibration[index] = clamp(best.mean[index], usual - most, usual + most)
    state.calibration[SWAY_PITCH] = state.calibration[SWAY_ROLL] = 0.0


@inline
def log_sum(one: float, other: float) -> float:
    return max(one, other) + math.log1p(math.exp(-abs(one - other)))


@kernel
def _rank_peaks(state: FilterState, spread: float) -> tuple[float, float]:
    """Add the prior to the scores. Returns the best one, and all peaks' mass relative to it."""
    peaks, top, everything = state.locator.peaks[: state.locator.peak_count], -math.inf, 0.0
    for peak in peaks:
        plain, mirrored = prior_odds(state.prior, as_triple(peak.pose), spread * spread)
        peak.score += math.log(plain + mirrored * state.field_map.has_twins)
        top = max(top, peak.score)
    for peak in peaks:
        everything += math.exp(peak.score - top)
    return top, everything


@kernel
def _take_peak(locator: Locator, top: float, reach: float) -> tuple[int, float]:
    """The best that is left, or -1, with the mass of all that lie within its reach."""
    peaks, best, mass = locator.peaks[: locator.peak_count], 0, 0.0
    for index, peak in enumerate(peaks):
        best = index if peak.score > peaks[best].score else best
    if peaks[best].score < top - _MARGIN:
        return -1, 0.0
    x, y, heading = as_triple(peaks[best].pose)
    for peak in peaks:
        if peak.pose[2] == heading and max(abs(peak.pose[0] - x), abs(peak.pose[1] - y)) < reach:
            mass += math.exp(peak.score - top)
            peak.score = -math.inf
    return best, mass


@kernel
def loosen(particle: Particle) -> None:
    """Allow for a slip, a bump or a knock that odometry has missed."""
    for state, deviation in (
        (X, _SLIP[0]),
        (Y, _SLIP[0]),
        (HEADING, _SLIP[1]),
        (PITCH, _SLIP[2]),
        (ROLL, _SLIP[2]),
    ):
        particle.covariance[state, state] += deviation**2
    for state in (FORWARD_SCALE, LEFT_SCALE):
        particle.covariance[state, state] += _SLIP[3] ** 2
    for axis in (X, Y):
        particle.floor[axis] += _SLIP[0] ** 2
