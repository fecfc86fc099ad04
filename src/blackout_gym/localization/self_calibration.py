"""Munera's self-calibration: the camera's pitch, roll and distortion that lay lines on the map."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from blackout_gym.core.errors import InputError
from blackout_gym.core.records import Floats, Records
from blackout_gym.fields.spec import Field
from blackout_gym.localization.distances import to_boundary, to_lines
from blackout_gym.robots.camera import lens_record, mount_record, pixel_ray
from blackout_gym.robots.spec import Camera, Robot
from blackout_gym.vision.detections import Detections, record_of
from blackout_gym.vision.sightings import Sighting

_FEWEST_POINTS, _MOST_POINTS = 100, 1500
_PITCH_STARTS = np.linspace(-8, 8, 33)
_PER_UNIT = np.array([1.0, 1.0, 1.0, 0.05])  # degrees of pitch, roll and yaw, and k1
_HOLDING = 0.003  # what a unit of change costs, so that what the points cannot tell stays
_WORTH_BENDING = 0.85  # the most of the cost that a change of the lens may leave
_NOISE = 0.004  # radians


class Frame(NamedTuple):
    """The points are the main camera's."""

    pose: Floats
    eye: Floats
    head: Floats
    """The rotation of whatever carries the camera, in the robot's frame."""
    boundary: Records[Sighting]
    lines: Records[Sighting]
    posts: Records[Sighting]


def frame_of(detections: Detections, pose: Sequence[float], robot: Robot) -> Frame:
    found = record_of(detections)
    head = found.rotation @ mount_record(robot.camera).rotation.T if robot.head else np.eye(3)
    lists = (detections.boundary, detections.lines, detections.posts)
    points = (each[each["camera"] == 0] for each in lists)
    return Frame(np.array(pose), found.camera.copy(), head, *points)


class Floor:
    """Where some pixels of some frames land, for any camera."""

    def __init__(self, frames: Sequence[Frame]) -> None:
        rows = [
            (index, point.u, point.v, is_line)
            for index, frame in enumerate(frames)
            for is_line, points in enumerate((frame.boundary, frame.lines))
            for point in points
        ]
        table = np.array(rows).reshape(-1, 4)[:: len(rows) // _MOST_POINTS + 1]
        self.owners, self.pixels, self.is_line = (
            table[:, 0].astype(int),
            table[:, 1:3],
            table[:, 3] > 0,
        )
        self.poses, self.cameras, self._heads = (
            np.array([frames[owner][part] for owner in self.owners]) for part in range(3)
        )

    def points(self, camera: Camera) -> Floats:
        """As complex numbers, in the robot's frame."""
        lens, mount = lens_record(camera), mount_record(camera)
        rays = np.array([pixel_ray(lens, mount, u, v) for u, v in self.pixels.tolist()])
        x, y, z = np.einsum("nij,nj->in", self._heads, rays)
        reach = self.cameras[:, 2] / np.maximum(-z, 0.01)
        return self.cameras[:, 0] + reach * x + 1j * (self.cameras[:, 1] + reach * y)


def self_calibrate(frames: Sequence[Frame], field: Field, camera: Camera) -> Camera:
    floor = Floor(frames)
    if len(floor.pixels) < _FEWEST_POINTS:
        raise InputError(
            f"The frames with a true pose show {len(floor.pixels)} points of lines and boundary; "
            f"self-calibration needs {_FEWEST_POINTS}."
        )
    # Misses count as angles, by the ranges that the camera gave before.
    heights = floor.cameras[:, 2]
    per_metre = heights / (np.minimum(abs(floor.points(camera)), 6.0) ** 2 + heights**2)

    def misses(change: Floats) -> Floats:
        arms = floor.points(_changed(camera, change)) * np.exp(1j * floor.poses[:, 2])
        x, y = floor.poses[:, 0] + arms.real, floor.poses[:, 1] + arms.imag
        gaps = np.where(floor.is_line, to_lines(field, x, y), to_boundary(field, x, y))
        return np.r_[gaps * per_metre, _HOLDING * change]

    starts = [np.array([pitch, 0, 0, 0]) for pitch in _PITCH_STARTS]
    change = min(starts, key=lambda start: np.minimum(misses(start), 10 * _NOISE).sum())
    turned, cost = _refine(lambda angles: misses(np.r_[angles, 0.0]), change[:3])
    bent, cost_if_bent = _refine(misses, np.r_[turned, 0.0])
    # Late frames and a true pose that is a little off would pass for distortion too.
    is_bent = cost_if_bent < _WORTH_BENDING * cost
    return _changed(camera, bent if is_bent else np.r_[turned, 0.0])


def _refine(misses: Callable[[Floats], Floats], change: Floats) -> tuple[Floats, float]:
    """The best change near this one, and its cost."""
    for noise in (4 * _NOISE, _NOISE):  # the rays are single precision, so the steps are large
        fit = least_squares(
            misses,
            change,
            lambda at: approx_fprime(at, misses, 0.01),
            loss="cauchy",
            f_scale=noise,
            xtol=1e-3,
        )
        change = fit.x
    return change, float(fit.cost)


def _changed(camera: Camera, change: Floats) -> Camera:
    pitch, roll, yaw, k1 = (change * _PER_UNIT).tolist()
    k1 = 0.0 if camera.sees_all_round else min(max(k1, -0.15), 0.15)
    return camera.model_copy(
        update={
            "pitch_deg": camera.pitch_deg + pitch,
            "roll_deg": camera.roll_deg + roll,
            "yaw_deg": camera.yaw_deg + yaw,
            "distortion": (camera.distortion[0] + k1, *camera.distortion[1:]),
        }
    )
