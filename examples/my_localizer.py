"""A localizer. Run it with: blackout compare tracking --localizer my_localizer:Reckoner"""

import math

import numpy as np

from blackout_gym.localization import Belief


class Reckoner:
    """Adds up odometry. A real one would also read detections.boundary and detections.lines."""

    def __init__(self, field, robot):
        pass

    def reset(self, prior, seed):
        self.pose = (*(prior.position or (0, 0)), prior.heading or 0)
        self.deviation = prior.radius + 0.01
        return self.belief()

    def update(self, motion, detections):
        x, y, heading = self.pose
        cos, sin = math.cos(heading), math.sin(heading)
        x += cos * motion.forward - sin * motion.left
        y += sin * motion.forward + cos * motion.left
        self.pose = x, y, heading + motion.turn
        self.deviation += 0.02 * math.hypot(motion.forward, motion.left)
        return self.belief()

    def belief(self):
        confidence = 1 - math.exp(-((0.3 / self.deviation) ** 2) / 2)
        covariance = np.diag([self.deviation**2, self.deviation**2, 0.01])
        return Belief(self.pose, covariance, confidence, confidence)
