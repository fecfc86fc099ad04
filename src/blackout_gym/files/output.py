"""Writing results without ever replacing earlier ones."""

import json
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

from blackout_gym.errors import InputError


def claim(paths: Iterable[Path]) -> None:
    """Make sure, before any work is done, that these new files can be written."""
    for path in paths:
        try:
            if path.exists():
                raise InputError(f"{path} exists already. Move it, or choose another place.")
            path.parent.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=path.parent).close()
        except (FileExistsError, NotADirectoryError):
            raise InputError(
                f"{path.parent}: is a file, or lies inside one, not a folder."
            ) from None
        except OSError as error:
            raise InputError(f"{path.parent}: cannot be written to: {error.strerror}.") from None


def write_whole(path: Path, data: bytes) -> None:
    """The file has its old contents or the new ones, whenever the program is stopped."""
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None


def as_json(document: dict[str, Any]) -> str:
    return json.dumps(document, indent=1, allow_nan=False) + "\n"
