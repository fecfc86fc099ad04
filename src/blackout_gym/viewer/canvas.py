"""pygame, imported without its banner, and the colours and text that all panels share."""

import os
from functools import cache

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")

import pygame

__all__ = ["pygame"]

BACKGROUND, PANEL, INK, FAINT = "#14181d", "#1e252c", "#e8edf2", "#8793a0"
TRUTH, ESTIMATE, PARTICLE, BALL, ERROR = "#ffffff", "#38c6ff", "#ffe14d", "#ff7a1a", "#ff6b81"


@cache
def _font(size: int) -> pygame.font.Font:
    pygame.font.init()
    return pygame.font.Font(None, size)


def write(
    surface: pygame.Surface, text: str, size: int, colour: str, **anchor: tuple[float, float]
) -> pygame.Rect:
    """``anchor`` is one of a rectangle's corners or middles, such as ``topleft=(0, 0)``."""
    if not pygame.font.get_init():  # other code has called pygame.quit
        _font.cache_clear()
    printed = _font(size).render(text.replace("\0", "")[:200], True, colour)
    return surface.blit(printed, printed.get_rect(**anchor))
