"""Wheel encoders, the IMU and the ball sensor."""

import math

from blackout_gym.core.compiled import kernel
from blackout_gym.core.geometry import clamp
from blackout_gym.core.randomness import Source, Stream, normal, seed_stream, wander
from blackout_gym.core.records import Floats, Ints, Record, array, unit
from blackout_gym.robots.noise import NoiseRecord
from blackout_gym.robots.odometry import Reading
from blackout_gym.robots.spec import MAX_WHEELS
from blackout_gym.sim.drive import RigidBody
from blackout_gym.sim.timing import STEP, SUBSTEP


class Sensors(Record):
    counted: Ints = array(MAX_WHEELS)
    wheel_errors: Floats = array(MAX_WHEELS, "1")
    turned: float = unit("rad")
    tumbled: float = unit(
        "rad²/s"
    )  # the sum of squared rates about level axes, while far from upright
    climb_rate: float = unit("m/s")
    lean_errors: Floats = array(2, "rad")
    gyro_scale: float = unit("1")
    gyro_bias: float = unit("rad/s")
    stream: Stream
    reading: Reading


_BIAS_DRIFT_SECONDS = 600.0
_UPRIGHT = math.cos(math.radians(20))


@kernel
def reset_sensors(sensors: Sensors, noise: NoiseRecord, seed: int) -> None:
    seed_stream(sensors.stream, seed, Source.GYRO)
    sensors.gyro_scale = 1.0 + normal(sensors.stream, noise.gyro_scale)
    sensors.gyro_bias = normal(sensors.stream, noise.gyro_bias)
    sensors.counted[:] = 0
    sensors.wheel_errors[:] = 0.0
    for axis in range(2):
        sensors.lean_errors[axis] = normal(sensors.stream, noise.imu_tilt)
    sensors.reading.is_penalized = sensors.reading.lacks_frame = False
    sensors.turned = sensors.tumbled = sensors.climb_rate = 0.0


@kernel
def feel_motion(sensors: Sensors, body: RigidBody) -> None:
    """Once a substep."""
    sensors.turned += SUBSTEP * body.spin[2]
    if body.placement.rotation[2, 2] < _UPRIGHT:
        sensors.tumbled += SUBSTEP * (body.spin[0] ** 2 + body.spin[1] ** 2)


@kernel
def read_imu(sensors: Sensors, body: RigidBody, noise: NoiseRecord) -> None:
    stream, reading = sensors.stream, sensors.reading
    elapsed = STEP / _BIAS_DRIFT_SECONDS
    sensors.gyro_bias = wander(stream, sensors.gyro_bias, noise.gyro_bias, elapsed)
    variance = noise.gyro_noise**2 * STEP + noise.gyro_tumble**2 * sensors.tumbled
    turned = sensors.gyro_scale * sensors.turned + normal(stream, math.sqrt(variance))
    reading.turn_rate = turned / STEP + sensors.gyro_bias
    tilt = math.acos(clamp(body.placement.rotation[2, 2], -1.0, 1.0))
    reading.tilt = abs(tilt + normal(stream, noise.imu_tilt))
    reading.lift = (body.velocity[2] - sensors.climb_rate) / STEP + normal(stream, noise.imu_lift)
    sensors.turned, sensors.tumbled, sensors.climb_rate = 0.0, 0.0, body.velocity[2]
