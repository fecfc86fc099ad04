"""The observation for a policy or a script on a real robot, from its `Tracker`."""

from collections.abc import Sequence

import numpy as np

from blackout_gym.agents.observation import (
    NEAREST_GOAL,
    SLICES,
    TOLD_TARGET,
    Observation,
    ObservationRecord,
    fill_observation,
    observer_record,
)
from blackout_gym.core.errors import InputError, finite_numbers
from blackout_gym.onboard.tracker import Tracker, pipeline_of, reading_of
from blackout_gym.vision.detections import record_of


def observe(
    tracker: Tracker,
    target: Sequence[float] | None = None,
    *,
    keep_outs: Sequence[Sequence[float]] = (),
    tolerance: float = 0.2,
    time_left: float = 1.0,
) -> Observation:
    """What an environment would show an agent after the tracker's latest update.

    ``target`` is (x, y) on the field; without one it is the nearest goal. ``keep_outs`` are up to
    eight discs, each (x, y, radius), and ``tolerance`` is how near the target counts as there. All
    are in metres. ``time_left`` is the share of the time limit that is left.

    It has the keys of every built-in task for one robot, and an agent takes those that it needs.
    The first call compiles, so make it before the robot drives.
    """
    x, y = (0.0, 0.0) if target is None else finite_numbers("target", target, 2)
    tolerance, time_left = finite_numbers("tolerance and time_left", (tolerance, time_left), 2)
    if tolerance <= 0.0:
        raise InputError(f"tolerance: should be more than 0, not {tolerance:g}.")
    aim = NEAREST_GOAL if target is None else TOLD_TARGET
    observer = observer_record(tracker.field, tracker.robot, aim, tolerance)
    if len(keep_outs) > len(observer.keep_outs):
        raise InputError(f"keep_outs: there may be at most {len(observer.keep_outs)}.")
    observer.shows_watch, observer.keep_out_count = True, len(keep_outs)
    for index, disc in enumerate(keep_outs):
        observer.keep_outs[index] = finite_numbers(f"keep_outs[{index}]", disc, 3)
    shown, model = ObservationRecord(), pipeline_of(tracker).model
    seen = record_of(tracker.detections)
    fill_observation(shown, observer, model, seen, reading_of(tracker), (x, y, time_left))
    values = np.frombuffer(shown.data, np.float32).copy()
    return {key: values[part] for key, part in SLICES.items()}
