"""Agents by name."""

from typing import Any, Protocol

from blackout_gym.agents.navigator import Navigator
from blackout_gym.agents.observation import Observation
from blackout_gym.fields.spec import Field
from blackout_gym.plugins import find_class
from blackout_gym.robots.spec import Robot

AGENTS: dict[str, type] = {"navigator": Navigator}


class Agent(Protocol):
    """An agent's class takes (field, robot)."""

    def reset(self) -> None: ...

    def act(self, observation: Observation) -> Any: ...


def make_agent(name: str, field: Field, robot: Robot) -> Agent:
    return find_class(name, "agent", AGENTS, ("reset", "act"))(field, robot)
