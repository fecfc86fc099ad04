"""True, dead-reckoned and estimated paths, drawn on the field."""

import io
import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from blackout_gym.core.geometry import Point
from blackout_gym.evaluation.paths import Paths
from blackout_gym.fields.layout import goal_faces, goal_nets, painted_lines, wall_faces
from blackout_gym.fields.spec import Field


def plot_paths(field: Field, panels: Sequence[tuple[str, Paths, Point | None]]) -> bytes:
    """A PNG with a panel for each (title, paths, target)."""
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(7 * columns, 5.2 * rows + 0.4), layout="constrained")
    for index, (title, paths, target) in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1, aspect="equal")
        axes.set_title(title, parse_math=False)
        axes.set(xlabel="x (m)", ylabel="y (m)")
        draw_field(axes, field)
        axes.plot(*paths.truth[:, :2].T, color="black", linewidth=2.5, label="true")
        axes.plot(*paths.odometry[:, :2].T, "--", color="#d55e00", linewidth=1, label="odometry")
        axes.plot(*paths.estimate[:, :2].T, color="#2aa5f0", linewidth=1, label="estimate")
        axes.plot(*paths.truth[0, :2], "o", color="black", label="start")
        if target is not None:
            axes.plot(*target, "x", color="#cc2277", markersize=10, label="target")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return as_png(figure)


def draw_field(axes: Axes, field: Field) -> None:
    solids = [(face.start, face.end) for face in wall_faces(field) + goal_faces(field)]
    solids += goal_nets(field)
    axes.add_collection(LineCollection(solids, colors="0.35", linewidths=1.5))
    axes.add_collection(LineCollection(painted_lines(field), colors="0.8", linewidths=1))
    axes.add_patch(Circle((0, 0), field.center_circle_diameter / 2, fill=False, color="0.8"))


def plot_curve(title: str, rows: Sequence[Sequence[float]]) -> bytes:
    """A PNG of rows of steps, seconds, mean reward and success rate."""
    figure = Figure(figsize=(11, 4), layout="constrained")
    figure.suptitle(title, parse_math=False)
    steps, seconds, rewards, successes = np.array(rows, float).reshape(-1, 4).T
    left, right = figure.subplots(1, 2)
    left.plot(steps, rewards)
    left.set(xlabel="policy steps", ylabel="reward of a trial")
    right.plot(seconds / 60, 100 * successes)
    right.set(xlabel="minutes", ylabel="success while exploring (%)", ylim=(0, 100))
    right.grid()
    return as_png(figure)


def as_png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()
