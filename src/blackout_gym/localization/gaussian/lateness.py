"""Where the camera was when a frame was really taken, if that was not when the robot's file says.

Odometry, the head's angles and the body's lean all reach the filter for the file's moment. A short
history of them gives any earlier one.
"""

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import Pose, clamp, compose, rotate, wrap_angle
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.vision.sightings import DetectionsRecord, lean_of

MOVING = 5
"""The camera's x, y, direction, pitch and roll."""

_MEMORY = 48
_EARLIEST, _LATEST = -0.1, 0.35
_HALF_WINDOW = 1 / 60


class Lateness(Record):
    count: int
    heading: float = unit("rad")  # by odometry
    times: Floats = array(_MEMORY, "s")
    views: Floats = array((_MEMORY, MOVING), "m, m, rad, rad, rad")
    # Near some latency, the view was the latest one plus `offset`, less `rates` times the latency.
    offset: Floats = array(MOVING, "m, m, rad, rad, rad")
    rates: Floats = array(MOVING, "m/s, m/s, rad/s, rad/s, rad/s")


@kernel
def note_view(
    lateness: Lateness, step: Pose, head_turn: float, duration: float, detections: DetectionsRecord
) -> None:
    last, new = (lateness.count - 1) % _MEMORY, lateness.count % _MEMORY
    if lateness.count == 0:
        lateness.heading = lateness.times[last] = 0.0
        lateness.views[last] = 0.0
    before, view = lateness.views[last], lateness.views[new]
    x, y = rotate(step[0], step[1], lateness.heading)
    view[0], view[1], view[2] = before[0] + x, before[1] + y, before[2] + step[2] + head_turn
    view[3], view[4] = lean_of(detections)
    lateness.times[new] = lateness.times[last] + max(duration, 1e-6)
    lateness.heading, lateness.count = wrap_angle(lateness.heading + step[2]), lateness.count + 1


@kernel
def look_back(lateness: Lateness, latency: float) -> None:
    """Set ``offset`` and ``rates``, in the robot's frame."""
    age, offset, rates = clamp(latency, _EARLIEST, _LATEST), lateness.offset, lateness.rates
    latest = lateness.views[(lateness.count - 1) % _MEMORY]
    earlier, later = _moment(lateness, age + _HALF_WINDOW), _moment(lateness, age - _HALF_WINDOW)
    then = _moment(lateness, age)
    for axis in range(MOVING):
        change = _value(lateness, later, axis) - _value(lateness, earlier, axis)
        rates[axis] = change / (2.0 * _HALF_WINDOW)
        offset[axis] = _value(lateness, then, axis) - latest[axis] + rates[axis] * latency
    for values in (offset, rates):
        values[0], values[1] = rotate(values[0], values[1], -lateness.heading)


@kernel
def odometry_then(lateness: Lateness, latency: float) -> Pose:
    """After `look_back`: where the frame was taken, with any turn of the head since then."""
    latest, offset, rates = (
        lateness.views[(lateness.count - 1) % _MEMORY],
        lateness.offset,
        lateness.rates,
    )
    back = (
        offset[0] - rates[0] * latency,
        offset[1] - rates[1] * latency,
        offset[2] - rates[2] * latency,
    )
    return compose((latest[0], latest[1], lateness.heading), back)


@kernel
def _moment(lateness: Lateness, age: float) -> tuple[int, int, float]:
    """Two places in the history, and the earlier one's share. That is negative for the future."""
    later = (lateness.count - 1) % _MEMORY
    time = lateness.times[later] - age
    for _ in range(min(lateness.count, _MEMORY) - 1):
        earlier = (later - 1) % _MEMORY
        if lateness.times[earlier] < time:
            span = lateness.times[later] - lateness.times[earlier]
            return earlier, later, (lateness.times[later] - time) / span
        later = earlier
    return later, later, 0.0


@inline
def _value(lateness: Lateness, moment: tuple[int, int, float], axis: int) -> float:
    old, new = lateness.views[moment[0], axis], lateness.views[moment[1], axis]
    return new + moment[2] * (old - new)
