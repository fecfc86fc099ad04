"""From a network's masks to points on the carpet's edge and on lines.

The masks are coarse, so each point is then placed by a short strip of the frame's own pixels.
"""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import Vector, dot, transform
from blackout_gym.core.pixels import Pixels, colour_of, level_of
from blackout_gym.core.records import Record, Records, Singles, array, unit
from blackout_gym.robots.camera import Lens, pixel_of
from blackout_gym.vision.backdrop import plan_backdrop
from blackout_gym.vision.cnn.kinds import SURFACES
from blackout_gym.vision.colour import BRIGHTEST, learn_carpet
from blackout_gym.vision.detector import start_frame
from blackout_gym.vision.goal import collect_goal
from blackout_gym.vision.grid import dither, request_near
from blackout_gym.vision.markings import collect_boundary
from blackout_gym.vision.open_field import keep_convex
from blackout_gym.vision.probes import plan_probes
from blackout_gym.vision.scanline import tell_goals_from_walls
from blackout_gym.vision.sightings import COLUMNS, MAX_LINE_POINTS, DetectionsRecord
from blackout_gym.vision.state import GOAL, NOTHING, WALL, Scan, Vision, next_frame
from blackout_gym.vision.viewpoint import Viewpoint, descent, sight

_CARPET, _LINE, _GOAL = map(SURFACES.index, ("carpet", "line", "goal"))
_STRIP, _ROWS, _RING = 15, 14, 36
_PATIENCE = 4.0  # cells without carpet
_ON_A_LINE, _SURELY_A_LINE = 0.25, 0.5


class _Point(Record):
    u: float = unit("px")
    v: float = unit("px")
    step: float = unit("px")
    is_along_row: bool
    first: int


class FloorSearch(Record):
    carpet_count: int
    feet: Records[_Point] = array(COLUMNS)
    count: int
    points: Records[_Point] = array(MAX_LINE_POINTS)


@kernel
def plan_floor(vision: Vision, search: FloorSearch, masks: Singles, pixels: Pixels) -> None:
    """Asks first for some of the carpet, which `finish_floor` learns its colour from."""
    lens, phase, (_, height, width) = (
        vision.viewpoint.lens,
        dither(next_frame(vision.memory)),
        masks.shape,
    )
    scale = lens.width / width
    pixels.count = search.count = 0
    for row in range(0, height, 4):
        for column in range(0, width, 4):
            if masks[_CARPET, row, column] > 0.9 and masks[_LINE, row, column] < 0.1:
                request_near(lens, pixels, column * scale, row * scale)
    search.carpet_count = pixels.count
    highest = height
    for index in range(COLUMNS):
        column = int((index + phase) * width / COLUMNS)
        vision.grid.columns[index] = round((column + 0.5) * scale - 0.5)
        highest = min(highest, _find_foot(vision, masks, index, column))
        foot = search.feet[index]
        foot.u, foot.v, foot.step = (
            vision.grid.columns[index],
            vision.scans[index].foot,
            max(scale / 4, 1.0),
        )
        _plan_strip(lens, pixels, foot)
        _find_lines(search, masks, column, False, scale)
    for index in range(_ROWS if highest < height else 0):
        _find_lines(
            search,
            masks,
            int(highest + (height - highest) * ((index + phase) / _ROWS) ** 1.4),
            True,
            scale,
        )
    for point in search.points[: search.count]:
        _plan_strip(lens, pixels, point)
    plan_backdrop(vision, pixels)
    plan_probes(lens, pixels)


@kernel
def _find_foot(vision: Vision, masks: Singles, index: int, column: int) -> int:
    """Fill in a column's scan, and return its highest cell of carpet."""
    scan, height = vision.scans[index], masks.shape[1]
    scale, top, score, best = vision.viewpoint.lens.height / height, height, 0.0, 0.0
    for row in range(height - 1, -1, -1):
        score = score + 2.0 * masks[_CARPET, row, column] - 1.0
        if score > best:
            best, top = score, row
        elif best > _PATIENCE and score < best - _PATIENCE:
            break
        score = max(score, 0.0)
    scan.ending, scan.foot, scan.foot_deviation = NOTHING, max(top * scale - 0.5, 0.0), 0.4 * scale
    if 1 < top < height - 2 and best > 2.0:
        below, above = masks[_CARPET, top, column], masks[_CARPET, top - 1, column]
        scan.foot += scale * (1.0 - below - above)
        goal_top = top - 2
        while goal_top >= 0 and masks[_GOAL, goal_top, column] > 0.5:
            goal_top -= 1
        is_goal, is_sharp = (
            goal_top < top - 2,
            masks[_CARPET, top + 1, column] - masks[_CARPET, top - 2, column] > 0.6,
        )
        has_walls = vision.sizes.wall_height > 0.0
        scan.ending = (
            GOAL if is_goal and has_walls else WALL if is_sharp and not is_goal else NOTHING
        )
        scan.goal_top = (goal_top + 1) * scale
    scan.top, scan.is_plain = scan.foot, False
    return top


