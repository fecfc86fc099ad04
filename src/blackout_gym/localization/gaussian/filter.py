"""The filter's loop: move, correct, doubt, search, tidy, estimate."""

import math
from typing import Any

import numpy as np

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import (
    Point,
    clamp,
    distance_to_box,
    from_local,
    transform,
    wrap_angle,
)
from blackout_gym.core.randomness import Source, seed_stream
from blackout_gym.core.records import Floats
from blackout_gym.fields.layout import reentry_poses
from blackout_gym.localization.belief import (
    Belief,
    FrameMotion,
    Motion,
    Prior,
    Region,
    Situation,
    read_belief,
    region_record,
)
from blackout_gym.localization.field_map import map_record
from blackout_gym.localization.gaussian.estimate import estimate
from blackout_gym.localization.gaussian.field_size import growth_variances
from blackout_gym.localization.gaussian.lateness import look_back, note_view
from blackout_gym.localization.gaussian.matching import point_count
from blackout_gym.localization.gaussian.motion import Movement, move, movement_record, take_motion
from blackout_gym.localization.gaussian.particle import (
    GROWTH_X,
    GROWTH_Y,
    LATENCY,
    calibration_variances,
    cover_region,
    pose_of,
)
from blackout_gym.localization.gaussian.pool import MAX_PARTICLES, share_out, tidy
from blackout_gym.localization.gaussian.pose_prior import age_prior
from blackout_gym.localization.gaussian.search import MOST_NEWBORN, log_sum, loosen, search, weigh
from blackout_gym.localization.gaussian.signals import (
    LEAST_DOUBT,
    MOST_DOUBT,
    compare_balls,
    remember_trusted_pose,
    take_region,
    take_situation,
)
from blackout_gym.localization.gaussian.state import FilterState, Tuning, TuningRecord
from blackout_gym.localization.locate import locator_record
from blackout_gym.localization.method import Method
from blackout_gym.vision.detections import Detections, record_of
from blackout_gym.vision.sightings import ALL_ROUND, COLUMNS, DetectionsRecord, gaze_of

_STILL_SPEED, _STILL_TURN_RATE = 0.003, 0.01
_NEW_VIEW_METRES, _NEW_VIEW_RADIANS = 0.03, 0.05
_POINT_BUDGET, _FEWEST_POINTS_EACH = 220, 14  # many particles each get a share of the points
_FEWEST_POINTS_TO_SEARCH = 6
_SLIP_MISMATCH, _SLIP_SURPRISE, _SLIP_CHANCE = 0.3, 12.0, 0.003
_WORST_FRAME = 2.5  # nats; any one frame may be a bad one
_USUAL_SURPRISE, _UNREST_RATE, _MOST_UNREST = 1.5, 0.05, 300.0
_UNPROVEN_MISMATCH = 0.2  # a new particle was chosen for its fit, so it has to fit better
_STALENESS = 0.7  # a view that was seen before confirms less
_BLIND_HAZARD = 0.003  # of being moved, in each second without a view
_LOWEST_ROWS, _PLAIN_POINTS = 0.7, 15.0
_SEARCH_ODDS, _UNLISTED = 0.45, 0.2
_FRAMES_BETWEEN_SEARCHES = 4
_ALL_ROUND_SAY = 3.0
_LENS_ERROR, _WALKERS_LENS_ERROR = 0.001, 0.003  # radians
_FEWEST_LINE_POINTS, _MORE_THAN_LITTER = 5, 18


class GaussianParticleFilter(Method):
    """Gaussian particles that use all edges and goals, and calibrate the robot as it moves."""

    Parameters = Tuning

    @property
    def kernels(self) -> list[Any]:
        return [reset_filter, update_filter, take_region]

    def assemble(self) -> None:
        field, robot, floor = self.field, self.robot, self.field.floor_bounds
        self.record = FilterState(
            tuning=TuningRecord(**self.parameters.model_dump()),
            field_map=map_record(field),
            variances=calibration_variances(robot),
            reentries=reentry_poses(field),
            movement=movement_record(robot, self.parameters.motion_noise),
            locator=locator_record(field),
        )
        self.record.variances[GROWTH_X:] = growth_variances(field)
        self.record.prior.floor_area = (floor.x_max - floor.x_min) * 2 * floor.y_max
        self.record.correction.match.lens_error = _WALKERS_LENS_ERROR if robot.gait else _LENS_ERROR
        self._belief = self.record.belief

    def reset(self, prior: Prior, seed: int) -> Belief:
        reset_filter(self.record, region_record(prior, self.field), seed)
        return read_belief(self._belief)

    def update(self, motion: Motion, detections: Detections) -> Belief:
        if motion.told:
            take_region(self.record, region_record(motion.told, self.field))
        if motion.ball_report:
            compare_balls(self.record, *motion.ball_report)
        sensed = motion.duration, motion.slip, int(motion.situation)
        update_filter(self.record, (motion.step, sensed), record_of(detections))
        return read_belief(self._belief)

    def particles(self) -> Floats:
        """Rows of (x, y, heading, weight), mirror images included."""
        pool = self.record.pool.particles[: self.record.pool.count]
        poses, shares = pool["mean"][:, :3], pool["share"] / (pool["plain"] + pool["mirrored"])
        plain = np.column_stack([poses, shares * pool["plain"]])
        mirrored = np.column_stack([-poses[:, :2], poses[:, 2] + np.pi, shares * pool["mirrored"]])
        return np.vstack([plain, mirrored])


