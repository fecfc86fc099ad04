"""The classical detector beside the shipped network, on the real frames."""

import math
from collections import Counter

import pytest
from vision.staging import REAL_LABELS

from blackout_gym.files.images import read_image
from blackout_gym.onboard import Tracker


@pytest.mark.parametrize("detector", ["classical", "cnn"])
def test_balls_and_goals_are_found_and_little_else(lab_data, detector):
    """No frame shows another robot."""
    tracker, counts = Tracker("ssl-lab", detector=detector, looks_for_ball=True), Counter()
    for name, labels in REAL_LABELS.items():
        tracker.reset()
        tracker.update(read_image(lab_data / "frames" / f"{name}.png"), (0, 0, 0), 0)
        ball, goal = tracker.detections.ball, tracker.detections.goal
        if ball is not None:
            right = labels["ball"] and math.dist((ball["u"], ball["v"]), labels["ball"]) < 6
            counts["balls" if right else "false balls"] += 1
        if goal is not None:
            right = labels["goal"] and labels["goal"][0] < goal["u"] < labels["goal"][1]
            counts["goals" if right else "false goals"] += 1
        counts["false robots"] += len(tracker.detections.robots)
    print(detector, dict(counts))
    assert counts["balls"] >= 11
    assert counts["goals"] >= 2
    assert counts["false balls"] == counts["false goals"] == 0
    assert counts["false robots"] <= 4
