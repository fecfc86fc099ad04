"""Where our figures put an experiment's methods in another order than the paper's do."""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from blackout_gym.core.records import Floats

_CLEAR = 0.975


class Ranked(NamedTuple):
    method: str
    published: float
    ours: float
    resampled: Floats | None
    """Our figure for each of the bootstrap's picks."""


class Difference(NamedTuple):
    """An order runs from the least figure up, with methods that are level in one list."""

    experiment: str
    published: list[list[str]]
    ours: list[list[str]]
    is_clear: bool
    """Whether two methods are the other way round beyond their difference's 95 % interval."""


def difference_in(experiment: str, methods: Sequence[Ranked]) -> Difference | None:
    """Methods that the paper has level may come in any order."""
    upset = [
        (low, high)
        for low, high in permutations(methods, 2)
        if low.published < high.published and low.ours >= high.ours
    ]
    if not upset:
        return None
    is_clear = any(
        (low.resampled > high.resampled).mean() >= _CLEAR
        for low, high in upset
        if low.resampled is not None and high.resampled is not None
    )
    published = _order({each.method: each.published for each in methods})
    ours = _order({each.method: each.ours for each in methods})
    return Difference(experiment, published, ours, is_clear)


def _order(figures: dict[str, float]) -> list[list[str]]:
    levels = sorted(set(figures.values()))
    return [[name for name, figure in figures.items() if figure == level] for level in levels]
