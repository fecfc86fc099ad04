"""Telling from the IMU and the referee whether the robot is on its feet."""

from blackout_gym.core.compiled import kernel
from blackout_gym.core.records import Record, unit
from blackout_gym.localization.belief import Situation
from blackout_gym.robots.odometry import Reading


class Posture(Record):
    sway: float = unit("rad")
    situation: int
    tilt: float = unit("rad")  # smoothed
    climb_rate: float = unit("m/s")
    has_descended: bool
    seconds: float = unit("s")
    calm: float = unit("s")
    quiet: float = unit("s")


_FALLEN_TILT, _UPRIGHT_TILT = 0.45, 0.08  # the second is beyond the gait's sway
_LIFTED_RATE = 0.2
_LEAK_SECONDS, _TILT_SECONDS = 0.5, 0.1
_CALM_SECONDS, _STEADIER_THAN_HANDS, _LONGEST_CARRY = 0.35, 0.7, 10.0
_UPRIGHT, _FALLEN = Situation.UPRIGHT.value, Situation.FALLEN.value
_CARRIED, _PENALIZED = Situation.CARRIED.value, Situation.PENALIZED.value


@kernel
def feel_posture(posture: Posture, reading: Reading) -> None:
    before, duration = posture.situation, reading.duration
    posture.climb_rate += duration * reading.lift
    if before != _CARRIED:  # the accelerometer's errors must not add up
        posture.climb_rate *= max(1.0 - duration / _LEAK_SECONDS, 0.0)
    posture.has_descended = before == _CARRIED and (
        posture.has_descended or posture.climb_rate < -_LIFTED_RATE
    )
    # An IMU may be far noisier than its file says, so a small tilt has to last.
    posture.tilt += (reading.tilt - posture.tilt) * min(duration / _TILT_SECONDS, 1.0)
    is_level = min(reading.tilt, posture.tilt) < _UPRIGHT_TILT + 1.5 * posture.sway
    is_down = posture.has_descended and posture.climb_rate > -_LIFTED_RATE
    posture.quiet = posture.quiet + duration if reading.tilt < _UPRIGHT_TILT / 2 else 0.0
    is_down |= min(posture.quiet, posture.seconds) > _STEADIER_THAN_HANDS
    is_down |= before != _CARRIED or posture.seconds > _LONGEST_CARRY
    posture.calm = posture.calm + duration if is_down and is_level else 0.0
    if reading.is_penalized:
        posture.situation = _PENALIZED
    elif reading.tilt > _FALLEN_TILT:
        posture.situation = _FALLEN
    elif before == _UPRIGHT and posture.climb_rate > _LIFTED_RATE:
        posture.situation, posture.calm = _CARRIED, 0.0
    elif before == _UPRIGHT and not is_level:
        posture.situation = _FALLEN
    elif before != _UPRIGHT and posture.calm > _CALM_SECONDS:
        posture.situation, posture.climb_rate = _UPRIGHT, 0.0
    posture.seconds = posture.seconds + duration if posture.situation == before else 0.0