@separate
def reset_filter(state: FilterState, told: Region, seed: int) -> None:
    seed_stream(state.stream, seed, Source.LOCALIZER)
    state.pool.count = 1
    first = state.pool.particles[0]
    cover_region(first, told, state.variances)
    first.mirrored = 1e-9 * state.field_map.has_twins
    take_region(state, told)
    state.frames_until_search = 0
    if told.has_heading and told.radius < 0.3:
        state.doubt = LEAST_DOUBT
    state.movement.velocity[:] = 0.0
    state.correction.match.phase = state.correction.lateness.count = 0
    state.movement.unrest = state.familiarity = state.gaze = 0.0
    state.situation = Situation.UPRIGHT.value
    _report(state)


@separate
def update_filter(state: FilterState, motion: FrameMotion, detections: DetectionsRecord) -> None:
    (step, (duration, slip, situation)), pool = motion, state.pool
    if situation != state.situation:
        take_situation(state, situation)
    is_upright = situation == Situation.UPRIGHT.value
    if not is_upright:
        step, slip = (0.0, 0.0, step[2]), 0.0
    distance, head_turn = math.hypot(step[0], step[1]), wrap_angle(gaze_of(detections) - state.gaze)
    state.gaze = gaze_of(detections)
    is_still = distance < _STILL_SPEED * duration and abs(step[2]) < _STILL_TURN_RATE * duration
    if is_still:  # what the gyro says now is its bias
        step = (step[0], step[1], 0.0)
    take_motion(state.movement, step, duration, slip)
    state.movement.gyro_seconds *= not is_still
    for particle in pool.particles[: pool.count]:
        move(particle, state.movement)
    age_prior(state.prior, step)
    note_view(state.correction.lateness, step, head_turn, duration, detections)
    state.frames_until_search -= 1
    swing = abs(step[2] + head_turn)
    state.familiarity *= math.exp(-distance / _NEW_VIEW_METRES - swing / _NEW_VIEW_RADIANS)
    is_frozen = detections.is_repeat and (not is_still or abs(head_turn) > 0.01)
    if (
        is_upright
        and point_count(detections) > 0
        and not (is_frozen or _faces_away(state, detections))
    ):
        _look(state, detections)
    else:
        state.doubt = log_sum(state.doubt, math.log(_BLIND_HAZARD * duration + 1e-12))
    tidy(pool, state.field_map.has_twins)
    _report(state)


@kernel
def _nearest_in_view(state: FilterState, detections: DetectionsRecord) -> Point:
    """The place on the field at the bottom of the view, by the best particle."""
    camera, below = detections.camera, detections.half_view[1]
    x, y, z = transform(detections.rotation, (1.0, 0.0, -_LOWEST_ROWS * below))
    reach = camera[2] / max(-z, 1e-3)
    return from_local(
        pose_of(state.pool.particles[0]), (camera[0] + reach * x, camera[1] + reach * y)
    )


@inline
def _faces_away(state: FilterState, detections: DetectionsRecord) -> bool:
    """Whether a trusted pose has no floor in view. What looks like carpet then is in the hall."""
    # With most columns agreeing on an edge, the carpet is real, and the pose may not be.
    is_plain = detections.boundary_count + detections.line_count >= _PLAIN_POINTS
    if state.doubt >= 0.0 or is_plain:
        return False
    return distance_to_box(_nearest_in_view(state, detections), state.field_map.walls) > 0.0


