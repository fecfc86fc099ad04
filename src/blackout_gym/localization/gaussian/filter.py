"""The filter's loop: move, correct, doubt, search, tidy, estimate."""

import math

import numpy as np

from blackout_gym.compiled import Floats, Record, inline, kernel, new_record, record_type
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Pose, clamp
from blackout_gym.localization.belief import (
    BELIEF,
    REGION,
    Belief,
    Motion,
    Prior,
    read_belief,
    region_record,
)
from blackout_gym.localization.gaussian.correction import CORRECTION
from blackout_gym.localization.gaussian.estimate import estimate
from blackout_gym.localization.gaussian.landmarks import MAP, map_record
from blackout_gym.localization.gaussian.matching import point_count
from blackout_gym.localization.gaussian.motion import MOVEMENT, move, take_motion
from blackout_gym.localization.gaussian.particle import (
    STATES,
    calibration_variances,
    cover_region,
)
from blackout_gym.localization.gaussian.pool import POOL, admit, candidate, tidy
from blackout_gym.localization.gaussian.search import loosen, search, weigh
from blackout_gym.randomness import STREAM, Source, seed_stream
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.detections import Detections, record_of

FILTER = record_type(
    field_map=MAP,
    variances=(float, STATES),
    anywhere=REGION,
    stream=STREAM,
    movement=MOVEMENT,
    has_searched=bool,
    familiarity=float,  # about how many frames have shown this same view
    doubt=float,  # the log odds that no particle is right
    frames_until_search=int,
    belief=BELIEF,
    correction=CORRECTION,
    pool=POOL,
)

_STILL_SPEED, _STILL_TURN_RATE = 0.003, 0.01
_NEW_VIEW_METRES, _NEW_VIEW_RADIANS = 0.03, 0.05
_INDEPENDENT_POINTS = 24.0  # a frame's points share errors, so more of them add less and less
_FEWEST_POINTS_TO_SEARCH = 8
_SLIP_MISMATCH, _SLIP_SURPRISE, _SLIP_CHANCE = 0.45, 12.0, 0.003
_USUAL_SURPRISE, _UNREST_RATE, _MOST_UNREST = 1.5, 0.05, 300.0
_LOST_MISMATCH, _DOUBT_RATE = 0.4, 3.0
_LEAST_DOUBT, _FIRST_DOUBT, _MOST_DOUBT = -7.0, -3.0, 4.0
_LOST_CHANCE = 0.001
_FRAMES_BETWEEN_SEARCHES = 15


class GaussianParticleFilter:
    """Gaussian particles that use walls, lines and goals, and calibrate the robot as it drives."""

    def __init__(self, field: Field, robot: Robot) -> None:
        self._field = field
        self.record = new_record(
            FILTER,
            field_map=map_record(field),
            variances=calibration_variances(robot),
            anywhere=region_record(Prior(), field),
        )
        self._belief = self.record["belief"]

    def reset(self, prior: Prior, seed: int) -> Belief:
        reset_filter(self.record, region_record(prior, self._field), seed)
        return read_belief(self._belief)

    def update(self, motion: Motion, detections: Detections) -> Belief:
        update_filter(self.record, motion.step, motion.duration, record_of(detections))
        return read_belief(self._belief)

    def particles(self) -> Floats:
        """Rows of (x, y, heading, weight), mirror images included."""
        pool = self.record["pool"]["particles"][: self.record["pool"]["count"]]
        poses, shares = pool["mean"][:, :3], pool["share"] / (pool["plain"] + pool["mirrored"])
        plain = np.column_stack([poses, shares * pool["plain"]])
        mirrored = np.column_stack([-poses[:, :2], poses[:, 2] + np.pi, shares * pool["mirrored"]])
        return np.vstack([plain, mirrored])


