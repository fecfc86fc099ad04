"""What `gymnasium.make_vec` gives: the native environment where it can, else pybullet processes."""

from functools import partial
from typing import Any

from gymnasium.vector import AsyncVectorEnv, AutoresetMode, VectorEnv

from blackout_gym.envs.scenario_env import ScenarioEnv, plan_of
from blackout_gym.envs.vector.crew import usable_cores
from blackout_gym.envs.vector.native import NativeVectorEnv
from blackout_gym.envs.views import View
from blackout_gym.errors import InputError, quote, suggest
from blackout_gym.scenarios.setup import Setup

MAX_ENVS, MAX_PROCESSES = 16_384, 128


def runs_natively(arguments: dict[str, Any]) -> bool:
    return _check(arguments)[2]


def _check(arguments: dict[str, Any]) -> tuple[Setup, View, bool]:
    """Bad arguments fail here, and not in some other process."""
    single = ScenarioEnv(**arguments)
    single.close()
    setup, view = plan_of(single)
    robot, has_default = setup.robot, arguments.get("localizer", "default").lower() == "default"
    is_plain = robot.drive is not None and robot.head is None and robot.lower_camera is None
    is_alone = setup.scenario.robot_count == 1
    return setup, view, is_alone and is_plain and has_default and not arguments.get("render_mode")


def make_vector_env(
    num_envs: int = 1,
    *,
    autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
    threads: int | None = None,
    **arguments: Any,
) -> VectorEnv[Any, Any, Any]:
    """``arguments`` are those of a single environment."""
    modes = {mode.value.lower(): mode for mode in AutoresetMode}
    name = str(getattr(autoreset_mode, "value", autoreset_mode)).lower().replace("_", "")
    if name not in modes:
        raise InputError(
            f"There is no autoreset mode {quote(autoreset_mode)}. {suggest(name, modes)}"
        )
    setup, view, can_be_native = _check(arguments)
    for key, count in (("num_envs", num_envs), ("threads", threads or 1)):
        most = MAX_ENVS if can_be_native else MAX_PROCESSES
        if not (isinstance(count, int) and 1 <= count <= most):
            raise InputError(f"{key} is a whole number from 1 to {most}, not {quote(count)}.")
    if can_be_native:
        return NativeVectorEnv(setup, view, num_envs, modes[name], threads or usable_cores())
    makers = [partial(ScenarioEnv, **arguments)] * num_envs
    return AsyncVectorEnv(makers, autoreset_mode=modes[name])
