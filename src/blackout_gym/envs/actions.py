"""From an agent's action to the robot's command."""

import math
from typing import Any

import numpy as np

from blackout_gym.errors import InputError, quote
from blackout_gym.scenarios.setup import Setup


def action_names(setup: Setup) -> tuple[str, ...]:
    """Of one robot."""
    scenario = setup.scenario
    ball = ("kick", "dribble") if scenario.has_ball else ()
    return ("forward", "left", "turn", *ball, *(("signal",) if scenario.robot_count > 1 else ()))


def read_action(action: Any, names: tuple[str, ...]) -> list[float]:
    """The action's numbers, clipped to [-1, 1]."""
    try:
        values = np.asarray(action, float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.shape != (len(names),):
        raise InputError(
            f"An action is {len(names)} numbers ({', '.join(names)}), not {quote(action)}."
        )
    numbers: list[float] = values.tolist()
    if not all(map(math.isfinite, numbers)):
        name, number = next(
            pair for pair in zip(names, numbers, strict=True) if not math.isfinite(pair[1])
        )
        raise InputError(f"The action's '{name}' is {number}; it must be from -1 to 1.")
    return [-1.0 if number < -1.0 else 1.0 if number > 1.0 else number for number in numbers]
