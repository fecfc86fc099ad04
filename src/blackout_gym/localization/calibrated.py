"""A camera calibrated before the trial, for the papers' methods, which cannot learn its mounting.

The robot is stood at a known pose, and someone marks the pixels of four known points of the floor.
The camera's three angles follow from those, and each detection is then laid on the floor anew.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import (
    Point,
    Vector,
    add,
    as_triple,
    dot,
    scale,
    store_triple,
    transform,
)
from blackout_gym.core.records import Floats, Record, Records, array
from blackout_gym.files.schema import Section, within
from blackout_gym.localization.method import Method
from blackout_gym.robots.camera import lens_record, mount_record, pixel_ray
from blackout_gym.robots.spec import Camera
from blackout_gym.vision.detections import Detections, record_of
from blackout_gym.vision.sightings import DetectionsRecord, Sighting
from blackout_gym.vision.viewpoint import MAX_RANGE

Marker: TypeAlias = Callable[[int, Floats, int], Floats]
"""Takes a camera's number, floor points in the robot's frame, and a number of pictures.

Gives the pixels that were marked for them, by picture and point.
"""

_COLUMNS, _RANGES = (0.2, 0.8), (2.3, 3.3)  # about where Melo's four points lie


def picture_count(default: int) -> Any:
    return within(0, 100, default)


class CalibratedParameters(Section):
    calibration_pictures: int = picture_count(8)
    """The robot is stood anew for each. At 0 the camera is taken to be as its file says."""


class _Correction(Record):
    has_head: bool
    unmount: Floats = array((3, 3), "1")  # from the head's axes to the main camera's
    offsets: Floats = array((2, 3), "m")  # of each camera from the main one, in the head's axes
    turns: Floats = array((2, 3, 3), "1")  # from each camera's nominal rays to its calibrated ones
    head: Floats = array((3, 3), "1")  # its rotation in this frame


class Calibrated(Method):
    """Until `calibrate` is called, as on a real robot, the robot's file counts as calibrated."""

    def assemble(self) -> None:
        cameras, self._is_calibrated = self.robot.cameras, False
        self._seen = DetectionsRecord()
        self._correction = _Correction(
            has_head=bool(self.robot.head),
            head=np.eye(3),
            unmount=mount_record(cameras[0]).rotation.T,
        )
        for index, camera in enumerate(cameras):
            self._correction.offsets[index] = np.subtract(camera.position, cameras[0].position)

    def calibrate(self, mark: Marker) -> None:
        if pictures := self.parameters.calibration_pictures:
            for index, camera in enumerate(self.robot.cameras):
                points = points_to_mark(camera)
                pixels = mark(index, points, pictures)
                self._correction.turns[index] = fit_turn(camera, points, pixels)
            self._is_calibrated = True

    def corrected(self, detections: Detections) -> DetectionsRecord:
        """A copy, because other localizers may get the same detections."""
        if not self._is_calibrated:
            return record_of(detections)
        self._seen.data[:] = record_of(detections).data
        _correct(self._correction, self._seen)
        return self._seen


def calibration_pictures(localizer: object) -> int:
    return localizer.parameters.calibration_pictures if isinstance(localizer, Calibrated) else 0


def _rays(camera: Camera, pixels: Floats) -> Floats:
    lens, mount = lens_record(camera), mount_record(camera)
    return np.array([pixel_ray(lens, mount, u, v) for u, v in pixels.tolist()]).reshape(-1, 3)


def points_to_mark(camera: Camera) -> Floats:
    """Two on each side of the view, with the head straight; none if that shows no floor."""
    points, rows = [], np.linspace(0.05, 0.95, 60) * camera.height
    for column in _COLUMNS:
        rays = _rays(camera, np.column_stack([np.full_like(rows, column * camera.width), rows]))
        rays = rays[rays[:, 2] < 0]
        arms = rays * camera.position[2] / -rays[:, 2:]
        ranges = np.hypot(arms[:, 0], arms[:, 1])
        points += [arms[abs(ranges - each).argmin()] for each in _RANGES if len(arms)]
    return np.reshape(points, (-1, 3)) + camera.position


def fit_turn(camera: Camera, points: Floats, pixels: Floats) -> Floats:
    """The rotation that best lays the pixels' rays on their points, by Kabsch's method."""
    if not len(points):
        return np.eye(3)
    wanted = points - camera.position
    wanted = np.tile(wanted / np.linalg.norm(wanted, axis=1, keepdims=True), (len(pixels), 1))
    left, _, right = np.linalg.svd(wanted.T @ _rays(camera, pixels.reshape(-1, 2)))
    return left @ np.diag([1.0, 1.0, np.linalg.det(left @ right)]) @ right


@kernel
def _correct(correction: _Correction, seen: DetectionsRecord) -> None:
    for axis in range(3 if correction.has_head else 0):
        column = transform(seen.rotation, as_triple(correction.unmount[:, axis]))
        store_triple(correction.head[:, axis], column)
    eye = as_triple(seen.camera)
    _correct_points(correction, eye, seen.boundary[: seen.boundary_count])
    _correct_points(correction, eye, seen.lines[: seen.line_count])
    _correct_points(correction, eye, seen.goal_foot[: seen.goal_foot_count])
    _correct_points(correction, eye, seen.posts[: seen.post_count])
    for junction in seen.junctions[: seen.junction_count]:
        ray = _turned(correction, 0, (junction.x - eye[0], junction.y - eye[1], -eye[2]))
        junction.x, junction.y = _landing(eye, ray)


@kernel
def _correct_points(correction: _Correction, main_eye: Vector, points: Records[Sighting]) -> None:
    for point in points:
        eye = add(main_eye, transform(correction.head, as_triple(correction.offsets[point.camera])))
        # A lower camera's point comes with the ray on which the main one would have seen it.
        is_lower, before = point.camera > 0, (point.x - eye[0], point.y - eye[1], -eye[2])
        ray = _turned(correction, int(is_lower), before if is_lower else as_triple(point.ray))
        point.x, point.y = _landing(eye, ray)
        after = (point.x - eye[0], point.y - eye[1], -eye[2])
        point.range_deviation *= dot(after, after) / dot(before, before)
        ray = (point.x - main_eye[0], point.y - main_eye[1], -main_eye[2]) if is_lower else ray
        store_triple(point.ray, scale(ray, dot(ray, ray) ** -0.5))


@kernel
def _turned(correction: _Correction, camera: int, ray: Vector) -> Vector:
    head = correction.head
    return transform(head, transform(correction.turns[camera], transform(head.T, ray)))


@inline
def _landing(eye: Vector, ray: Vector) -> Point:
    reach = eye[2] / max(-ray[2], eye[2] * dot(ray, ray) ** 0.5 / MAX_RANGE)
    return eye[0] + reach * ray[0], eye[1] + reach * ray[1]
