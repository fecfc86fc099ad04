"""Text and numbers as people really save them."""

import codecs
import json
import re
from pathlib import Path
from typing import Any

from blackout_gym.core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[,.]\d{3}")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_LOOKALIKES = str.maketrans({"\u2212": "-", "\u00a0": " ", "\u200b": None, "\ufeff": None})


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes / 2**20:g} MiB.")
    if not data:
        raise InputError(f"{path}: the file is empty.")
    return data


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with plain line ends, whichever common encoding it has."""
    data = read_bytes(path, max_bytes)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{path}: broken {encoding.upper()} text; is it cut off?") from None
        # Keys and numbers are ASCII, so the wrong code page can only garble comments and titles.
        text = _STRAY_BYTE.sub(_as_windows_1252, data.decode(errors="surrogateescape"))
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00")
    if _CONTROL.search(text):
        raise InputError(f"{path}: not a text file.")
    return text.translate(_LOOKALIKES)


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:64]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return "utf-8"


def may_group_thousands(text: str, mark: str) -> bool:
    """Whether ``mark`` could be a thousands separator here, as in ``1,250``."""
    return mark in text and _THOUSANDS.fullmatch(text) is not None


def with_decimal_point(text: str) -> str:
    """``0,25`` as ``0.25``; any other text unchanged."""
    return text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text


def read_json_object(path: Path, max_bytes: int, what: str) -> dict[str, Any]:
    """``what`` names what the file should be, for the error."""
    text = read_text(path, max_bytes)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON: {error}.") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: not {what}.")
    return data
