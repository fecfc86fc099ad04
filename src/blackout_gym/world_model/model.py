"""All that a robot knows, brought up to date once a frame."""

import math

import numpy as np

from blackout_gym.core.compiled import inline, on_demand, separate
from blackout_gym.core.geometry import (
    Point,
    Pose,
    as_triple,
    clamp,
    compose,
    distance_to_segment,
    from_local,
    relative,
    rotate,
    store_triple,
    to_local,
    wrap_angle,
)
from blackout_gym.core.records import Floats, Record, Records, array, unit
from blackout_gym.fields.spec import Field
from blackout_gym.localization.belief import BeliefRecord, FrameMotion
from blackout_gym.robots.odometry import Reading, Trail, add_to_trail, extend_trail, pose_before
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.sightings import DetectionsRecord, gaze_of, lean_of
from blackout_gym.world_model.ball import BallTrack, miss_ball, predict_ball, see_ball, start_ball
from blackout_gym.world_model.coverage import LONG_AGO, Coverage, cover, reset_coverage
from blackout_gym.world_model.posture import Posture, feel_posture
from blackout_gym.world_model.robots import (
    BELIEVED,
    MAX_TRACKS,
    RobotTrack,
    miss_robots,
    predict_robots,
    see_robot,
)
from blackout_gym.world_model.view import CameraView, fix_of, would_see


class WorldModel(Record):
    # From the files.
    latency: float = unit("s")
    robot_radius: float = unit("m")
    ball_radius: float = unit("m")
    ball_seat: float = unit("m")  # how far ahead of the centre a dribbled ball is
    walls: Floats = array(4, "m")
    goal_x: float = unit("m")
    goal_half_width: float = unit("m")
    has_head: bool
    # A frame is older than the odometry that arrives with it. These keep the two in step.
    later_by: float = unit("s")  # this frame's latency less the last one's, if each has its own
    at_frame: Floats = array(3, "m, m, rad")
    between_frames: Floats = array(3, "m, m, rad")
    since_frame: Floats = array(3, "m, m, rad")
    as_filed: Floats = array(3, "m, m, rad")  # the frame's pose, if the file's latency is right
    now: Floats = array(3, "m, m, rad")  # in the odometry's frame, as is all that is remembered
    velocity: Floats = array(3, "m/s, m/s, rad/s")
    posture: Posture
    had_ball: bool
    home: Floats = array(2, "m")  # a point in the half that it started in
    belief: BeliefRecord  # for now
    view: CameraView
    coverage: Coverage
    ball: BallTrack
    robots: Records[RobotTrack] = array(MAX_TRACKS)
    trail: Trail
    head_trail: Trail  # of the camera's pitch, roll and gaze, as the frames came with them


_UNKNOWN_TILT, _KNOWN_TILT = 0.009, 0.003
_SURE_BALL_RANGE = 3.0
_SPEED_AFTER_SLIDING = 0.75


def world_model_record(field: Field, robot: Robot) -> WorldModel:
    camera, radius = robot.camera, field.ball_diameter / 2
    model = WorldModel(
        latency=camera.latency,
        robot_radius=robot.body.radius,
        ball_radius=radius,
        ball_seat=(robot.kicker.face_distance if robot.kicker else robot.body.radius) + radius,
        walls=field.floor_bounds,
        has_head=robot.head is not None,
        goal_x=field.length / 2,
        goal_half_width=field.goal.width / 2,
    )
    model.view.half_view = camera.half_view_tangents[0]
    model.posture.sway = math.radians(robot.gait.sway_deg) if robot.gait else 0.0
    return model


@separate
def reset_model(model: WorldModel) -> None:
    model.trail.count, model.trail.time[0], model.had_ball = 0, 0.0, False
    for pose in (model.trail.pose[0], model.at_frame[:], model.as_filed[:], model.view.pose[:]):
        pose[:] = 0.0
    model.home[:] = 0.0
    model.head_trail.count, model.head_trail.time[0] = 0, 0.0
    model.posture.quiet = model.posture.seconds = model.posture.tilt = 0.0
    model.posture.situation, model.posture.climb_rate, model.posture.calm = 0, 0.0, 0.0
    start_ball(model.ball, (0.0, 0.0), (0.0, 0.0), (1.0, 0.0))
    model.ball.confidence = model.view.view_direction = 0.0
    reset_coverage(model.coverage)
    model.ball.unseen = LONG_AGO
    for track in model.robots:
        track.x = track.y = track.variance = track.evidence = 0.0


