"""A weighted set of poses: drawing it, moving it and summing it up."""

import math

from blackout_gym.compiled import Floats, Record, inline, kernel, record_type
from blackout_gym.geometry import Pose, as_triple, clamp, compose, mirror, store_triple
from blackout_gym.localization.belief import add_spread, offset_between
from blackout_gym.randomness import STREAM, normal, point_in_disc, uniform
from blackout_gym.tolerance import is_within_tolerance

MAX_PARTICLES = 1000
CLOUD = record_type(
    count=int,
    poses=(float, (MAX_PARTICLES, 3)),
    weights=(float, MAX_PARTICLES),
    drawn_poses=(float, (MAX_PARTICLES, 3)),  # room for resampling
    stream=STREAM,
)

_TRIES_INSIDE_WALLS = 50


@inline
def is_inside(walls: Floats, x: float, y: float) -> bool:
    return walls[0] <= x <= walls[1] and walls[2] <= y <= walls[3]


@kernel
def scatter(cloud: Record, count: int, region: Record, walls: Floats) -> None:
    """Draw evenly from the part of a region that is inside the walls."""
    cloud.count = count
    for index in range(count):
        x, y = region.x, region.y
        for _ in range(_TRIES_INSIDE_WALLS):
            dx, dy = point_in_disc(cloud.stream, region.radius)
            x, y = region.x + dx, region.y + dy
            if is_inside(walls, x, y) and x * region.half >= 0.0:
                break
        heading = region.heading if region.has_heading else uniform(cloud.stream, -math.pi, math.pi)
        store_triple(cloud.poses[index], (x, y, heading))
        cloud.weights[index] = 1.0 / count


@kernel
def propagate(cloud: Record, step: Pose, noise: Pose) -> None:
    """Move with Gaussian noise in proportion to each axis's movement (Melo, Eq. 4.1)."""
    stream = cloud.stream
    for index in range(cloud.count):
        noisy = (
            step[0] + normal(stream, noise[0] * abs(step[0])),
            step[1] + normal(stream, noise[1] * abs(step[1])),
            step[2] + normal(stream, noise[2] * abs(step[2])),
        )
        store_triple(cloud.poses[index], compose(as_triple(cloud.poses[index]), noisy))


@kernel
def normalize(cloud: Record) -> float:
    """Returns the sum that the weights had. If nothing fits, all become equal."""
    total = sum(cloud.weights[: cloud.count])
    for index in range(cloud.count):
        cloud.weights[index] = cloud.weights[index] / total if total > 0.0 else 1.0 / cloud.count
    return total


@kernel
def average_pose(cloud: Record) -> Pose:
    x = y = cos = sin = 0.0
    for index in range(cloud.count):
        pose, weight = cloud.poses[index], cloud.weights[index]
        x, y = x + weight * pose[0], y + weight * pose[1]
        cos, sin = cos + weight * math.cos(pose[2]), sin + weight * math.sin(pose[2])
    return x, y, math.atan2(sin, cos)


@kernel
def summarize(cloud: Record, estimate: Pose, belief: Record) -> None:
    """Confidence is the weight of the particles that agree with the estimate."""
    store_triple(belief.pose, estimate)
    belief.covariance[:] = 0.0
    belief.odometry_scale[:] = 1.0
    plain = mirrored = 0.0
    for index in range(cloud.count):
        pose, weight = as_triple(cloud.poses[index]), cloud.weights[index]
        add_spread(belief, offset_between(pose, estimate), weight)
        plain += weight * is_within_tolerance(pose, estimate)
        mirrored += weight * is_within_tolerance(mirror(pose), estimate)
    belief.confidence = clamp(plain, 0.0, 1.0)
    belief.confidence_up_to_mirror = clamp(plain + mirrored, 0.0, 1.0)
