"""Finding a class by its built-in name or as ``module:Class``."""

import importlib
import inspect
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from blackout_gym.errors import InputError, suggest


def find_class(name: str, kind: str, builtin: Mapping[str, type], methods: Sequence[str]) -> Any:
    """The class called ``name``. It must take (field, robot) and have the given methods."""
    if name.lower() in builtin:
        return builtin[name.lower()]
    module_name, colon, class_name = name.partition(":")
    if not colon:
        raise InputError(f"There is no {kind} '{name}'. {suggest(name, builtin)}")
    found = getattr(_import(module_name, f"{kind} '{name}'"), class_name, None)
    if not isinstance(found, type):
        raise InputError(f"{kind} '{name}': module '{module_name}' has no class '{class_name}'.")
    for method in methods:
        if not callable(getattr(found, method, None)):
            raise InputError(f"{kind} '{name}': the class needs a method '{method}'.")
    try:
        inspect.signature(found).bind("field", "robot")
    except TypeError:
        raise InputError(f"{kind} '{name}': the constructor must take (field, robot).") from None
    return found


def _import(module_name: str, wanted: str) -> object:
    # Installed commands do not search the working folder, which is where users keep their module.
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        return importlib.import_module(module_name)
    except (ImportError, SyntaxError, TypeError, ValueError) as error:
        raise InputError(f"{wanted}: cannot import '{module_name}': {error}.") from None
