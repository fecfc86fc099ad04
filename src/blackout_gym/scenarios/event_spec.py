"""A scenario's events, as its file has them."""

from typing import Annotated, Any, Literal, NamedTuple, Self, TypeAlias

import pydantic

from blackout_gym.files.schema import AnyCase, KeyedError, Number, Ordered, Section, within
from blackout_gym.sim.handling import SHORTEST_CARRY, SHORTEST_FALL

MAX_EVENTS = 32

EventType: TypeAlias = Literal[
    "kidnap",
    "carry",
    "fall",
    "push",
    "penalty",
    "wheel_slip",
    "dead_encoder",
    "gyro_drift",
    "blackout",
    "frozen_frames",
    "camera_knock",
    "light",
    "crowd",
    "move_ball",
]


class _Habits(NamedTuple):
    """Defaults and limits. A duration or a strength of 0 means that the event has none."""

    duration: float = 0.0
    shortest: float = 0.0
    strength: float = 0.0
    strongest: float = 0.0


HABITS: dict[EventType, _Habits] = {
    "kidnap": _Habits(strength=3.0, strongest=30.0),
    "carry": _Habits(4.0, SHORTEST_CARRY, 3.0, 30.0),
    "fall": _Habits(4.0, SHORTEST_FALL, 0.3, 0.6),
    "push": _Habits(0.8, 0.5, 0.4, 2.0),
    "penalty": _Habits(8.0, 5.0),
    "wheel_slip": _Habits(3.0, 0.0, 0.9, 1.0),
    "dead_encoder": _Habits(10.0),
    "gyro_drift": _Habits(10.0, 0.0, 3.0, 90.0),
    "blackout": _Habits(3.0),
    "frozen_frames": _Habits(2.0),
    "camera_knock": _Habits(strength=2.0, strongest=20.0),
    "light": _Habits(10.0, 0.0, 0.5, 4.0),
    "crowd": _Habits(strength=3.0, strongest=16.0),
    "move_ball": _Habits(),
}


def _as_span(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


_Seconds = Annotated[Number, within(0, 7200)]
_Time = Annotated[
    tuple[_Seconds, _Seconds],
    pydantic.BeforeValidator(_as_span, json_schema_input_type=tuple[float, float] | float),
    Ordered,
]


class Event(Section):
    type: Annotated[EventType, AnyCase]
    at: _Time
    """Seconds, or [earliest, latest]."""
    every: _Time | None = None
    """From its end to its next start."""
    duration: _Seconds | None = None
    strength: Annotated[Number, within(0, 100)] | None = None

    @pydantic.model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        habits = HABITS[self.type]
        for key in ("duration", "strength"):
            if getattr(self, key) is not None and not getattr(habits, key):
                raise KeyedError(key, f"the event {self.type} has none")
        if self.duration is not None and self.duration < habits.shortest:
            raise KeyedError("duration", f"{self.type} takes at least {habits.shortest:g} s")
        if self.strength is not None and self.strength > habits.strongest:
            raise KeyedError("strength", f"is at most {habits.strongest:g} for {self.type}")
        return self
