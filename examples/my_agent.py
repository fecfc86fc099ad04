"""An agent for stage 3. Run it with: blackout run stage3 --agent my_agent:GoThere"""

from blackout_gym.agents import Senses


class GoThere:
    def __init__(self, field, robot):
        self.field, self.robot = field, robot

    def reset(self):
        pass

    def act(self, observation):
        senses = Senses(observation, self.field, self.robot)
        if senses.confidence < 0.9:
            return 0, 0, 0.3
        forward, left = senses.target
        gain = min(1, 0.4 / max(abs(forward), abs(left), 1e-9))
        return gain * forward, gain * left, 0.15
