"""Whole poses from one frame's lines, told apart by the goals' colours where there are any."""

import math

from blackout_gym.core.compiled import kernel
from blackout_gym.core.geometry import Pose, as_triple, mirror, store_triple
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.core.tolerance import is_within_tolerance
from blackout_gym.fields.spec import Field
from blackout_gym.localization.fitting import Sketch, agreement, draw_sketch, refine, sketch_record
from blackout_gym.localization.locate import Locator, locate, locator_record
from blackout_gym.localization.particles.cloud import is_inside
from blackout_gym.vision.sightings import DetectionsRecord

MOST_CANDIDATES = 4
_PEAKS = 6


class _Finder(Record):
    sketch: Sketch
    locator: Locator
    count: int
    loose_score: float = unit("1")  # the best of the poses that could slide along a line
    found: Floats = array((2 * _PEAKS, 4), "m, m, rad, 1")


_FEWEST_POINTS, _BLOCK, _TILT_DEVIATION = 12, 6, 0.007
_FROM_PEAK = (1.0, 0.3)
_LOOSEST, _LEAST_AGREEMENT, _CLOSE_RIVAL = 0.15, 0.6, 0.9
_LOOSE_RIVAL = 0.7  # lower, since a pose that is pinned down has had more freedom to fit


class PoseFinder:
    def __init__(self, field: Field, most: int) -> None:
        self._record = _Finder(sketch=sketch_record(field), locator=locator_record(field))
        locator, self._most = self._record.locator, most
        locator.lines_only, locator.tilt_deviation = field.walls is None, _TILT_DEVIATION

    def find(self, detections: DetectionsRecord) -> Floats:
        """Rows of a pose and its agreement. There are none if more than the most fit alike.

        One straight wall fits all along its length. A corner of the map may pin such a view down,
        but that pose is no likelier than those that slide.
        """
        rows = self._record.found[: _find(self._record, detections)]
        best = rows[:, 3].max(initial=0.0)
        rows = rows[rows[:, 3] >= _CLOSE_RIVAL * best]
        may_slide = self._record.loose_score >= _LOOSE_RIVAL * best
        return rows[:0] if may_slide or len(rows) > self._most else rows


@kernel
def _find(finder: _Finder, detections: DetectionsRecord) -> int:
    sketch, locator = finder.sketch, finder.locator
    finder.count, finder.loose_score = 0, 0.0
    draw_sketch(sketch, detections)
    if sketch.point_count < _FEWEST_POINTS:
        return 0
    locate(locator, detections, (0.0, 0.0), _BLOCK, 0.0)
    peaks = locator.peaks[: locator.peak_count]
    for _ in range(_PEAKS):
        best = 0
        for index, peak in enumerate(peaks):
            best = index if peak.score > peaks[best].score else best
        peaks[best].score = -math.inf
        pose, spread = refine(sketch, as_triple(peaks[best].pose), _FROM_PEAK)
        lines, posts = agreement(sketch, pose)
        if lines <= _LEAST_AGREEMENT or not is_inside(sketch.field_map.walls, pose[0], pose[1]):
            continue
        if spread >= _LOOSEST:
            finder.loose_score = max(finder.loose_score, lines * posts)
        else:
            _list(finder, pose, lines * posts)
            if sketch.field_map.has_twins:
                _list(finder, mirror(pose), lines * agreement(sketch, mirror(pose))[1])
    return finder.count


@kernel
def _list(finder: _Finder, pose: Pose, score: float) -> None:
    for index in range(finder.count):
        if is_within_tolerance(as_triple(finder.found[index]), pose):
            return
    store_triple(finder.found[finder.count], pose)
    finder.found[finder.count, 3], finder.count = score, finder.count + 1
