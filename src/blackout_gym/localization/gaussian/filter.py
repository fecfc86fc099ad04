"""The filter's loop: move, correct, doubt, search, tidy, estimate."""

import math
from typing import Any

import numpy as np

from blackout_gym.core.compiled import inline, separate
from blackout_gym.core.geometry import (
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
from blackout_gym.localization.compass.compass import compass_record
from blackout_gym.localization.field_map import map_record
from blackout_gym.localization.gaussian.estimate import estimate
from blackout_gym.localization.gaussian.field_size import growth_variances
from blackout_gym.localization.gaussian.lateness import look_back, note_view
from blackout_gym.localization.gaussian.looking import faces_away, look
from blackout_gym.localization.gaussian.matching import point_count
from blackout_gym.localization.gaussian.motion import move, movement_record, take_motion
from blackout_gym.localization.gaussian.particle import (
    GROWTH_X,
    GROWTH_Y,
    LATENCY,
    PITCH,
    STATES,
    calibration_variances,
    cover_region,
    usual_errors,
)
from blackout_gym.localization.gaussian.pool import tidy
from blackout_gym.localization.gaussian.pose_prior import age_prior
from blackout_gym.localization.gaussian.search import log_sum
from blackout_gym.localization.gaussian.sides import (
    follow_weighed_pose,
    reset_sides,
    use_compass,
    watch_for_kidnap,
)
from blackout_gym.localization.gaussian.signals import (
    LEAST_DOUBT,
    MOST_DOUBT,
    compare_balls,
    take_region,
    take_situation,
)
from blackout_gym.localization.gaussian.skid import reset_skid
from blackout_gym.localization.gaussian.state import FilterState, Tuning, TuningRecord
from blackout_gym.localization.locate import locator_record
from blackout_gym.localization.method import Method
from blackout_gym.vision.detections import Detections, record_of
from blackout_gym.vision.sightings import DetectionsRecord, gaze_of

_STILL_SPEED, _STILL_TURN_RATE = 0.003, 0.01
_NEW_VIEW_METRES, _NEW_VIEW_RADIANS = 0.03, 0.05
_BLIND_HAZARD = 0.003  # of being moved, in each second without a view
_WARY = 2.0  # of odometry, which may be worse than any that was measured
_LENS_ERROR, _WALKERS_LENS_ERROR = 0.001, 0.003  # radians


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
            usual=usual_errors(robot),
            reentries=reentry_poses(field),
            movement=movement_record(robot, _WARY * self.parameters.motion_noise),
            compass=compass_record(field),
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
    for index in range(PITCH, STATES):
        first.mean[index] = state.usual[index]
    first.mirrored = 1e-9 * state.field_map.has_twins
    take_region(state, told)
    state.frames_until_search = 0
    if told.has_heading and told.radius < 0.3:
        state.doubt, first.was_trusted = LEAST_DOUBT, True
    state.movement.velocity[:] = 0.0
    reset_skid(state.movement.skid)
    state.correction.match.phase = state.correction.lateness.count = 0
    state.movement.unrest = state.familiarity = state.gaze = 0.0
    state.trouble, state.seconds_untrusted, state.is_calibrated = 0.0, 0.0, False
    state.situation, state.misfit, state.frames_until_review = Situation.UPRIGHT.value, 0.0, 0
    reset_sides(state)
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
    age_prior(state.prior, step, state.movement.skidded)
    note_view(state.correction.lateness, step, head_turn, duration, detections)
    state.frames_until_search -= 1
    state.frames_until_review -= 1
    state.seconds_untrusted += duration
    swing = abs(step[2] + head_turn)
    state.familiarity *= math.exp(-distance / _NEW_VIEW_METRES - swing / _NEW_VIEW_RADIANS)
    is_frozen = detections.is_repeat and (not is_still or abs(head_turn) > 0.01)
    follow_weighed_pose(state, step)
    look_back(state.correction.lateness, pool.particles[0].mean[LATENCY])
    is_live = is_upright and not is_frozen
    sees = is_live and point_count(detections) > 0 and not faces_away(state, detections)
    if sees:
        look(state, detections)
    else:
        state.doubt = log_sum(state.doubt, math.log(_BLIND_HAZARD * duration + 1e-12))
    has_backdrop = is_live and detections.backdrop.count > 0
    if has_backdrop:
        watch_for_kidnap(state, detections, sees)
    tidy(pool, state.field_map.has_twins)
    if sees and has_backdrop and state.field_map.is_symmetric:
        use_compass(state, detections, duration)
    _report(state)


@inline
def _report(state: FilterState) -> None:
    trust = 1.0 / (1.0 + math.exp(state.doubt))
    estimate(
        state.pool, trust, (state.variances[GROWTH_X], state.variances[GROWTH_Y]), state.belief
    )
    if state.doubt > MOST_DOUBT + 1.0 and state.chance_unmoved > 0.0:  # it has not looked since
        belief, chance = state.belief, state.chance_unmoved * math.exp(-state.prior.travelled)
        belief.confidence, belief.confidence_up_to_mirror = chance * state.prior.side, chance
