"""Trajectories in the TUM format, which evo and most SLAM tools read."""

import io
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from blackout_gym.files.output import write_whole

_Array = NDArray[np.float64]


def write_trajectories(folder: Path, times: _Array, tracks: Mapping[str, _Array]) -> None:
    """One file for each named array of (x, y, heading). Rows that hold a NaN are left out."""
    for name, poses in tracks.items():
        (x, y, heading), zeros, text = poses.T, np.zeros((3, len(times))), io.BytesIO()
        rows = np.column_stack([times, x, y, *zeros, np.sin(heading / 2), np.cos(heading / 2)])
        if len(rows := rows[np.isfinite(rows).all(axis=1)]):
            np.savetxt(text, rows, "%.6f")
            write_whole(folder / f"{name}.tum", text.getvalue())
