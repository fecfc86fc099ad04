"""The scenario file."""

from pathlib import Path
from typing import Annotated, Literal, Self

import pydantic

from blackout_gym.files.catalog import Catalog
from blackout_gym.files.schema import (
    AnyCase,
    FileFormat,
    KeyedError,
    Number,
    Position,
    Section,
    within,
)
from blackout_gym.robots.noise import Preset


class Start(Section):
    """What is left out is drawn anew for each trial."""

    told: Annotated[Literal["nothing", "seed", "pose"], AnyCase] = "seed"
    seed: Position | None = None
    seed_radius: Number = within(0, 10, 0.5)
    position: Position | None = None
    heading_deg: Annotated[Number, within(-360, 360)] | None = None


class Route(Section):
    length: Number = within(0.1, 10_000, 45.0)
    max_speed: Number = within(0.05, 4, 1.0)


class Scenario(FileFormat):
    task: Annotated[Literal["coordinates", "route"], AnyCase]
    field: str = "ssl-b"
    robot: str = "ssl"
    noise: Annotated[Preset, AnyCase] = "real"
    time_limit: Number = within(0.1, 7200, 60.0)
    still_limit: Annotated[Number, within(0.1, 7200)] | None = None
    start: Start = Start()
    target: Position | None = None
    route: Route = Route()
    steering: Annotated[Literal["world", "agent"], AnyCase] | None = None

    @property
    def world_steers(self) -> bool:
        return self.task == "route" and self.steering != "agent"

    @pydantic.model_validator(mode="after")
    def _suits_the_task(self) -> Self:
        if self.task != "coordinates" and self.target is not None:
            raise KeyedError("target", "only the task 'coordinates' has a target")
        if self.task != "route" and "route" in self.model_fields_set:
            raise KeyedError("route", "only the task 'route' has a route")
        if self.task != "route" and self.steering == "world":
            raise KeyedError("steering", "the world can only steer the task 'route'")
        return self


SCENARIOS = Catalog("scenario", Scenario, Path(__file__).parent / "builtin")
