"""The true camera: its calibration errors, its exposure, and the frame that it took last."""

import math

import numpy as np

from blackout_gym.core.compiled import kernel, on_demand, separate
from blackout_gym.core.geometry import Placement, Vector, as_triple, attach, cross, place
from blackout_gym.core.pixels import Image, Pixels
from blackout_gym.core.randomness import Source, Stream, normal, random_bits, seed_stream, wander
from blackout_gym.core.records import Record, unit
from blackout_gym.robots.camera import Lens, lens_record, mirror_radius, mount_record
from blackout_gym.robots.noise import NoiseRecord
from blackout_gym.robots.spec import Body, Camera
from blackout_gym.sim.conditions import Conditions
from blackout_gym.sim.render.block import Shot
from blackout_gym.sim.render.match.exposure import Exposure, adjust_exposure, choose_camera
from blackout_gym.sim.render.match.own_body import (
    OwnBody,
    choose_own_body,
    own_body_record,
    show_own_body,
)
from blackout_gym.sim.render.match.people import move_people
from blackout_gym.sim.render.scene import Scene
from blackout_gym.sim.render.shader import Shader, shade_frame, shade_pixels
from blackout_gym.sim.render.sighting import sight_solids


class CameraState(Record):
    nominal_lens: Lens
    nominal_latency: float = unit("s")
    exposure: float = unit("s")
    mount: Placement  # nominal, on the body
    misalignment: Placement
    latency: float = unit("s")
    brightness: float = unit("1")
    tint: float = unit("1")
    light: float = unit("1")
    time: float = unit("s")
    automatic: Exposure
    own_body: OwnBody
    stream: Stream
    shader: Shader
    trunk: Placement  # the body under the head, in the middle of the exposure
    mounted: Placement  # this and the rest are room to work
    body_opening: Placement
    body_closing: Placement
    opening: Placement
    closing: Placement


_SOFTNESS_PIXELS = 3.2  # the width of a sharp edge in the lab's still frames
_EXPOSURE_DRIFT_SECONDS = 3.0
_MIN_HEIGHT = 0.005
_SHORTEST_EXPOSURE = 1e-5  # the motion during it also skews a rolling shutter's rows


class SimulatedCamera:
    """A pixel source that shades only what it is asked for."""

    def __init__(self, spec: Camera, scene: Scene, body: Body | None = None) -> None:
        self.record = CameraState(
            nominal_lens=lens_record(spec),
            nominal_latency=spec.latency,
            exposure=max(spec.exposure, _SHORTEST_EXPOSURE),
            mount=mount_record(spec),
        )
        self._shader = self.record.shader
        if body:
            self.record.own_body = own_body_record(body, spec)
        if body and spec.sees_all_round:
            rim = math.atan2(body.radius, max(spec.position[2] - body.height / 2, 0.01))
            self._shader.block.shot.hidden = mirror_radius(rim) ** 2
        self._scene = scene

    def read(self, pixels: Pixels) -> None:
        shade_pixels(self._shader, self._scene, pixels)

    def frame(self) -> Image:
        return whole_frame(self.record, self._scene)


def whole_frame(camera: CameraState, scene: Scene) -> Image:
    image = np.empty((camera.nominal_lens.height, camera.nominal_lens.width, 3), np.uint8)
    shade_frame(camera.shader, scene, image)
    return image


@separate
def reset_camera(
    camera: CameraState, noise: NoiseRecord, conditions: Conditions, seed: int, source: Source
) -> None:
    """Draw this trial's errors, which the robot is not told."""
    stream, shot = camera.stream, camera.shader.block.shot
    seed_stream(stream, seed, source)
    shift, angle = noise.camera_position, noise.camera_angle
    offset = (normal(stream, shift), normal(stream, shift), normal(stream, shift))
    yaw, pitch, roll = normal(stream, angle), normal(stream, angle), normal(stream, angle)
    place(camera.misalignment, offset, yaw, pitch, roll)
    shot.lens = camera.nominal_lens
    zoom = math.exp(normal(stream, noise.focal_length))
    shot.lens.per_fx *= zoom
    shot.lens.per_fy *= zoom
    shot.lens.radial[0] += normal(stream, noise.distortion)
    shot.softness = _SOFTNESS_PIXELS * shot.lens.per_fx
    shot.pixel_noise = noise.pixel_noise
    camera.latency = max(camera.nominal_latency + normal(stream, noise.camera_latency), 0.0)
    camera.latency += conditions.camera_delay
    shot.readout = conditions.rolling_shutter / camera.exposure
    camera.brightness = normal(stream, noise.exposure_drift)
    camera.tint = normal(stream, noise.exposure_drift)
    camera.light, camera.time = 1.0, 0.0
    shot.falloff = 0.025 if shot.lens.curvature else 0.1
    if noise.is_match:
        choose_camera(camera.automatic, shot, stream)
        choose_own_body(camera.own_body, camera.mount, shot, stream)


@on_demand
def knock_camera(camera: CameraState, angles: Vector) -> None:
    """Turn it on its mount by (yaw, pitch, roll), for good."""
    place(camera.opening, (0.0, 0.0, 0.0), angles[0], angles[1], angles[2])
    attach(camera.mounted, camera.misalignment, camera.opening)
    camera.misalignment = camera.mounted


@separate
def expose(
    camera: CameraState,
    scene: Scene,
    noise: NoiseRecord,
    bodies: tuple[Placement, Placement],
    elapsed: float,
) -> None:
    """Take a frame, ``elapsed`` seconds after the last.

    ``bodies`` are the robot's placements when the shutter opens and when it closes.
    """
    attach(camera.mounted, camera.mount, camera.misalignment)
    attach(camera.opening, bodies[0], camera.mounted)
    attach(camera.closing, bodies[1], camera.mounted)
    shot = camera.shader.block.shot
    _aim(shot, camera.opening, camera.closing)
    drift = elapsed / _EXPOSURE_DRIFT_SECONDS
    camera.brightness = wander(camera.stream, camera.brightness, noise.exposure_drift, drift)
    camera.tint = wander(camera.stream, camera.tint, noise.exposure_drift, drift / 4)
    for channel in range(3):
        drifted = math.exp(camera.brightness + 0.2 * camera.tint * (channel - 1))
        shot.gain[channel] = camera.light * drifted
    shot.noise_key = np.uint32(random_bits(camera.stream) >> np.uint64(32))
    camera.time += elapsed
    if scene.is_match:
        scene.sun.shift[0] = scene.sun.speed * camera.time
    if scene.is_match or scene.person_count:
        move_people(scene, camera.time, (shot.origin[0] * 1.0, shot.origin[1] * 1.0))
    sight_solids(camera.shader.sighted, scene, shot)
    if scene.is_match:
        show_own_body(camera.own_body, camera.trunk, shot)
        adjust_exposure(camera.automatic, camera.shader, scene, elapsed)


@kernel
def _aim(shot: Shot, opening: Placement, closing: Placement) -> None:
    """The view in the middle of the exposure, and its motion during it."""
    shot.spin[:] = 0.0
    for axis in range(3):
        shot.origin[axis] = (opening.position[axis] + closing.position[axis]) / 2
        shot.shift[axis] = closing.position[axis] - opening.position[axis]
        turn = cross(as_triple(opening.rotation[:, axis]), as_triple(closing.rotation[:, axis]))
        for row in range(3):
            shot.rotation[row, axis] = (
                opening.rotation[row, axis] + closing.rotation[row, axis]
            ) / 2
            shot.spin[row] += turn[row] / 2
    shot.origin[2] = max(shot.origin[2], _MIN_HEIGHT)
