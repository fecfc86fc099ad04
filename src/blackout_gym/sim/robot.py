"""The true robot, whichever engine moves its body: drive, sensors, and poses for late frames."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.compiled.intrinsics import numbers_of
from blackout_gym.core.geometry import (
    Placement,
    Pose,
    Vector,
    add,
    as_triple,
    compose,
    floor_pose,
    relative,
    store_triple,
)
from blackout_gym.core.records import Floats, Record, Records, array, unit
from blackout_gym.robots.noise import NoiseRecord
from blackout_gym.robots.spec import Robot
from blackout_gym.sim.drive import DriveState, RigidBody, drive_record, reset_drive, turn_wheels
from blackout_gym.sim.faults import Faults, mend
from blackout_gym.sim.frame_clock import FrameClock
from blackout_gym.sim.gait import GaitState, gait_record, reset_gait, stand, walk
from blackout_gym.sim.handling import FREE, Build, Handling, handling_wrench
from blackout_gym.sim.head import HeadState, head_record, move_head, reset_head
from blackout_gym.sim.kicker import KickerState, kicker_record, reset_kicker
from blackout_gym.sim.sensors import Sensors, feel_motion, reset_sensors
from blackout_gym.sim.timing import HISTORY, SUBSTEP, moment_before


class Command(Record):
    forward: float = unit("m/s")
    left: float = unit("m/s")
    turn: float = unit("rad/s")
    kick: float = unit("1")  # of the top speed
    dribble: float = unit("1")
    pan: float = unit("rad")
    tilt: float = unit("rad")
    signal: float = unit("1")  # for the teammate
    declare: float = unit("1")  # for the referee


class TrueRobot(Record):
    build: Build
    body: RigidBody
    pose: Floats = array(3, "m, m, rad")
    faults: Faults
    handling: Handling
    is_jumping: bool  # the engine is to put it down at ``pose``
    pinch: Floats = array(2, "m/s²")
    force: Floats = array(3, "N")  # for the next substep, if the engine does not keep them
    torque: Floats = array(3, "N m")
    command: Command
    delay: int
    substeps: int
    commands: Records[Command] = array(HISTORY)
    drive: DriveState
    gait: GaitState
    head: HeadState
    kicker: KickerState
    sensors: Sensors
    frames: FrameClock
    past: Records[Placement] = array(HISTORY)  # of the point on the floor under the centre


def true_robot_record(robot: Robot) -> TrueRobot:
    body = robot.body
    about_level = body.mass * (3 * body.radius**2 + body.height**2) / 12
    inertia = (about_level, about_level, body.mass * body.radius**2 / 2)
    tipping_angle = math.atan2(body.radius, body.center_of_mass_height) + 0.45
    return TrueRobot(
        build=(
            body.mass,
            inertia,
            body.center_of_mass_height,
            tipping_angle,
            0 if robot.gait else body.radius,
        ),
        # Forces are worked out one substep ahead, which is part of the latency.
        delay=max(round(robot.locomotion.latency / SUBSTEP) - 1, 0),
        drive=drive_record(robot),
        gait=gait_record(robot.gait),
        head=head_record(robot),
        kicker=kicker_record(robot),
    )


@kernel
def reset_robot(robot: TrueRobot, noise: NoiseRecord, pose: Pose, seed: int) -> None:
    reset_drive(robot.drive, noise, seed)
    reset_gait(robot.gait, noise, pose, seed)
    reset_head(robot.head)
    reset_kicker(robot.kicker, noise, seed)
    reset_sensors(robot.sensors, noise, seed)
    mend(robot.faults)
    store_triple(robot.pose, pose)
    robot.handling.state, robot.is_jumping, robot.substeps = FREE, False, 0
    robot.pinch[:] = 0.0
    numbers_of(robot.command)[:] = 0.0
    robot.command.tilt = robot.head.rest_tilt
    for moment in range(HISTORY):
        robot.commands[moment] = robot.command


@separate
def note_body(robot: TrueRobot) -> None:
    """Take in ``body``, which the engine has just moved by a substep."""
    base, centre = robot.past[robot.substeps % HISTORY], robot.body.placement
    robot.past[robot.substeps % HISTORY] = centre
    for axis in range(3):
        base.position[axis] -= robot.build.rest_height * centre.rotation[axis, 2]
    store_triple(robot.pose, floor_pose(base))
    robot.substeps += 1
    feel_motion(robot.sensors, robot.body)


@separate
def advance_robot(robot: TrueRobot) -> tuple[Vector, Vector]:
    """The force and torque for the next substep."""
    robot.commands[robot.substeps % HISTORY] = robot.command
    command, kicker = robot.commands[(robot.substeps - robot.delay) % HISTORY], robot.kicker
    kicker.wanted_kick, kicker.is_dribbling = command.kick, command.dribble > 0.0
    kicker.charge = min(kicker.charge + SUBSTEP / kicker.recharge, 1.0)
    velocity = (command.forward, command.left, command.turn)
    if robot.head.neck.exists:
        move_head(robot.head, (command.pan, command.tilt), robot.substeps)
    force = torque = (0.0, 0.0, 0.0)
    grip = 1.0 - robot.faults.lost_grip
    if robot.gait.step_substeps == 0:
        force, torque = turn_wheels(robot.drive, robot.body, velocity, grip)
    elif robot.handling.state == FREE:
        force, torque = walk(
            robot.gait, robot.body, robot.build, as_triple(robot.pose), velocity, grip
        )
    else:
        stand(robot.gait, as_triple(robot.pose))
    if robot.handling.state != FREE:
        held = handling_wrench(robot.handling, robot.build, robot.body)
        force, torque = add(force, held[0]), add(torque, held[1])
    mass = robot.build.mass
    return add(force, (mass * robot.pinch[0], mass * robot.pinch[1], 0.0)), torque


@inline
def jump(robot: TrueRobot, pose: Pose) -> None:
    """Have the engine put the robot elsewhere, with nothing for its sensors to feel."""
    lead = relative(as_triple(robot.pose), as_triple(robot.gait.anchor))
    store_triple(robot.gait.anchor, compose(pose, lead))
    store_triple(robot.pose, pose)
    robot.is_jumping = True


@inline
def is_standing(robot: TrueRobot) -> bool:
    base = robot.past[(robot.substeps - 1) % HISTORY]
    return base.position[2] < 0.04 and base.rotation[2, 2] > 0.9


@kernel
def recall(robot: TrueRobot, age: float, result: Placement) -> None:
    """Where the robot was ``age`` seconds ago."""
    earlier, later, share = moment_before(robot.substeps, age)
    old, new = robot.past[earlier], robot.past[later]
    for row in range(3):
        result.position[row] = old.position[row] + share * (new.position[row] - old.position[row])
        for column in range(3):
            change = new.rotation[row, column] - old.rotation[row, column]
            result.rotation[row, column] = old.rotation[row, column] + share * change
