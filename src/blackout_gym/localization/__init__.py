"""From odometry and detections to a belief."""
