"""One picture of a moment: field, onboard images, confidence and error, score and clock."""

import numpy as np

from blackout_gym.core.pixels import Image
from blackout_gym.core.records import Floats
from blackout_gym.fields.spec import Field
from blackout_gym.robots.spec import Robot
from blackout_gym.viewer import canvas
from blackout_gym.viewer.canvas import pygame, write
from blackout_gym.viewer.overlay import draw_overlay
from blackout_gym.viewer.pitch import Pitch
from blackout_gym.viewer.snapshot import Snapshot

SIZE = (1280, 640)
CHART_SECONDS = 20.0

_PITCH = pygame.Rect(10, 46, 770, 540)
_CAMERAS = pygame.Rect(790, 50, 480, 360)
_CHARTS = (pygame.Rect(790, 418, 480, 80), pygame.Rect(790, 506, 480, 80))
_LEGEND = (
    ("truth", canvas.TRUTH),
    ("belief, 2 sigma", canvas.ESTIMATE),
    ("particles", canvas.PARTICLE),
)


class Dashboard:
    def __init__(self, field: Field, robot: Robot) -> None:
        self.surface = pygame.Surface(SIZE)
        self.pitch = Pitch(field, robot, _PITCH)

    def draw(self, snapshot: Snapshot) -> None:
        surface, history = self.surface, snapshot.history
        surface.fill(canvas.BACKGROUND)
        write(surface, snapshot.title, 30, canvas.INK, midleft=(14, 24))
        write(surface, snapshot.score, 30, canvas.INK, midleft=(_CAMERAS.left, 24))
        write(surface, f"{snapshot.time:.1f} s", 30, canvas.INK, midright=(_CAMERAS.right, 24))
        self.pitch.draw(surface, snapshot)
        self._draw_cameras(snapshot)
        label = "confidence {:.2f}, up to the mirror " + f"{history[-1, 5]:.2f}"
        self._draw_chart(_CHARTS[0], history[:, [0, 1, 5]], 1.0, label, canvas.ESTIMATE)
        top = next((top for top in (0.1, 0.5, 2.0) if history[:, 2].max() <= top), 10.0)
        label = "error {:.3f} m" + ", up to the mirror" * snapshot.is_mirrored
        self._draw_chart(_CHARTS[1], history[:, [0, 2]], top, label, canvas.ERROR)
        left = 14
        for text, colour in _LEGEND:
            left = write(surface, text, 20, colour, topleft=(left, 594)).right + 18
        if snapshot.is_mirrored:
            note = "The belief is the mirror pose. It is drawn turned round."
            write(surface, note, 20, canvas.FAINT, topleft=(left, 594))
        write(surface, ",  ".join(snapshot.news[-2:]), 20, canvas.INK, topleft=(_CAMERAS.left, 594))

    def picture(self) -> Image:
        pixels = bytearray(pygame.image.tobytes(self.surface, "RGB"))
        return np.frombuffer(pixels, np.uint8).reshape(SIZE[1], SIZE[0], 3)

    def _draw_cameras(self, snapshot: Snapshot) -> None:
        """Two images share the room, each cut to its upper half, where the far things are."""
        height = _CAMERAS.height // len(snapshot.robots)
        for index, robot in enumerate(snapshot.robots):
            overlay = draw_overlay(robot.frame, robot.detections)
            image = pygame.image.frombytes(overlay.tobytes(), overlay.size, "RGB")
            fitted = image.get_rect().fit(_CAMERAS)
            scaled = pygame.transform.smoothscale(image, fitted.size)
            shown = (0, 0, fitted.width, height - 2 * index)
            self.surface.blit(scaled, (fitted.left, _CAMERAS.top + index * (height + 2)), shown)

    def _draw_chart(
        self, box: pygame.Rect, rows: Floats, top: float, label: str, colour: str
    ) -> None:
        self.surface.fill(canvas.PANEL, box)
        x = box.left + box.width * (rows[:, 0] - rows[0, 0]) / CHART_SECONDS
        y = box.bottom - 3 - (box.height - 24) * np.minimum(rows[:, 1:] / top, 1.0)
        for curve, ink in reversed(list(zip(y.T, (colour, canvas.FAINT), strict=False))):
            if len(rows) > 1:
                pygame.draw.aalines(self.surface, ink, False, np.column_stack([x, curve]).tolist())
        write(
            self.surface, label.format(rows[-1, 1]), 20, colour, topleft=(box.left + 6, box.top + 4)
        )
        scale = f"0 to {top:g}, last {CHART_SECONDS:g} s"
        write(self.surface, scale, 18, canvas.FAINT, topright=(box.right - 6, box.top + 4))
