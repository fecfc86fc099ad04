"""A dressed field with a camera in it: everything that it takes to make frames, without physics."""

import numpy as np

from blackout_gym.compiled import Floats, Record, kernel
from blackout_gym.fields.spec import Field
from blackout_gym.randomness import Source, new_stream, normal, robot_seed, seed_stream
from blackout_gym.robots.noise import Preset, noise_record
from blackout_gym.robots.spec import Robot
from blackout_gym.sim.camera import SimulatedCamera, reset_camera
from blackout_gym.sim.render.scene import scene_record
from blackout_gym.sim.render.venue import dress_venue


class Studio:
    def __init__(self, field: Field, robot: Robot, preset: Preset) -> None:
        self.noise = noise_record(robot.noise, preset)
        self.scene = scene_record(field)
        self.camera = SimulatedCamera(robot.camera, self.scene)
        self._nominal_walls = np.array(field.wall_bounds)
        self.walls = self._nominal_walls.copy()
        """Where the walls really stand in this trial: x_min, x_max, y_min, y_max."""

    def reset(self, seed: int, robot_index: int = 0) -> None:
        self.walls[:] = self._nominal_walls
        _set_up_venue(self.scene, self.walls, self.noise, seed, new_stream(seed, Source.WALLS))
        reset_camera(self.camera.record, self.noise, robot_seed(seed, robot_index))


@kernel
def _set_up_venue(scene: Record, walls: Floats, noise: Record, seed: int, stream: Record) -> None:
    for side in range(4):
        walls[side] += normal(stream, noise.wall_position)
    seed_stream(stream, seed, Source.VENUE)
    dress_venue(scene, walls, noise.venue, stream)
