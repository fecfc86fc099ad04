"""One trial's loop: world, referee, and the robot's own code."""

from blackout_gym.compiled import Record
from blackout_gym.geometry import Pose
from blackout_gym.localization.belief import Prior
from blackout_gym.onboard import Onboard
from blackout_gym.robots.kinematics import kinematics_record
from blackout_gym.robots.odometry import odometry_step
from blackout_gym.scenarios.placement import Placement, draw_placement
from blackout_gym.scenarios.referee import RouteReferee, make_referee
from blackout_gym.scenarios.setup import Setup
from blackout_gym.sim.timing import STEP
from blackout_gym.sim.world import World


class Episode:
    def __init__(self, setup: Setup, localizer: str) -> None:
        self.setup = setup
        self.onboard = Onboard(setup.field, setup.robot, localizer, looks_for_ball=False)
        self.world = World(setup.field, setup.robot, setup.scenario.noise)
        self._kinematics: Record = kinematics_record(setup.robot.drive)
        self._world_steers = setup.scenario.world_steers

    def reset(self, seed: int) -> None:
        self.placement = draw_placement(self.setup, seed)
        self.world.reset(seed, self.placement.start)
        self.referee = make_referee(self.setup, self.placement, seed)
        self.onboard.reset(_prior(self.setup, self.placement), seed)
        self._sense()

    def step(self, velocity: Pose) -> None:
        if self._world_steers and isinstance(self.referee, RouteReferee):
            velocity = self.referee.route.steer(self.world.pose)
        self.world.step(velocity)
        self.referee.watch(self.world.pose)
        self._sense()

    def _sense(self) -> None:
        self.travel = odometry_step(self._kinematics, self.world.reading)
        self.onboard.step(self.world.camera, self.travel, STEP)


def _prior(setup: Setup, placement: Placement) -> Prior:
    start = setup.scenario.start
    if start.told == "pose":
        return Prior(placement.start[:2], 0.0, placement.start[2])
    return Prior(placement.seed, start.seed_radius) if start.told == "seed" else Prior()
