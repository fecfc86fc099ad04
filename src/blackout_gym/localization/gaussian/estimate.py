"""From the particles to one pose, its covariance and a confidence."""

from blackout_gym.compiled import Record, kernel
from blackout_gym.geometry import mirror, store_triple, wrap_angle
from blackout_gym.localization.belief import add_spread, chance_within_tolerance, offset_between
from blackout_gym.localization.gaussian.particle import LATENCY, pose_of, pose_variances

# Errors of the map and the lens that no number of frames averages out.
_FLOOR = (0.008**2, 0.008**2, 0.008**2)


@kernel
def estimate(pool: Record, trust: float, belief: Record) -> None:
    """Report the best particle. ``trust`` is the probability that any particle is right.

    The covariance leaves the mirror out: it is the confidence that tells of that doubt.
    """
    best = pool.particles[0]
    pose = pose_of(best)
    store_triple(belief.pose, (pose[0], pose[1], wrap_angle(pose[2])))
    belief.extra_latency = best.mean[LATENCY]
    belief.covariance[:] = 0.0
    plain = either = 0.0
    for particle in pool.particles[: pool.count]:
        offset = offset_between(pose_of(particle), pose)
        side, sign = particle.plain / (particle.plain + particle.mirrored), 1.0
        if particle.mirrored > 0.0 and abs(offset[2]) > 1.57:
            offset, side, sign = offset_between(mirror(pose_of(particle)), pose), 1.0 - side, -1.0
        add_spread(belief, offset, particle.share)
        for row in range(3):
            for column in range(3):
                turned = sign if (row == 2) != (column == 2) else 1.0
                belief.covariance[row, column] += (
                    particle.share * turned * particle.covariance[row, column]
                )
        mass = particle.share * chance_within_tolerance(offset, pose_variances(particle))
        plain, either = plain + side * mass, either + mass
    for axis in range(3):
        belief.covariance[axis, axis] += _FLOOR[axis]
    belief.confidence = trust * min(plain, 1.0)
    belief.confidence_up_to_mirror = trust * min(either, 1.0)
