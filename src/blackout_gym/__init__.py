"""Soccer robots that find out where they are with their own camera.

Importing the package registers the ``Blackout/`` environments and loads nothing heavy.
"""

from gymnasium import register

from blackout_gym.errors import InputError

__all__ = ["InputError"]

_ENVIRONMENT = "blackout_gym.envs.scenario_env:ScenarioEnv"

register("Blackout/Scenario-v0", entry_point=_ENVIRONMENT)
register("Blackout/Stage3-v0", entry_point=_ENVIRONMENT, kwargs={"scenario": "stage3"})
