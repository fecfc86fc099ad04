"""The end of a control step for one robot: its readings, and the frames that arrive just then."""

import math

from blackout_gym.core.compiled import inline, kernel, on_demand, separate
from blackout_gym.core.geometry import Placement, Point, Pose, as_triple, floor_pose, store_triple
from blackout_gym.core.randomness import normal, wander
from blackout_gym.robots.head import turn_head
from blackout_gym.robots.noise import NoiseRecord
from blackout_gym.sim.arena import Arena
from blackout_gym.sim.camera import CameraState, expose, knock_camera
from blackout_gym.sim.frame_clock import is_frame_due
from blackout_gym.sim.head import head_before
from blackout_gym.sim.render.scene import Scene
from blackout_gym.sim.robot import TrueRobot, recall
from blackout_gym.sim.sensors import read_imu
from blackout_gym.sim.timing import STEP, moment_before

_FELT_SWAY = 0.85  # an IMU's filter smooths the rest away
_LEAN_ERROR_SECONDS = 2.0
_MISCOUNT_RATE = STEP / 0.25


@separate
def sense(arena: Arena, index: int, camera: CameraState, scene: Scene, noise: NoiseRecord) -> None:
    robot = arena.robots[index]
    faults = robot.faults
    read_sensors(robot, noise)
    if robot.head.neck.exists:
        _read_gaze(robot, camera, noise)
    if faults.knock[0] != 0.0 or faults.knock[1] != 0.0:
        knock_camera(camera, as_triple(faults.knock))
        faults.knock[:] = 0.0
    if robot.frames.longest_gap > 1:
        robot.sensors.reading.lacks_frame = not is_frame_due(robot.frames)
    if _takes_frame(robot):
        _stage_robots(arena, index, camera, scene)
        scene.ball.present = arena.ball.present
        if arena.ball.present:
            _stage_ball(arena, camera, scene)
    shoot(arena, index, camera, scene, noise)


@kernel
def shoot(arena: Arena, index: int, camera: CameraState, scene: Scene, noise: NoiseRecord) -> None:
    """A further camera needs only this, after `sense`."""
    robot = arena.robots[index]
    if _takes_frame(robot):
        age, elapsed = camera.latency + robot.frames.jitter, STEP * robot.frames.gap
        camera.light = 0.0 if robot.faults.is_blind else arena.light
        _recall_mount(robot, camera, age + camera.exposure / 2, camera.body_opening)
        _recall_mount(robot, camera, age - camera.exposure / 2, camera.body_closing)
        if scene.is_match:
            recall(robot, age, camera.trunk)
        expose(camera, scene, noise, (camera.body_opening, camera.body_closing), elapsed)


@inline
def _takes_frame(robot: TrueRobot) -> bool:
    return not (robot.faults.is_frozen or robot.sensors.reading.lacks_frame)


@kernel
def read_sensors(robot: TrueRobot, noise: NoiseRecord) -> None:
    """Fill in ``reading`` for the step that has just ended."""
    sensors, drive, kicker = robot.sensors, robot.drive, robot.kicker
    reading = sensors.reading
    reading.duration = STEP
    for wheel in range(drive.kinematics.wheel_count):
        count = math.floor(drive.wheels[wheel].angle / drive.kinematics.radians_per_tick + 0.5)
        is_dead = robot.faults.dead_encoder == wheel + 1
        ticks = count - sensors.counted[wheel]
        if noise.wheel_noise:
            errors = sensors.wheel_errors
            errors[wheel] = wander(sensors.stream, errors[wheel], noise.wheel_noise, _MISCOUNT_RATE)
            ticks = round(ticks * (1.0 + errors[wheel]))
        reading.ticks[wheel] = 0 if is_dead else ticks
        sensors.counted[wheel] = count
    for axis in range(2):  # a walker's dead encoder loses one leg's steps
        reading.walked[axis] = robot.gait.travel[axis] * (0.5 if robot.faults.dead_encoder else 1.0)
        robot.gait.travel[axis] = 0.0
    read_imu(sensors, robot.body, noise)
    reading.turn_rate += robot.faults.gyro_drift
    reading.has_ball, reading.charge = kicker.beam_is_broken, kicker.charge
    reading.kicked, kicker.kicked = kicker.kicked, 0.0


@kernel
def _recall_mount(robot: TrueRobot, camera: CameraState, age: float, result: Placement) -> None:
    if robot.head.neck.exists:
        recall(robot, age, camera.mounted)
        pan, tilt = head_before(robot.head, robot.substeps, age)
        turn_head(result, camera.mounted, robot.head.neck, pan, tilt)
    else:
        recall(robot, age, result)


@on_demand
def _read_gaze(robot: TrueRobot, camera: CameraState, noise: NoiseRecord) -> None:
    """Joint angles and the body's lean, for the moment at which the robot thinks the frame was."""
    sensors, age = robot.sensors, camera.nominal_latency
    recall(robot, age, camera.mounted)
    rotation, angles = camera.mounted.rotation, head_before(robot.head, robot.substeps, age)
    lean = (-math.atan2(rotation[2, 0], rotation[2, 2]), math.atan2(rotation[2, 1], rotation[2, 2]))
    for axis in range(2):
        error = wander(
            sensors.stream, sensors.lean_errors[axis], noise.imu_tilt, STEP / _LEAN_ERROR_SECONDS
        )
        sensors.lean_errors[axis] = error
        sensors.reading.lean[axis] = _FELT_SWAY * lean[axis] + error
        sensors.reading.head[axis] = angles[axis] + normal(sensors.stream, noise.head_angle)


@inline
def _stage_robots(arena: Arena, viewer: int, camera: CameraState, scene: Scene) -> None:
    """The others, where they were when the frame was taken."""
    scene.robot_count, age = 0, camera.latency
    for index in range(arena.robot_count):
        if index != viewer:
            recall(arena.robots[index], age, camera.body_opening)
            _add_robot(scene, arena, floor_pose(camera.body_opening))
    for obstacle in arena.obstacles[: arena.obstacle_count]:
        x, y = obstacle.x - age * obstacle.velocity[0], obstacle.y - age * obstacle.velocity[1]
        _add_robot(scene, arena, (x, y, obstacle.heading))


@inline
def _add_robot(scene: Scene, arena: Arena, pose: Pose) -> None:
    shown = scene.robots[scene.robot_count]
    shown.x, shown.y, shown.heading = pose
    shown.radius, shown.height = arena.robot_radius, arena.robot_height
    scene.robot_count += 1


@on_demand
def _stage_ball(arena: Arena, camera: CameraState, scene: Scene) -> None:
    x, y = _ball_before(arena, camera.latency + camera.exposure / 2)
    end_x, end_y = _ball_before(arena, camera.latency - camera.exposure / 2)
    store_triple(scene.ball.position, ((x + end_x) / 2, (y + end_y) / 2, arena.ball.radius))
    store_triple(scene.ball.shift, (end_x - x, end_y - y, 0.0))


@inline
def _ball_before(arena: Arena, age: float) -> Point:
    earlier, later, share = moment_before(arena.robots[0].substeps, age)
    old, new = arena.ball.past[earlier], arena.ball.past[later]
    return old[0] + share * (new[0] - old[0]), old[1] + share * (new[1] - old[1])
