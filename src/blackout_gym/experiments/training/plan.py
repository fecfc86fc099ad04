"""What to train, checked before anything heavy is loaded."""

from dataclasses import dataclass
from typing import Any

import gymnasium

from blackout_gym.envs.actions import controls_of
from blackout_gym.envs.pilot import observation_sizes
from blackout_gym.errors import InputError, suggest
from blackout_gym.experiments.training.settings import SETTINGS, Settings
from blackout_gym.scenarios.setup import load_setup

CHECKPOINT, POLICY, CURVE, RESULTS = "checkpoint.zip", "policy.npz", "curve.png", "results.json"


@dataclass(frozen=True)
class Plan:
    env_id: str
    arguments: dict[str, Any]
    """For `gymnasium.make`."""
    actions: list[str]
    settings: Settings

    def identity(self, seed: int) -> dict[str, Any]:
        """What a resumed run must share with its checkpoint."""
        free = {"steps", "checkpoint_seconds", "test_trials", "name", "description", "extends"}
        settings = self.settings.model_dump(mode="json", exclude=free)
        return {"environment": self.env_id, "seed": seed, **self.arguments, **settings}


def make_plan(
    name: str, chosen: dict[str, Any], settings: str | None, overrides: dict[str, Any]
) -> Plan:
    """``name`` is an environment's id, or a scenario file. ``train.`` keys go to the settings."""
    ids = {known.lower(): known for known in gymnasium.registry if known.startswith("Blackout/")}
    arguments = {key: value for key, value in chosen.items() if value is not None}
    if name.lower().endswith((".yaml", ".yml")):
        name, arguments["scenario"] = "Blackout/Scenario-v0", name
    if name.lower() not in ids:
        hint = suggest(name, ids).lower()
        nearest = next((known for low, known in ids.items() if f"'{low}'" in hint), None)
        advice = (
            f"Did you mean '{nearest}'?" if nearest else f"Choose from: {', '.join(ids.values())}."
        )
        raise InputError(f"There is no environment '{name}'. {advice}")
    env_id = ids[name.lower()]
    own = {key[6:]: value for key, value in overrides.items() if key.lower().startswith("train.")}
    world = {key: value for key, value in overrides.items() if not key.lower().startswith("train.")}
    scenario = arguments.get("scenario") or gymnasium.spec(env_id).kwargs.get("scenario", "stage3")
    loaded = SETTINGS.load(
        settings or (scenario if scenario in SETTINGS.names() else "default"), own
    )
    setup = load_setup(scenario, world, **chosen)
    for key in loaded.ignore:
        if key not in (known := observation_sizes(setup)):
            raise InputError(f"ignore: the observation has no key '{key}'. {suggest(key, known)}")
    arguments |= {"overrides": world, "steering": "agent"}
    arguments |= {"frame_skip": loaded.frame_skip, "hide_confidence": loaded.hide_confidence}
    actions = [control.name for control in controls_of(setup)] * setup.scenario.robot_count
    return Plan(env_id, arguments, actions, loaded)
