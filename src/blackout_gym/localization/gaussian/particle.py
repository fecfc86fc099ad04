"""One hypothesis: a Gaussian over the pose and over what the files have got wrong."""

import math

import numpy as np

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import Pose, as_triple, clamp, mirror, store_triple
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.localization.belief import Region
from blackout_gym.robots.spec import Robot

STATES = 18
(
    X,
    Y,
    HEADING,
    PITCH,  # the camera's mounting errors
    ROLL,
    HEIGHT,
    SWAY_PITCH,  # the body's rocking
    SWAY_ROLL,
    LATENCY,
    FORWARD_SCALE,  # odometry's errors
    LEFT_SCALE,
    FORWARD_FROM_LEFT,
    LEFT_FROM_FORWARD,
    GYRO_SCALE,
    GYRO_BIAS,
    FOOT_BIAS,  # the angle by which vision puts the foot of a wall too low, for its shadow
    GROWTH_X,  # how far the goal lines and the touchlines are beyond where the file has them
    GROWTH_Y,
) = range(STATES)


class Particle(Record):
    log_weight: float = unit("1")  # from the frames alone
    # On a symmetric field a particle stands for its mirror image too. These are the prior
    # probabilities of the two, up to a common factor.
    plain: float = unit("1")
    mirrored: float = unit("1")
    follows_prior: bool  # these two are still worked out from the current prior
    was_trusted: bool  # not long ago; a run of bad frames must not lose it
    colour_odds: float = unit("1")  # the log odds for this side that the goals' colours have given
    hall_odds: float = unit("1")  # and those that the compass has
    share: float = unit("1")  # of the whole belief
    fit: float = unit("1")  # the log likelihood of the last frame
    mismatch: float = unit("1")  # with the last frame: 0 if every point fitted, 1 if none did
    full_mismatch: float = unit("1")  # the same, with no point forgiven
    surprise: float = unit("1")  # the squared Mahalanobis length of the last correction to the pose
    floor: Floats = array(2, "m²")  # the least variances of x and y that what it has seen allows
    mean: Floats = array(STATES, "mixed")
    covariance: Floats = array((STATES, STATES), "mixed")


_FOOT_PIXELS = 0.5
_ROCKING = math.radians(0.3)
_PLACING_ERROR = (0.01, 0.01)  # metres and radians, when a robot is put down on a told pose
_TURN_PER_RADIUS, _ROUGHEST_TURN = 0.4, 0.25
SUREST_SIDE = 12.0
_MIRRORED_STATES = (X, Y)


def sway_of(robot: Robot) -> float:
    """How far the camera tilts without the robot knowing: a walker's IMU misses some of it."""
    unfelt = robot.noise.imu_tilt_deg + 0.1 * robot.gait.sway_deg if robot.gait else 0.0
    return math.hypot(_ROCKING, math.radians(unfelt))


def usual_errors(robot: Robot) -> Floats:
    """Wheels and feet lose way on a carpet, and never gain any."""
    errors = np.zeros(STATES)
    errors[[FORWARD_SCALE, LEFT_SCALE]] = -robot.noise.rolling_loss
    return errors


def calibration_variances(robot: Robot) -> Floats:
    """What to expect of each error. The floors keep a too hopeful robot file harmless."""
    noise = robot.noise
    deviations = np.zeros(STATES)
    deviations[[PITCH, ROLL]] = math.radians(0.2 + noise.camera_angle_deg)
    deviations[HEIGHT] = 0.001 + noise.camera_position
    deviations[[SWAY_PITCH, SWAY_ROLL]] = sway_of(robot)
    deviations[LATENCY] = 0.04 + noise.camera_latency
    deviations[[FORWARD_SCALE, LEFT_SCALE]] = 0.035 + noise.rolling_loss / 2 + noise.wheel_scale
    deviations[[FORWARD_FROM_LEFT, LEFT_FROM_FORWARD]] = 0.01 + math.radians(noise.wheel_angle_deg)
    deviations[FOOT_BIAS] = _FOOT_PIXELS / robot.camera.fy
    deviations[GYRO_SCALE] = 0.003 + noise.gyro_scale
    deviations[GYRO_BIAS] = math.radians(0.02 + noise.gyro_bias_deg)
    return deviations**2


