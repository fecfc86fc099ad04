"""The scan lines: upright columns, read densely far away and sparsely nearby."""

import numpy as np

from blackout_gym.compiled import Record, inline, kernel, record_type
from blackout_gym.pixels import request
from blackout_gym.vision.detections import COLUMNS
from blackout_gym.vision.viewpoint import descent, eye_height, focal_length

MAX_ROWS = 480
GRID = record_type(
    frame=int,
    columns=(int, COLUMNS),
    row_count=int,
    rows=(int, MAX_ROWS),  # from the bottom of the image up
    line_pixels=(np.float32, MAX_ROWS),  # how thick a line across the view would look in each row
)

TILT_ALLOWANCE = 0.02
"""How far the true horizon may be from the nominal one, in radians."""

_GOLDEN_RATIO = 0.6180339887
_MAX_STRIDE = 4


@inline
def dither(grid: Record) -> float:
    """A phase that changes with each frame, so that a still camera comes to see everything."""
    return (0.5 + grid.frame * _GOLDEN_RATIO) % 1.0


@inline
def sample_index(row: int, column: int) -> int:
    return row * COLUMNS + column


@kernel
def plan_grid(grid: Record, viewpoint: Record, line_width: float, pixels: Record) -> None:
    """Start a request with the grid, row by row."""
    lens = viewpoint.lens
    for column in range(COLUMNS):
        grid.columns[column] = int((column + dither(grid)) * lens.width / COLUMNS)
    finest = (lens.height + MAX_ROWS - 1) // MAX_ROWS
    thickness_scale = focal_length(viewpoint) * line_width / eye_height(viewpoint)
    pixels.count = grid.row_count = 0
    v, slant = lens.height - 1, abs(viewpoint.placement.rotation[2, 1]) * lens.cx * lens.per_fx
    while v >= 0:
        fall = descent(viewpoint, float(lens.cx), float(v))
        if fall < -TILT_ALLOWANCE - slant:
            break
        thickness = thickness_scale * max(fall, 0.0) ** 2
        grid.rows[grid.row_count], grid.line_pixels[grid.row_count] = v, thickness
        grid.row_count += 1
        for column in range(COLUMNS):
            request(pixels, grid.columns[column], v)
        v -= finest * min(int(1.5 + 0.5 * thickness / finest), _MAX_STRIDE)