@kernel
def reset_filter(state: Record, told: Record, seed: int) -> None:
    seed_stream(state.stream, seed, Source.LOCALIZER)
    state.pool.told = told
    state.pool.count = 1
    cover_region(state.pool.particles[0], told, state.variances)
    state.has_searched = told.has_heading and told.radius < 0.3
    state.movement.velocity[:] = 0.0
    state.movement.unrest = state.familiarity = 0.0
    state.doubt = _LEAST_DOUBT if state.has_searched else _FIRST_DOUBT
    state.frames_until_search = 0
    _report(state)


@kernel
def update_filter(state: Record, step: Pose, duration: float, detections: Record) -> None:
    pool, distance = state.pool, math.hypot(step[0], step[1])
    is_still = distance < _STILL_SPEED * duration and abs(step[2]) < _STILL_TURN_RATE * duration
    if is_still:  # what the gyro says now is its bias
        step = (step[0], step[1], 0.0)
    take_motion(state.movement, step, duration)
    state.movement.gyro_seconds *= not is_still
    for particle in pool.particles[: pool.count]:
        move(particle, state.movement)
    state.familiarity *= math.exp(-distance / _NEW_VIEW_METRES - abs(step[2]) / _NEW_VIEW_RADIANS)
    points = point_count(detections)
    if not state.has_searched:
        pool.told.radius += distance
        pool.told.heading += step[2]
        if points >= _FEWEST_POINTS_TO_SEARCH:
            state.has_searched, pool.count = True, 0
            search(state, pool.told, detections, 0.0, _take_view(state, points))
    elif points > 0:
        _track(state, detections, points)
    tidy(pool, state.field_map.is_symmetric)
    _report(state)


@inline
def _take_view(state: Record, points: int) -> float:
    """What each point of this frame is worth. Staring at one view soon teaches nothing more."""
    state.familiarity += 1.0
    return _frame_weight(points) / state.familiarity**1.5


@inline
def _frame_weight(points: int) -> float:
    return 1.0 / (1.0 + points / _INDEPENDENT_POINTS)


@kernel
def _track(state: Record, detections: Record, points: int) -> None:
    pool, is_symmetric = state.pool, state.field_map.is_symmetric
    best, slipped = pool.particles[0], candidate(pool)
    if best.mismatch > _LOST_MISMATCH:
        state.familiarity = min(state.familiarity, 1.0)
    weight = _take_view(state, points)
    pool.particles[pool.count] = best
    for particle in pool.particles[: pool.count]:
        weigh(state, particle, detections, weight)
    if best.mismatch > _SLIP_MISMATCH or best.surprise > _SLIP_SURPRISE:
        loosen(slipped)
        slipped.log_weight += math.log(_SLIP_CHANCE)
        weigh(state, slipped, detections, weight)
        admit(pool, is_symmetric)
    _learn_unrest(state.movement, best.surprise)

    mismatch = 1.0
    for particle in pool.particles[: pool.count]:
        mismatch = min(mismatch, particle.mismatch)
    evidence = _DOUBT_RATE * (mismatch - _LOST_MISMATCH) * min(points / 20.0, 1.0)
    state.doubt = clamp(state.doubt + evidence, _LEAST_DOUBT, _MOST_DOUBT)
    state.frames_until_search -= 1
    if state.doubt > 0.0 and state.frames_until_search <= 0 and points >= _FEWEST_POINTS_TO_SEARCH:
        state.frames_until_search = _FRAMES_BETWEEN_SEARCHES
        search(state, state.anywhere, detections, math.log(_LOST_CHANCE) + state.doubt, weight)


@inline
def _learn_unrest(movement: Record, surprise: float) -> None:
    """Raise the odometry's noise while corrections are larger than it predicts."""
    change = math.exp(_UNREST_RATE * (min(surprise, 20.0) - _USUAL_SURPRISE))
    movement.unrest = clamp((1.0 + movement.unrest) * change - 1.0, 0.0, _MOST_UNREST)


@inline
def _report(state: Record) -> None:
    estimate(state.pool, 1.0 / (1.0 + math.exp(state.doubt)), state.belief)
