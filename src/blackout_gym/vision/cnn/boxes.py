"""From a network's boxes to sightings on the floor."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence

from blackout_gym.core.pixels import Image
from blackout_gym.fields.layout import BLUE_GOAL, GOAL_COLOURS, WHITE_GOAL, YELLOW_GOAL
from blackout_gym.vision.cnn.kinds import CENTRE_MARK, JUNCTIONS, PENALTY_MARK, Box
from blackout_gym.vision.features import Features
from blackout_gym.vision.sightings import DetectionsRecord, JunctionRecord, Sighting, drop_within
from blackout_gym.vision.state import Vision
from blackout_gym.vision.viewpoint import move_to_centre, pixels_per_metre, sight

_EDGE_PIXELS, _FOOT_MARGIN = 2.0, 4.0
_PERSON_RADIUS = 0.15


def take_boxes(
    vision: Vision,
    found: DetectionsRecord,
    boxes: Sequence[Box],
    kinds: Collection[str | None],
    image: Image,
) -> None:
    """Replace the ball, the robots, the goal's centre, and whichever other ``kinds`` it knows.

    ``boxes`` are the likeliest first.
    """
    viewpoint, goal, sizes = vision.viewpoint, found.goal, vision.sizes
    width, height = int(viewpoint.lens.width), int(viewpoint.lens.height)
    found.has_ball, found.robot_count, goal.seen = False, 0, False
    found.has_junctions = any(kind in kinds for kind in JUNCTIONS)
    if "post" in kinds or "post_foot" in kinds:
        found.post_count = 0
    for box in boxes:
        left, right = box.left * width - 0.5, box.right * width - 0.5
        top, bottom = box.top * height - 0.5, box.bottom * height - 0.5
        u, v = (left + right) / 2, (top + bottom) / 2
        if box.name == "ball" and not found.has_ball:
            sight(found.ball, viewpoint, u, v, _EDGE_PIXELS, sizes.ball_radius)
            found.has_ball = True
        elif box.name == "goal" and not goal.seen:
            sight(goal.centre, viewpoint, u, min(bottom, height - 1), _EDGE_PIXELS, 0.0)
            goal.seen = True
        elif box.name in ("robot", "person"):
            _take_figure(vision, found, box.name, (left, top, right, min(bottom, height - 1)))
        elif (
            box.name in ("post", "post_foot")
            and sizes.post_diameter
            and found.post_count < len(found.posts)
        ):
            post = found.posts[found.post_count]
            sight(
                post,
                viewpoint,
                u,
                min(bottom, height - 1) if box.name == "post" else v,
                _EDGE_PIXELS,
                0.0,
            )
            post.kind, found.post_count = _colour(vision, post, image), found.post_count + 1
        elif box.name in JUNCTIONS and found.junction_count < len(found.junctions):
            sight(place := Sighting(), viewpoint, u, v, _EDGE_PIXELS, 0.0)
            kind = JUNCTIONS.index(box.name)
            found.junctions[found.junction_count] = JunctionRecord(
                x=place.x, y=place.y, kind=kind, direction=math.nan
            )
            found.junction_count += 1


def features_of(
    vision: Vision, found: DetectionsRecord, boxes: Sequence[Box], has_posts: bool
) -> Features:
    """A team's model's landmarks, moved out of ``found`` after `take_boxes` has put them there."""
    width, height = vision.viewpoint.lens.width, vision.viewpoint.lens.height
    middles: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for box in boxes:
        u, v = (box.left + box.right) / 2 * width, (box.top + box.bottom) / 2 * height
        middles[box.name].append((u - 0.5, v - 0.5))
    posts = [
        (post.u, post.v, None if vision.palette.is_monochrome else GOAL_COLOURS[post.kind])
        for post in found.posts[: found.post_count * has_posts]
        if post.v < height - 1 - _EDGE_PIXELS  # or its foot is out of view
    ]
    found.junction_count, found.post_count = 0, 0 if has_posts else found.post_count
    return Features(
        "px",
        junctions=[(name[-1], *place) for name in JUNCTIONS for place in middles[name]],
        penalty_marks=middles[PENALTY_MARK],
        circle=next(iter(middles[CENTRE_MARK]), None),
        posts=posts,
    )


def _take_figure(
    vision: Vision, found: DetectionsRecord, name: str, box: tuple[float, float, float, float]
) -> None:
    left, top, right, bottom = box
    is_robot = name == "robot"
    points, count = (
        (found.robots, found.robot_count) if is_robot else (found.people, found.person_count)
    )
    if count < len(points):
        sight(points[count], vision.viewpoint, (left + right) / 2, bottom, _EDGE_PIXELS, 0.0)
        move_to_centre(
            points[count],
            vision.viewpoint,
            vision.sizes.robot_radius if is_robot else _PERSON_RADIUS,
        )
        found.robot_count += is_robot
        found.person_count += not is_robot
    # As in Melo's thesis, what a scan line finds on a robot is neither wall nor line.
    box = (left, top, right, bottom + _FOOT_MARGIN)
    found.boundary_count = drop_within(found.boundary, found.boundary_count, box)
    found.line_count = drop_within(found.lines, found.line_count, box)


def _colour(vision: Vision, post: Sighting, image: Image) -> int:
    if not vision.sizes.has_coloured_goals:
        return WHITE_GOAL
    scale = image.shape[1] / vision.viewpoint.lens.width
    rise = max(pixels_per_metre(vision.viewpoint, post.u, post.v), 0.0) * vision.sizes.post_diameter
    u, v = (max(round(scale * place), 0) for place in (post.u - 1, post.v - 1.5 * rise - 3))
    red, _, blue = image[v : v + 3, u : u + 3].sum(axis=(0, 1))
    return YELLOW_GOAL if red > blue else BLUE_GOAL
