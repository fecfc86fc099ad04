"""A comparison as one HTML page that needs nothing beside it."""

import base64
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from blackout_gym.evaluation.comparison import Entry
from blackout_gym.evaluation.plots import as_png, draw_field

_Entries = dict[str, Entry]
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse } img { max-width: 100% }
th, td { padding: .3em .8em; text-align: right; border-bottom: 1px solid #ccc }
th:first-child, td:first-child { text-align: left }
"""
_MAP_CELL, _FEWEST_FRAMES = 0.6, 20


def write_report(
    title: str, headings: Sequence[str], rows: Sequence[Sequence[str]], entries: _Entries
) -> str:
    table = "".join(
        "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in row) + "</tr>"
        for tag, row in [("th", headings), *(("td", row) for row in rows)]
    )
    sections = "".join(
        f"<h2>{heading}</h2><p>{caption}</p>{_image(heading, draw(entries))}"
        for heading, caption, draw in _SECTIONS
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style><h1>{escape(title)}</h1>"
        "<p>Every localizer had the same worlds, paths and frames. Errors are up to the mirror "
        f"where nothing could settle it.</p><table>{table}</table>{sections}</html>"
    )


def _image(name: str, figure: Figure) -> str:
    data = base64.b64encode(as_png(figure)).decode()
    return f'<img alt="{name}" src="data:image/png;base64,{data}">'


def _chart(**labels: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    axes = figure.add_subplot(**labels)
    axes.grid(alpha=0.3)
    return figure, axes


def _error_over_time(entries: _Entries) -> Figure:
    figure, axes = _chart(xlabel="time (s)", ylabel="position error (m)", yscale="log")
    for name, entry in entries.items():
        times = entry.times
        errors = [
            np.r_[row, np.full(len(times) - len(row), np.nan)] for row in entry.errors.values()
        ]
        low, middle, high = np.maximum(np.nanpercentile(errors, (25, 50, 75), axis=0), 1e-3)
        axes.plot(times, middle, label=name)
        axes.fill_between(times, low, high, alpha=0.2)
    axes.legend()
    return figure


def _recovery(entries: _Entries) -> Figure:
    figure, axes = _chart(
        xlabel="time to recover (s)", ylabel="trials recovered (%)", ylim=(0, 102)
    )
    for name, entry in entries.items():
        trials = [trial for trial in entry.results.document()["trials"] if trial["must_recover"]]
        times = sorted(trial["recovery_s"] for trial in trials if trial["recovery_s"] is not None)
        shares = 100 * np.arange(len(times) + 1) / max(len(trials), 1)
        axes.step([0, *times, entry.times[-1]], [*shares, shares[-1]], where="post", label=name)
    if not trials:
        axes.set_title("Nothing in this scenario has to be recovered from")
    axes.legend()
    return figure


def _failure_maps(entries: _Entries) -> Figure:
    columns = min(len(entries), 2)
    rows = -(-len(entries) // columns)
    figure = Figure(figsize=(9, 3.1 * rows), layout="constrained")
    for index, (name, entry) in enumerate(entries.items()):
        axes, floor = (
            figure.add_subplot(rows, columns, index + 1, aspect="equal"),
            entry.results.field.floor_bounds,
        )
        x, y, is_right = np.vstack(list(entry.places.values())).T
        edges = [
            np.linspace(low, high, round((high - low) / _MAP_CELL) + 1)
            for low, high in (floor[:2], floor[2:])
        ]
        frames, wrong = (np.histogram2d(x, y, edges, weights=w)[0] for w in (None, 1 - is_right))
        shares = np.ma.masked_where(frames == 0, 100 * wrong / np.maximum(frames, 1))
        mesh = axes.pcolormesh(*edges, shares.T, cmap="YlOrRd", vmin=0, vmax=100)
        draw_field(axes, entry.results.field)
        axes.set_title(name)
    figure.colorbar(mesh, ax=figure.axes, label="frames wrong (%)")
    return figure


def _calibration(entries: _Entries) -> Figure:
    figure, axes = _chart(xlabel="confidence", ylabel="share of frames that were right")
    axes.plot((0, 1), (0, 1), ":", color="0.4")
    for name, entry in entries.items():
        trials = entry.results.document()["trials"]
        sums = np.sum([trial["calibration"] for trial in trials], axis=0)
        frames, confidence, right = sums[:, sums[0] >= _FEWEST_FRAMES]
        (line,) = axes.plot(confidence / frames, right / frames, label=name, linewidth=1)
        sizes = 10 + 300 * frames / sums[0].sum()
        axes.scatter(confidence / frames, right / frames, sizes, color=line.get_color(), alpha=0.6)
    axes.legend()
    return figure


def _cost(entries: _Entries) -> Figure:
    figure, axes = _chart(xlabel="microseconds an update")
    axes.barh(list(entries)[::-1], [entry.update_microseconds for entry in entries.values()][::-1])
    return figure


_SECTIONS: list[tuple[str, str, Callable[[_Entries], Figure]]] = [
    ("Error over time", "The median of the trials, and their middle half.", _error_over_time),
    (
        "Recovery",
        "Until the pose is within 0.3 m and 0.3 rad, and stays so for 2 s. After a kidnap, or "
        "from an unknown start, the mirror pose counts as right.",
        _recovery,
    ),
    ("Where it fails", "By the robot's true place. White was never visited.", _failure_maps),
    (
        "Calibration",
        "Honest confidence lies on the diagonal. Large dots hold more frames.",
        _calibration,
    ),
    ("Cost", "The localizer alone, on the machine that ran the trials.", _cost),
]
