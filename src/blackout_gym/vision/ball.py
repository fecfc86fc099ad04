"""A plain ball, orange or yellow: on the carpet, and as large as its place says it should be."""

import math

import numpy as np

from blackout_gym.core.compiled import inline, kernel, on_demand
from blackout_gym.core.geometry import Point
from blackout_gym.core.pixels import MAX_PIXELS, Pixels, colour_of, request, request_row
from blackout_gym.core.records import Single
from blackout_gym.vision.colour import (
    CARPET,
    ORANGE_MARGIN,
    WHITE,
    Weights,
    judge,
    kind_at,
    weights_of,
)
from blackout_gym.vision.grid import dither
from blackout_gym.vision.scanline import field_edge, floor_end
from blackout_gym.vision.sightings import COLUMNS, DetectionsRecord, Sighting
from blackout_gym.vision.state import BALL_CANDIDATES, BallSearch, Patch, Vision
from blackout_gym.vision.viewpoint import TILT_ALLOWANCE, descent, eye_height, focal_length, sight

_GROUP = 32  # pixels that SIMD can rule out together
_SPARE_PIXELS = 4096  # for the rows and the posts
_DENSE = 8  # in rows with a finer lattice it pays to leave out what is beyond the floor
_PATCH_WIDTH, _PATCH_HEIGHT = 25, 21
_LEAST_REDNESS, _DARK_LEVEL = 0.22, np.float32(15)
_WIDEST_CORE = 0.6  # its radius of gyration, in diameters; a sharp ball's is 0.35
_SPARE_DIAMETER = 4.0  # pixels, for blur and for a tilt that is not known
_FAR_STRONGER = 1.5


@kernel
def ball_diameter(vision: Vision, u: float, v: float, tilt: float) -> float:
    """In pixels, of a ball centred here, if the camera is tilted down by ``tilt``."""
    viewpoint, radius = vision.viewpoint, vision.sizes.ball_radius
    fall = max(descent(viewpoint, u, v) + tilt, 0.0)
    return focal_length(viewpoint) * 2 * radius * fall / max(eye_height(viewpoint) - radius, 0.01)


@inline
def _strength(weights: Weights, is_yellow: bool, pixels: Pixels, index: int | np.uint64) -> Single:
    """Where a league's ball is patterned, a plain one is yellow."""
    rgb, carpet = pixels.rgb, weights.carpet
    red, green, blue = (
        np.float32(rgb[0, index]),
        np.float32(rgb[1, index]),
        np.float32(rgb[2, index]),
    )
    redder = red - green * max(carpet[0] / carpet[1], np.float32(0.72))
    yellowness = min(
        np.float32(2.5) * redder,
        np.float32(1.8) * (np.float32(0.72) * red - blue),
        np.float32(3) * green - np.float32(2) * red,
    )
    return yellowness * weights.per_level if is_yellow else judge(weights, pixels, index)[2]


