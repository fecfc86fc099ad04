"""Where the robot believes its camera is, and the ground points that follow from that."""

import math

from blackout_gym.core.compiled import inline, kernel, separate
from blackout_gym.core.geometry import Placement, Vector, attach, place, store_triple
from blackout_gym.core.records import Record, unit
from blackout_gym.robots.camera import Lens, lens_record, mount_record, pixel_ray
from blackout_gym.robots.head import Neck, neck_record, turn_head
from blackout_gym.robots.odometry import Reading
from blackout_gym.robots.spec import Camera, Robot
from blackout_gym.vision.body_mask import BodyMask, is_masked, mask_record
from blackout_gym.vision.sightings import Sighting


class Viewpoint(Record):
    """``placement`` is in the robot's frame, and may change from one frame to the next."""

    lens: Lens
    placement: Placement
    tilt_deviation: float = unit("rad")
    tilt_allowance: float = unit("rad")  # how far the true horizon may be from the nominal one
    mount: Placement
    neck: Neck
    body: Placement
    head: Placement
    mask: BodyMask


MAX_RANGE = 20.0
TILT_ALLOWANCE, _WALKERS_ALLOWANCE = 0.02, 0.05

_ROCKING = math.radians(0.25)


def viewpoint_record(robot: Robot, camera: Camera) -> Viewpoint:
    return Viewpoint(
        lens=lens_record(camera),
        placement=mount_record(camera),
        tilt_deviation=math.hypot(math.radians(robot.noise.camera_angle_deg), _ROCKING),
        tilt_allowance=_WALKERS_ALLOWANCE if robot.gait else TILT_ALLOWANCE,
        mount=mount_record(camera),
        neck=neck_record(robot),
        mask=mask_record(robot.body, camera),
    )


@kernel
def follow_head(viewpoint: Viewpoint, reading: Reading) -> None:
    place(viewpoint.body, (0.0, 0.0, 0.0), 0.0, reading.lean[0], reading.lean[1])
    turn_head(viewpoint.head, viewpoint.body, viewpoint.neck, reading.head[0], reading.head[1])
    attach(viewpoint.placement, viewpoint.head, viewpoint.mount)
    viewpoint.placement.position[2] = max(viewpoint.placement.position[2], 0.02)


@inline
def focal_length(viewpoint: Viewpoint) -> float:
    return 1.0 / float(viewpoint.lens.per_fy)


@inline
def eye_height(viewpoint: Viewpoint) -> float:
    return viewpoint.placement.position[2]


@inline
def descent(viewpoint: Viewpoint, u: float, v: float) -> float:
    """How far a pixel's ray falls for each metre of depth, distortion aside.

    Something of size s on the floor there looks ``focal_length * s * descent / eye_height`` tall.
    """
    lens, rotation = viewpoint.lens, viewpoint.placement.rotation
    if lens.curvature:  # a wide lens shows angles about alike all over its image
        return -pixel_ray(lens, viewpoint.placement, u, v)[2]
    left, up = (lens.cx - u) * lens.per_fx, (lens.cy - v) * lens.per_fy
    return -(rotation[2, 0] + rotation[2, 1] * left + rotation[2, 2] * up)


@inline
def pixels_per_metre(viewpoint: Viewpoint, u: float, v: float) -> float:
    """Across the view, of what stands on the floor at this pixel."""
    return focal_length(viewpoint) * descent(viewpoint, u, v) / eye_height(viewpoint)


@inline
def rows_behind(viewpoint: Viewpoint, scale: float, metres: float) -> float:
    """How much higher the floor shows this far behind a place with ``scale`` pixels a metre."""
    return scale * eye_height(viewpoint) * metres / (focal_length(viewpoint) / scale + metres)


@kernel
def is_own_body(viewpoint: Viewpoint, u: float, v: float) -> bool:
    return is_masked(viewpoint.mask, viewpoint.lens, viewpoint.placement, u, v)


@separate
def sight(
    sighting: Sighting,
    viewpoint: Viewpoint,
    u: float,
    v: float,
    pixel_deviation: float,
    height: float,
) -> None:
    """Fill in a `Sighting` of something that is ``height`` above the floor."""
    ray = pixel_ray(viewpoint.lens, viewpoint.placement, u, v)
    sight_along(sighting, viewpoint, ray, pixel_deviation / focal_length(viewpoint), height)
    sighting.u, sighting.v = u, v


@inline
def sight_along(
    sighting: Sighting, viewpoint: Viewpoint, ray: Vector, deviation: float, height: float
) -> None:
    """All of it but the pixel."""
    camera = viewpoint.placement.position
    drop = max(camera[2] - height, 0.01)
    reach = drop / max(-ray[2], drop / MAX_RANGE)
    sighting.camera = sighting.kind = 0
    sighting.x, sighting.y = camera[0] + reach * ray[0], camera[1] + reach * ray[1]
    store_triple(sighting.ray, ray)
    sighting.ray_deviation = deviation
    angle = math.sqrt(sighting.ray_deviation**2 + viewpoint.tilt_deviation**2)
    sighting.range_deviation = angle * reach * reach / drop


@kernel
def move_to_centre(robot: Sighting, viewpoint: Viewpoint, radius: float) -> None:
    """What is sighted of a robot is its nearest point."""
    camera = viewpoint.placement.position
    x, y = robot.x - camera[0], robot.y - camera[1]
    to_centre = radius / math.sqrt(x * x + y * y + 1e-9)
    robot.x, robot.y = robot.x + to_centre * x, robot.y + to_centre * y
