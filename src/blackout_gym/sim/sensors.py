"""Wheel encoders and the gyro."""

import math

import numpy as np

from blackout_gym.compiled import Record, kernel, record_type
from blackout_gym.geometry import as_triple, dot
from blackout_gym.randomness import STREAM, Source, normal, seed_stream, wander
from blackout_gym.robots.odometry import READING
from blackout_gym.robots.spec import MAX_WHEELS
from blackout_gym.sim.timing import STEP, SUBSTEP

SENSORS = record_type(
    counted=(np.int64, MAX_WHEELS),
    turned=float,
    gyro_scale=float,
    gyro_bias=float,
    stream=STREAM,
    reading=READING,
)

_BIAS_DRIFT_SECONDS = 600.0


@kernel
def reset_sensors(sensors: Record, noise: Record, seed: int) -> None:
    seed_stream(sensors.stream, seed, Source.GYRO)
    sensors.gyro_scale = 1.0 + normal(sensors.stream, noise.gyro_scale)
    sensors.gyro_bias = normal(sensors.stream, noise.gyro_bias)
    sensors.counted[:] = 0
    sensors.turned = 0.0


@kernel
def feel_turn(sensors: Record, body: Record) -> None:
    """The gyro measures about the body's own vertical axis, once a substep."""
    up = as_triple(body.placement.rotation[:, 2])
    sensors.turned += SUBSTEP * dot(as_triple(body.spin), up)


@kernel
def read_sensors(sensors: Record, drive: Record, noise: Record) -> None:
    """Fill in ``reading`` for the step that has just ended."""
    reading = sensors.reading
    reading.duration = STEP
    for wheel in range(drive.kinematics.wheel_count):
        count = math.floor(drive.wheels[wheel].angle / drive.kinematics.radians_per_tick + 0.5)
        reading.ticks[wheel] = count - sensors.counted[wheel]
        sensors.counted[wheel] = count
    stream = sensors.stream
    sensors.gyro_bias = wander(
        stream, sensors.gyro_bias, noise.gyro_bias, STEP / _BIAS_DRIFT_SECONDS
    )
    error = sensors.gyro_bias + normal(stream, noise.gyro_noise / math.sqrt(STEP))
    reading.turn_rate = sensors.gyro_scale * sensors.turned / STEP + error
    sensors.turned = 0.0
