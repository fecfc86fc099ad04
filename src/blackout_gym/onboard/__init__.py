"""The robot's own pipeline. It imports no simulator, no window and no Gymnasium."""

from blackout_gym.localization import Belief, Prior
from blackout_gym.onboard.pipeline import Onboard
from blackout_gym.onboard.tracker import Tracker
from blackout_gym.vision.features import Features

__all__ = ["Belief", "Features", "Onboard", "Prior", "Tracker"]