@kernel
def _look(state: FilterState, detections: DetectionsRecord) -> None:
    points = point_count(detections)
    look_back(state.correction.lateness, state.pool.particles[0].mean[LATENCY])
    if state.pool.particles[0].mismatch > state.tuning.lost_mismatch:
        state.familiarity = min(state.familiarity, 1.0)
    state.familiarity += 1.0
    if _looks_off_the_field(state, detections):
        _ration(state, points, state.pool.count)
        if state.doubt <= MOST_DOUBT + 1.0:
            _track(state, detections, points)
        else:
            weigh(state, state.pool.particles[0], detections, False)
        return
    # A frame serves to search or to track, which bounds what an update can cost. Nothing can
    # block or fool a view all round, so there one frame that fits nothing starts a search at once.
    if not _is_search_due(state, points) and state.doubt <= MOST_DOUBT + 1.0:
        _ration(state, points, state.pool.count)
        _track(state, detections, points)
        remember_trusted_pose(state)
        if detections.half_view[0] != ALL_ROUND:
            return
    if _is_search_due(state, points):
        state.frames_until_search, state.familiarity = _FRAMES_BETWEEN_SEARCHES, 1.0
        _ration(state, points, MOST_NEWBORN)
        search(state, detections)


@inline
def _looks_off_the_field(state: FilterState, detections: DetectionsRecord) -> bool:
    """A carpet's edge, and the cables on it, may cast doubt on a pose but not replace it."""
    if state.field_map.has_walls or state.prior.radius == math.inf:
        return False
    if detections.line_count < _FEWEST_LINE_POINTS and detections.post_count == 0:
        return True
    is_outside = distance_to_box(_nearest_in_view(state, detections), state.field_map.lines) > 0.0
    is_level = detections.half_view[0] != ALL_ROUND
    return is_outside and is_level and detections.line_count < _MORE_THAN_LITTER


@inline
def _is_search_due(state: FilterState, points: int) -> bool:
    is_due = state.doubt > math.log(_SEARCH_ODDS) and state.frames_until_search <= 0
    return is_due and points >= _FEWEST_POINTS_TO_SEARCH


@inline
def _ration(state: FilterState, points: int, particles: int) -> None:
    """Set what each point is worth. Staring at one view soon teaches nothing more."""
    match = state.correction.match
    match.stride = max(points // max(_POINT_BUDGET // particles, _FEWEST_POINTS_EACH), 1)
    match.phase = (match.phase + 1) % match.stride
    worth = 1.0 / (1.0 + points / match.stride / state.tuning.independent_points)
    state.correction.weight = worth / state.familiarity**1.5


@kernel
def _track(state: FilterState, detections: DetectionsRecord, points: int) -> None:
    pool = state.pool
    best, slipped = pool.particles[0], pool.particles[pool.count]
    pool.particles[pool.count] = best
    trust_rate = state.tuning.trust_rate / state.familiarity**_STALENESS
    most_say = _ALL_ROUND_SAY if detections.half_view[0] == ALL_ROUND else 1.0
    likelihood, say = 0.0, min(points / COLUMNS, most_say)
    for particle in pool.particles[: pool.count]:
        weigh(state, particle, detections, False)
        usual = _UNPROVEN_MISMATCH if particle.follows_prior else state.tuning.lost_mismatch
        excess = say * (particle.mismatch - usual)
        likelihood += particle.share * math.exp(
            -excess * (state.tuning.doubt_rate if excess > 0 else trust_rate)
        )
    # A view that fits many particles fits poses that have none, too.
    least = max(math.log(_UNLISTED * (1.0 - best.share) + 1e-9), LEAST_DOUBT)
    state.doubt = clamp(state.doubt - math.log(likelihood), min(least, state.doubt), MOST_DOUBT)
    has_slipped = best.mismatch > _SLIP_MISMATCH or best.surprise > _SLIP_SURPRISE
    if has_slipped and pool.count < MAX_PARTICLES:
        loosen(slipped)
        slipped.log_weight += math.log(_SLIP_CHANCE)
        weigh(state, slipped, detections, False)
        pool.count += slipped.mismatch < max(_SLIP_MISMATCH, best.mismatch - 0.1)
    _learn_unrest(state.movement, best.surprise)
    top = -math.inf
    for particle in pool.particles[: pool.count]:
        top = max(top, particle.fit)
    for particle in pool.particles[: pool.count]:
        particle.log_weight += max(particle.fit - top, -_WORST_FRAME)
    share_out(pool)


@inline
def _learn_unrest(movement: Movement, surprise: float) -> None:
    """Raise the odometry's noise while corrections are larger than it predicts."""
    change = math.exp(_UNREST_RATE * (min(surprise, 20.0) - _USUAL_SURPRISE))
    movement.unrest = clamp((1.0 + movement.unrest) * change - 1.0, 0.0, _MOST_UNREST)


@inline
def _report(state: FilterState) -> None:
    trust = 1.0 / (1.0 + math.exp(state.doubt))
    estimate(
        state.pool, trust, (state.variances[GROWTH_X], state.variances[GROWTH_Y]), state.belief
    )
