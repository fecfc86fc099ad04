"""Vision on single frames, each with a camera of its own."""

from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import Point
from blackout_gym.core.pixels import Image, ImageSource
from blackout_gym.evaluation.frames.cameras import Setting, read_cameras
from blackout_gym.evaluation.frames.folder import key_of
from blackout_gym.files.images import read_image
from blackout_gym.robots.camera import pixel_of
from blackout_gym.robots.odometry import Reading
from blackout_gym.vision.cameras import CLASSICAL, RobotVision, open_network
from blackout_gym.vision.detections import Detections, Junction, record_of
from blackout_gym.vision.frames import source_of


class Seen(NamedTuple):
    """Pixels are the image's own, whatever the size at which the camera was calibrated."""

    image: Image
    detections: Detections
    junctions: list[tuple[Junction, Point]]
    """Each with its pixel."""


class FrameReader:
    def __init__(self, default: Setting, table: Path | None, detector: str) -> None:
        self._default, self._table = default, table
        self.settings = read_cameras(table, default) if table else {}
        self._network = open_network(detector)
        self._latest: tuple[Setting, RobotVision] | None = None

    def source(self, path: Path) -> ImageSource:
        """It compiles nothing, so it is a quick way to find a bad file."""
        return source_of(read_image(path), self._setting(path).robot.camera, f"{path}:")

    def see(self, path: Path) -> Seen:
        """The next frame overwrites its detections."""
        return self.see_source(self.source(path), self._setting(path))

    def see_source(self, source: ImageSource, setting: Setting) -> Seen:
        if not self._latest or self._latest[0][:2] != setting[:2]:
            detector = self._network or CLASSICAL
            self._latest = (
                setting,
                RobotVision(*setting[:2], looks_for_ball=True, detector=detector),
            )
        vision, image = self._latest[1], source.frame()
        vision.reset()
        detections = vision.detect([source], Reading(head=setting.head, lean=setting.lean))
        found, scale = record_of(detections), image.shape[1] / setting.robot.camera.width
        lens, junctions = vision.detectors[0].record.viewpoint.lens, []
        for junction in detections.junctions:
            ray = (np.array([junction.x, junction.y, 0.0]) - found.camera) @ found.rotation
            u, v = (np.array(pixel_of(lens, tuple(ray.tolist()))) + 0.5) * scale - 0.5
            if 0 <= u <= image.shape[1] - 1 and 0 <= v <= image.shape[0] - 1:
                junctions.append((junction, (float(u), float(v))))
        lists = [found.boundary, found.lines, found.posts, found.robots, found.people]
        for point in (*chain(*lists), found.ball, found.goal.centre) if scale != 1 else ():
            point.u, point.v = (point.u + 0.5) * scale - 0.5, (point.v + 0.5) * scale - 0.5
        return Seen(image, detections, junctions)

    def _setting(self, path: Path) -> Setting:
        if self._table and path.exists() and key_of(path) not in self.settings:
            raise InputError(f"{path}: has no row in {self._table}.")
        return self.settings.get(key_of(path), self._default)