@inline
def pose_of(particle: Particle) -> Pose:
    return as_triple(particle.mean)


@inline
def follows_growth(particle: Particle, axis: int) -> float:
    """How far its x or y moves for each metre by which the field turns out to have grown."""
    growth = GROWTH_X + axis
    return particle.covariance[axis, growth] / (particle.covariance[growth, growth] + 1e-12)


@inline
def variance_from_growth(particle: Particle, axis: int) -> float:
    return follows_growth(particle, axis) * particle.covariance[axis, GROWTH_X + axis]


@kernel
def pose_variances(particle: Particle) -> Pose:
    """If the field's size were known. They tell how well it knows its place among what it sees."""
    covariance = particle.covariance
    x = covariance[X, X] - variance_from_growth(particle, X)
    y = covariance[Y, Y] - variance_from_growth(particle, Y)
    return max(x, 0.0), max(y, 0.0), covariance[HEADING, HEADING]


@kernel
def start_particle(
    particle: Particle, pose: Pose, spread: tuple[float, float], variances: Floats
) -> None:
    """``spread`` is the deviation of the position and of the heading."""
    particle.log_weight = particle.mirrored = particle.mismatch = particle.surprise = 0.0
    particle.plain = particle.share = 1.0
    particle.follows_prior, particle.was_trusted, particle.colour_odds = False, False, 0.0
    particle.hall_odds = 0.0
    particle.mean[:] = 0.0
    particle.covariance[:] = 0.0
    for state in range(STATES):
        particle.covariance[state, state] = variances[state]
    store_triple(particle.mean, pose)
    particle.covariance[HEADING, HEADING] = spread[1] ** 2
    particle.covariance[X, X] = particle.covariance[Y, Y] = spread[0] ** 2
    particle.floor[:] = spread[0] ** 2


@inline
def told_turn(region: Region, least: float) -> float:
    """A told heading's deviation. Who knows the place only roughly knows the heading no better."""
    radius = 0.0 if region.is_anywhere else region.radius
    return max(least, min(_TURN_PER_RADIUS * radius, _ROUGHEST_TURN))


@kernel
def cover_region(particle: Particle, region: Region, variances: Floats) -> None:
    """The one Gaussian with the moments of a region."""
    turn = told_turn(region, _PLACING_ERROR[1]) if region.has_heading else math.pi / math.sqrt(3.0)
    spread = (max(region.radius / 2, _PLACING_ERROR[0]), turn)
    start_particle(particle, (region.x, region.y, region.heading), spread, variances)


@kernel
def flip(particle: Particle) -> None:
    """Describe the same pair of poses by its other member."""
    store_triple(particle.mean, mirror(pose_of(particle)))
    for state in _MIRRORED_STATES:
        for other in range(STATES):
            particle.covariance[state, other] *= -1.0
            particle.covariance[other, state] *= -1.0
    particle.plain, particle.mirrored = particle.mirrored, particle.plain
    particle.colour_odds, particle.hall_odds = -particle.colour_odds, -particle.hall_odds


@inline
def side_odds(particle: Particle) -> float:
    """The log odds of its pose against the mirror."""
    return math.log((particle.plain + 1e-300) / (particle.mirrored + 1e-300))


@inline
def limit_side_odds(particle: Particle, most: float) -> None:
    set_side_odds(particle, clamp(side_odds(particle), -most, most))


@kernel
def set_side_odds(particle: Particle, odds: float) -> None:
    total, odds = particle.plain + particle.mirrored, clamp(odds, -SUREST_SIDE, SUREST_SIDE)
    particle.plain, particle.mirrored = (
        total / (1.0 + math.exp(-odds)),
        total / (1.0 + math.exp(odds)),
    )
