"""A robot's main loop: python robot_loop.py RECORDING

`readings` stands in for your camera and motor board. Here it reads a folder that
`blackout run tracking --record --out DIR` wrote.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from blackout_gym.onboard import Prior, Tracker


def readings(folder: Path):
    """An RGB image or None, odometry's (x, y, heading), and the time in seconds."""
    with (folder / "log.csv").open() as log:
        for row in csv.DictReader(log):
            path = folder / "cam" / f"{int(row['frame']):06}.jpg"
            image = np.asarray(Image.open(path)) if path.exists() else None
            odometry = [float(row[f"odometry_{axis}"]) for axis in ("x", "y", "heading")]
            yield image, odometry, float(row["time_s"])


folder = Path(sys.argv[1])
tracker = Tracker(field=folder / "field.yaml", robot=folder / "robot.yaml")
tracker.reset(Prior())  # anywhere; Prior(half=-1) or a position would settle the mirror

for image, odometry, time in readings(folder):
    belief = tracker.update(image, odometry, time)
    x, y, heading = belief.pose
    advice = "drive" if belief.confidence_up_to_mirror > 0.9 else "look around"
    print(f"{time:.2f} s: {x:.3f} {y:.3f} {heading:.3f} {advice}")
