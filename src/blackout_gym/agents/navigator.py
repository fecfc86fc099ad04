"""The scripted agent for stage 3."""

import math

from blackout_gym.agents.moves import STAND, drive_to, turn_toward
from blackout_gym.agents.observation import Observation
from blackout_gym.agents.senses import Senses
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Pose
from blackout_gym.robots.spec import Robot

_CONFIDENT, _LOST = 0.9, 0.5
_LOOK_RATE = 2.5
_PATIENCE = 2.5 * math.tau  # of looking; after that its best guess beats standing here
_TOP_SPEED = 1.5
_NEAR, _THERE, _LEFT_AGAIN = 0.1, 0.004, 0.06
_STEP = 1 / 30


class Navigator:
    """Looks around until it is confident, drives to the target, and looks around again there."""

    def __init__(self, field: Field, robot: Robot) -> None:
        self._field, self._robot = field, robot
        self.reset()

    def reset(self) -> None:
        self._state = self._look
        self._turned = 0.0
        self._has_given_up_looking = False

    def act(self, observation: Observation) -> Pose:
        senses, drive = Senses(observation, self._field, self._robot), self._robot.drive
        self._turned += abs(senses.velocity[2]) * _STEP
        forward, left, turn = self._state(senses)
        return forward / drive.max_speed, left / drive.max_speed, turn / drive.max_turn_rate

    def _look(self, senses: Senses) -> Pose:
        self._has_given_up_looking = self._turned > _PATIENCE
        if senses.confidence_up_to_mirror > _CONFIDENT or self._has_given_up_looking:
            self._state = self._drive
        return 0.0, 0.0, _LOOK_RATE

    def _drive(self, senses: Senses) -> Pose:
        target = senses.target
        if senses.confidence_up_to_mirror < _LOST and not self._has_given_up_looking:
            self._state, self._turned = self._look, 0.0
        elif math.hypot(*target) < _NEAR:
            self._state, self._turned = self._survey, 0.0
        return drive_to(target, turn_toward(math.atan2(target[1], target[0])), _TOP_SPEED)

    def _survey(self, senses: Senses) -> Pose:
        """One view fixes the distance to one wall. A whole turn fixes them all."""
        if math.hypot(*senses.target) > 3 * _NEAR:
            self._state = self._drive
        elif self._turned > math.tau:
            self._state = self._settle
        return drive_to(senses.target, _LOOK_RATE, _TOP_SPEED)

    def _settle(self, senses: Senses) -> Pose:
        if math.hypot(*senses.target) < _THERE:
            self._state = self._stand
        return drive_to(senses.target, 0.0, _TOP_SPEED)

    def _stand(self, senses: Senses) -> Pose:
        if math.hypot(*senses.target) > _LEFT_AGAIN:
            self._state = self._drive
        return STAND
