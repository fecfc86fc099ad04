"""A whole frame from our camera, against pybullet's TinyRenderer on the same field."""

import math

import numpy as np

from blackout_gym.core.geometry import Pose
from blackout_gym.evaluation.bench.timing import Stopwatch, time_in_turns
from blackout_gym.fields.layout import goal_boxes, painted_lines
from blackout_gym.fields.spec import FIELDS, Bounds, Field
from blackout_gym.robots.spec import ROBOTS, Camera
from blackout_gym.sim.bullet import Client, pybullet
from blackout_gym.sim.path_camera import PathCamera
from blackout_gym.sim.physics import wall_boxes
from blackout_gym.sim.timing import STEP

_POSES = ((2.5, 0.8, -0.3), (0.0, -2.0, 1.2), (-3.5, 2.0, 2.5))


def time_frames(rounds: int) -> dict[str, float]:
    """TinyRenderer gets the plain shapes only: no texture, hall, blur, noise or shadows."""
    field, robot = FIELDS.load("ssl-b"), ROBOTS.load("ssl")
    path_camera, client = PathCamera(field, robot, "real", 0), _plain_scene(field)

    def ours(watch: Stopwatch) -> int:
        for pose in _POSES:
            with watch:
                path_camera.shoot(pose, (1.0, 0.0, 1.0), STEP)
                path_camera.camera.frame()
        return len(_POSES)

    def tiny(watch: Stopwatch) -> int:
        for pose in _POSES:
            with watch:
                _render(client, robot.camera, pose)
        return len(_POSES)

    return time_in_turns(rounds, ours=ours, tiny=tiny)


def _plain_scene(field: Field) -> Client:
    client, white = Client(), (1, 1, 1, 1)

    def add(box: Bounds, height: float, colour: tuple[float, ...]) -> None:
        low, high = np.array([box.x_min, box.y_min, 0]), np.array([box.x_max, box.y_max, height])
        shape = client.createVisualShape(
            pybullet.GEOM_BOX, halfExtents=(high - low) / 2, rgbaColor=colour
        )
        client.createMultiBody(baseVisualShapeIndex=shape, basePosition=(high + low) / 2)

    add(field.floor_bounds, 0.001, (0.3, 0.6, 0.45, 1))
    for box in wall_boxes(field.floor_bounds):
        add(box, field.walls.height if field.walls else 0, (0.1, 0.1, 0.1, 1))
    for box in goal_boxes(field):
        add(box, field.goal.height, white)
    half = field.line_width / 2
    for (x, y), (end_x, end_y) in painted_lines(field):
        add(Bounds(*sorted((x, end_x)), *sorted((y, end_y))).grown(half, half), 0.002, white)
    return client


def _render(client: Client, camera: Camera, pose: Pose) -> None:
    eye = np.array([pose[0], pose[1], camera.position[2]])
    ahead = (math.cos(pose[2]), math.sin(pose[2]), -math.tan(math.radians(camera.pitch_deg)))
    view = math.degrees(2 * math.atan(camera.height / 2 / camera.fy))
    client.getCameraImage(
        camera.width,
        camera.height,
        client.computeViewMatrix(eye, eye + ahead, (0, 0, 1)),
        client.computeProjectionMatrixFOV(view, camera.width / camera.height, 0.02, 20),
        renderer=pybullet.ER_TINY_RENDERER,
        flags=pybullet.ER_NO_SEGMENTATION_MASK,
    )
