"""Things that stand on the field: goals, robots and the ball."""

import math

import numpy as np

from blackout_gym.compiled import Record, inline, kernel, record_type
from blackout_gym.fields.layout import MAX_GOAL_FACES
from blackout_gym.geometry import Vector, dot
from blackout_gym.sim.render.block import (
    BLOCK_SIZE,
    HALF,
    ONE,
    ZERO,
    Eye,
    Reach,
    Single,
    Triple,
    at_least,
    at_most,
    band,
    cover_with,
    edge,
    eye_of,
    f32,
    lane,
    point_at,
    saturate,
    scaled,
    sharpness_of,
    triple,
    upright_sharpness,
)
from blackout_gym.sim.render.scene import MAX_ROBOTS

_FACE, _ROBOT, _BALL = range(3)
_SOLID = record_type(
    kind=int, index=int, distance=float, right_edge=f32, left_edge=f32, floor_depth=f32
)
"""Only pixels between the edges, and with a greater floor depth, can show the solid."""
SIGHTED = record_type(count=int, solids=(_SOLID, MAX_GOAL_FACES + MAX_ROBOTS + 1))
"""The solids that may be in view, farthest first."""

_SHELL = (f32(26), f32(26), f32(28))
_METAL = f32(75)


@kernel
def sight_solids(sighted: Record, scene: Record, shot: Record) -> None:
    sighted.count = 0
    for index in range(scene.face_count):
        face, half_height = scene.faces[index], scene.goal_height / 2.0
        dx, dy = face.end[0] - face.start[0], face.end[1] - face.start[1]
        if dx * (shot.origin[1] - face.start[1]) > dy * (shot.origin[0] - face.start[0]):
            start = (face.start[0] * 1.0, face.start[1] * 1.0, half_height)
            end = (face.end[0] * 1.0, face.end[1] * 1.0, half_height)
            _sight(sighted, shot, (_FACE, index), (start, end), half_height)
    for index in range(scene.robot_count):
        robot = scene.robots[index]
        centre = (robot.x * 1.0, robot.y * 1.0, robot.height / 2.0)
        _sight(
            sighted, shot, (_ROBOT, index), (centre, centre), math.hypot(robot.radius, centre[2])
        )
    if scene.ball.present:
        centre = scaled(scene.ball.position, 1.0)
        reach = scene.ball.radius + math.hypot(scene.ball.shift[0], scene.ball.shift[1])
        _sight(sighted, shot, (_BALL, 0), (centre, centre), reach * 1.0)


@kernel
def _sight(
    sighted: Record,
    shot: Record,
    which: tuple[int, int],
    ends: tuple[Vector, Vector],
    radius: float,
) -> None:
    """List a solid that lies within ``radius`` of the line between ``ends``, if it may be seen."""
    half_view = 1.3 * shot.lens.width / 2.0 * shot.lens.per_fx
    radius += math.hypot(shot.shift[0], shot.shift[1])
    blur = 2.0 * shot.softness + math.sqrt(dot(triple(shot.spin), triple(shot.spin)))
    nearest, farthest, distance = math.inf, -math.inf, 0.0
    right_edge, left_edge = math.inf, -math.inf
    for x, y, z in ends:
        offset = (x - shot.origin[0], y - shot.origin[1], z - shot.origin[2])
        depth, left = (
            dot(offset, triple(shot.rotation[:, 0])),
            dot(offset, triple(shot.rotation[:, 1])),
        )
        nearest, farthest = min(nearest, depth - radius), max(farthest, depth + radius)
        distance += math.sqrt(dot(offset, offset))
        for corner_depth in (max(depth - radius, 1e-6), max(depth + radius, 1e-6)):
            right_edge = min(right_edge, (left - radius) / corner_depth - blur)
            left_edge = max(left_edge, (left + radius) / corner_depth + blur)
    if farthest < 0.0 or right_edge > half_view or left_edge < -half_view:
        return
    place = sighted.count
    while place > 0 and sighted.solids[place - 1].distance < distance:
        sighted.solids[place] = sighted.solids[place - 1]
        place -= 1
    solid = sighted.solids[place]
    solid.kind, solid.index = which
    solid.distance, solid.right_edge, solid.left_edge = distance, right_edge, left_edge
    blur = 2.0 * shot.softness + math.hypot(shot.spin[0], shot.spin[1])
    solid.floor_depth = 1.0 / (1.0 / max(nearest, 1e-3) + blur / shot.origin[2])
    sighted.count += 1


@kernel
def paint_solids(block: Record, scene: Record, sighted: Record, reach: Reach) -> None:
    for place in range(sighted.count):
        solid = sighted.solids[place]
        gate = (solid.right_edge, solid.left_edge, solid.floor_depth)
        if gate[0] > reach.left[1] or gate[1] < reach.left[0] or gate[2] > reach.floor_depth[1]:
            continue
        if solid.kind == _FACE:
            _paint_face(block, scene, scene.faces[solid.index], gate)
        elif solid.kind == _ROBOT:
            _paint_robot(block, scene.robots[solid.index], gate)
        else:
            _paint_ball(block, scene.ball, triple(scene.ball_colour), gate)


