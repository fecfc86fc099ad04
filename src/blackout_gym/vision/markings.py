"""From the columns' scans to points on the wall's foot and on lines."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.pixels import Pixels, level_of
from blackout_gym.robots.camera import Lens
from blackout_gym.vision.grid import request_near
from blackout_gym.vision.sightings import COLUMNS, DetectionsRecord
from blackout_gym.vision.state import WALL, Crossing, Vision
from blackout_gym.vision.viewpoint import sight

_FAINTEST_SHARE, _SHARP_PIXELS = 0.25, 5.0
_ALONG = (-0.3, -0.2, -0.1, 0.1, 0.2, 0.3)  # of the way to the next column


@kernel
def collect_boundary(vision: Vision, detections: DetectionsRecord) -> None:
    if vision.palette.is_monochrome and vision.sizes.wall_height == 0.0:
        return  # a shadow's edge looks like the carpet's
    for column in range(COLUMNS):
        scan, u = vision.scans[column], float(vision.grid.columns[column])
        if scan.ending == WALL and _has_neighbours(vision, column):
            point = detections.boundary[detections.boundary_count]
            sight(point, vision.viewpoint, u, scan.foot, scan.foot_deviation, 0.0)
            detections.boundary_count += 1


@inline
def _has_neighbours(vision: Vision, column: int) -> bool:
    """Whether its foot is in line with two others near it, as a shadow's or a chair's is not."""
    scans, foot = vision.scans, vision.scans[column].foot
    if vision.sizes.wall_height > 0.0 and scans[column].is_plain and not vision.palette.is_grey:
        return True
    for first, second in ((-1, 1), (1, 2), (-1, -2), (-2, 2), (1, 3), (-1, -3)):
        if min(first, second) + column >= 0 and max(first, second) + column < COLUMNS:
            near, far = scans[column + first], scans[column + second]
            slope = (near.foot - foot) / first
            is_in_line = abs(far.foot - foot - slope * second) < 3.0 + 0.15 * abs(slope)
            if is_in_line and near.ending == far.ending == WALL:
                return True
    return False


@separate
def collect_lines(vision: Vision, detections: DetectionsRecord, pixels: Pixels) -> None:
    """Lint crosses one column; a line goes on through the next ones.

    Grain can line up by chance, so for a quiet crossing this asks for a look along its line.
    """
    contrast = peak = 0.0
    for scan in vision.scans:
        for crossing in scan.crossings[: scan.crossing_count]:
            if crossing.is_loud and crossing.contrast > contrast:
                contrast, peak = crossing.contrast, crossing.peak
    for column in range(COLUMNS):
        scan, u = vision.scans[column], float(vision.grid.columns[column])
        for crossing in scan.crossings[: scan.crossing_count]:
            # All of a field's lines are of one paint, though the thin ones show less of it.
            least = (
                _FAINTEST_SHARE * min(contrast, 3.0) * min(crossing.thickness / _SHARP_PIXELS, 1.0)
            )
            is_white = crossing.contrast > least or crossing.peak > 0.8 * peak
            slope, crossing.first = _slope(vision, column, crossing) if is_white else math.nan, -1
            if not math.isnan(slope) and crossing.is_loud:
                _report(vision, detections, u, crossing)
            elif not math.isnan(slope):
                _plan_check(vision.viewpoint.lens, pixels, u, slope, crossing)


@kernel
def _report(vision: Vision, detections: DetectionsRecord, u: float, crossing: Crossing) -> None:
    point = detections.lines[detections.line_count]
    sight(point, vision.viewpoint, u, crossing.v, crossing.deviation, 0.0)
    detections.line_count += 1


@kernel
def _plan_check(lens: Lens, pixels: Pixels, u: float, slope: float, crossing: Crossing) -> None:
    crossing.first, spacing, aside = pixels.count, lens.width / COLUMNS, 0.8 * crossing.length + 2.5
    for share in _ALONG:
        for gap in (0.0, -aside, aside):
            request_near(lens, pixels, u + share * spacing, crossing.v + share * slope + gap)


@separate
def finish_lines(vision: Vision, detections: DetectionsRecord, pixels: Pixels) -> None:
    for column in range(COLUMNS):
        scan = vision.scans[column]
        for crossing in scan.crossings[: scan.crossing_count]:
            if crossing.first < 0:
                continue
            on, above, below, ridges = 0, 0, 0, 0
            for index in range(crossing.first, crossing.first + 3 * len(_ALONG), 3):
                own = (
                    level_of(pixels, index),
                    level_of(pixels, index + 1),
                    level_of(pixels, index + 2),
                )
                on, above, below = on + own[0], above + own[1], below + own[2]
                ridges += own[0] > max(own[1], own[2])
            if ridges >= len(_ALONG) - 1 and on > (1.0 + 0.45 * crossing.contrast) * max(
                above, below
            ):
                _report(vision, detections, float(vision.grid.columns[column]), crossing)


@kernel
def _slope(vision: Vision, column: int, crossing: Crossing) -> float:
    """In rows for each column, of a line through it and crossings nearby; NaN if there is none."""
    v, tolerance = crossing.v, 2.5 + 0.15 * crossing.length
    slope, least = math.nan, 1.0
    for first, second in ((-1, 1), (1, 2), (-1, -2)):
        if (
            min(column + first, column + second) < 0
            or max(column + first, column + second) >= COLUMNS
        ):
            continue
        near, far = vision.scans[column + first], vision.scans[column + second]
        for one in near.crossings[: near.crossing_count]:
            rise = (one.v - v) / first
            # A thick line that is steep may cross only two columns. A ball or a foot is level.
            if (
                crossing.is_plain
                and one.is_plain
                and abs(rise) > 0.3 * crossing.length
                and least == 1.0
            ):
                slope = rise
            for other in far.crossings[: far.crossing_count]:
                miss = abs(other.v - v - rise * second) / (tolerance + 0.15 * abs(rise))
                if miss < least and (one.is_loud or other.is_loud or not crossing.is_loud):
                    slope, least = rise, miss
    return slope
