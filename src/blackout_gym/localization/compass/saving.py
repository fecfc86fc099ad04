"""What the compass has learned, as a JSON file."""

import base64
import binascii
from pathlib import Path

import numpy as np

from blackout_gym.core.errors import InputError
from blackout_gym.files.catalog import checked
from blackout_gym.files.output import as_json, write_whole
from blackout_gym.files.schema import FileFormat, Position
from blackout_gym.files.text import read_json_object
from blackout_gym.localization.compass.hall_map import HallMap

_MAX_BYTES = 2**20
_ARRAYS = ("counts", "tones")
_SAME_SIZE = 0.12  # a survey may have changed the field's file since


class _SavedHall(FileFormat):
    floor_size: Position
    counts: str
    tones: str


def save_hall(hall: HallMap, path: Path) -> None:
    arrays = {key: base64.b64encode(getattr(hall, key).tobytes()).decode() for key in _ARRAYS}
    document = {"format": 1, "floor_size": (2 * hall.half_size).tolist(), **arrays}
    write_whole(path, as_json(document).encode())


def load_hall(path: Path, like: HallMap) -> HallMap:
    """``like`` is a map of the field that it must be for."""
    saved = checked(_SavedHall, read_json_object(path, _MAX_BYTES, "a saved compass"), str(path))
    hall = HallMap(half_size=like.half_size, wall_height=like.wall_height)
    if not np.allclose(saved.floor_size, 2 * like.half_size, rtol=_SAME_SIZE):
        sizes = (
            " x ".join(f"{side:g}" for side in size)
            for size in (saved.floor_size, 2 * like.half_size)
        )
        raise InputError("{}: floor_size: is for a floor of {} m, not {} m.".format(path, *sizes))
    for key in _ARRAYS:
        target = getattr(hall, key)
        try:
            values = np.frombuffer(
                base64.b64decode(getattr(saved, key), validate=True), target.dtype
            )
            target[:] = values.reshape(target.shape)
        except (binascii.Error, ValueError):
            raise InputError(f"{path}: {key}: is damaged, or cut short.") from None
    hall.is_empty = not hall.counts.any()
    return hall
