"""The layouts in which YOLO's exporters give their boxes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

_WITH_BOXES = ("detect", "segment", "pose")
_MOST_AFTER_SUPPRESSION = 1000


def unsuited(notes: Mapping[str, str]) -> str | None:
    """Why a model with this metadata gives no upright boxes in its input's pixels, if so."""
    if notes.get("task", "detect") not in _WITH_BOXES:
        return f"its task is '{notes['task']}', and not {', '.join(_WITH_BOXES)}"
    return "it is an RT-DETR model, and not YOLO" if "RTDETR" in notes.get("head", "") else None


def rows_of(output: Any, classes: int, notes: Mapping[str, str], least_score: float) -> Any:
    """Rows of left, top, right, bottom, score and class; None for an unknown layout.

    What follows a box's scores, such as a mask's weights or key points, is left out.
    """
    if output.ndim != 3 or output.shape[0] != 1:
        return None
    table, has_more = output[0], notes.get("task") in ("segment", "pose")
    count, width = table.shape
    is_final = notes.get("end2end") == "True" or "'nms': True" in notes.get("args", "")
    if not is_final and (count == 4 + classes or (has_more and width > count > 4 + classes)):
        scores = table[4 : 4 + classes]
        likely = scores.max(axis=0) >= least_score
        return _from_centres(table[:4, likely].T, scores[:, likely].T)
    # YOLOv5 names no task. With one class, only their number tells its rows from final ones.
    is_long = width != 6 or count > _MOST_AFTER_SUPPRESSION
    if "task" not in notes and width == 5 + classes and is_long:
        scores = table[:, 4:5] * table[:, 5:]
        likely = scores.max(axis=1) >= least_score
        return _from_centres(table[likely, :4], scores[likely])
    if width == 6 or (has_more and width > 6):
        return table[table[:, 4] >= least_score, :6]
    return None


def _from_centres(boxes: Any, scores: Any) -> Any:
    centres, sizes = boxes[:, :2], boxes[:, 2:]
    best = scores.max(axis=1), scores.argmax(axis=1)
    return np.column_stack([centres - sizes / 2, centres + sizes / 2, *best])