@separate
def follow_odometry(model: WorldModel, travel: Pose, reading: Reading) -> FrameMotion:
    """Take the travel since the last step."""
    duration = reading.duration
    feel_posture(model.posture, reading)
    extend_trail(model.trail, travel, duration)
    at_frame = pose_before(model.trail, model.latency)
    store_triple(model.between_frames, relative(as_triple(model.at_frame), at_frame))
    store_triple(model.since_frame, relative(at_frame, pose_before(model.trail, 0.0)))
    store_triple(model.at_frame, at_frame)
    for axis in range(3):
        model.velocity[axis] = travel[axis] / max(duration, 1e-9)
    sensed = _seconds_between_frames(model, reading), reading.slip, model.posture.situation
    return as_triple(model.between_frames), sensed


@inline
def _seconds_between_frames(model: WorldModel, reading: Reading) -> float:
    return reading.duration - model.later_by


@inline
def _age_of_frame(model: WorldModel) -> float:
    return max(model.latency + model.belief.extra_latency, 0.0)


@inline
def _calibrated(model: WorldModel, step: Floats) -> Pose:
    scales = model.belief.odometry_scale
    return step[0] * scales[0], step[1] * scales[1], step[2]


@separate
def update_model(model: WorldModel, detections: DetectionsRecord, reading: Reading) -> None:
    """``belief`` comes in as the localizer's, for the time of the frame."""
    belief, view, seconds = model.belief, model.view, _seconds_between_frames(model, reading)
    step, since = _calibrated(model, model.between_frames), _calibrated(model, model.since_frame)
    taken_at = pose_before(model.trail, _age_of_frame(model))
    earlier = relative(as_triple(model.at_frame), taken_at)
    seen_from, as_filed = (
        compose(as_triple(belief.pose), earlier),
        compose(as_triple(model.as_filed), step),
    )
    store_triple(belief.pose, compose(as_triple(belief.pose), since))
    store_triple(model.as_filed, as_filed)
    store_triple(view.pose, compose(as_filed, earlier))
    store_triple(model.now, compose(as_filed, since))
    store_triple(view.camera, as_triple(detections.camera))
    sureness = belief.confidence_up_to_mirror
    gaze = gaze_of(detections)
    swing, view.view_direction = wrap_angle(gaze - view.view_direction), gaze
    tilt = rotate(sureness * belief.tilt[0], sureness * belief.tilt[1], -gaze)
    view.tilt[0], view.tilt[1] = tilt
    if model.has_head:
        _turn_head_back(model, detections, seconds)
    lowest = math.atan(detections.half_view[1]) - math.asin(detections.rotation[2, 0])
    view.nearest = detections.camera[2] / math.tan(clamp(lowest, 0.01, 1.5))
    if not detections.shows_carpet or model.posture.situation:  # then it would see nothing
        view.nearest = math.inf
    view.tilt_deviation = _UNKNOWN_TILT + sureness * (_KNOWN_TILT - _UNKNOWN_TILT)
    view.turn_rate = (step[2] + swing) / max(seconds, 1e-9)
    cover(model.coverage, view, seconds)

    predict_robots(model.robots, seconds)
    for sighting in detections.robots[: 0 if model.posture.situation else detections.robot_count]:
        fix = fix_of(view, sighting, 0.0, model.robot_radius)
        place = from_local(seen_from, to_local(as_triple(view.pose), fix.place))
        if sureness < 0.5 or not _is_scenery(model, place, fix.range_deviation):
            see_robot(model.robots, fix)
    miss_robots(model.robots, view)
    if detections.has_ball or reading.has_ball or reading.kicked or model.ball.confidence > 0.0:
        predict_ball(model.ball, seconds, math.hypot(step[0], step[1]))
        _track_ball(model, detections, reading)
    if sureness > 0.95 and belief.covariance[0, 0] < 0.15**2:
        model.home[0], model.home[1] = remembered(model, (home_side(model) * model.goal_x, 0.0))


