"""Learning the hall from a known pose, and weighing a pose against its mirror by it."""

import math

import numpy as np
from numpy.typing import NDArray

from blackout_gym.core.compiled import inline, kernel, on_demand
from blackout_gym.core.geometry import (
    Point,
    Pose,
    Vector,
    as_triple,
    compose,
    from_local,
    relative,
)
from blackout_gym.core.randomness import Stream
from blackout_gym.core.records import Floats, Record, Records, array
from blackout_gym.fields.spec import Field
from blackout_gym.localization.compass.hall_map import (
    LAYERS,
    LEVELS,
    SECTORS,
    HallMap,
    Ray,
    cell_of,
    file_sample,
    recall,
    shows_hall,
)
from blackout_gym.localization.compass.tones import Tone, Tones, copy_tone, likeness
from blackout_gym.localization.compass.views import (
    HALVES,
    MOST_VIEWS,
    View,
    Views,
    clear_views,
    fill_view,
    true_ray,
)
from blackout_gym.vision.sightings import DetectionsRecord

_STRETCHES, _WALLS, _USUAL = 48, 4, 48
_CONVINCING = 3.8  # nats; less often comes of light or distance that has changed
_KNOWN, _BY_MISFIT_ALONE = 1.0, 1.9  # nats
_VIEWS_AT_ONCE = 2
_TURNS = 5  # frames over which all of the samples' places are used
_PRIOR_SAMPLES, _NEW_TONE = 3.0, 0.001
_CHANGED = 0.1  # the chance that a sample shows something that has moved, or stands before the hall
_STRETCH_WORTH, _HALF_WORTH = 5.5, 25.0  # in independent samples; and the samples that give half
_WORST_SUPPORT = -4.6  # nats; a pose that is a little off can misfit at any length


class Compass(Record):
    hall: HallMap
    tones: Tones
    phase: int
    views: Views
    learned: Records[View] = array(HALVES)  # lately, with their poses on the field
    asked: Records[View] = array(HALVES)  # room to work
    # Since `start_weighing`. A stretch of the hall counts once, however long it is looked at.
    weighed: int  # of the views
    usual_count: int
    usual: NDArray[np.int8] = array((_USUAL, 3))  # tones from all over the hall
    samples: Floats = array(_STRETCHES, "1")
    evidence: Floats = array((2, LAYERS, _STRETCHES), "1")  # for the pose and for its mirror


def compass_record(field: Field) -> Compass:
    compass, floor = Compass(), field.floor_bounds
    compass.hall.half_size[:], compass.hall.is_empty = (floor.x_max, floor.y_max), True
    compass.hall.wall_height = field.walls.height if field.walls else 0.0
    return compass


@inline
def forget_hall(compass: Compass) -> None:
    if not compass.hall.is_empty:
        compass.hall.counts[:] = 0
    compass.hall.is_empty, compass.tones.has_exposure, compass.phase = True, False, 0
    clear_views(compass.views)
    for view in compass.learned:
        view.count = 0


@inline
def _on_field(ray: Vector, eye: Point, height: float, facing: Point) -> Ray:
    x, y = facing[0] * ray[0] - facing[1] * ray[1], facing[1] * ray[0] + facing[0] * ray[1]
    return (eye[0], eye[1], height), (x, y, ray[2])


@kernel
def learn_hall(
    compass: Compass, detections: DetectionsRecord, pose: Pose, tilt: Point, stream: Stream
) -> None:
    """From some of a frame's samples, whose tones have been taken. The next frame gives others."""
    eye = from_local(pose, (detections.camera[0], detections.camera[1]))
    facing, compass.phase = (math.cos(pose[2]), math.sin(pose[2])), compass.phase + 1
    if compass.phase % _TURNS == 0:
        half = compass.phase // _TURNS % HALVES
        fill_view(compass.learned[half], half, detections, compass.tones, pose, tilt)
    for index in range(compass.phase % _TURNS, detections.backdrop.count, _TURNS):
        ray = _on_field(true_ray(detections, index, tilt), eye, detections.camera[2], facing)
        if shows_hall(compass.hall, ray):
            file_sample(compass.hall, ray, compass.tones.values[index], stream)


