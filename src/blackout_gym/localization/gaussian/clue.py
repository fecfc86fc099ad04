"""What is known of the pose without looking: where the robot once was, and odometry since.

It comes from the rules, from the referee, or from the last pose that the filter trusted. It is the
only thing that can tell a pose from its mirror.
"""

import math

from blackout_gym.compiled import Record, inline, kernel, record_type
from blackout_gym.geometry import (
    Pose,
    as_triple,
    compose,
    mirror,
    relative,
    store_triple,
    wrap_angle,
)
from blackout_gym.localization.belief import chance_below

CLUE = record_type(
    floor_area=float,
    count=int,
    poses=(float, (2, 3)),
    radius=float,  # infinite for anywhere
    heading_deviation=float,  # likewise
    half=int,
    trust=float,  # the probability that the clue holds at all
    side=float,  # and that it is not meant for the mirror
    since=(float, 3),
    travelled=float,
)

_EDGE_VARIANCE = 0.02**2
_DRIFT_PER_METRE, _TURN_DRIFT_PER_METRE = 0.1, 0.02


@kernel
def set_clue(
    clue: Record, pose: Pose, spread: tuple[float, float], trust: float, side: float
) -> None:
    """``spread`` is the radius, and the heading's deviation."""
    clue.count, clue.half, clue.trust, clue.side, clue.travelled = 1, 0, trust, side, 0.0
    clue.radius, clue.heading_deviation = spread
    store_triple(clue.poses[0], pose)
    clue.since[:] = 0.0


@inline
def age_clue(clue: Record, step: Pose) -> None:
    store_triple(clue.since, compose(as_triple(clue.since), step))
    clue.travelled += math.hypot(step[0], step[1])


@kernel
def clue_odds(clue: Record, pose: Pose, variance: float) -> tuple[float, float]:
    """How much likelier than chance the clue makes a pose for now, and its mirror."""
    then = compose(pose, relative(as_triple(clue.since), (0.0, 0.0, 0.0)))
    variance += _EDGE_VARIANCE + (_DRIFT_PER_METRE * clue.travelled) ** 2
    same, other = _density(clue, then, variance), _density(clue, mirror(then), variance)
    plain, mirrored = other + clue.side * (same - other), same + clue.side * (other - same)
    return 1.0 - clue.trust + clue.trust * plain, 1.0 - clue.trust + clue.trust * mirrored


@kernel
def _density(clue: Record, pose: Pose, variance: float) -> float:
    """Relative to an even one over all poses."""
    if clue.half:
        return 2.0 * chance_below(0.0, -clue.half * pose[0], variance)
    total = 0.0
    for index in range(clue.count):
        told, density = clue.poses[index], 1.0
        if clue.radius < math.inf:
            inside = chance_below(
                clue.radius, math.hypot(pose[0] - told[0], pose[1] - told[1]), variance
            )
            density = inside * clue.floor_area / (math.pi * (clue.radius**2 + variance))
        if clue.heading_deviation < math.inf:
            deviation = math.hypot(clue.heading_deviation, _TURN_DRIFT_PER_METRE * clue.travelled)
            turn = wrap_angle(pose[2] - told[2]) / deviation
            density *= math.exp(-turn * turn / 2) * math.sqrt(math.tau) / deviation
        total += density / clue.count
    return total
