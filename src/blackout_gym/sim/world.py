"""One robot on one field, in pybullet."""

from blackout_gym.compiled import Record, kernel
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Pose, Vector, store_triple
from blackout_gym.robots.noise import Preset
from blackout_gym.robots.spec import Robot
from blackout_gym.sim.physics import Physics, State
from blackout_gym.sim.robot import (
    advance_robot,
    end_step,
    reset_robot,
    send_command,
    true_robot_record,
)
from blackout_gym.sim.studio import Studio
from blackout_gym.sim.timing import SUBSTEPS_PER_STEP

_SETTLING_STEPS = 6


class World:
    """``reading`` and ``camera`` are for the robot; everything else is the truth."""

    def __init__(self, field: Field, robot: Robot, preset: Preset) -> None:
        self.studio = Studio(field, robot, preset)
        self.robot = true_robot_record(robot)
        self.physics = Physics(field, robot.body, self.robot["drive"])
        self.camera = self.studio.camera
        self.reading: Record = self.robot["sensors"]["reading"]
        self.pose: Pose = (0.0, 0.0, 0.0)

    def reset(self, seed: int, pose: Pose) -> None:
        self.studio.reset(seed)
        reset_robot(self.robot, self.studio.noise, seed)
        self._state = self.physics.reset(pose, self.studio.walls)
        self._wrench = _take_state(self.robot, self._state)
        for _ in range(_SETTLING_STEPS):
            self.step((0.0, 0.0, 0.0))

    def step(self, velocity: Pose) -> None:
        """Command (forward, left, turn) in m/s and rad/s, and run for one control step."""
        robot, substep, state, wrench = self.robot, self.physics.substep, self._state, self._wrench
        send_command(robot, velocity)
        for _ in range(SUBSTEPS_PER_STEP):
            state = substep(state, *wrench)
            wrench = _take_state(robot, state)
        self._state, self._wrench = state, wrench
        self.pose = end_step(robot, self.camera.record, self.studio.scene, self.studio.noise)

    def close(self) -> None:
        self.physics.client.close()


@kernel
def _take_state(robot: Record, state: State) -> tuple[Vector, Vector]:
    (position, (x, y, z, w)), (velocity, spin) = state
    body = robot.body
    store_triple(body.placement.position, position)
    store_triple(body.velocity, velocity)
    store_triple(body.spin, spin)
    rotation = body.placement.rotation
    store_triple(rotation[0], (1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)))
    store_triple(rotation[1], (2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)))
    store_triple(rotation[2], (2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)))
    return advance_robot(robot)
