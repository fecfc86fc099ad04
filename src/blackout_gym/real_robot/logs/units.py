"""A column's unit: as its `--columns` file says, or as a row under the header does."""

import math
import re
from pathlib import Path

from blackout_gym.core.errors import InputError, quote
from blackout_gym.files.schema import Section

_KINDS = {
    "length_unit": {"m": 1.0, "cm": 1e-2, "mm": 1e-3},
    "angle_unit": {"rad": 1.0, "deg": math.pi / 180},
    "unit": {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9},
}
UNITS = {unit: factor for kind in _KINDS.values() for unit, factor in kind.items()}

_SHORT_FORMS = {
    **{"milli": "m", "centi": "c", "micro|µ": "u", "nano": "n"},
    **{"met(er|re)s?": "m", "sec(ond)?s?": "s", "rad(ian)?s?": "rad", "deg(ree)?s?|°": "deg"},
}


class Units:
    def __init__(self, path: Path, under_header: dict[str, str], is_users_layout: bool) -> None:
        self._path, self._under_header, self._is_users = path, under_header, is_users_layout

    def of(self, column: str, section: Section, key: str, is_rate: bool = False) -> str:
        """``key`` is the one that has this column's unit in its section."""
        declared, written = getattr(section, key), self._under_header.get(column)
        if written is None:
            return declared
        unit = written
        for long, short in _SHORT_FORMS.items():
            unit = re.sub(long, short, unit)
        unit = unit.removesuffix("/s") if is_rate else unit
        place = f"{self._path}: the row of units has {quote(written)} under '{column}'"
        if unit not in _KINDS[key]:
            known = ", ".join(each + "/s" * is_rate for each in _KINDS[key])
            raise InputError(f"{place}, which should be one of {known}.")
        if unit != declared and self._is_users and key in section.model_fields_set:
            raise InputError(f"{place}, but the --columns file says {declared}.")
        return unit
