"""Reading one column from the bottom up, until a wall or a goal stands on the carpet.

This extends Melo's Algorithms 10 and 11 with sizes from perspective and with subpixel edges.
"""

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import clamp
from blackout_gym.vision.colour import CARPET, DARK, ORANGE, WHITE
from blackout_gym.vision.grid import sample_index
from blackout_gym.vision.sightings import COLUMNS
from blackout_gym.vision.state import GOAL, NOTHING, WALL, WHITE_WALL, Vision
from blackout_gym.vision.viewpoint import (
    TILT_ALLOWANCE,
    descent,
    eye_height,
    focal_length,
    pixels_per_metre,
)

_BEYOND_A_NEAR_WALL = 1.1  # metres; carpet that ends nearer may lie behind the wall
_MOST_EVIDENCE = 60.0
_DULLEST_WHITE, _MOST_TINT = 1.05, 4.0
_DARK_WITHIN_ROWS = 12  # a robot's wheels shine under its shell


@separate
def scan_column(vision: Vision, column: int) -> None:
    grid, kinds, scan = vision.grid, vision.palette.kind, vision.scans[column]
    scan.ending, scan.foot, scan.top = NOTHING, 0.0, 0.0
    first = start = first_carpet(vision, column)
    while start < grid.row_count:
        kind, end = kinds[sample_index(start, column)], start + 1
        while end < grid.row_count and kinds[sample_index(end, column)] == kind:
            end += 1
        if kind == DARK and _is_wall(vision, column, start):
            end_scan(vision, column, start, WALL)
            break
        if kind == WHITE and _stands_white(vision, column, start, end):
            break
        if kind == ORANGE and _stands_tinted(vision, column, start):
            break
        start = end
    # What hid the column's foot may be the robot's own body, or a wall right in front of it.
    fall = descent(vision.viewpoint, float(grid.columns[column]), scan.foot)
    is_near = fall * _BEYOND_A_NEAR_WALL > eye_height(vision.viewpoint)
    if first == grid.row_count or (first > 2 and is_near and _is_wall(vision, column, 0)):
        scan.ending, scan.foot = NOTHING, vision.viewpoint.lens.height - 1.0
    scan.top = scan.foot


@inline
def first_carpet(vision: Vision, column: int) -> int:
    row = 0
    while row < vision.grid.row_count and not carpet_goes_on(vision, column, row, 3):
        row += 1
    return row


@inline
def carpet_goes_on(vision: Vision, column: int, row: int, count: int) -> bool:
    for above in range(row, min(row + count, vision.grid.row_count)):
        if vision.palette.kind[sample_index(above, column)] != CARPET:
            return False
    return True


@inline
def _height_in_pixels(vision: Vision, column: int, row: int, height: float) -> float:
    """The least that something ``height`` tall, with its foot in this row, can measure."""
    viewpoint = vision.viewpoint
    fall = descent(viewpoint, float(vision.grid.columns[column]), float(vision.grid.rows[row]))
    return focal_length(viewpoint) * (fall - TILT_ALLOWANCE) * height / eye_height(viewpoint)


@kernel
def _is_wall(vision: Vision, column: int, start: int) -> bool:
    """Or a robot, whose bare metal may shine between its dark foot and its shell."""
    rows, kinds = vision.grid.rows, vision.palette.kind
    expected = _height_in_pixels(vision, column, start, vision.sizes.wall_height)
    needed, dark = clamp(0.4 * expected, 2.0, 24.0), 0
    for row in range(start, vision.grid.row_count):
        here = kinds[sample_index(row, column)]
        if here == ORANGE:  # the dark was a ball's shadow, and the wall is further off
            break
        if here == CARPET or (here != DARK and rows[start] - rows[row] > 0.7 * expected):
            break
        dark += (here == DARK) * (rows[row - 1] - rows[row] if row > start else 1)
        if dark >= needed:
            return True
    return False


@kernel
def _stands_white(vision: Vision, column: int, start: int, end: int) -> bool:
    """End the scan, if this is too tall for a line."""
    grid, sizes = vision.grid, vision.sizes
    length = grid.rows[start] - grid.rows[end - 1] + 1
    is_goal = end == grid.row_count or length >= 0.9 * _height_in_pixels(
        vision, column, start, sizes.goal_height
    )
    if length < 5 or not (
        is_goal or length >= 0.7 * _height_in_pixels(vision, column, start, sizes.wall_height)
    ):
        return False
    vision.scans[column].goal_top = grid.rows[end - 1]
    end_scan(vision, column, start, GOAL if is_goal else WHITE_WALL)
    return True


@kernel
def _stands_tinted(vision: Vision, column: int, start: int) -> bool:
    """Warm light makes a wall look orange. Unlike a ball, it is in the next columns too."""
    kinds, rows, end, light = vision.palette.kind, vision.grid.rows, start, 0.0
    while end < vision.grid.row_count and kinds[sample_index(end, column)] != CARPET:
        light, end = light + vision.palette.brightness[sample_index(end, column)], end + 1
        if (
            rows[start] - rows[end - 1]
            >= _height_in_pixels(vision, column, start, vision.sizes.wall_height) + 4
        ):
            break
    scale = pixels_per_metre(
        vision.viewpoint, float(vision.grid.columns[column]), rows[start] * 1.0
    )
    apart = 1 + int(2.5 * vision.sizes.ball_radius * scale * COLUMNS / vision.viewpoint.lens.width)
    other, row = column + apart if column + apart < COLUMNS else column - apart, start
    while other >= 0 and row < end and kinds[sample_index(row, other)] != ORANGE:
        row += 1
    least = 0.7 * _height_in_pixels(vision, column, start, vision.sizes.wall_height)
    if other < 0 or row == end or rows[start] - rows[end - 1] < max(least, 4.0):
        return False
    vision.scans[column].goal_top = rows[end - 1]
    end_scan(vision, column, start, WHITE_WALL if light > _DULLEST_WHITE * (end - start) else WALL)
    return True


