"""Telling how a log was read."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from blackout_gym.cli.terminal import remark
from blackout_gym.real_robot.logs.run import LoggedRun

_MOST_SHOWN = 8


def tell_reading(run: LoggedRun) -> None:
    tell_topics(run.log.path, run.topics)
    if run.truth_offset is not None:
        remark(f"{run.log.path}: the game log's clock is {run.truth_offset:+.3f} s from its own.")
    tell_notes(run.notes)


def tell_topics(path: Path, topics: Mapping[str, str]) -> None:
    if topics:
        remark(f"{path}: {', '.join(f'{role} from {name}' for role, name in topics.items())}.")


def tell_notes(notes: Sequence[str]) -> None:
    for note in notes[:_MOST_SHOWN]:
        remark(note)
    if len(notes) > _MOST_SHOWN:
        remark(f"There are {len(notes) - _MOST_SHOWN} more such notes; 'replay --json' has all.")