@on_demand
def _turn_head_back(model: WorldModel, detections: DetectionsRecord, seconds: float) -> None:
    """Vision placed the camera for the file's moment. A late frame was taken before that."""
    view, trail, (pitch, roll) = model.view, model.head_trail, lean_of(detections)
    filed = (pitch, roll, view.view_direction)
    if trail.count == 0:
        store_triple(trail.pose[0], filed)
    add_to_trail(trail, filed, max(seconds, 1e-6))
    then = pose_before(trail, model.belief.extra_latency)
    tilt = rotate(then[0] - pitch, then[1] - roll, -filed[2])
    view.tilt[0], view.tilt[1] = view.tilt[0] + tilt[0], view.tilt[1] + tilt[1]
    view.late_pan = wrap_angle(then[2] - filed[2])


@inline
def _is_scenery(model: WorldModel, place: Point, deviation: float) -> bool:
    """The goals' black sides and the corners can look like a robot that the image cuts off."""
    growth, walls = model.belief.field_growth, model.walls
    x, y = place[0] - np.sign(place[0]) * growth[0], place[1] - np.sign(place[1]) * growth[1]
    to_wall = min(x - walls[0], walls[1] - x, y - walls[2], walls[3] - y)
    is_by_goal = abs(x) > model.goal_x - deviation and abs(y) < model.goal_half_width + 0.3
    return is_by_goal or to_wall < model.robot_radius / 2 + deviation


@on_demand
def _track_ball(model: WorldModel, detections: DetectionsRecord, reading: Reading) -> None:
    ball, view = model.ball, model.view
    pose, place = as_triple(view.pose), (ball.mean[0], ball.mean[1])
    if reading.has_ball or reading.kicked or model.had_ball:
        speed = _SPEED_AFTER_SLIDING * reading.kicked
        moving = rotate(model.velocity[0] + speed, model.velocity[1], model.now[2])
        spread = (0.015, 0.05 if reading.has_ball else 0.3)
        start_ball(ball, from_local(pose, (model.ball_seat, 0.0)), moving, spread)
        ball.confidence = 1.0
    elif detections.has_ball:
        see_ball(ball, fix_of(view, detections.ball, model.ball_radius, 0.0), view.turn_rate)
    elif would_see(view, place, _SURE_BALL_RANGE) and not _is_hidden(model, place):
        miss_ball(ball)
    model.had_ball = reading.has_ball and not reading.kicked


@inline
def _is_hidden(model: WorldModel, place: Point) -> bool:
    eye = (model.view.pose[0], model.view.pose[1] + 1e-9)
    for track in model.robots:
        if track.evidence > BELIEVED and distance_to_segment((track.x, track.y), eye, place) < 0.15:
            return True
    return False


@inline
def remembered(model: WorldModel, place: Point) -> Point:
    """A point of the field, in the odometry's frame."""
    return from_local(as_triple(model.now), to_local(as_triple(model.belief.pose), place))


@inline
def on_field(model: WorldModel, place: Point) -> Point:
    return from_local(as_triple(model.belief.pose), to_local(as_triple(model.now), place))


@inline
def home_side(model: WorldModel) -> float:
    """The sign of x in the half that the robot started in, even if its pose is the mirror one."""
    return math.copysign(1.0, on_field(model, (model.home[0], model.home[1]))[0])


@inline
def knows_ball(model: WorldModel) -> bool:
    return model.ball.confidence > 0.01


@inline
def ball_now(model: WorldModel) -> Point:
    mean, age = model.ball.mean, _age_of_frame(model)
    return mean[0] + age * mean[2], mean[1] + age * mean[3]


@inline
def ball_from_robot(model: WorldModel) -> Point:
    """Forward and left."""
    return to_local(as_triple(model.now), ball_now(model))
