"""The robot file: nominal values, which are all that the robot knows about itself."""

import math
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

import pydantic

from blackout_gym.files.catalog import Catalog
from blackout_gym.files.schema import (
    AnyCase,
    FileFormat,
    KeyedError,
    Number,
    Ordered,
    Section,
    within,
)
from blackout_gym.robots.measured import Measured
from blackout_gym.robots.noise import Noise

MAX_WHEELS = 4
MAX_LATENCY = 0.25

_Coefficient = Annotated[Number, within(-10, 10)]
_Offset = Annotated[Number, within(-0.5, 0.5)]
_Place = tuple[_Offset, _Offset, Annotated[Number, within(0.05, 1.5)]]
_Tilt = Annotated[Number, within(-90, 90)]


class Body(Section):
    radius: Number = within(0.05, 0.3)
    height: Number = within(0.05, 1)
    mass: Number = within(1, 30)
    center_of_mass_height: Number = within(0.01, 0.5)
    colour: Annotated[Literal["black", "white"], AnyCase] = "black"
    """How others of its kind look."""


class Drive(Section):
    wheel_angles_deg: tuple[Annotated[Number, within(-360, 360)], ...] = pydantic.Field(
        max_length=MAX_WHEELS
    )
    wheel_distance: Number = within(0.04, 0.3)
    wheel_radius: Number = within(0.01, 0.1)
    wheel_inertia: Number = within(1e-6, 0.1)
    max_wheel_rpm: Number = within(10, 10_000)
    max_wheel_torque: Number = within(0.001, 10)
    encoder_counts: Number = within(8, 1e6)
    friction_along: Number = within(0.05, 2)
    friction_across: Number = within(0, 0.5)
    max_speed: Number = within(0.1, 4)
    max_turn_rate: Number = within(0.1, 20)
    latency: Number = within(0, MAX_LATENCY)

    @pydantic.field_validator("wheel_angles_deg")
    @classmethod
    def _wheels_surround_the_centre(cls, angles: tuple[float, ...]) -> tuple[float, ...]:
        ordered = sorted(angle % 360 for angle in angles)
        if len(ordered) < 3 or any(b - a > 170 for a, b in pairwise([*ordered, ordered[0] + 360])):
            raise ValueError("needs 3 or 4 wheels, at most 170 degrees apart, or the robot falls")
        return angles


class Gait(Section):
    max_speed: Number = within(0.02, 1.5)
    max_turn_rate: Number = within(0.1, 4)
    latency: Number = within(0, MAX_LATENCY)
    step_seconds: Number = within(0.1, 1.5)
    sway_deg: Number = within(0, 8)


class Head(Section):
    position: _Place
    """Of the joint. The cameras' places are those with the head straight."""
    max_pan_deg: Number = within(0, 180)
    tilt_deg: Annotated[tuple[_Tilt, _Tilt], Ordered]
    """Positive is down."""
    speed: Number = within(0.1, 20)


