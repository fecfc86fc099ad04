"""Soccer robots that find out where they are with their own camera.

Importing the package registers the ``Blackout/`` environments and loads nothing heavy.
"""

from importlib.util import find_spec
from typing import Any

from gymnasium import register

from blackout_gym.errors import InputError

__all__ = ["InputError", "parallel_env"]

_ENVIRONMENT = "blackout_gym.envs.scenario_env:ScenarioEnv"

register("Blackout/Scenario-v0", entry_point=_ENVIRONMENT)
for _name in ("Stage1", "Stage2", "Stage3", "Stage4"):
    register(f"Blackout/{_name}-v0", entry_point=_ENVIRONMENT, kwargs={"scenario": _name.lower()})
for _name, _scenario in (("Navigate", "navigate"), ("ActiveLocalize", "active-localize")):
    register(f"Blackout/{_name}-v0", entry_point=_ENVIRONMENT, kwargs={"scenario": _scenario})
for _name in ("Kidnap", "Fall"):
    _arguments = {"scenario": _name.lower(), "steering": "agent"}
    register(f"Blackout/{_name}-v0", entry_point=_ENVIRONMENT, kwargs=_arguments)


def parallel_env(scenario: Any = "stage4", **arguments: Any) -> Any:
    """A PettingZoo parallel environment. It takes the arguments of the Gymnasium ones."""
    if find_spec("pettingzoo") is None:
        raise InputError("This needs PettingZoo: pip install 'blackout-gym[multi]'.")
    from blackout_gym.envs.parallel import TeamEnv

    return TeamEnv(scenario, **arguments)
