"""A dressed field with a camera in it: everything that it takes to make frames, without physics."""

import numpy as np

from blackout_gym.core.compiled import separate
from blackout_gym.core.randomness import Source, Stream, new_stream, normal, robot_seed, seed_stream
from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import Field
from blackout_gym.robots.noise import NoiseRecord, Preset, noise_record, spread_noise
from blackout_gym.robots.spec import Robot
from blackout_gym.sim.camera import SimulatedCamera, reset_camera
from blackout_gym.sim.conditions import Conditions, as_laid
from blackout_gym.sim.render.laying_out import lay_out_scene
from blackout_gym.sim.render.match.hall import build_hall
from blackout_gym.sim.render.match.people import let_people_in
from blackout_gym.sim.render.match.pitch import lay_pitch
from blackout_gym.sim.render.scene import Scene, scene_record
from blackout_gym.sim.render.venue import dress_venue

_AS_FILED = Conditions()
_CUT_EDGE = 3.0  # a carpet is laid less exactly than a wall is set up


class Renderer:
    def __init__(self, field: Field, robot: Robot, preset: Preset) -> None:
        self.preset = noise_record(robot.noise, preset)
        self.noise = noise_record(robot.noise, preset)
        """This trial's figures."""
        self.scene = scene_record(field, robot)
        self.cameras = [SimulatedCamera(each, self.scene, robot.body) for each in robot.cameras]
        self.camera = self.cameras[0]
        self.floor = np.array(field.floor_bounds)
        self.walls = self.floor.copy()
        """Where this trial's walls really stand, be they the hall's: x_min, x_max, y_min, y_max."""

    def reset(self, seed: int, robot_index: int = 0, conditions: Conditions | None = None) -> None:
        conditions, stream = (
            _AS_FILED if conditions is None else conditions,
            new_stream(seed, Source.WALLS),
        )
        if conditions.noise_spread:
            spread_noise(self.noise, self.preset, conditions.noise_spread, seed, stream)
        self.walls[:] = self.floor
        set_up_venue(self.scene, self.walls, self.noise, conditions, seed, stream)
        for camera, source in zip(self.cameras, (Source.CAMERA, Source.LOWER_CAMERA), strict=False):
            reset_camera(
                camera.record, self.noise, conditions, robot_seed(seed, robot_index), source
            )
        for camera in self.cameras[1:]:  # one clock triggers both
            camera.record.latency = self.camera.record.latency


@separate
def set_up_venue(
    scene: Scene,
    walls: Floats,
    noise: NoiseRecord,
    conditions: Conditions,
    seed: int,
    stream: Stream,
) -> None:
    """``walls`` comes in as the floor's bounds from the field's file."""
    seed_stream(stream, seed, Source.WALLS)
    if conditions.is_laid_roughly:
        lay_out_scene(scene, conditions)
    for side in range(4):
        walls[side] = as_laid(conditions, side // 2, walls[side])
        walls[side] += normal(
            stream, noise.wall_position * (1.0 if scene.wall_height else _CUT_EDGE)
        )
    seed_stream(stream, seed, Source.VENUE)
    dress_venue(scene, walls, noise.venue, stream)
    scene.is_match = noise.is_match
    seed_stream(stream, seed, Source.HALL)
    if noise.is_match:
        lay_pitch(scene, stream)
        build_hall(scene, stream)
    if noise.is_match or conditions.people:
        let_people_in(scene, stream, conditions.people if conditions.has_people_count else -1)
