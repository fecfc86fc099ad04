"""Everything that a camera can see, as one record."""

import numpy as np

from blackout_gym.compiled import Record, new_record, record_type
from blackout_gym.fields.layout import MAX_GOAL_FACES, MAX_LINES, goal_faces, straight_lines
from blackout_gym.fields.spec import Field
from blackout_gym.sim.render.block import RGB, f32

MAX_TAPES = 24
MAX_CLUTTER = 256
MAX_ROBOTS = 24

BOX = record_type(x_min=f32, x_max=f32, y_min=f32, y_max=f32)
STROKE = record_type(
    x=f32,
    y=f32,
    cos=f32,
    sin=f32,
    half_length=f32,
    half_width=f32,
    x_reach=f32,
    y_reach=f32,
    colour=RGB,
)
"""A line or a piece of tape: its centre, its direction, and half the size of its bounding box."""
FACE = record_type(start=(f32, 2), end=(f32, 2), white=bool)
CLUTTER = record_type(box=BOX, round=bool, colour=RGB)
"""A thing in the hall; x runs round the hall's walls and y up them."""
ROBOT = record_type(x=f32, y=f32, heading=f32, radius=f32, height=f32)
BALL = record_type(present=bool, position=(f32, 3), radius=f32, shift=(f32, 3))
"""``shift`` is its travel during the exposure."""

SCENE = record_type(
    # As the field file has them.
    line_count=int,
    line_width=f32,
    circle_radius=f32,
    wall_height=f32,
    goal_height=f32,
    face_count=int,
    faces=(FACE, MAX_GOAL_FACES),
    # Drawn for each trial.
    stroke_count=int,
    strokes=(STROKE, MAX_LINES + MAX_TAPES),  # the field's lines, then tape
    painted_width=f32,
    walls=BOX,
    carpet=BOX,
    hall=BOX,
    carpet_colour=RGB,
    line_colour=RGB,
    wall_colour=RGB,
    goal_colour=RGB,
    hall_colour=RGB,
    ball_colour=RGB,
    shadow_offset=(f32, 2),
    shadow_strength=f32,
    uneven_light=f32,
    texture_key=np.uint32,
    clutter_count=int,
    clutter=(CLUTTER, MAX_CLUTTER),
    # Moved by the world.
    robot_count=int,
    robots=(ROBOT, MAX_ROBOTS),
    ball=BALL,
)


def scene_record(field: Field) -> Record:
    """The fixed part of a scene; `dress_venue` draws the rest."""
    lines, faces = straight_lines(field), goal_faces(field)
    scene = new_record(
        SCENE,
        line_count=len(lines),
        line_width=field.line_width,
        circle_radius=field.center_circle_diameter / 2,
        wall_height=field.walls.height,
        goal_height=field.goal.height,
        face_count=len(faces),
    )
    scene["faces"][: len(faces)] = [tuple(face) for face in faces]
    scene["ball"]["radius"] = field.ball_diameter / 2
    for stroke, (start, end) in zip(scene["strokes"], np.array(lines), strict=False):
        length = np.linalg.norm(end - start)
        stroke["x"], stroke["y"] = (start + end) / 2
        stroke["cos"], stroke["sin"] = (end - start) / length
        stroke["half_length"] = length / 2
    return scene
