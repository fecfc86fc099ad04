"""The backdrop as it was seen in the last seconds, to be weighed once a pose has been found."""

from blackout_gym.core.compiled import inline, on_demand
from blackout_gym.core.geometry import Point, Pose, Vector, as_triple, store_triple, tilted
from blackout_gym.core.records import Floats, Record, Records, Singles, array
from blackout_gym.localization.compass.tones import Tone, Tones, copy_tone
from blackout_gym.vision.sightings import BACKDROP_SAMPLES, DetectionsRecord

MOST_VIEWS = 64
_FRAMES_APART, _STRIDE = 4, 2


class View(Record):
    pose: Floats = array(3, "m, m, rad")  # by odometry
    camera: Floats = array(3, "m")
    count: int
    rays: Singles = array((BACKDROP_SAMPLES // _STRIDE, 3), "1")
    tones: Tone = array((BACKDROP_SAMPLES // _STRIDE, 3))


class Views(Record):
    frames: int
    count: int  # ever; the ring holds the latest
    ring: Records[View] = array(MOST_VIEWS)


@inline
def clear_views(views: Views) -> None:
    views.frames = views.count = 0


@inline
def true_ray(detections: DetectionsRecord, index: int, tilt: Point) -> Vector:
    ray = detections.backdrop.rays[index]
    return tilted((ray[0] * 1.0, ray[1] * 1.0, ray[2] * 1.0), tilt[0], tilt[1])


@on_demand
def keep_view(
    views: Views, detections: DetectionsRecord, tones: Tones, pose: Pose, tilt: Point
) -> None:
    """Of every few frames. ``pose`` is by odometry."""
    views.frames += 1
    if (views.frames - 1) % _FRAMES_APART:
        return
    view, first = views.ring[views.count % MOST_VIEWS], views.count % _STRIDE
    views.count, view.count = views.count + 1, 0
    store_triple(view.pose, pose)
    store_triple(view.camera, as_triple(detections.camera))
    for index in range(first, detections.backdrop.count, _STRIDE):
        store_triple(view.rays[view.count], true_ray(detections, index, tilt))
        copy_tone(view.tones[view.count], tones.values[index])
        view.count += 1