@on_demand
def plan_ball_search(vision: Vision, pixels: Pixels) -> None:
    """Add a lattice that is just fine enough to land on a ball anywhere on the floor."""
    lens, search = vision.viewpoint.lens, vision.ball_search
    search.first = pixels.count
    v, phase, middle = lens.height - 1, dither(vision.grid.frame), float(lens.cx)
    highest = float(lens.height)
    for scan in vision.scans:
        highest = min(highest, scan.top)
    lowest = TILT_ALLOWANCE - vision.viewpoint.tilt_allowance
    while v >= 0 and descent(vision.viewpoint, middle, float(v)) > lowest:
        top = v + ball_diameter(vision, middle, float(v), TILT_ALLOWANCE / 2 - lowest)
        if top < highest:
            break
        spacing = 0.55 * ball_diameter(vision, middle, float(v), -TILT_ALLOWANCE / 2)
        across = max(int(spacing), 3, lens.width // 256)
        if pixels.count + lens.width // across + _SPARE_PIXELS >= MAX_PIXELS:
            break
        _request_floor(
            vision, pixels, (int(phase * across), across, v), math.inf if across > _DENSE else top
        )
        v, phase = v - max(int(spacing), 2), (phase + 0.5) % 1.0
    search.end = pixels.count


@inline
def _request_floor(vision: Vision, pixels: Pixels, row: tuple[int, int, int], top: float) -> None:
    """``row`` is the first u, the stride and v. Only where ``top`` is below `floor_end`."""
    (first, stride, v), width, scans = row, vision.viewpoint.lens.width, vision.scans
    start, was_floor = 0, False
    for left in range(COLUMNS):
        is_floor = left < COLUMNS - 1 and top >= min(scans[left].top, scans[left + 1].top)
        if is_floor != was_floor:
            u = vision.grid.columns[0] - (-left * width) // COLUMNS if left else 0
            u = width if left == COLUMNS - 1 else u
            if was_floor:
                request_row(pixels, start + (first - start) % stride, u, stride, v)
            start, was_floor = u, is_floor


@on_demand
def find_ball_candidates(vision: Vision, pixels: Pixels) -> None:
    """Keep the strongest orange spots that are on the field, each well apart from the others."""
    search, weights = vision.ball_search, weights_of(vision.palette)
    search.count, is_yellow = 0, vision.sizes.has_patterned_ball
    most = BALL_CANDIDATES if is_yellow else 3
    for first in range(search.first, search.end, _GROUP):
        is_any = np.int32(0)
        for step in range(_GROUP):
            strength = _strength(weights, is_yellow, pixels, np.uint64(first + step))
            is_any = np.int32(is_any | np.int32(strength > np.float32(0.99 * ORANGE_MARGIN)))
        for index in range(first, min(first + _GROUP, search.end) if is_any else 0):
            strength = _strength(weights, is_yellow, pixels, index)
            if strength > ORANGE_MARGIN:
                u, v = int(pixels.u[index]), int(pixels.v[index])
                diameter = ball_diameter(vision, u * 1.0, v * 1.0, vision.viewpoint.tilt_allowance)
                if v + diameter >= floor_end(vision, float(u), False):
                    _consider(search, u, v, float(strength), 1.5 * diameter, most)


@kernel
def _consider(search: BallSearch, u: int, v: int, strength: float, reach: float, most: int) -> None:
    rival = search.count
    for index in range(search.count):
        if abs(search.patches[index].u - u) < reach and abs(search.patches[index].v - v) < reach:
            rival = index
    if rival == most:  # the lattice runs from near to far, and nearer ones come first
        rival = 0
        for index in range(most):
            is_weaker = search.patches[index].strength < search.patches[rival].strength
            rival = index if is_weaker else rival
        if strength < _FAR_STRONGER * search.patches[rival].strength:
            return
    patch = search.patches[rival]
    if rival == search.count or strength > patch.strength:
        patch.u, patch.v, patch.strength = u, v, strength
        search.count = max(search.count, rival + 1)


@on_demand
def plan_ball_patches(vision: Vision, pixels: Pixels) -> None:
    lens, search = vision.viewpoint.lens, vision.ball_search
    for patch in search.patches[: search.count]:
        diameter = ball_diameter(
            vision, float(patch.u), float(patch.v), vision.viewpoint.tilt_allowance
        )
        patch.step, patch.first = int(2.5 * diameter / _PATCH_HEIGHT) + 1, pixels.count
        for row in range(_PATCH_HEIGHT):
            v = min(max(patch.v + (row - _PATCH_HEIGHT // 2) * patch.step, 0), lens.height - 1)
            for column in range(_PATCH_WIDTH):
                u = patch.u + (column - _PATCH_WIDTH // 2) * patch.step
                request(pixels, min(max(u, 0), lens.width - 1), v)


@on_demand
def finish_ball(vision: Vision, detections: DetectionsRecord, pixels: Pixels) -> None:
    search = vision.ball_search
    for patch in search.patches[: search.count]:
        if _measure_ball(vision, patch, pixels, detections.ball):
            detections.has_ball = True
            return


@kernel
def _measure_ball(vision: Vision, patch: Patch, pixels: Pixels, ball: Sighting) -> bool:
    weights, is_yellow = weights_of(vision.palette), vision.sizes.has_patterned_ball
    count, u, v, top, bottom = 0, 0.0, 0.0, _PATCH_HEIGHT, -1
    for row in range(_PATCH_HEIGHT):
        start = patch.first + row * _PATCH_WIDTH
        for index in range(start, start + _PATCH_WIDTH):
            if _strength(weights, is_yellow, pixels, index) > ORANGE_MARGIN:
                count, u, v = count + 1, u + pixels.u[index], v + pixels.v[index]
                top, bottom = min(top, row), row
        if bottom < row < _PATCH_HEIGHT // 2:  # what ends above the middle is another thing
            count, u, v, top = 0, 0.0, 0.0, _PATCH_HEIGHT
    if count < 3:
        return False
    u, v, height = u / count, v / count, (bottom - top + 1) * patch.step
    top_v, bottom_v = (
        pixels.v[patch.first + top * _PATCH_WIDTH],
        pixels.v[patch.first + bottom * _PATCH_WIDTH],
    )
    allowance = vision.viewpoint.tilt_allowance
    smallest = 0.5 * ball_diameter(vision, u, v, -allowance)
    largest = 1.3 * ball_diameter(vision, u, v, allowance) + 6
    if not smallest <= height <= largest or v + height < floor_end(vision, u, False):
        return False
    # Beyond an open carpet's edge lies anything, and some of it is orange.
    if vision.sizes.wall_height == 0.0:
        is_plain = _is_round(vision, patch, pixels, (top, bottom)) and (
            is_yellow or _is_red(pixels, patch)
        )
        if v + 0.6 * height < field_edge(vision, u) or not is_plain:
            return False
    if not (is_yellow or _has_red_core(vision, patch, pixels, (top, bottom), (u, v))):
        return False
    is_cut_off = v + height >= vision.viewpoint.lens.height
    if not (is_cut_off or _rests_on_floor(vision, patch, pixels, bottom)):
        return False
    deviation = 0.5 + 0.3 * patch.step
    if bottom_v >= vision.viewpoint.lens.height - 1:  # only its top is in the image
        radius = ball_diameter(vision, u, v, 0.0) / 2
        v, deviation = max(top_v + radius, v), 0.3 * radius
    sight(ball, vision.viewpoint, u, v, deviation, vision.sizes.ball_radius)
    ball.v = min(v, vision.viewpoint.lens.height - 1.0)
    return True


@kernel
def _is_round(vision: Vision, patch: Patch, pixels: Pixels, rows: tuple[int, int]) -> bool:
    """Whether the colour fills an oval, as it does even where something hides half the ball."""
    weights, count, x, y, xx, yy, xy = weights_of(vision.palette), 0, 0.0, 0.0, 0.0, 0.0, 0.0
    for row in range(rows[0], rows[1] + 1):
        for column in range(_PATCH_WIDTH):
            index = patch.first + row * _PATCH_WIDTH + column
            if _strength(weights, vision.sizes.has_patterned_ball, pixels, index) > ORANGE_MARGIN:
                count, x, y = count + 1, x + column, y + row
                xx, yy, xy = xx + column * column, yy + row * row, xy + column * row
    x, y = x / count, y / count
    xx, yy, xy = xx / count - x * x + 1 / 12, yy / count - y * y + 1 / 12, xy / count - x * y
    area = 4.0 * math.pi * math.sqrt(max(xx * yy - xy * xy, 0.0))
    if xx > _PATCH_WIDTH**2 / 25:  # a band, such as a wooden floor beyond the carpet
        return False
    return count > max(0.7 * area, 4.0) and area > 0.62 * math.tau * (xx + yy)


@kernel
def _has_red_core(
    vision: Vision, patch: Patch, pixels: Pixels, rows: tuple[int, int], centre: Point
) -> bool:
    """Warm light makes lines, walls and sunny spots orange too, but paler and more drawn out."""
    weights, peak = weights_of(vision.palette), np.float32(0)
    first, end = patch.first + rows[0] * _PATCH_WIDTH, patch.first + (rows[1] + 1) * _PATCH_WIDTH
    for index in range(first, end):
        peak = max(peak, _redness(weights, pixels, index))
    if peak < _LEAST_REDNESS:
        return False
    count, u, v, squares = 0, 0.0, 0.0, 0.0
    for index in range(first, end):
        if _redness(weights, pixels, index) > peak / 2:
            across, down = pixels.u[index] - patch.u, pixels.v[index] - patch.v
            count, u, v = count + 1, u + across, v + down
            squares += across * across + down * down
    variance = (squares - (u * u + v * v) / count) / count
    diameter = ball_diameter(vision, centre[0], centre[1], 0.0)
    return variance < (_WIDEST_CORE * (diameter + _SPARE_DIAMETER)) ** 2


@inline
def _redness(weights: Weights, pixels: Pixels, index: int) -> Single:
    """Of an orange pixel: the share of its red that is beyond its green, in white light."""
    red, green = np.float32(pixels.rgb[0, index]), np.float32(pixels.rgb[1, index])
    tint = max(weights.carpet[0] / weights.carpet[1], np.float32(1))
    is_orange = judge(weights, pixels, index)[2] > np.float32(ORANGE_MARGIN)
    return (red - tint * green) / (red + _DARK_LEVEL) if is_orange else np.float32(0)


@inline
def _is_red(pixels: Pixels, patch: Patch) -> bool:
    red, green, blue = colour_of(pixels, patch.first + _PATCH_WIDTH * _PATCH_HEIGHT // 2)
    return red > 1.3 * green and red > 2.0 * blue


@inline
def _rests_on_floor(vision: Vision, patch: Patch, pixels: Pixels, bottom: int) -> bool:
    """Whether there is carpet, with or without a line on it, just under the orange."""
    weights = weights_of(vision.palette)
    carpet = white = total = 0
    for row in range(min(bottom + 2, _PATCH_HEIGHT - 1), min(bottom + 5, _PATCH_HEIGHT)):
        for column in range(_PATCH_WIDTH):
            index = patch.first + row * _PATCH_WIDTH + column
            kind = kind_at(weights, pixels, index)
            carpet, white, total = carpet + (kind == CARPET), white + (kind == WHITE), total + 1
    is_open = vision.sizes.wall_height == 0.0  # where robots hold the ball between their feet
    return carpet > 0.2 * total and (is_open or carpet + white > 0.6 * total)