@on_demand
def start_weighing(compass: Compass) -> None:
    compass.samples[:] = 0.0
    compass.evidence[:] = 0.0
    counts, tones = compass.hall.counts[LAYERS // 2], compass.hall.tones[LAYERS // 2]
    compass.weighed = max(compass.views.count - MOST_VIEWS, 0)
    known = passed = compass.usual_count = 0
    for cell in range(SECTORS * LEVELS):
        known += counts[cell // LEVELS, cell % LEVELS] > 0
    for cell in range(SECTORS * LEVELS):
        passed += counts[cell // LEVELS, cell % LEVELS] > 0
        if passed * min(known, _USUAL) > compass.usual_count * known:
            copy_tone(compass.usual[compass.usual_count], tones[cell // LEVELS, cell % LEVELS, 0])
            compass.usual_count += 1


@on_demand
def weigh_sides(compass: Compass, pose: Pose, odometry: Pose, scale: float) -> float:
    """Add a few more views. Returns the log odds of the pose against its mirror, by all so far.

    ``odometry`` is for the same moment as the pose, and ``scale`` is true travel over odometry's.
    """
    views, first = compass.views, max(compass.weighed, compass.views.count - MOST_VIEWS)
    compass.weighed = min(first + _VIEWS_AT_ONCE, views.count)
    for number in range(first, compass.weighed):
        view = views.ring[number % MOST_VIEWS]
        x, y, turn = relative(odometry, as_triple(view.pose))
        _weigh_view(compass, view, compose(pose, (scale * x, scale * y, turn)))
    plain, mirrored = _support(compass, 0), _support(compass, 1)
    # A hall that was learned badly fits neither side, so one misfit alone must not decide.
    worst = -_BY_MISFIT_ALONE - max(plain, mirrored, 0.0)
    odds = max(plain, worst) - max(mirrored, worst)
    return odds * min(abs(odds) / _CONVINCING, 1.0)


@on_demand
def recognize(compass: Compass, detections: DetectionsRecord, pose: Pose, tilt: Point) -> float:
    """The log odds that a frame was taken from this pose, and not from its mirror or elsewhere.

    They are no less than 0 where the hall had changed before this frame. It ends any weighing.
    """
    for half in range(HALVES):
        fill_view(compass.asked[half], half, detections, compass.tones, pose, tilt)
    odds = _familiarity(compass, compass.asked)
    return 0.0 if odds < 0.0 and _familiarity(compass, compass.learned) < _KNOWN else odds


@kernel
def _familiarity(compass: Compass, views: Records[View]) -> float:
    start_weighing(compass)
    for view in views:
        _weigh_view(compass, view, as_triple(view.pose))
    return _support(compass, 0) - max(_support(compass, 1), 0.0)


@on_demand
def _weigh_view(compass: Compass, view: View, pose: Pose) -> None:
    hall, eye = compass.hall, from_local(pose, (view.camera[0], view.camera[1]))
    facing = math.cos(pose[2]), math.sin(pose[2])
    for index in range(view.count):
        own, tone = view.rays[index], view.tones[index]
        ray = _on_field((own[0] * 1.0, own[1] * 1.0, own[2] * 1.0), eye, view.camera[2], facing)
        if not shows_hall(hall, ray):
            continue
        chance = _by_chance(compass, tone)
        stretch = cell_of(hall, ray, LAYERS // 2)[0] * _STRETCHES // SECTORS
        compass.samples[stretch] += 1.0
        for layer in range(LAYERS):
            sector, level = cell_of(hall, ray, layer)
            for side in range(2):
                total, count = recall(hall, layer, (sector + side * SECTORS // 2, level), tone)
                if count:
                    ratio = (total / chance + _PRIOR_SAMPLES) / (count + _PRIOR_SAMPLES)
                    compass.evidence[side, layer, stretch] += math.log(
                        _CHANGED + (1 - _CHANGED) * ratio
                    )


@inline
def _by_chance(compass: Compass, tone: Tone) -> float:
    """Its likeness to just any part of the hall."""
    total = 0.0
    for index in range(compass.usual_count):
        total += likeness(compass.usual[index], tone)
    return _NEW_TONE + total / max(compass.usual_count, 1)


@on_demand
def _support(compass: Compass, side: int) -> float:
    """Each wall of the hall may be at its own distance."""
    total, span = 0.0, _STRETCHES // _WALLS
    for first in range(0, _STRETCHES, span):
        mean = 0.0
        for layer in range(LAYERS):
            nats = 0.0
            for stretch in range(first, first + span):
                nats += compass.evidence[side, layer, stretch] / (
                    compass.samples[stretch] + _HALF_WORTH
                )
            mean += math.exp(_STRETCH_WORTH * nats) / LAYERS
        total += math.log(mean)
    return max(total, _WORST_SUPPORT)
