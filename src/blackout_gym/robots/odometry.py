"""Dead reckoning from encoders and gyro, with a short memory to match late camera frames."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import Pose, as_triple, compose, rotate, store_triple, wrap_angle
from blackout_gym.core.records import Floats, Ints, Record, array, unit
from blackout_gym.robots.kinematics import Kinematics, body_travel, wheel_speed
from blackout_gym.robots.spec import MAX_WHEELS


class Reading(Record):
    """What the sensors report for one step."""

    duration: float = unit("s")
    ticks: Ints = array(MAX_WHEELS)
    walked: Floats = array(2, "m")  # forward and left, by the legs' own account
    head: Floats = array(2, "rad")  # pan and tilt, when the frame was taken
    lean: Floats = array(2, "rad")  # the body's pitch and roll, at that moment too
    turn_rate: float = unit("rad/s")  # the gyro's mean
    slip: float = unit("m")  # worked out from the above
    tilt: float = unit("rad")  # from upright
    lift: float = unit("m/s²")  # the upward acceleration, without gravity
    has_ball: bool
    charge: float = unit("1")  # of the kicker, from 0 to 1
    kicked: float = unit("m/s")  # the speed that was asked of a kick in this step
    is_penalized: bool  # as the referee signals
    lacks_frame: bool  # none has arrived in this step


_MEMORY = 64


class Trail(Record):
    """The latest odometry poses in a ring. All zeros is a robot at the origin at time zero."""

    count: int
    time: Floats = array(_MEMORY, "s")
    pose: Floats = array((_MEMORY, 3), "m, m, rad")


def seconds_remembered(trail: Trail) -> float:
    """How far `pose_before` will reach back after the next step, that step aside."""
    if trail.count < _MEMORY - 1:
        return math.inf
    return float(trail.time[trail.count % _MEMORY] - trail.time[(trail.count + 2) % _MEMORY])


@kernel
def odometry_step(kinematics: Kinematics, reading: Reading) -> Pose:
    """Travel from the encoders and turn from the gyro, integrated at the step's midpoint."""
    forward, left = body_travel(kinematics, reading.ticks)
    forward, left = forward + reading.walked[0], left + reading.walked[1]
    turn = reading.turn_rate * reading.duration
    forward, left = rotate(forward, left, turn / 2)
    return forward, left, turn


@separate
def read_odometry(kinematics: Kinematics, reading: Reading) -> Pose:
    """Returns the step, and notes its ``slip`` in the reading."""
    reading.slip = _wheel_disagreement(kinematics, reading)
    return odometry_step(kinematics, reading)


@kernel
def _wheel_disagreement(kinematics: Kinematics, reading: Reading) -> float:
    """In metres: how far the wheels' turns are from any one motion with the gyro's turn."""
    forward, left = body_travel(kinematics, reading.ticks)
    step, squares = (forward, left, reading.turn_rate * reading.duration), 0.0
    for wheel in range(kinematics.wheel_count):
        turned = reading.ticks[wheel] * kinematics.radians_per_tick
        squares += (turned - wheel_speed(kinematics, wheel, step)) ** 2
    return kinematics.metres_per_radian * math.sqrt(squares / max(kinematics.wheel_count, 1))


@kernel
def extend_trail(trail: Trail, step: Pose, duration: float) -> None:
    add_to_trail(trail, compose(as_triple(trail.pose[trail.count % _MEMORY]), step), duration)


@inline
def add_to_trail(trail: Trail, pose: Pose, duration: float) -> None:
    last, new = trail.count % _MEMORY, (trail.count + 1) % _MEMORY
    store_triple(trail.pose[new], pose)
    trail.time[new] = trail.time[last] + duration
    trail.count += 1


@kernel
def pose_before(trail: Trail, age: float) -> Pose:
    """The odometry pose ``age`` seconds ago, or the oldest one that is remembered."""
    later = trail.count % _MEMORY
    time = trail.time[later] - age
    for _ in range(min(trail.count, _MEMORY - 1)):
        earlier = (later - 1) % _MEMORY
        if trail.time[earlier] < time:
            share = (trail.time[later] - time) / (trail.time[later] - trail.time[earlier])
            new, old = trail.pose[later], trail.pose[earlier]
            return (
                new[0] + share * (old[0] - new[0]),
                new[1] + share * (old[1] - new[1]),
                wrap_angle(new[2] + share * wrap_angle(old[2] - new[2])),
            )
        later = earlier
    return as_triple(trail.pose[later])