class Camera(Section):
    model: Annotated[Literal["pinhole", "omnidirectional"], AnyCase] = "pinhole"
    """The second looks straight down through a parabolic mirror, and its angles count from there.

    Its horizon is a circle of twice the focal length.
    """
    width: int = within(64, 4096)
    height: int = within(48, 4096)
    fx: Number = within(20, 20_000)
    fy: Number = within(20, 20_000)
    cx: Number = within(0, 4096)
    cy: Number = within(0, 4096)
    distortion: tuple[_Coefficient, _Coefficient, _Coefficient, _Coefficient, _Coefficient] = (
        0.0,
    ) * 5
    """k1, k2, p1, p2, k3, as OpenCV and ROS give them."""
    position: _Place
    pitch_deg: Number = within(-30, 80)
    yaw_deg: Number = within(-180, 180, 0.0)
    roll_deg: Number = within(-20, 20, 0.0)
    exposure: Number = within(0, 0.05, 0.016)
    latency: Number = within(0, MAX_LATENCY, 0.05)

    @property
    def sees_all_round(self) -> bool:
        return self.model == "omnidirectional"

    @property
    def half_view(self) -> float:
        """The angle to either side."""
        return math.pi if self.sees_all_round else math.atan(self.width / 2 / self.fx)

    @property
    def corner_radius(self) -> float:
        """The tangent of the widest angle in the image, distortion aside."""
        x, y = max(self.cx, self.width - self.cx), max(self.cy, self.height - self.cy)
        return math.hypot(x / self.fx, y / self.fy)

    def radial_stretch(self, radius: float) -> float:
        k1, k2, _, _, k3 = self.distortion
        return 1 + k1 * radius**2 + k2 * radius**4 + k3 * radius**6

    def ideal_radii(self) -> list[float]:
        """Undistorted radii, evenly spaced from the centre to just past the image's corner."""
        radii, reached = [0.0], 0.0
        while reached < self.corner_radius:
            radii.append(radii[-1] + self.corner_radius / 100)
            previous, reached = reached, radii[-1] * self.radial_stretch(radii[-1])
            if reached - previous < self.corner_radius / 1000:
                raise KeyedError("distortion", "folds the image over before its corners")
        return radii

    @pydantic.model_validator(mode="after")
    def _is_a_lens(self) -> Self:
        for key, centre, size in (("cx", self.cx, self.width), ("cy", self.cy, self.height)):
            if centre >= size:
                raise KeyedError(key, f"{centre:g} is outside the image, which is {size} pixels")
        if self.sees_all_round and not (
            2 * self.fx < min(self.cx, self.width - 1 - self.cx)
            and 2 * self.fy < min(self.cy, self.height - 1 - self.cy)
        ):
            raise KeyedError("fx", "the horizon, at twice the focal length, must fit the image")
        self.ideal_radii()
        return self


class Kicker(Section):
    face_distance: Number = within(0.02, 0.3)
    """From the centre to the flat face, which is a chord of the round body."""
    max_speed: Number = within(0.1, 6.5, 6.5)
    recharge: Number = within(0.01, 30, 1.0)
    dribbler_grip: Number = within(0, 20, 1.5)
    """The sideways acceleration that the roller can give the ball."""


class Robot(FileFormat):
    body: Body
    drive: Drive | None = None
    gait: Gait | None = None
    head: Head | None = None
    camera: Camera
    lower_camera: Camera | None = None
    kicker: Kicker | None = None
    noise: Noise = Noise()
    measured: Measured = Measured()

    @property
    def locomotion(self) -> Drive | Gait:
        """Either has ``max_speed``, ``max_turn_rate`` and ``latency``."""
        moves = self.drive or self.gait
        assert moves is not None
        return moves

    @property
    def cameras(self) -> list[Camera]:
        return [self.camera, self.lower_camera] if self.lower_camera else [self.camera]

    @pydantic.model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if (self.drive is None) == (self.gait is None):
            raise KeyedError("drive", "a robot has either a drive or a gait")
        if self.gait and self.kicker:
            raise KeyedError("kicker", "only a robot on wheels can have one")
        if self.lower_camera and self.lower_camera.latency != self.camera.latency:
            raise KeyedError("lower_camera.latency", "must be that of the main camera")
        if any(c.sees_all_round for c in self.cameras) and (
            self.head or self.lower_camera or self.kicker
        ):
            raise KeyedError("camera.model", "a mirror rules out head, lower_camera and kicker")
        body = self.body
        limits = {
            "body.center_of_mass_height": (body.center_of_mass_height, body.height, "height"),
        }
        if self.drive:
            limits["drive.wheel_distance"] = (self.drive.wheel_distance, body.radius, "radius")
        if self.kicker:
            limits["kicker.face_distance"] = (self.kicker.face_distance, body.radius, "radius")
        for key, (value, limit, name) in limits.items():
            if value > limit:
                raise KeyedError(key, f"{value:g} is more than the body's {name}, {limit:g}")
        return self


ROBOTS = Catalog("robot", Robot, Path(__file__).parent / "builtin")
