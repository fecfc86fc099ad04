"""The Small Size League's game logs, as the ground truth of a robot's own log."""
