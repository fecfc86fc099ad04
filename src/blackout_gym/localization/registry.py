"""Localizers by name."""

from blackout_gym.fields.spec import Field
from blackout_gym.localization.belief import Localizer
from blackout_gym.localization.dead_reckoning import DeadReckoning
from blackout_gym.localization.gaussian.filter import GaussianParticleFilter
from blackout_gym.localization.particles.melo import Mcl, Swapo
from blackout_gym.plugins import find_class
from blackout_gym.robots.spec import Robot

LOCALIZERS: dict[str, type] = {
    "default": GaussianParticleFilter,
    "odometry": DeadReckoning,
    "mcl": Mcl,
    "swapo": Swapo,
    "amcl": Swapo,
}


def make_localizer(name: str, field: Field, robot: Robot) -> Localizer:
    return find_class(name, "localizer", LOCALIZERS, ("reset", "update"))(field, robot)
