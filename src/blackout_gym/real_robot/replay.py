"""A logged run through the onboard code: its own frames, or ones rendered along its true path."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.core.geometry import wrap_angle
from blackout_gym.core.pixels import PixelSource
from blackout_gym.core.randomness import Source, localizer_seed, new_stream, point_in_disc
from blackout_gym.core.records import Floats
from blackout_gym.evaluation.paths import Paths
from blackout_gym.fields.layout import is_symmetric
from blackout_gym.localization.belief import Prior
from blackout_gym.onboard.pipeline import Estimator, Onboard
from blackout_gym.onboard.tracker import Tracker, pipeline_of
from blackout_gym.real_robot.logs.poses import LONGEST_GAP, as_poses, moved
from blackout_gym.real_robot.logs.run import LoggedRun
from blackout_gym.sim.path_camera import PathCamera
from blackout_gym.vision.cameras import CLASSICAL

START_RADIUS, PLACING_RADIUS = 1.0, 0.1


@dataclass(frozen=True)
class Replayed:
    estimate: Floats
    """For the moments that the log's truth is of."""
    paths: Paths | None
    """Of the rows that have a true pose."""
    up_to_mirror: bool
    extra_latency: float
    """How much older than it was told the localizer took the frames to be, in the end."""
    unsure_share: float
    """Of the rows: those in which it doubted its pose, even up to the mirror."""


class Fed(NamedTuple):
    row: int
    images: Sequence[PixelSource | None]
    sensors: dict[str, float]


def replay(
    run: LoggedRun,
    localizers: Sequence[str],
    seed: int,
    start: Prior | None = None,
    detector: str = CLASSICAL,
    on_frame: Callable[[Fed, Onboard], object] = lambda *_: None,
) -> list[Replayed]:
    """All the localizers get the same detections and the same start."""
    log, prior = run.log, start or prior_of(run, localizers, seed)
    tracker = Tracker(
        run.field, run.robot, localizer=localizers[0], detector=detector, looks_for_ball=False
    )
    onboard = pipeline_of(tracker)
    onboard.compared = [Estimator(run.field, run.robot, name) for name in localizers[1:]]
    estimators = [onboard, *onboard.compared]
    try:
        tracker.reset(prior, localizer_seed(seed))
    except InputError as error:
        raise InputError(f"{log.path}, at the start: {error}") from None
    is_late = log.truth_is_of_frames and not _is_reckoning(localizers)
    rows = np.empty((len(estimators), len(log.times), 5))
    for fed in _feed(tracker, run, seed):
        rows[:, fed.row] = [_row(estimator, is_late) for estimator in estimators]
        on_frame(fed, onboard)
    known, rate = log.has_truth, (len(log.times) - 1) / (log.times[-1] - log.times[0])
    truth, odometry = log.truth[known], log.odometry[known]
    return [
        Replayed(
            own[:, :3],
            Paths(rate, truth, odometry, own[known, :3], own[known, 3:]) if known.any() else None,
            is_mirror_possible(run, prior),
            estimator.belief.extra_latency,
            float(np.mean(own[:, 4] < 0.5)),
        )
        for own, estimator in zip(rows, estimators, strict=True)
    ]


def is_mirror_possible(run: LoggedRun, prior: Prior) -> bool:
    is_lost = prior.position is None and not prior.half and is_symmetric(run.field)
    return is_lost or bool(run.manifest and run.manifest.mirror_possible)


def feed(tracker: Tracker, run: LoggedRun, seed: int) -> Iterator[int]:
    """Update the tracker with each row in turn, and yield that row's index."""
    return (fed.row for fed in _feed(tracker, run, seed))