@inline
def _cell(masks: Singles, surface: int, place: tuple[int, int], is_row: bool) -> float:
    """``place`` is across the scan line and along it."""
    row, column = place if is_row else (place[1], place[0])
    is_inside = 0 <= row < masks.shape[1] and 0 <= column < masks.shape[2]
    return masks[surface, row, column] * 1.0 if is_inside else 0.0


@kernel
def _find_lines(search: FloorSearch, masks: Singles, line: int, is_row: bool, scale: float) -> None:
    length = masks.shape[2] if is_row else masks.shape[1]
    start, total, moment, peak = 0, 0.0, 0.0, 0.0
    for at in range(length):
        chance = _cell(masks, _LINE, (line, at), is_row)
        if chance > _ON_A_LINE:
            total, moment, peak = total + chance, moment + chance * at, max(peak, chance)
            continue
        if peak > _SURELY_A_LINE and start > 0 and search.count < MAX_LINE_POINTS:
            middle, run = moment / total, at - start
            if _crosses(masks, (line, round(middle)), is_row, run):
                point, search.count = search.points[search.count], search.count + 1
                along, across = (middle + 0.5) * scale - 0.5, (line + 0.5) * scale - 0.5
                point.u, point.v = (
                    (along, float(round(across))) if is_row else (float(round(across)), along)
                )
                point.is_along_row, point.step = is_row, max((run + 2.0) * scale / _STRIP, 1.0)
        start, total, moment, peak = at + 1, 0.0, 0.0, 0.0


@inline
def _crosses(masks: Singles, place: tuple[int, int], is_row: bool, run: int) -> bool:
    """Whether the scan line cuts the paint, and does not run along it."""
    across = 1
    for way in (-1, 1):
        for gap in range(1, run + 1):
            if _cell(masks, _LINE, (place[0] + way * gap, place[1]), is_row) < _ON_A_LINE:
                break
            across += 1
    gap = run // 2 + 2
    before, after = (place[0], place[1] - gap), (place[0], place[1] + gap)
    sides = _cell(masks, _CARPET, before, is_row), _cell(masks, _CARPET, after, is_row)
    # The field's far line may have hardly any carpet behind it.
    is_on_carpet = min(sides) > 0.6 or (run <= 2 and not is_row and sides[1] > 0.8)
    return is_on_carpet and run <= (2.5 if is_row else 4.0) * across


