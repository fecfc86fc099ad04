"""Lines and goals where this trial's field has them, and not where its file does."""

from blackout_gym.core.compiled import kernel, on_demand
from blackout_gym.core.geometry import Point
from blackout_gym.core.records import Singles
from blackout_gym.sim.conditions import Conditions, as_laid, as_painted
from blackout_gym.sim.render.scene import Scene, join


@on_demand
def lay_out_scene(scene: Scene, conditions: Conditions) -> None:
    for index in range(scene.line_count):
        ends = scene.line_ends[index]
        join(scene.strokes[index], _painted(conditions, ends[0]), _painted(conditions, ends[1]))
    for index in range(scene.face_count):
        face, xs = scene.faces[index], scene.face_xs[index]
        face.start[0], face.end[0] = as_laid(conditions, 0, xs[0]), as_laid(conditions, 0, xs[1])
    for index in range(scene.post_count):
        scene.posts[index].x = as_laid(conditions, 0, scene.post_xs[index])


@kernel
def _painted(conditions: Conditions, point: Singles) -> Point:
    return as_painted(conditions, 0, point[0] * 1.0), as_painted(conditions, 1, point[1] * 1.0)
