"""Drawing a new set of particles from the weighted one."""

from blackout_gym.compiled import Record, kernel
from blackout_gym.geometry import as_triple, store_triple, wrap_angle
from blackout_gym.randomness import uniform


@kernel
def resample_systematically(cloud: Record, count: int, shift: float, turn: float) -> None:
    """Melo's Algorithm 7: a light particle's copies are jittered further than a heavy one's.

    The algorithm as printed lets copies keep their weights, which would count them twice.
    """
    stream, source = cloud.stream, 0
    offset, reached = uniform(stream, 0.0, 1.0), cloud.weights[0]
    for index in range(count):
        while reached <= (index + offset) / count and source < cloud.count - 1:
            source += 1
            reached += cloud.weights[source]
        pose, looseness = cloud.poses[source], 1.0 - cloud.weights[source]
        jittered = (
            pose[0] + looseness * uniform(stream, -shift, shift),
            pose[1] + looseness * uniform(stream, -shift, shift),
            wrap_angle(pose[2] + looseness * uniform(stream, -turn, turn)),
        )
        store_triple(cloud.drawn_poses[index], jittered)
    cloud.count = count
    for index in range(count):
        store_triple(cloud.poses[index], as_triple(cloud.drawn_poses[index]))
        cloud.weights[index] = 1.0 / count