@inline
def _gated(block: Record, pixel: int, gate: Triple, cover: Single) -> Single:
    """Each pixel makes the block's test too, so skipping is exact."""
    right_edge, left_edge, floor_depth = gate
    is_between = (block.left[pixel] > right_edge) & (block.left[pixel] < left_edge)
    return cover if is_between & (block.floor_depth[pixel] > floor_depth) else ZERO


@kernel
def _paint_face(block: Record, scene: Record, face: Record, gate: Triple) -> None:
    eye = eye_of(block)
    x, y, height = face.start[0], face.start[1], scene.goal_height
    length = np.hypot(face.end[0] - x, face.end[1] - y)
    cos, sin = (face.end[0] - x) / length, (face.end[1] - y) / length
    colour = triple(scene.goal_colour if face.white else scene.wall_colour)
    colour = scaled(colour, ONE - f32(0.1) * abs(cos))
    gap = cos * (eye.origin[1] - y) - sin * (eye.origin[0] - x)
    for pixel in range(BLOCK_SIZE):
        approach = sin * block.ray[0, pixel] - cos * block.ray[1, pixel]
        depth = gap / at_least(approach, f32(1e-6))
        hit = point_at(block, eye, pixel, depth)
        along, up = upright_sharpness(block, eye, pixel, depth, -sin, cos)
        # A little overlap closes the seams between faces.
        overlap = at_most(f32(0.2) / along, f32(0.02))
        cover = band(cos * (hit[0] - x) + sin * (hit[1] - y), -overlap, length + overlap, along)
        cover *= band(hit[2], ZERO, height, up)
        cover_with(block, pixel, depth, colour, _gated(block, pixel, gate, cover))


@kernel
def _paint_robot(block: Record, robot: Record, gate: Triple) -> None:
    eye = eye_of(block)
    x, y = robot.x - eye.origin[0], robot.y - eye.origin[1]
    radius, height, level = robot.radius, robot.height, eye.origin[2]
    cos, sin = np.cos(robot.heading), np.sin(robot.heading)
    for pixel in range(BLOCK_SIZE):
        dx, dy, dz = lane(block.ray, pixel)
        per_run = ONE / np.sqrt(dx * dx + dy * dy + f32(1e-9))
        dx, dy, dz = dx * per_run, dy * per_run, dz * per_run
        ahead, aside = x * dx + y * dy, x * dy - y * dx
        half_chord = np.sqrt(at_least(radius * radius - aside * aside, ZERO))
        depth = (ahead - half_chord) * per_run
        near, far = level + (ahead - half_chord) * dz, level + (ahead + half_chord) * dz
        up = sharpness_of(block, eye, pixel, depth, (-dx * dz, -dy * dz, ONE))
        cover = band(
            aside, -radius, radius, sharpness_of(block, eye, pixel, depth, (-dy, dx, ZERO))
        )
        cover *= edge(near * up) * edge((height - at_most(near, far)) * up)
        # The wheels and the kicker show as bare metal under the shell.
        normal_x, normal_y = -half_chord * dx - aside * dy, aside * dx - half_chord * dy
        facing = (normal_x * cos + normal_y * sin) / radius
        opening = saturate(f32(8) * (abs(abs(facing) - f32(0.3)) - f32(0.25)))
        glint = _METAL * opening * band(near, f32(0.008), f32(0.045), up)
        glint += f32(14) * half_chord / radius
        colour = (_SHELL[0] + glint, _SHELL[1] + glint, _SHELL[2] + glint)
        cover_with(block, pixel, depth, colour, _gated(block, pixel, gate, cover))


@kernel
def _paint_ball(block: Record, ball: Record, colour: Triple, gate: Triple) -> None:
    origin, moved, softness = eye_of(block)
    eye = Eye(origin, (moved[0] - ball.shift[0], moved[1] - ball.shift[1], moved[2]), softness)
    radius = ball.radius
    x, y, z = triple(ball.position)
    offset: Triple = (x - origin[0], y - origin[1], z - origin[2])
    for pixel in range(BLOCK_SIZE):
        ray = lane(block.ray, pixel)
        depth: Single = dot(offset, ray) / dot(ray, ray)
        miss: Triple = (
            depth * ray[0] - offset[0],
            depth * ray[1] - offset[1],
            depth * ray[2] - offset[2] + f32(1e-6),
        )
        distance = np.sqrt(dot(miss, miss))
        cover = band(
            distance, -radius, radius, distance * sharpness_of(block, eye, pixel, depth, miss)
        )
        # Lit from above: red underneath, and nearly white where the lamps shine on it.
        height = miss[2] / radius
        red, green, blue = scaled(colour, saturate(f32(1.3) + f32(0.7) * height))
        glare = saturate(ONE - f32(1.5) * abs(height - HALF) - f32(0.45) * distance / radius)
        green = green * (f32(0.85) + f32(0.3) * height) + f32(165) * glare
        lit = (red, green, blue + f32(170) * glare)
        cover_with(block, pixel, depth, lit, _gated(block, pixel, gate, cover))
