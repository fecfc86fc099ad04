"""Dead reckoning from encoders and gyro, with a short memory to match late camera frames."""

import numpy as np

from blackout_gym.compiled import Record, kernel, record_type
from blackout_gym.geometry import Pose, as_triple, compose, rotate, store_triple, wrap_angle
from blackout_gym.robots.kinematics import body_travel
from blackout_gym.robots.spec import MAX_WHEELS

READING = record_type(
    duration=float,
    ticks=(np.int64, MAX_WHEELS),
    turn_rate=float,  # the gyro's mean
    tilt=float,  # from upright
    lift=float,  # the upward acceleration, without gravity
    has_ball=bool,
    charge=float,  # of the kicker, from 0 to 1
    kicked=float,  # the speed that was asked of a kick in this step
    is_penalized=bool,  # as the referee signals
)
"""What the sensors report for one step."""

_MEMORY = 64
TRAIL = record_type(count=int, time=(float, _MEMORY), pose=(float, (_MEMORY, 3)))
"""The latest odometry poses in a ring. All zeros is a robot at the origin at time zero."""


@kernel
def odometry_step(kinematics: Record, reading: Record) -> Pose:
    """Travel from the encoders and turn from the gyro, integrated at the step's midpoint."""
    forward, left = body_travel(kinematics, reading.ticks)
    turn = reading.turn_rate * reading.duration
    forward, left = rotate(forward, left, turn / 2)
    return forward, left, turn


@kernel
def extend_trail(trail: Record, step: Pose, duration: float) -> None:
    last, new = trail.count % _MEMORY, (trail.count + 1) % _MEMORY
    store_triple(trail.pose[new], compose(as_triple(trail.pose[last]), step))
    trail.time[new] = trail.time[last] + duration
    trail.count += 1


@kernel
def pose_before(trail: Record, age: float) -> Pose:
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
