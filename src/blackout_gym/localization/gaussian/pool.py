"""The set of particles. Merging and pruning keep it as small as the belief allows."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import mirror, wrap_angle
from blackout_gym.core.records import Floats, Record, Records, array
from blackout_gym.localization.belief import offset_between
from blackout_gym.localization.gaussian.particle import (
    GROWTH_X,
    GROWTH_Y,
    HEADING,
    STATES,
    Particle,
    X,
    Y,
    flip,
    pose_of,
    pose_variances,
)

MAX_PARTICLES = 22


class Pool(Record):
    count: int
    offset: Floats = array(STATES, "mixed")
    particles: Records[Particle] = array(MAX_PARTICLES + 1)  # the one after the last is a candidate


_NEGLIGIBLE = 9.0  # nats below the best
_MERGE_DISTANCE, _MERGE_TURN = 0.2, 0.06
_SAME_DISTANCE, _SAME_TURN = 0.015, 0.004


@inline
def _candidate(pool: Pool) -> Particle:
    return pool.particles[pool.count]


@inline
def standing(particle: Particle) -> float:
    return particle.log_weight + math.log(particle.plain + particle.mirrored)


@kernel
def _admit(pool: Pool, has_twins: bool) -> None:
    """Take the candidate in: merged with its like, or in the next free place."""
    new = _candidate(pool)
    if not math.isfinite(new.log_weight):
        return
    for index in range(pool.count):
        if _absorb(pool, pool.particles[index], new, has_twins):
            return
    pool.count += 1


@separate
def tidy(pool: Pool, has_twins: bool) -> None:
    """Drop the negligible, merge the alike, put the best first, and work out the shares."""
    particles, count = pool.particles, pool.count
    share_out(pool)
    least = math.exp(-_NEGLIGIBLE) * particles[_best(pool, 0)].share
    pool.count = 0
    for index in range(count):
        if particles[index].share >= least:
            if index != pool.count:
                particles[pool.count] = particles[index]
            _admit(pool, has_twins)
    pool.count = max(pool.count, 1)
    share_out(pool)
    for place in range(min(pool.count - 1, MAX_PARTICLES // 2)):
        best = _best(pool, place)
        if best != place:
            particles[pool.count] = particles[place]
            particles[place] = particles[best]
            particles[best] = particles[pool.count]
    if particles[0].mirrored > particles[0].plain:
        flip(particles[0])


@kernel
def share_out(pool: Pool) -> None:
    particles, top, total = pool.particles[: pool.count], -math.inf, 0.0
    for particle in particles:
        particle.share = standing(particle)
        top = max(top, particle.share)
    for particle in particles:
        particle.share = math.exp(particle.share - top)
        total += particle.share
    for particle in particles:
        particle.share /= total
        particle.log_weight -= top + math.log(total)


@inline
def _best(pool: Pool, first: int) -> int:
    best = first
    for index in range(first + 1, pool.count):
        if pool.particles[index].share > pool.particles[best].share:
            best = index
    return best


@inline
def _are_alike(one: Particle, other: Particle, offset: tuple[float, float, float]) -> bool:
    first, second = pose_variances(one), pose_variances(other)
    for axis in range(3):
        same = _SAME_TURN if axis == HEADING else _SAME_DISTANCE
        most = _MERGE_TURN if axis == HEADING else _MERGE_DISTANCE
        if offset[axis] ** 2 > min(min(first[axis], second[axis]) + same * same, most * most):
            return False
    return True


@kernel
def _absorb(pool: Pool, kept: Particle, new: Particle, has_twins: bool) -> bool:
    """If two particles are alike, make ``kept`` the Gaussian with their joint moments."""
    pose, other = pose_of(kept), pose_of(new)
    if not _are_alike(kept, new, offset_between(other, pose)):
        if not (has_twins and _are_alike(kept, new, offset_between(mirror(other), pose))):
            return False
        flip(new)
    old_standing, new_standing = standing(kept), standing(new)
    share = 1.0 / (1.0 + math.exp(min(old_standing - new_standing, 500.0)))
    offset = pool.offset
    for state in range(STATES):
        offset[state] = new.mean[state] - kept.mean[state]
    offset[HEADING] = wrap_angle(offset[HEADING])
    for row in range(STATES):
        kept.mean[row] += share * offset[row]
        for column in range(STATES):
            apart = (1.0 - share) * offset[row] * offset[column]
            change = new.covariance[row, column] - kept.covariance[row, column] + apart
            kept.covariance[row, column] += share * change
    if share > 0.5:
        kept.plain, kept.mirrored, kept.follows_prior = new.plain, new.mirrored, new.follows_prior
        kept.mismatch, kept.surprise, kept.colour_odds = new.mismatch, new.surprise, new.colour_odds
        kept.hall_odds = new.hall_odds
    kept.was_trusted |= new.was_trusted
    joint = max(old_standing, new_standing) - math.log(max(share, 1.0 - share))
    kept.log_weight = joint - math.log(kept.plain + kept.mirrored)
    return True


@kernel
def distance_outside(particle: Particle, walls: Floats) -> float:
    """How far beyond the walls the particle is, at least."""
    x, y, variances = particle.mean[X], particle.mean[Y], pose_variances(particle)
    past_end = max(walls[0] - x, x - walls[1]) - particle.mean[GROWTH_X]
    past_side = max(walls[2] - y, y - walls[3]) - particle.mean[GROWTH_Y]
    past_end -= 2.0 * math.sqrt(variances[0])
    past_side -= 2.0 * math.sqrt(variances[1])
    return max(past_end, past_side, 0.0)
