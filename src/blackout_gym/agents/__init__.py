"""From observations to commands. `Senses` reads an observation back into metres and radians."""

from blackout_gym.agents.learned import PolicyAgent
from blackout_gym.agents.on_robot import observe
from blackout_gym.agents.senses import Senses

__all__ = ["PolicyAgent", "Senses", "observe"]
