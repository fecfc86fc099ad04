"""Sampling from whole-pose measurements, and weighing by them or by the belief before."""

import math

import numpy as np

from blackout_gym.core.compiled import kernel
from blackout_gym.core.geometry import (
    STILL,
    Pose,
    as_triple,
    compose,
    relative,
    store_triple,
    wrap_angle,
)
from blackout_gym.core.randomness import Stream
from blackout_gym.core.records import Floats
from blackout_gym.localization.particles.cloud import Cloud, pose_near
from blackout_gym.localization.particles.motions import step_by_wheels
from blackout_gym.robots.kinematics import Kinematics

_NEIGHBOURS = 4
_METRES_PER_RADIAN = 2.0


@kernel
def weigh_by_poses(cloud: Cloud, candidates: Floats, deviations: Pose, flat: float) -> None:
    """``candidates`` are rows of a pose and its weight. Any pose has the likelihood ``flat``."""
    for index in range(cloud.count):
        pose, likelihood = cloud.poses[index], flat
        for row in range(len(candidates)):
            seen = candidates[row]
            square = ((pose[0] - seen[0]) ** 2 + (pose[1] - seen[1]) ** 2) / deviations[0] ** 2
            square += (wrap_angle(pose[2] - seen[2]) / deviations[2]) ** 2
            likelihood += seen[3] * math.exp(-square / 2)
        cloud.weights[index] *= likelihood


@kernel
def draw_from_poses(
    stream: Stream,
    kinematics: Kinematics,
    candidates: Floats,
    noises: tuple[Pose, float],
    step: Pose,
    drawn: Floats,
) -> None:
    """Each row of ``drawn`` gets a pose, and then where that was before a noisy step."""
    for index in range(len(drawn)):
        pose = pose_near(stream, as_triple(candidates[index % len(candidates)]), noises[0])
        back = relative(step_by_wheels(stream, kinematics, step, noises[1]), STILL)
        store_triple(drawn[index, :3], pose)
        store_triple(drawn[index, 3:], compose(pose, back))


def density_at(particles: Floats, poses: Floats, bandwidth: float) -> Floats:
    """Of equally weighted particles, roughly: from the nearest few, through a kd-tree."""
    from scipy.spatial import KDTree  # slow to import

    tree = KDTree(_embedded(particles), balanced_tree=False)
    distances = tree.query(_embedded(poses), list(range(1, min(_NEIGHBOURS, tree.n) + 1)))[0]
    return (bandwidth / math.pi**2 / (bandwidth**2 + distances**2) ** 2).mean(axis=1)


def flat_share(densities: Floats, walls: Floats, outlier_chance: float) -> float:
    """The chance that no candidate is right, from the belief's `density_at` poses drawn from them.

    It is never less than before the frame, so that the belief outlasts a few wrong frames in a row.
    """
    volume = (walls[1] - walls[0]) * (walls[3] - walls[2]) * math.tau * _METRES_PER_RADIAN
    wrong = outlier_chance / volume
    right = (1 - outlier_chance) * densities.mean() if len(densities) else 0.0
    return max(outlier_chance, wrong / (wrong + right + 1e-300))


def _embedded(poses: Floats) -> Floats:
    """Headings on a circle, so that they wrap round."""
    circle = _METRES_PER_RADIAN * np.array([np.cos(poses[:, 2]), np.sin(poses[:, 2])])
    return np.column_stack([poses[:, :2], *circle])
