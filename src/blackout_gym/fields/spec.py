"""The field file. Lengths are metres between line centres."""

import math
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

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

MAX_EXTRA_LINES = 32

_Colour = Annotated[Literal["white", "yellow", "blue"], AnyCase]


class Bounds(NamedTuple):
    x_min: float
    x_max: float
    y_min: float
    y_max: float

    def grown(self, x: float, y: float) -> "Bounds":
        return Bounds(self.x_min - x, self.x_max + x, self.y_min - y, self.y_max + y)

    def contains(self, x: float, y: float) -> bool:
        return self.x_min <= x <= self.x_max and self.y_min <= y <= self.y_max

    def __str__(self) -> str:
        return f"x from {self.x_min:g} to {self.x_max:g}, y from {self.y_min:g} to {self.y_max:g}"


class Area(Section):
    depth: Number = within(0.05, 10)
    width: Number = within(0.05, 20)


class Goal(Section):
    """Inside measures."""

    width: Number = within(0.1, 10)
    height: Number = within(0.05, 3)
    depth: Number = within(0.05, 2)
    thickness: Number = within(0.005, 0.2, 0.02)
    white_outside: bool = False
    post_diameter: Annotated[Number, within(0.02, 0.3)] | None = None
    """With this, the goal is posts, a crossbar and a net, and not three low walls."""
    colours: tuple[_Colour, _Colour] = ("white", "white")
    """Of the posts, at positive x first."""
    frame: Number = within(0, 0.2, 0.0)
    """The thickness of the white struts that hold the net; 0 for none."""


class Walls(Section):
    beside: Number = within(0.05, 3)
    behind: Number = within(0.05, 3)
    height: Number = within(0.05, 2)


class Field(FileFormat):
    length: Number = within(2, 30)
    width: Number = within(1.5, 20)
    half: bool = False
    line_width: Number = within(0.002, 0.2, 0.01)
    center_circle_diameter: Number = within(0, 10, 0.0)
    goal_to_goal_line: bool = False
    defense_area: Area | None = None
    goal_area: Area | None = None
    penalty_mark: Annotated[Number, within(0.1, 15)] | None = None
    """Its distance from the goal line."""
    mark_size: Number = within(0.02, 0.5, 0.1)
    corner_arc_radius: Number = within(0, 3, 0.0)
    reentry_distance: Number = within(0, 2, 0.0)
    """How far outside the touchline a penalized robot comes back."""
    size_error: Number = within(0, 0.1, 0.02)
    """The share by which the real field's length and width may well differ from these."""
    goal: Goal
    walls: Walls | None = None
    carpet_margin: Annotated[Number, within(0.1, 3)] | None = None
    """For a field without walls: how far the carpet goes beyond the lines."""
    extra_lines: tuple[tuple[Position, Position], ...] = pydantic.Field(
        (), max_length=MAX_EXTRA_LINES
    )
    ball_diameter: Number = within(0.02, 0.3, 0.043)
    ball_look: Annotated[Literal["orange", "patterned"], AnyCase] = "orange"
    """The second is white with dark or coloured patches, or yellow."""

    @property
    def line_bounds(self) -> Bounds:
        """The rectangle of the outer lines."""
        x, y = self.length / 2, self.width / 2
        return Bounds(0.0 if self.half else -x, x, -y, y)

    @property
    def floor_bounds(self) -> Bounds:
        """Up to the walls, or to the carpet's edge."""
        if self.walls:
            return self.line_bounds.grown(self.walls.behind, self.walls.beside)
        return self.line_bounds.grown(self.carpet_margin or 0.0, self.carpet_margin or 0.0)

    @pydantic.model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if (self.walls is None) == (self.carpet_margin is None):
            raise KeyedError("walls", "a field has either walls or a carpet_margin")
        if (self.walls is None) == (self.goal.post_diameter is None):
            raise KeyedError(
                "goal.post_diameter", "a goal has posts if, and only if, there are no walls"
            )
        if self.goal.colours.count("white") == 1 or (
            self.walls and "white" not in self.goal.colours
        ):
            raise KeyedError("goal.colours", "both goals are white, or both have coloured posts")
        behind = self.floor_bounds.x_max - self.length / 2
        limits = {
            "goal.width": (self.goal.width, self.width, "the field's width"),
            "goal.depth": (
                self.goal.depth,
                round(behind, 6) + (0 if self.walls else 1e-9),  # it may reach a carpet's edge
                "walls.behind" if self.walls else "carpet_margin",
            ),
            "center_circle_diameter": (
                self.center_circle_diameter,
                min(self.width, self.length),
                "the field's shorter side",
            ),
            "penalty_mark": (self.penalty_mark or 0, self.length / 2, "half its length"),
            "corner_arc_radius": (
                self.corner_arc_radius,
                min(self.width, self.length) / 2,
                "half its shorter side",
            ),
            "reentry_distance": (
                self.reentry_distance,
                self.floor_bounds.y_max - self.width / 2,
                "walls.beside" if self.walls else "carpet_margin",
            ),
        }
        for name, area in (("defense_area", self.defense_area), ("goal_area", self.goal_area)):
            if area:
                limits[f"{name}.width"] = (area.width, self.width, "the field's width")
                limits[f"{name}.depth"] = (area.depth, self.length / 2, "half its length")
        for key, (value, limit, name) in limits.items():
            if value >= limit:
                raise KeyedError(key, f"{value:g} does not fit: {name} is {limit:g}")
        floor = self.floor_bounds.grown(1e-6, 1e-6)
        for index, (start, end) in enumerate(self.extra_lines):
            if not (floor.contains(*start) and floor.contains(*end)):
                raise KeyedError(f"extra_lines.{index}", f"leaves the walls ({self.floor_bounds})")
            if math.dist(start, end) < 0.01:
                raise KeyedError(f"extra_lines.{index}", "is shorter than 0.01 m")
        return self


FIELDS = Catalog("field", Field, Path(__file__).parent / "builtin")
