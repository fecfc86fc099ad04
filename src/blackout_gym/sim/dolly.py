"""The camera carried along a given path, with the rocking that a driving robot would give it."""

import math

from blackout_gym.compiled import Record, kernel, new_record, record_type
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import PLACEMENT, Pose, place
from blackout_gym.randomness import STREAM, Source, seed_stream, wander
from blackout_gym.robots.noise import SEVERITY, Preset
from blackout_gym.robots.spec import Robot
from blackout_gym.sim.camera import expose
from blackout_gym.sim.studio import Studio

_DOLLY = record_type(
    rocking=float, pitch=float, roll=float, stream=STREAM, opening=PLACEMENT, closing=PLACEMENT
)

# The lab's measured wall distances scatter as if pitch had this deviation, and changed this fast.
_ROCKING, _ROCKING_SECONDS = math.radians(0.3), 0.15


class Dolly:
    def __init__(self, field: Field, robot: Robot, preset: Preset, seed: int) -> None:
        self.studio = Studio(field, robot, preset)
        self.camera = self.studio.camera
        self._record = new_record(_DOLLY, rocking=SEVERITY[preset] * _ROCKING)
        self.reset(seed)

    def reset(self, seed: int) -> None:
        """Another venue, and another camera of the same make."""
        self.studio.reset(seed)
        self._record["pitch"] = self._record["roll"] = 0.0
        seed_stream(self._record["stream"], seed, Source.ROCKING)

    def shoot(self, pose: Pose, velocity: Pose, elapsed: float) -> None:
        """Take a frame at a pose. ``velocity`` is in the field's axes, and blurs it."""
        studio = self.studio
        _shoot(
            self._record, self.camera.record, studio.scene, studio.noise, (pose, velocity), elapsed
        )


@kernel
def _shoot(
    dolly: Record,
    camera: Record,
    scene: Record,
    noise: Record,
    state: tuple[Pose, Pose],
    elapsed: float,
) -> None:
    (x, y, heading), (vx, vy, turn) = state
    dolly.pitch = wander(dolly.stream, dolly.pitch, dolly.rocking, elapsed / _ROCKING_SECONDS)
    dolly.roll = wander(dolly.stream, dolly.roll, dolly.rocking, elapsed / _ROCKING_SECONDS)
    for body, time in ((dolly.opening, -camera.exposure / 2), (dolly.closing, camera.exposure / 2)):
        position = (x + vx * time, y + vy * time, 0.0)
        place(body, position, heading + turn * time, dolly.pitch, dolly.roll)
    expose(camera, scene, noise, (dolly.opening, dolly.closing), elapsed)
