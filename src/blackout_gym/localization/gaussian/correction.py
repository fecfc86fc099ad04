"""Correcting a particle by a frame: an iterated Kalman update that matches anew in each pass."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.compiled.simd import add_multiple, leading
from blackout_gym.core.geometry import rotate, wrap_angle
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.localization.field_map import FieldMap
from blackout_gym.localization.gaussian.lateness import MOVING, Lateness
from blackout_gym.localization.gaussian.matching import SEEN, WORST_COST, Match, match_frame
from blackout_gym.localization.gaussian.particle import (
    FOOT_BIAS,
    GROWTH_X,
    GROWTH_Y,
    HEADING,
    HEIGHT,
    LATENCY,
    PITCH,
    ROLL,
    STATES,
    SWAY_PITCH,
    SWAY_ROLL,
    Particle,
    X,
    Y,
    follows_growth,
    pose_variances,
    variance_from_growth,
)
from blackout_gym.vision.sightings import DetectionsRecord


class Correction(Record):
    """Room to work."""

    weight: float = unit("1")  # what the frame counts for, of an independent one
    lateness: Lateness
    rates: Floats = array(MOVING, "m/s, m/s, rad/s, rad/s, rad/s")  # in the field's axes
    match: Match
    expected: Floats = array(SEEN, "mixed")
    seen: Floats = array(SEEN, "mixed")
    linked: Floats = array((SEEN, STATES), "mixed")
    """Covariance of the seen quantities with all states."""
    spread: Floats = array((SEEN, SEEN), "mixed")  # and with each other
    system: Floats = array((SEEN, 2 * SEEN + 1), "mixed")
    gain: Floats = array((SEEN, STATES), "mixed")


# Each pass narrows the gates, as a share of the prior's variance. Walls cannot be taken for each
# other as lines can, so they go first.
_TRACKING_PASSES = (1.0, 0.1, 0.0)
_SEARCH_PASSES = (1.0, 0.3, 0.04, 0.0)
_NEWBORN_SLACK = 0.1  # it starts much nearer to a fit than its spread says
_UNUSABLE = 0.55  # a frame that fits worse than this leaves the particle as it was
_BIAS_OVER_NOISE = 12.0
_LINES_SAY = 0.5
_SEARCH_DEVIATION = 0.04
_STEADY_MISMATCH, _STEADY_DEVIATION, _STEADY_SLACK = 0.1, 0.03, 0.7  # then one pass less will do
_FEWEST_WALL_POINTS = 4
_JITTER = 0.005  # seconds by which one frame may be older than the next
_STEP = SEEN  # the column of the system that holds the step
_AFTER_STEP = _STEP + 1


@separate
def correct(
    particle: Particle,
    work: Correction,
    field_map: FieldMap,
    detections: DetectionsRecord,
    is_newborn: bool,
) -> None:
    """Update the Gaussian, and note how well the frame fitted."""
    weight = work.weight
    _project(particle, work)
    variances = pose_variances(particle)
    is_searching = max(variances[0], variances[1], 4.0 * variances[2]) > _SEARCH_DEVIATION**2
    is_steady = particle.mismatch < _STEADY_MISMATCH and max(variances) < _STEADY_DEVIATION**2
    passes = len(_SEARCH_PASSES) if is_searching else len(_TRACKING_PASSES)
    match, log_determinant = work.match, 0.0
    match.view.variances[0], match.view.variances[1] = variances[0], variances[1]
    for index in range(1 if is_steady else 0, passes):
        slack = _SEARCH_PASSES[index] if is_searching else _TRACKING_PASSES[index]
        slack = _STEADY_SLACK if is_steady and index == 1 else slack
        for axis in range(SEEN):
            match.slack[axis] = slack * work.spread[axis, axis]
        for axis in (X, Y):
            match.follows[axis] = follows_growth(particle, axis)
            own = max(match.slack[axis] - slack * variance_from_growth(particle, axis), 0.0)
            match.slack[axis] = own * (_NEWBORN_SLACK if is_newborn else 1.0)
        walls_only = (
            index == 0 and not is_newborn and detections.boundary_count >= _FEWEST_WALL_POINTS
        )
        match_frame(match, field_map, detections, work.seen, walls_only)
        # While the gates are wide the weights are too low, so the frame is given its full say.
        log_determinant = _step(work, weight if index == passes - 1 else 1.0, index == passes - 1)
    pulled = particle.surprise = 0.0
    for axis in range(SEEN):
        moved = work.seen[axis] - work.expected[axis]
        pulled += moved * work.system[axis, _STEP]
        if axis < 3:
            particle.surprise += moved * work.system[axis, _STEP]
    # Laplace's approximation of the frame's likelihood.
    particle.fit = -weight * match.cost - 0.5 * (pulled + log_determinant)
    # Stray tape gives line points that fit nothing. A proven particle is mostly forgiven them,
    # if it has walls to go by.
    spared = 0.0 if particle.follows_prior or not field_map.has_walls else 1.0 - _LINES_SAY
    points = max(match.points - spared * match.line_points, _LINES_SAY)
    particle.mismatch = (match.cost - spared * match.line_cost) / (WORST_COST * points)
    particle.full_mismatch = match.cost / (WORST_COST * max(match.points, 1))
    if particle.mismatch < _UNUSABLE:
        _apply(particle, work)
        _keep_above_floor(particle, match)


@inline
def _keep_above_floor(particle: Particle, match: Match) -> None:
    """Half a pixel of bias is decimetres at a far wall, and no number of frames averages it out."""
    for axis in (X, Y):
        shown = _BIAS_OVER_NOISE / (match.stride * match.information[axis, axis] + 1e-9)
        particle.floor[axis] = min(particle.floor[axis], shown)
        least = particle.floor[axis] + variance_from_growth(particle, axis)
        particle.covariance[axis, axis] = max(particle.covariance[axis, axis], least)


@kernel
def expect_view(particle: Particle, work: Correction) -> None:
    """Set ``expected`` to what the frame depends on, as the particle has it."""
    rates, lateness, heading = work.rates, work.lateness, particle.mean[HEADING]
    for axis in range(MOVING):
        rates[axis] = lateness.rates[axis]
    rates[0], rates[1] = rotate(rates[0], rates[1], heading)
    _see(particle.mean, rates, work.expected)
    shift = rotate(lateness.offset[0], lateness.offset[1], heading)
    for axis in range(MOVING):
        work.expected[axis] += shift[axis] if axis < 2 else lateness.offset[axis]


@kernel
def _project(particle: Particle, work: Correction) -> None:
    expect_view(particle, work)
    rates = work.rates
    for state in range(STATES):
        _see(particle.covariance[state], rates, work.linked[:, state])
    for axis in range(SEEN):
        _see(work.linked[axis], rates, work.spread[axis])
        work.seen[axis] = work.expected[axis]
    for row in range(MOVING):
        for column in range(MOVING):
            work.spread[row, column] += _JITTER**2 * rates[row] * rates[column]


@inline
def _see(states: Floats, rates: Floats, seen: Floats) -> None:
    """The linear map from the states to what a frame depends on."""
    seen[0] = states[X] - rates[0] * states[LATENCY]
    seen[1] = states[Y] - rates[1] * states[LATENCY]
    seen[2] = states[HEADING] - rates[2] * states[LATENCY]
    seen[3] = states[PITCH] + states[SWAY_PITCH] - rates[3] * states[LATENCY]
    seen[4] = states[ROLL] + states[SWAY_ROLL] - rates[4] * states[LATENCY]
    seen[5], seen[6], seen[7] = states[HEIGHT], states[GROWTH_X], states[GROWTH_Y]
    seen[8] = states[FOOT_BIAS]


@kernel
def _step(work: Correction, weight: float, is_last: bool) -> float:
    """One Gauss-Newton step. With information A and spread P, it solves (I + A P) s = b.

    The last step also solves (I + A P) K = A for the covariance. Returns log det (I + A P).
    """
    match, system = work.match, work.system
    for row in range(SEEN):
        wanted = -match.gradient[row]
        system[row, :] = 0.0
        for inner in range(SEEN):
            information = match.information[row, inner]
            wanted += information * (work.seen[inner] - work.expected[inner])
            add_multiple(system[row], leading(work.spread[inner], SEEN), weight * information)
        system[row, row] += 1.0
        system[row, _STEP] = weight * wanted
        if is_last:
            add_multiple(system[row, _AFTER_STEP:], leading(match.information[row], SEEN), weight)
    determinant = eliminate(system, 2 * SEEN + 1 if is_last else SEEN + 1)
    for row in range(SEEN):
        work.seen[row] = work.expected[row]
        for column in range(SEEN):
            work.seen[row] += work.spread[row, column] * system[column, _STEP]
    return math.log(determinant)


@kernel
def eliminate(system: Floats, columns: int) -> float:
    """Gauss-Jordan in place, because kernels do not allocate. Returns the determinant's size."""
    determinant = 1.0
    for pivot in range(SEEN):
        best = pivot
        for row in range(pivot + 1, SEEN):
            if abs(system[row, pivot]) > abs(system[best, pivot]):
                best = row
        determinant *= abs(system[best, pivot])
        for column in range(columns if best != pivot else 0):
            system[best, column], system[pivot, column] = (
                system[pivot, column],
                system[best, column],
            )
        scale = 1.0 / system[pivot, pivot]
        head, tail = leading(system[pivot], _AFTER_STEP), leading(system[pivot, _AFTER_STEP:], SEEN)
        system[pivot, :] = 0.0
        for row in range(SEEN):
            factor = scale if row == pivot else -scale * system[row, pivot]
            add_multiple(system[row], head, factor)
            if columns > _AFTER_STEP:
                add_multiple(system[row, _AFTER_STEP:], tail, factor)
    return determinant


@kernel
def _apply(particle: Particle, work: Correction) -> None:
    mean, covariance, linked, gain = particle.mean, particle.covariance, work.linked, work.gain
    gain[:] = 0.0
    for axis in range(SEEN):
        for state in range(STATES):
            mean[state] += linked[axis, state] * work.system[axis, _STEP]
        for other in range(SEEN):
            factor = work.system[axis, _AFTER_STEP + other]
            add_multiple(gain[axis], leading(linked[other], STATES), factor)
    mean[HEADING] = wrap_angle(mean[HEADING])
    for row in range(STATES):
        for axis in range(SEEN):
            add_multiple(covariance[row], leading(gain[axis], STATES), -linked[axis, row])
    for row in range(STATES):  # rounding must not leave it lopsided
        for column in range(row):
            covariance[column, row] = covariance[row, column]
