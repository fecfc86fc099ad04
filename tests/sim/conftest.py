import pytest

from blackout_gym.robots.spec import ROBOTS
from blackout_gym.sim.world import World


@pytest.fixture
def make_world(field):
    """Makes worlds that are reset and ready, and closes them after the test."""
    worlds = []

    def make_world(preset="ideal", *, pose=(0.0, 0.0, 0.0), seed=0, field=field, overrides=None):
        worlds.append(World(field, ROBOTS.load("ssl", overrides), preset))
        worlds[-1].reset(seed, pose)
        return worlds[-1]

    yield make_world
    for world in worlds:
        world.close()