@kernel
def _plan_strip(lens: Lens, pixels: Pixels, point: _Point) -> None:
    point.first = pixels.count
    for sample in range(_STRIP):
        offset = (sample - _STRIP // 2) * point.step
        request_near(
            lens,
            pixels,
            point.u + offset * point.is_along_row,
            point.v + offset * (not point.is_along_row),
        )


@separate
def finish_floor(
    vision: Vision, search: FloorSearch, pixels: Pixels, found: DetectionsRecord
) -> None:
    """Leaves a request for the pixels that `finish_goal` needs."""
    start_frame(vision, pixels, found)
    found.shows_carpet = search.carpet_count > 8
    has_palette = learn_carpet(vision.palette, pixels, search.carpet_count, BRIGHTEST)
    for index in range(COLUMNS):
        _place_foot(vision.scans[index], pixels, search.feet[index])
    if vision.sizes.wall_height == 0.0:
        keep_convex(vision)
    else:
        _find_white_feet(vision, search, pixels)
    collect_boundary(vision, found)
    for point in search.points[: search.count]:
        u, v, deviation = _place_line(pixels, point)
        if deviation > 0.0 and descent(vision.viewpoint, u, v) > -vision.viewpoint.tilt_allowance:
            sight(found.lines[found.line_count], vision.viewpoint, u, v, deviation, 0.0)
            found.line_count += 1
    pixels.count = 0
    if has_palette:
        collect_goal(vision, found, pixels)


@inline
def _find_white_feet(vision: Vision, search: FloorSearch, pixels: Pixels) -> None:
    """Among dark walls white is a goal, also where the mask has missed it."""
    for index in range(COLUMNS):
        scan, first = vision.scans[index], search.feet[index].first
        red, green, blue = colour_of(pixels, first + 2)
        is_white = min(red, green, blue) > 0.38 * level_of(pixels, first + _STRIP - 1)
        if scan.ending == WALL and is_white:
            scan.ending, scan.goal_top = GOAL, pixels.v[first]
    tell_goals_from_walls(vision)


@kernel
def _place_foot(scan: Scan, pixels: Pixels, point: _Point) -> None:
    """Where the colour is half way from the strip's top to its bottom, nearest the mask's edge."""
    first, last = point.first, point.first + _STRIP - 1
    top, bottom = colour_of(pixels, first + 1), colour_of(pixels, last - 1)
    change = (bottom[0] - top[0], bottom[1] - top[1], bottom[2] - top[2])
    half, nearest, foot = (dot(top, change) + dot(bottom, change)) / 2, 4.0 * point.step, scan.foot
    for index in range(first + 1, last - 1 if dot(change, change) > 300.0 else 0):
        above, below = (
            dot(colour_of(pixels, index), change),
            dot(colour_of(pixels, index + 1), change),
        )
        if above < half <= below:
            v = pixels.v[index] + (pixels.v[index + 1] - pixels.v[index]) * (half - above) / (
                below - above
            )
            if abs(v - scan.foot) < nearest:
                nearest, foot, scan.foot_deviation = abs(v - scan.foot), v, 0.6 * point.step
    scan.foot = scan.top = foot if scan.ending != NOTHING else scan.foot


@kernel
def _place_line(pixels: Pixels, point: _Point) -> Vector:
    """The centre of the strip's light, and its deviation, which is 0 if it shows no ridge."""
    first, last = point.first, point.first + _STRIP - 1
    ends = (
        level_of(pixels, first) + level_of(pixels, first + 1),
        level_of(pixels, last) + level_of(pixels, last - 1),
    )
    peak, beside = 0.0, max(ends) / 2.0
    for index in range(first, last):
        peak = max(peak, float(level_of(pixels, index)))
    light = u = v = 0.0
    for index in range(first, last):
        excess = max(level_of(pixels, index) - beside - 0.25 * (peak - beside), 0.0)
        light, u, v = light + excess, u + excess * pixels.u[index], v + excess * pixels.v[index]
    if (
        peak > 1.08 * beside
        and light > 0.0
        and math.hypot(u / light - point.u, v / light - point.v) < 3.0 * point.step
    ):
        return u / light, v / light, 0.3 + 0.35 * point.step
    return point.u, point.v, 1.5 * point.step if peak > 1.06 * beside else 0.0


@kernel
def aim_junctions(viewpoint: Viewpoint, masks: Singles, found: DetectionsRecord) -> None:
    """Each one's direction, from the paint on a ring round it."""
    camera, scale = viewpoint.placement.position, masks.shape[2] / viewpoint.lens.width
    for junction in found.junctions[: found.junction_count]:
        turns = 4.0 if junction.kind == 2 else 1.0  # an X's four arms would cancel out
        radius, cos, sin = min(0.1 + 0.07 * math.hypot(junction.x, junction.y), 0.45), 0.0, 0.0
        for step in range(_RING):
            angle = math.tau * step / _RING
            x, y = junction.x + radius * math.cos(angle), junction.y + radius * math.sin(angle)
            ray = transform(
                viewpoint.placement.rotation.T, (x - camera[0], y - camera[1], -camera[2])
            )
            u, v = pixel_of(viewpoint.lens, ray)
            paint = _cell(masks, _LINE, (int((v + 0.5) * scale), int((u + 0.5) * scale)), True)
            cos, sin = cos + paint * math.cos(turns * angle), sin + paint * math.sin(turns * angle)
        junction.direction = math.atan2(sin, cos) / turns
