"""The true robot, whichever engine moves its body: drive, sensors, and poses for late frames."""

from blackout_gym.compiled import Record, inline, kernel, new_record, record_type
from blackout_gym.geometry import PLACEMENT, Pose, Vector, floor_pose, store_triple
from blackout_gym.robots.spec import Robot
from blackout_gym.sim.camera import expose
from blackout_gym.sim.drive import BODY, DRIVE, drive_record, reset_drive, turn_wheels
from blackout_gym.sim.sensors import SENSORS, feel_turn, read_sensors, reset_sensors
from blackout_gym.sim.timing import HISTORY, STEP, SUBSTEP

TRUE_ROBOT = record_type(
    body=BODY,
    center_of_mass_height=float,
    drive=DRIVE,
    sensors=SENSORS,
    substeps=int,
    past=(PLACEMENT, HISTORY),  # of the point on the floor under the centre
    opening=PLACEMENT,
    closing=PLACEMENT,
)


def true_robot_record(robot: Robot) -> Record:
    height = robot.body.center_of_mass_height
    return new_record(TRUE_ROBOT, drive=drive_record(robot), center_of_mass_height=height)


@kernel
def reset_robot(robot: Record, noise: Record, seed: int) -> None:
    reset_drive(robot.drive, noise, seed)
    reset_sensors(robot.sensors, noise, seed)
    robot.substeps = 0


@kernel
def advance_robot(robot: Record) -> tuple[Vector, Vector]:
    """Take in ``body`` after a substep. Returns the force and torque for the next one."""
    base, centre = robot.past[robot.substeps % HISTORY], robot.body.placement
    robot.past[robot.substeps % HISTORY] = centre
    for axis in range(3):
        base.position[axis] -= robot.center_of_mass_height * centre.rotation[axis, 2]
    robot.substeps += 1
    feel_turn(robot.sensors, robot.body)
    return turn_wheels(robot.drive, robot.body)


@kernel
def send_command(robot: Record, velocity: Pose) -> None:
    store_triple(robot.drive.command, velocity)


@kernel
def end_step(robot: Record, camera: Record, scene: Record, noise: Record) -> Pose:
    """Read the sensors, and deliver the frame that was taken a latency ago. Returns the pose."""
    read_sensors(robot.sensors, robot.drive, noise)
    _recall(robot, camera.latency + camera.exposure / 2, robot.opening)
    _recall(robot, camera.latency - camera.exposure / 2, robot.closing)
    expose(camera, scene, noise, (robot.opening, robot.closing), STEP)
    return floor_pose(robot.past[(robot.substeps - 1) % HISTORY])


@inline
def _recall(robot: Record, age: float, result: Record) -> None:
    last = robot.substeps - 1
    moment = max(last - min(max(age, 0.0) / SUBSTEP, HISTORY - 2.0), 0.0)
    share = moment - int(moment)
    old, new = robot.past[int(moment) % HISTORY], robot.past[min(int(moment) + 1, last) % HISTORY]
    for row in range(3):
        result.position[row] = old.position[row] + share * (new.position[row] - old.position[row])
        for column in range(3):
            change = new.rotation[row, column] - old.rotation[row, column]
            result.rotation[row, column] = old.rotation[row, column] + share * change
