"""Telling from a path whether it is a bag, without the libraries that read one."""

import re
from pathlib import Path

from blackout_gym.files.images import ENDINGS

_BAG_NAME = re.compile(r"[^.].*\.(bag(\.active)?|(mcap|db3)(\.zstd)?)", re.IGNORECASE)


def bag_files(path: Path) -> list[Path]:
    """The file itself, or those in a folder, in the order of their numbers."""
    try:
        paths = list(path.iterdir()) if path.is_dir() else [path]
    except OSError:
        return []
    paths = [each for each in paths if _BAG_NAME.fullmatch(each.name) and not each.is_dir()]
    return sorted(paths, key=lambda each: (len(each.name), each.name))


def is_bag(path: Path) -> bool:
    """A power cut leaves a folder without its metadata. One of images or recordings is no bag."""
    if not bag_files(path):
        return False
    if not path.is_dir() or (path / "metadata.yaml").is_file():
        return True
    return not any(each.is_dir() or each.suffix.lower() in ENDINGS for each in path.iterdir())
