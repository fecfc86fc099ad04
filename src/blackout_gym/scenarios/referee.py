"""The referees. They know the truth, end the trial and give the score."""

import math
from abc import ABC, abstractmethod
from typing import Literal, TypeAlias

from blackout_gym.geometry import Point, Pose
from blackout_gym.scenarios.placement import Placement
from blackout_gym.scenarios.route import Route
from blackout_gym.scenarios.setup import Setup
from blackout_gym.sim.timing import CONTROL_RATE

Ending: TypeAlias = Literal["time", "still", "route"]

SUCCESS_DISTANCE = 0.10
_MOVED_METRES, _MOVED_RADIANS = 0.005, 0.02


class Stillness:
    """How long a robot has stayed within what an overhead tracker could tell from standing."""

    def __init__(self, pose: Pose) -> None:
        self.has_moved = False
        self.steps = 0
        self._resting = pose

    def follow(self, pose: Pose) -> None:
        x, y, heading = self._resting
        turn = abs(math.remainder(pose[2] - heading, math.tau))
        if math.hypot(pose[0] - x, pose[1] - y) > _MOVED_METRES or turn > _MOVED_RADIANS:
            self.has_moved, self.steps, self._resting = True, 0, pose
        else:
            self.steps += 1


class Referee(ABC):
    """One trial. The clock starts with the first step, which is FORCE START."""

    target: Point

    def __init__(self, setup: Setup, placement: Placement) -> None:
        scenario = setup.scenario
        self.steps = 0
        self.ending: Ending | None = None
        self.pose = placement.start
        self.step_limit = _in_steps(scenario.time_limit)
        self._still_limit = scenario.still_limit and _in_steps(scenario.still_limit)
        self._stillness = Stillness(placement.start)

    @property
    def time(self) -> float:
        return self.steps / CONTROL_RATE

    @property
    @abstractmethod
    def score(self) -> float | None: ...

    def watch(self, pose: Pose) -> None:
        """Judge the step that has just ended."""
        self.steps += 1
        self.pose, stillness = pose, self._stillness
        stillness.follow(pose)
        if self._still_limit and stillness.has_moved and stillness.steps >= self._still_limit:
            self.ending = "still"
        elif self.steps >= self.step_limit:
            self.ending = "time"


class CoordinatesReferee(Referee):
    """Stage 3: the score is minus the final distance to the target."""

    def __init__(self, setup: Setup, placement: Placement) -> None:
        super().__init__(setup, placement)
        self.target = placement.target

    @property
    def score(self) -> float:
        return -math.dist(self.pose[:2], self.target)


class RouteReferee(Referee):
    """Calls out waypoints until the robot has driven the route's length. It gives no score."""

    def __init__(self, setup: Setup, placement: Placement, seed: int) -> None:
        super().__init__(setup, placement)
        self.route = Route(setup.field, setup.scenario.route.max_speed, seed)
        self.target = self.route.waypoint
        self._remaining = setup.scenario.route.length

    @property
    def score(self) -> None:
        return None

    def watch(self, pose: Pose) -> None:
        self._remaining -= math.dist(pose[:2], self.pose[:2])
        super().watch(pose)
        self.route.follow(pose)
        self.target = self.route.waypoint
        if self._remaining <= 0:
            self.ending = "route"


def make_referee(setup: Setup, placement: Placement, seed: int) -> Referee:
    if setup.scenario.task == "route":
        return RouteReferee(setup, placement, seed)
    return CoordinatesReferee(setup, placement)


def _in_steps(seconds: float) -> int:
    return max(round(seconds * CONTROL_RATE), 1)
