"""Named columns from a CSV file, however a spreadsheet saved it."""

import csv
import math
import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from blackout_gym.core.errors import InputError, quote, suggest
from blackout_gym.files.text import may_group_thousands, read_text, with_decimal_point

MAX_BYTES = 64 * 2**20
_HEADER_WITHIN_LINES = 50
_DELIMITERS = ",;\t|"
_GAPS = ("", "nan", "-nan", "na", "n/a", "#n/a", "none", "null", "-", "?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*)(?!\2)[,.](\d+)")
"""Such as 1,250.5 or 1.250,5, which have both marks and so only one reading."""
_COMMENT = re.compile(r"#(?!N/A$|[A-Z/0]+[!?]$)")
"""A spreadsheet's failed cells, such as ``#DIV/0!``, also start with a hash."""
_PLAIN_UNITS, _DEGREES = r"m|s|met(er|re)s?|sec(ond)?s?|rad(ian)?s?|px|pixels?", r"deg(ree)?s?|°"
_UNIT = re.compile(rf"([mcµunk]|milli|centi|micro|nano)?({_PLAIN_UNITS}|{_DEGREES})(/s)?")


class Table(NamedTuple):
    values: NDArray[np.float64]
    lines: list[int]
    """The line that each row came from."""
    units: dict[str, str]
    """By column, in lower case, if a row under the header gives them."""


class _Cells(NamedTuple):
    rows: list[list[str]]
    lines: list[int]
    delimiter: str
    units: dict[str, str]


def columns_among(path: Path, names: Sequence[str]) -> list[str]:
    """Those of the names that the file's header has."""
    lines = read_text(path, MAX_BYTES).split("\n", _HEADER_WITHIN_LINES)
    header = _best_header(path, lines, names)[2]
    return [name for name in names if _plain(name) in header]


def read_table(path: Path, names: Sequence[str], may_lack: Collection[str] = ()) -> Table:
    """One row of the named columns for each row of data.

    In the columns that ``may_lack`` values, an empty cell or a word for one gives NaN.
    """
    cells = _read_cells(path, names)
    return Table(_numbers(path, names, may_lack, cells), cells.lines, cells.units)


def read_columns(
    path: Path, names: Sequence[str], may_lack: Collection[str] = ()
) -> tuple[NDArray[np.float64], list[int]]:
    """The values and lines of `read_table`, for a reader that converts no units."""
    values, lines, units = read_table(path, names, may_lack)
    _check_units(path, names, units)
    return values, lines


def read_rows(
    path: Path, texts: Sequence[str], numbers: Sequence[str], may_lack: Collection[str] = ()
) -> list[tuple[str, dict[str, Any]]]:
    """Each row's place in the file, and its values by name. Some columns are text."""
    cells = _read_cells(path, [*texts, *numbers])
    _check_units(path, numbers, cells.units)
    figures = cells._replace(rows=[row[len(texts) :] for row in cells.rows])
    values = _numbers(path, numbers, may_lack, figures).tolist()
    return [
        (
            f"{path}, line {line}",
            dict(zip([*texts, *numbers], row[: len(texts)] + own, strict=True)),
        )
        for line, row, own in zip(cells.lines, cells.rows, values, strict=True)
    ]


def _read_cells(path: Path, names: Sequence[str]) -> _Cells:
    lines = read_text(path, MAX_BYTES).split("\n")
    header_index, delimiter, header = _find_header(path, lines, names)
    rows, line_numbers, units = list[list[str]](), list[int](), list[str]()
    for number, line in enumerate(lines[header_index + 1 :], start=header_index + 2):
        place = f"{path}, line {number}"
        cells = _split(line, delimiter, place)
        if not rows and not units and _are_units(cells):
            units = cells
        if not cells or _COMMENT.match(cells[0]) or cells == units:
            continue
        if not any(char.isdigit() for char in line) and list(map(_plain, cells)) == header:
            continue
        if len(cells) > len(header):
            hint = " Decimal commas need semicolons between the columns." * (delimiter == ",")
            raise InputError(f"{place}: {len(cells)} values under {len(header)} columns.{hint}")
        rows.append(cells)
        line_numbers.append(number)
    columns = _columns(f"{path}, line {header_index + 1}", header, names, rows)
    if not rows:
        raise InputError(f"{path}: no rows of data under the header.")
    # The units may follow the header, even where it has a name too many.
    is_wider = len(units) > max(map(len, rows))
    above = [header.index(_plain(name)) for name in names] if is_wider else columns
    named = {name: _bare(_cell(units, at)) for name, at in zip(names, above, strict=True)}
    return _Cells(
        [[_cell(row, column) for column in columns] for row in rows],
        line_numbers,
        delimiter,
        {name: unit for name, unit in named.items() if unit not in _GAPS},
    )


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _bare(unit: str) -> str:
    return unit.strip("#[]() ").lower().replace("\u03bc", "µ")


