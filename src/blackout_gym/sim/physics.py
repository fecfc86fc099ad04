"""The rigid bodies in pybullet: a robot that stands on its wheels, a soft carpet, walls and goals.

pybullet carries, rocks and collides the body. Its contact with the carpet has no friction,
because omni-wheel traction comes from `drive`.
"""

import math
from typing import TypeAlias

from blackout_gym.compiled import Floats, Record
from blackout_gym.fields.layout import goal_boxes
from blackout_gym.fields.spec import Bounds, Field
from blackout_gym.geometry import Pose, Vector
from blackout_gym.robots.spec import Body
from blackout_gym.sim.bullet import Client, pybullet
from blackout_gym.sim.drive import GRAVITY
from blackout_gym.sim.timing import SUBSTEP

Quaternion: TypeAlias = tuple[float, float, float, float]
State: TypeAlias = tuple[tuple[Vector, Quaternion], tuple[Vector, Vector]]
"""(position, orientation) and (velocity, spin) of the centre of mass, in the world."""

_UPRIGHT = (0.0, 0.0, 0.0, 1.0)
_WALL_DEPTH = 0.5  # far thicker than they look, so that nothing tunnels through
_CLEARANCE = 0.008
_WHEEL_TIP_RADIUS = 0.008
_CARPET_DAMPING_SECONDS = 0.002
_SHELL_FRICTION = 0.3


class Physics:
    def __init__(self, field: Field, body: Body, drive: Record) -> None:
        self.client = client = Client()
        client.setGravity(0, 0, -GRAVITY)
        client.setPhysicsEngineParameter(fixedTimeStep=SUBSTEP, deterministicOverlappingPairs=1)
        carpet = client.createMultiBody(0, client.createCollisionShape(pybullet.GEOM_PLANE))
        client.changeDynamics(
            carpet,
            -1,
            lateralFriction=0,
            contactStiffness=drive["stiffness"],
            contactDamping=drive["stiffness"] * _CARPET_DAMPING_SECONDS,
        )
        self._wall_height = field.walls.height
        boxes = wall_boxes(field.wall_bounds)
        self._walls = [self._add_box(box, field.walls.height) for box in boxes]
        for box in goal_boxes(field):
            self._add_box(box, field.goal.height)
        self._rest_height = body.center_of_mass_height
        self._robot = self._add_robot(body, drive)

    def reset(self, pose: Pose, walls: Floats) -> State:
        """Put the robot down at rest, between walls that stand at ``walls``."""
        move = self.client.resetBasePositionAndOrientation
        for wall, box in zip(self._walls, wall_boxes(Bounds(*walls)), strict=True):
            move(wall, _centre(box, self._wall_height), _UPRIGHT)
        # A substep in the air makes pybullet forget the last trial's contacts.
        move(self._robot, (0, 0, 100), _UPRIGHT)
        self.client.stepSimulation()
        x, y, heading = pose
        facing = (0, 0, math.sin(heading / 2), math.cos(heading / 2))
        move(self._robot, (x, y, self._rest_height), facing)
        return self._state()

    def substep(self, state: State, force: Vector, torque: Vector) -> State:
        # Positional arguments: this is the hottest Python in a step.
        robot, server = self._robot, self.client.id
        pybullet.applyExternalForce(robot, -1, force, state[0][0], pybullet.WORLD_FRAME, server)
        pybullet.applyExternalTorque(robot, -1, torque, pybullet.WORLD_FRAME, server)
        pybullet.stepSimulation(server)
        return self._state()

    def _state(self) -> State:
        robot, server = self._robot, self.client.id
        return (
            pybullet.getBasePositionAndOrientation(robot, server),
            pybullet.getBaseVelocity(robot, server),
        )

    def _add_box(self, box: Bounds, height: float) -> int:
        half_size = ((box.x_max - box.x_min) / 2, (box.y_max - box.y_min) / 2, height / 2)
        shape = self.client.createCollisionShape(pybullet.GEOM_BOX, halfExtents=half_size)
        solid = self.client.createMultiBody(0, shape, basePosition=_centre(box, height))
        self.client.changeDynamics(solid, -1, lateralFriction=1)
        return solid

    def _add_robot(self, body: Body, drive: Record) -> int:
        contacts = drive["wheels"]["contact"][: drive["kinematics"]["wheel_count"]]
        shell_height = body.height - _CLEARANCE
        shell_centre = (0, 0, _CLEARANCE + shell_height / 2 - body.center_of_mass_height)
        tips = [(x, y, z + _WHEEL_TIP_RADIUS) for x, y, z in contacts]
        shape = self.client.createCollisionShapeArray(
            shapeTypes=[pybullet.GEOM_CYLINDER] + [pybullet.GEOM_SPHERE] * len(tips),
            radii=[body.radius] + [_WHEEL_TIP_RADIUS] * len(tips),
            lengths=[shell_height] + [0] * len(tips),
            collisionFramePositions=[shell_centre, *tips],
        )
        robot = self.client.createMultiBody(body.mass, shape)
        about_level = body.mass * (3 * body.radius**2 + body.height**2) / 12
        self.client.changeDynamics(
            robot,
            -1,
            localInertiaDiagonal=(about_level, about_level, body.mass * body.radius**2 / 2),
            lateralFriction=_SHELL_FRICTION,
            linearDamping=0,
            angularDamping=0,
        )
        return robot


def wall_boxes(inside: Bounds) -> list[Bounds]:
    outside = inside.grown(_WALL_DEPTH, _WALL_DEPTH)
    return [
        outside._replace(x_max=inside.x_min),
        outside._replace(x_min=inside.x_max),
        outside._replace(y_max=inside.y_min),
        outside._replace(y_min=inside.y_max),
    ]


def _centre(box: Bounds, height: float) -> Vector:
    return (box.x_min + box.x_max) / 2, (box.y_min + box.y_max) / 2, height / 2