def _feed(tracker: Tracker, run: LoggedRun, seed: int) -> Iterator[Fed]:
    log = run.log
    is_seen = run.frames or run.detections
    all_images = map(run.images, range(len(log.times))) if is_seen else _rendered(run, seed)
    for row, images in enumerate(all_images):
        detections = run.detections(row) if run.detections else None
        felt = {key: float(values[row]) for key, values in log.sensors.items()}
        time, age = log.times[row], log.ages[row]
        try:
            tracker.update(
                images[0] if images else None,
                log.reported[row],
                time,
                detections=detections,
                captured=None if np.isnan(age) else time - age,
                lower_image=images[1] if len(images) > 1 else None,
                head=(felt["pan"], felt["head_tilt"]),
                lean=(felt["pitch"], felt["roll"]),
                tilt=felt["tilt"],
                lift=felt["lift"],
                slip=felt["slip"],
                penalized=bool(felt["penalized"]),
                told=Prior(half=int(np.sign(felt["told_half"]))) if felt["told_half"] else None,
            )
        except InputError as error:
            raise log.places.error(row, str(error)) from None
        if tracker.fault and not np.isnan(age):  # those of odometry were noted as it was read
            log.places.note(row, tracker.fault)
        yield Fed(row, images, felt)


def _rendered(run: LoggedRun, seed: int) -> Iterator[list[Any]]:
    log = run.log
    if not log.has_truth.any():
        raise InputError(
            f"{log.path}: has no true poses to render frames at. Give its images with --frames."
        )
    if any(log.sensors[joint].any() for joint in ("pan", "head_tilt")):
        raise InputError(
            f"{log.path}: frames of a head that moves are not rendered; give --frames."
        )
    path_camera, poses = (
        PathCamera(run.field, run.robot, "real", seed),
        log.truth_of_frames(run.robot.camera.latency),
    )
    if np.isnan(poses).all():
        raise InputError(f"{log.path}: its true poses are too far apart to render any frame.")
    seconds = np.maximum(np.gradient(log.times), 1e-3)
    velocities = np.nan_to_num(np.gradient(poses, axis=0) / seconds[:, None])
    for pose, velocity, elapsed in zip(*map(as_poses, (poses, velocities)), seconds, strict=True):
        if is_known := bool(np.isfinite(pose[0])):
            path_camera.shoot(pose, velocity, float(elapsed))
        yield [path_camera.camera if is_known else None]


def _row(estimator: Estimator, is_late: bool) -> list[float]:
    belief = estimator.belief
    pose = estimator.pose_at_frame() if is_late else belief.pose
    return [*pose, belief.confidence, belief.confidence_up_to_mirror]


def _is_reckoning(localizers: Sequence[str]) -> bool:
    return [name.lower() for name in localizers] == ["odometry"]


def prior_of(run: LoggedRun, localizers: Sequence[str], seed: int) -> Prior:
    """Dead reckoning gets its pose. In a table, as in Melo's thesis, filters get a point within
    1 m. A bag starts as ROS's localizers do, from an initial pose."""
    log, floor = run.log, run.field.floor_bounds
    if _is_reckoning(localizers):
        x, y, heading = log.odometry[0].tolist()
        return Prior((x, y), 0.0, heading)
    if run.manifest:
        return Prior(**run.manifest.prior.model_dump())
    if not log.has_truth.any():
        return Prior()
    first = int(log.has_truth.argmax())
    x, y, heading = moved(log.odometry[:1], log.odometry[first], log.truth[first])[0].tolist()
    inside = min(max(x, floor.x_min), floor.x_max), min(max(y, floor.y_min), floor.y_max)
    if (outside := math.dist((x, y), inside)) > PLACING_RADIUS:
        log.places.note(0, f"the robot starts {outside:.2f} m off the field, and is told its edge.")
    elif run.topics and log.times[first] - log.times[0] < LONGEST_GAP:
        return Prior(inside, 0.0, wrap_angle(heading))
    dx, dy = point_in_disc(new_stream(seed, Source.PLACEMENT), START_RADIUS)
    return Prior((inside[0] + dx, inside[1] + dy), START_RADIUS)
