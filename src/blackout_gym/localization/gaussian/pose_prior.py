"""What is known of the pose without looking: where the robot once was, and odometry since.

It comes from the rules, from the referee, or from the last pose that the filter trusted. It is the
only thing that can tell a pose from its mirror.
"""

import math

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import (
    Pose,
    as_triple,
    compose,
    mirror,
    relative,
    store_triple,
    wrap_angle,
)
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.localization.belief import chance_below


class PosePrior(Record):
    floor_area: float = unit("m²")
    count: int
    poses: Floats = array((2, 3), "m, m, rad")
    radius: float = unit("m")  # infinite for anywhere
    heading_deviation: float = unit("rad")  # likewise
    half: int
    trust: float = unit("1")  # the probability that the prior holds at all
    side: float = unit("1")  # and that it is not meant for the mirror
    since: Floats = array(3, "m, m, rad")
    travelled: float = unit("m")


_SKID_OVER_DRIFT = 6.0
_EDGE_VARIANCE = 0.02**2
_DRIFT_PER_METRE, _TURN_DRIFT_PER_METRE = 0.1, 0.02


@kernel
def set_prior(
    prior: PosePrior, pose: Pose, spread: tuple[float, float], trust: float, side: float
) -> None:
    """``spread`` is the radius, and the heading's deviation."""
    prior.count, prior.half, prior.trust, prior.side, prior.travelled = 1, 0, trust, side, 0.0
    prior.radius, prior.heading_deviation = spread
    store_triple(prior.poses[0], pose)
    prior.since[:] = 0.0


@inline
def age_prior(prior: PosePrior, step: Pose, skidded: float) -> None:
    store_triple(prior.since, compose(as_triple(prior.since), step))
    prior.travelled += math.hypot(step[0], step[1]) + skidded * _SKID_OVER_DRIFT


@kernel
def prior_odds(prior: PosePrior, pose: Pose, variance: float) -> tuple[float, float]:
    """How much likelier than chance the prior makes a pose for now, and its mirror."""
    then = compose(pose, relative(as_triple(prior.since), (0.0, 0.0, 0.0)))
    variance += _EDGE_VARIANCE + (_DRIFT_PER_METRE * prior.travelled) ** 2
    same, other = _density(prior, then, variance), _density(prior, mirror(then), variance)
    plain, mirrored = other + prior.side * (same - other), same + prior.side * (other - same)
    return 1.0 - prior.trust + prior.trust * plain, 1.0 - prior.trust + prior.trust * mirrored


@kernel
def _density(prior: PosePrior, pose: Pose, variance: float) -> float:
    """Relative to an even one over all poses."""
    if prior.half:
        return 2.0 * chance_below(0.0, -prior.half * pose[0], variance)
    total = 0.0
    for index in range(prior.count):
        told, density = prior.poses[index], 1.0
        if prior.radius < math.inf:
            inside = chance_below(
                prior.radius, math.hypot(pose[0] - told[0], pose[1] - told[1]), variance
            )
            density = inside * prior.floor_area / (math.pi * (prior.radius**2 + variance))
        if prior.heading_deviation < math.inf:
            deviation = math.hypot(prior.heading_deviation, _TURN_DRIFT_PER_METRE * prior.travelled)
            turn = wrap_angle(pose[2] - told[2]) / deviation
            density *= math.exp(-turn * turn / 2) * math.sqrt(math.tau) / deviation
        total += density / prior.count
    return total
