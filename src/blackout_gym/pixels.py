"""The one channel from a camera to vision: vision lists pixels, and a source colours them in.

A real frame looks them up. The simulator shades just those pixels, to the same values that its
whole frame has there.
"""

from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from blackout_gym.compiled import Record, inline, kernel, record_type

Image: TypeAlias = NDArray[np.uint8]
"""Height x width x 3, RGB."""

MAX_PIXELS = 16384
PIXELS = record_type(
    count=int, u=(np.int16, MAX_PIXELS), v=(np.int16, MAX_PIXELS), rgb=(np.uint8, (3, MAX_PIXELS))
)


class PixelSource(Protocol):
    def read(self, pixels: Record) -> None:
        """Fill in ``rgb`` for the first ``count`` pixels of a `PIXELS` record."""


class ImageSource:
    """A whole frame as a pixel source."""

    def __init__(self, image: Image) -> None:
        self._image = image

    def read(self, pixels: Record) -> None:
        _look_up(self._image, pixels)


@inline
def request(pixels: Record, u: int, v: int) -> None:
    pixels.u[pixels.count] = u
    pixels.v[pixels.count] = v
    pixels.count += 1


@inline
def colour_of(pixels: Record, index: int) -> tuple[float, float, float]:
    rgb = pixels.rgb
    return float(rgb[0, index]), float(rgb[1, index]), float(rgb[2, index])


@kernel
def _look_up(image: Image, pixels: Record) -> None:
    for index in range(pixels.count):
        for channel in range(3):
            pixels.rgb[channel, index] = image[pixels.v[index], pixels.u[index], channel]
