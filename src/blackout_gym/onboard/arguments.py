"""Checks of what a robot's program tells a `Tracker`, where a wrong unit shows in one value."""

import math
from typing import Any

from blackout_gym.core.errors import InputError, finite_numbers, quote
from blackout_gym.fields.spec import Field
from blackout_gym.localization.belief import Prior
from blackout_gym.robots.spec import Robot

_BESIDE_THE_FLOOR, _ROUGHEST_START = 0.5, 1.5  # metres
_MOST_TURNS = 2
_HEAD_SLACK = 0.5  # radians beyond the robot file's limits


def checked_prior(prior: Prior, field: Field | None) -> Prior:
    """In plain numbers. Without a ``field`` it may be anywhere, as dead reckoning's origin is."""
    if not isinstance(prior, Prior) or prior.half not in (-1, 0, 1):
        raise InputError(f"A prior is a Prior, with a half of -1, 0 or 1, not {quote(prior)}.")
    radius, heading = finite_numbers(
        "the prior's radius and heading", (prior.radius, prior.heading or 0), 2
    )
    if field and abs(heading) > _MOST_TURNS * math.tau:
        raise InputError(f"The prior's heading is {heading:g}. Is it in radians?")
    position = None
    if prior.position is not None:
        x, y = finite_numbers("the prior's position", prior.position, 2)
        position, reach = (x, y), min(max(abs(radius), _BESIDE_THE_FLOOR), _ROUGHEST_START)
        if field and not field.floor_bounds.grown(reach, reach).contains(x, y):
            raise InputError(
                f"The prior's position ({x:g}, {y:g}) is off '{field.name}' "
                f"({field.floor_bounds}). Is it in metres, from the field's centre?"
            )
    return Prior(position, abs(radius), None if prior.heading is None else heading, prior.half)


def angles(name: str, values: Any, count: int, limit: float = math.tau) -> list[float]:
    numbers = finite_numbers(name, values, count)
    if (largest := max(numbers, key=abs)) > limit or largest < -limit:
        raise InputError(f"{name}: {largest:g} is beyond {limit:.3g}. Is it in radians?")
    return numbers


def checked_head(head: Any, robot: Robot) -> list[float]:
    if robot.head is None:
        return finite_numbers("head", head, 2)
    widest = max(robot.head.max_pan_deg, *map(abs, robot.head.tilt_deg))
    return angles("head", head, 2, math.radians(widest) + _HEAD_SLACK)
