"""Moving a particle by odometry, corrected by the errors that the particle believes it has."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import Pose, as_triple, rotate, store_triple, wrap_angle
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.localization.gaussian.particle import (
    FORWARD_FROM_LEFT,
    FORWARD_SCALE,
    GYRO_BIAS,
    GYRO_SCALE,
    HEADING,
    LEFT_FROM_FORWARD,
    LEFT_SCALE,
    PITCH,
    STATES,
    SWAY_PITCH,
    SWAY_ROLL,
    Particle,
    X,
    Y,
    sway_of,
)
from blackout_gym.localization.gaussian.skid import Skid, feel_skid
from blackout_gym.robots.spec import Robot


class Movement(Record):
    """One frame's odometry, with the noise that all particles share."""

    sway: float = unit("rad")
    extra_noise: float = unit("1")  # as a share of the usual variance
    step_slip: float = unit("m/√s")  # a walker's, in metres per root second
    turn_slip: float = unit("rad/√m")
    step: Floats = array(3, "m, m, rad")
    gyro_seconds: float = unit("s")
    velocity: Floats = array(3, "m/s, m/s, rad/s")
    position_variance: float = unit("m²")
    heading_variance: float = unit("rad²")
    scale_variance: float = unit("1")
    skid: Skid
    skidded: float = unit("m")  # of this step
    sway_kept: float = unit("1")
    unrest: float = unit("1")  # how much more noise than usual the odometry has shown lately


_DRIFT_PER_ROOT_METRE, _DRIFT_PER_ROOT_RADIAN = 0.016, 0.003
_HEADING_DRIFT_PER_ROOT_METRE, _HEADING_DRIFT_PER_ROOT_RADIAN = 0.006, 0.0045
_SLIP_SECONDS = 0.024  # a change of speed slips by this much of it
_WALKING_NOISE = 2.2
_WALKERS_TURN_SLIP = 0.05  # feet slip round, and a trunk twists on them
_USUAL_DISAGREEMENT, _FAULT_NOISE = 0.15, 4.0
_SKID_LOSS, _ODD_SCALE, _SCALE_RETURN = 0.6, 0.2, 0.3
_HARD_START = 0.1  # metres for which sound wheels may seem to skid
_TIMING_SECONDS = 0.002
_SWAY_METRES, _SWAY_RADIANS, _SWAY_SPEED_CHANGE, _SWAY_SECONDS = 0.03, 0.2, 0.1, 0.25
_SCALE_DRIFT_PER_ROOT_METRE = 0.002
_SCALE_FAULT = 0.02
_PITCH_DRIFT_PER_ROOT_SECOND = 5e-4
_BIAS_DRIFT_PER_ROOT_SECOND = 4e-5


def movement_record(robot: Robot, noise: float = 1.0) -> Movement:
    slip = (
        (0.002 + robot.noise.step_slip) / math.sqrt(robot.gait.step_seconds) if robot.gait else 0.0
    )
    return Movement(
        sway=sway_of(robot),
        step_slip=slip,
        turn_slip=_WALKERS_TURN_SLIP if robot.gait else _HEADING_DRIFT_PER_ROOT_METRE,
        extra_noise=noise - 1.0,
    )


@kernel
def take_motion(movement: Movement, step: Pose, duration: float, slip: float) -> None:
    rate = 1.0 / duration if duration > 0.0 else 0.0
    velocity, before = (step[0] * rate, step[1] * rate, step[2] * rate), movement.velocity
    speed_change = math.hypot(velocity[0] - before[0], velocity[1] - before[1])
    distance, turn = math.hypot(step[0], step[1]), abs(step[2])
    factor = (1.0 + movement.unrest) * (1.0 + movement.extra_noise)
    movement.position_variance = factor * (
        _DRIFT_PER_ROOT_METRE**2 * distance
        + _DRIFT_PER_ROOT_RADIAN**2 * turn
        + (_SLIP_SECONDS * speed_change) ** 2
        + (_WALKING_NOISE * movement.step_slip) ** 2 * (duration if distance + turn > 0.0 else 0.0)
    )
    # Wheels always disagree a little. More than that is a fault, whose errors add up and up.
    usual = _USUAL_DISAGREEMENT * (distance + 0.1 * turn + duration * speed_change)
    movement.position_variance += (_FAULT_NOISE * max(slip - usual, 0.0)) ** 2
    effort = distance + 0.1 * turn + duration * (5.0 * speed_change + abs(velocity[2] - before[2]))
    movement.skidded = distance * feel_skid(movement.skid, slip, effort, distance, duration)
    lasting = max(movement.skid.distance - _HARD_START, 0.0)
    movement.position_variance += 2.0 * _SKID_LOSS**2 * lasting * movement.skidded
    movement.heading_variance = factor * (
        movement.turn_slip**2 * distance
        + _HEADING_DRIFT_PER_ROOT_RADIAN**2 * turn
        + (_TIMING_SECONDS * (velocity[2] - before[2])) ** 2
    )
    movement.scale_variance = factor * _SCALE_DRIFT_PER_ROOT_METRE**2 * distance
    movement.scale_variance += _SCALE_FAULT * max(slip - usual, 0.0)
    jolt = distance / _SWAY_METRES + turn / _SWAY_RADIANS + speed_change / _SWAY_SPEED_CHANGE
    movement.sway_kept = math.exp(-jolt - duration / _SWAY_SECONDS)
    movement.gyro_seconds = duration
    store_triple(movement.step, step)
    store_triple(movement.velocity, velocity)