@separate
def tell_goals_from_walls(vision: Vision) -> None:
    """White is a goal only in a hall whose walls are dark."""
    scans, viewpoint, memory = vision.scans, vision.viewpoint, vision.memory
    dark, white, span = 0, 0, 0.0
    for column in range(COLUMNS):
        scan = scans[column]
        dark += scan.ending == WALL
        if scan.ending in (GOAL, WHITE_WALL):
            scale = pixels_per_metre(viewpoint, float(vision.grid.columns[column]), scan.foot)
            white, span = white + 1, span + viewpoint.lens.width / COLUMNS / max(scale, 30.0)
    is_too_wide = span > 1.6 * vision.sizes.goal_width and white > dark
    evidence = -1.0 if is_too_wide else 1.0 if dark > COLUMNS // 3 else -0.2 * (white > dark + 4)
    memory.dark_walls = clamp(memory.dark_walls + evidence, -_MOST_EVIDENCE, _MOST_EVIDENCE)
    for column in range(COLUMNS):
        scan = scans[column]
        if scan.ending in (GOAL, WHITE_WALL):
            neighbours = (
                scans[max(column - 1, 0)].ending,
                scans[min(column + 1, COLUMNS - 1)].ending,
            )
            if memory.dark_walls > -1.0:
                scan.ending = GOAL if scan.ending == GOAL else NOTHING
            elif neighbours[0] != NOTHING or neighbours[1] != NOTHING:
                scan.ending = WALL


@kernel
def end_scan(vision: Vision, column: int, start: int, ending: int) -> None:
    """The foot is where the carpet's colour has faded to half, if it stands on clear carpet."""
    rows, palette, scan = vision.grid.rows, vision.palette, vision.scans[column]
    scan.foot, scan.is_plain = rows[start], False
    if start < 5 or start + 1 >= vision.grid.row_count:
        return
    clear, full = 0, 0.0
    for row in range(start - 5, start):
        clear += palette.kind[sample_index(row, column)] == CARPET
    for row in range(start - 4, start - 1):
        full += palette.carpetness[sample_index(row, column)] / 3
    if clear < 3:
        return
    for row in range(start, min(start + _DARK_WITHIN_ROWS, vision.grid.row_count)):
        shade = (
            palette.brightness[sample_index(row, column)]
            / palette.brightness[sample_index(start - 4, column)]
        )
        scan.is_plain |= shade < 0.5 and palette.kind[sample_index(row, column)] == DARK
    half, stride = full / 2, rows[start - 1] - rows[start]
    scan.foot, scan.foot_deviation, scan.ending = (
        rows[start] + stride / 2,
        0.2 + 0.4 * stride,
        ending,
    )
    for row in range(start + 1, start - 4, -1):
        below = palette.carpetness[sample_index(row - 1, column)]
        above = palette.carpetness[sample_index(row, column)]
        if above < half <= below:
            stride = rows[row - 1] - rows[row]
            scan.foot = rows[row - 1] - stride * (below - half) / (below - above)
            scan.foot_deviation = 0.2 + 0.15 * stride
            return


@inline
def column_left_of(vision: Vision, u: float) -> int:
    place = (u - vision.grid.columns[0]) * COLUMNS / vision.viewpoint.lens.width
    return int(clamp(place, 0.0, COLUMNS - 2.0))


@inline
def floor_end(vision: Vision, u: float, is_wary: bool) -> float:
    """The row where the field ends in the columns on either side: the lower one if wary."""
    left = column_left_of(vision, u)
    tops = vision.scans[left].top, vision.scans[left + 1].top
    return max(tops) if is_wary else min(tops)


@inline
def field_edge(vision: Vision, u: float) -> float:
    """The row where the field ends, on a straight line between those columns."""
    left, columns = column_left_of(vision, u), vision.grid.columns
    share = (u - columns[left]) / max(columns[left + 1] - columns[left], 1)
    return vision.scans[left].top + share * (vision.scans[left + 1].top - vision.scans[left].top)


@kernel
def watch_for_tint(vision: Vision) -> None:
    """Where even the horizon has the carpet's hue, that is the light's, and the carpet is grey."""
    memory, top, walls, carpet = vision.memory, vision.grid.row_count - 1, 0, 0
    for column in range(COLUMNS if top > 0 else 0):
        walls += vision.scans[column].ending != NOTHING
        carpet += vision.palette.kind[sample_index(top, column)] == CARPET
    is_level = (
        descent(vision.viewpoint, float(vision.viewpoint.lens.cx), vision.grid.rows[top] * 1.0)
        < 0.0
    )
    change = 1.0 if is_level and 2 * walls < carpet else -0.5 if 2 * walls > COLUMNS else 0.0
    change = -0.02 if vision.palette.is_grey else change
    memory.tinted_light = clamp(memory.tinted_light + change, -_MOST_TINT, _MOST_TINT)
