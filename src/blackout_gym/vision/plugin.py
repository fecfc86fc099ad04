"""A team's own detector class, named as ``module:Class``."""

import dataclasses
import re
from collections.abc import Sequence
from typing import Any

from blackout_gym.core.errors import InputError
from blackout_gym.core.pixels import Darkness, PixelSource
from blackout_gym.core.plugins import find_class
from blackout_gym.fields.spec import Field
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.features import Features
from blackout_gym.vision.given import checked_features


def names_a_class(detector: str) -> bool:
    """A path may have a colon too, as on Windows, but does not end in a bare name after it."""
    return bool(re.fullmatch(r"[\w.]+:\w+", detector))


class DetectorClass:
    def __init__(self, name: str) -> None:
        self.name, self.kind = name, find_class(name, "detector", {}, ("detect",))

    def __str__(self) -> str:
        return self.name


class PluggedDetector:
    """``detect(image)`` gets each camera's frames in turn, and returns `Features` or None."""

    def __init__(self, found: DetectorClass, field: Field, robot: Robot) -> None:
        self._name, self._robot, self._own = found.name, robot, found.kind(field, robot)

    def reset(self) -> None:
        if hasattr(self._own, "reset"):
            self._own.reset()

    def features(self, sources: Sequence[PixelSource]) -> list[Features]:
        listed = []
        for camera, source in enumerate(sources):
            if not isinstance(source, Darkness):
                image = source.frame()
                if (found := self._own.detect(image)) is not None:
                    listed += self._checked(found, camera, image.shape[1::-1])
        return listed

    def _checked(self, found: Any, camera: int, size: Any) -> list[Features]:
        listed = [
            dataclasses.replace(each, camera=camera, image_size=each.image_size or size)
            if isinstance(each, Features)
            else each
            for each in (found if isinstance(found, list | tuple) else [found])
        ]
        try:
            return checked_features(listed, self._robot)
        except InputError as error:
            raise InputError(f"detector '{self._name}': {error}") from None
