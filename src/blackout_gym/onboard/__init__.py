"""The robot's own pipeline. It imports no simulator, no window and no Gymnasium."""

from blackout_gym.localization import Belief, Prior
from blackout_gym.onboard.pipeline import Onboard
from blackout_gym.onboard.tracker import Tracker

__all__ = ["Belief", "Onboard", "Prior", "Tracker"]