def _are_units(cells: list[str]) -> bool:
    has_number = any(re.fullmatch(r"[-+.,\d]*\d[-+.,\de]*", cell) for cell in cells)
    units = list(map(_bare, cells))
    return not has_number and (units[:1] == ["-"] or any(map(_UNIT.fullmatch, units)))


def _check_units(path: Path, names: Sequence[str], units: dict[str, str]) -> None:
    for name in filter(units.__contains__, names):
        if not re.fullmatch(_DEGREES if name.endswith("_deg") else _PLAIN_UNITS, units[name]):
            raise InputError(
                f"{path}: the row of units has {quote(units[name])} under '{name}', and this "
                "table's units are not converted."
            )


def _numbers(
    path: Path, names: Sequence[str], may_lack: Collection[str], cells: _Cells
) -> NDArray[np.float64]:
    mark = _decimal_mark([cell for row in cells.rows for cell in row], cells.delimiter)
    values = [
        math.nan
        if name in may_lack and cell.lower() in _GAPS
        else _number(f"{path}, line {number}, column '{name}'", cell, mark)
        for number, row in zip(cells.lines, cells.rows, strict=True)
        for name, cell in zip(names, row, strict=True)
    ]
    return np.array(values).reshape(len(cells.rows), len(names))


def _split(line: str, delimiter: str, place: str) -> list[str]:
    """The cells of a line, without the empty ones at its end."""
    try:
        row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"{place}: not valid CSV: {error}.") from None
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", " ", name).strip(" #").lower()


def _best_header(path: Path, lines: list[str], names: Sequence[str]) -> tuple[int, str, list[str]]:
    """The line and delimiter that show most of the wanted names; titles may stand above."""
    wanted = set(map(_plain, names))
    candidates = [
        (index, delimiter, list(map(_plain, _split(line, delimiter, f"{path}, line {index + 1}"))))
        for index, line in enumerate(lines[:_HEADER_WITHIN_LINES])
        for delimiter in _DELIMITERS
    ]
    return max(candidates, key=lambda candidate: len(wanted.intersection(candidate[2])))


def _find_header(path: Path, lines: list[str], names: Sequence[str]) -> tuple[int, str, list[str]]:
    best = _best_header(path, lines, names)
    if set(map(_plain, names)).isdisjoint(best[2]):
        raise InputError(
            f"{path}: no header in the first {_HEADER_WITHIN_LINES} lines. "
            f"It needs the columns {', '.join(names)}."
        )
    return best


def _columns(
    place: str, header: list[str], names: Sequence[str], rows: list[list[str]]
) -> list[int]:
    header = _as_the_rows_have_it(place, header, max(map(len, rows), default=len(header)))
    spare = set(header) - {"", *map(_plain, names)}
    for name in names:
        columns = [column for column, own in enumerate(header) if own == _plain(name)]
        if not columns:
            hint = f" {suggest(name, spare)}" if spare else ""
            raise InputError(f"{place}: no column '{name}'.{hint}")
        if any(_cell(row, at) != _cell(row, columns[0]) for at in columns[1:] for row in rows):
            raise InputError(f"{place}: the column '{name}' is there twice, with other values.")
    return [header.index(_plain(name)) for name in names]


def _as_the_rows_have_it(place: str, header: list[str], width: int) -> list[str]:
    """A name that was written twice over one column would shift all those after it."""
    repeats = [at for at, name in enumerate(header) if name and name in header[:at]]
    if not repeats or width >= len(header):
        return header
    if width == len(header) - len(repeats) and all(header[at - 1] == header[at] for at in repeats):
        return [name for at, name in enumerate(header) if at not in repeats]
    raise InputError(
        f"{place}: the column '{header[repeats[0]]}' is there twice, and {len(header)} names "
        f"stand over {width} values. Take out the names that have no column."
    )


def _decimal_mark(cells: list[str], delimiter: str) -> str:
    """The mark of the first value that can only be a decimal, or else the delimiter's usual one."""
    for cell in cells:
        for mark in sorted(".,", key=cell.rfind, reverse=True):
            if mark in cell and not may_group_thousands(cell, mark):
                return mark
    return "," if delimiter == ";" and not any("." in cell for cell in cells) else "."


def _number(place: str, cell: str, decimal_mark: str) -> float:
    other_mark = "." if decimal_mark == "," else ","
    if may_group_thousands(cell, other_mark):
        whole, decimal = cell.replace(other_mark, ""), cell.replace(other_mark, decimal_mark)
        raise InputError(f"{place}: '{cell}' is ambiguous: write {whole} or {decimal}.")
    if grouped := _GROUPED.fullmatch(cell):
        cell = f"{grouped[1].replace(grouped[2], '')}.{grouped[3]}"
    try:
        value = float(with_decimal_point(cell))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        cause = f"{quote(cell)} is not a finite number" if cell else "the value is missing"
        raise InputError(f"{place}: {cause}.")
    return value