@separate
def move(particle: Particle, movement: Movement) -> None:
    mean, covariance = particle.mean, particle.covariance
    forward, left, turn = as_triple(movement.step)
    cos, sin = math.cos(mean[HEADING]), math.sin(mean[HEADING])
    ahead = forward * (1.0 + mean[FORWARD_SCALE]) + left * mean[FORWARD_FROM_LEFT]
    aside = left * (1.0 + mean[LEFT_SCALE]) + forward * mean[LEFT_FROM_FORWARD]
    dx, dy = rotate(ahead, aside, mean[HEADING])
    mean[X] += dx
    mean[Y] += dy
    turned = turn * (1.0 + mean[GYRO_SCALE]) - mean[GYRO_BIAS] * movement.gyro_seconds
    mean[HEADING] = wrap_angle(mean[HEADING] + turned)
    mean[SWAY_PITCH] *= movement.sway_kept
    mean[SWAY_ROLL] *= movement.sway_kept

    # F P F', as the same row operations on the covariance and then on its transpose.
    _apply_jacobian(covariance, movement, (cos, sin), (dx, dy))
    _apply_jacobian(covariance.T, movement, (cos, sin), (dx, dy))
    covariance[X, X] += movement.position_variance
    covariance[Y, Y] += movement.position_variance
    covariance[HEADING, HEADING] += movement.heading_variance
    particle.floor[X] += movement.position_variance
    particle.floor[Y] += movement.position_variance
    covariance[PITCH, PITCH] += _PITCH_DRIFT_PER_ROOT_SECOND**2 * movement.gyro_seconds
    for state in (SWAY_PITCH, SWAY_ROLL):
        covariance[state, state] += movement.sway**2 * (1.0 - movement.sway_kept**2)
    for state in (FORWARD_SCALE, LEFT_SCALE):
        # A scale that only a skid explains may be over at any moment.
        odd = max(abs(mean[state]) - _ODD_SCALE, 0.0) * math.hypot(forward, left)
        covariance[state, state] += movement.scale_variance + _SCALE_RETURN * odd
    covariance[GYRO_BIAS, GYRO_BIAS] += _BIAS_DRIFT_PER_ROOT_SECOND**2 * movement.gyro_seconds


@inline
def _apply_jacobian(
    matrix: Floats, movement: Movement, facing: tuple[float, float], travel: tuple[float, float]
) -> None:
    (cos, sin), (forward, left, turn) = facing, as_triple(movement.step)
    for at in range(STATES):
        ahead = forward * matrix[FORWARD_SCALE, at] + left * matrix[FORWARD_FROM_LEFT, at]
        aside = left * matrix[LEFT_SCALE, at] + forward * matrix[LEFT_FROM_FORWARD, at]
        matrix[X, at] += cos * ahead - sin * aside - travel[1] * matrix[HEADING, at]
        matrix[Y, at] += sin * ahead + cos * aside + travel[0] * matrix[HEADING, at]
        matrix[HEADING, at] += (
            turn * matrix[GYRO_SCALE, at] - movement.gyro_seconds * matrix[GYRO_BIAS, at]
        )
        matrix[SWAY_PITCH, at] *= movement.sway_kept
        matrix[SWAY_ROLL, at] *= movement.sway_kept
