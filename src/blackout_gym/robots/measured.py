"""How odometry and sightings erred in recorded runs. `blackout calibrate` fits these."""

from typing import Annotated

from blackout_gym.files.schema import Number, Section, within

_Term = Annotated[Number, within(-10, 10)]


class MotionModel(Section):
    """Of a second's motion. Deviations are one sigma."""

    distance_scale: Number = within(0.2, 5, 1.0)
    """True travel over odometry's."""
    distance_deviation: Number = within(0, 2, 0.1)
    """As a share of the travel."""
    direction_deg: Number = within(-45, 45, 0.0)
    direction_deviation_deg: Number = within(0, 90, 5.0)
    turn_scale: Number = within(0.2, 5, 1.0)
    turn_deviation_deg: Number = within(0, 90, 1.0)


class RangeModel(Section):
    """Of things sighted on the floor. A pair is (a, b) of a r + b r², at a measured range r."""

    bias: tuple[_Term, _Term] = (0.0, 0.0)
    """True range less the measured one."""
    deviation: tuple[_Term, _Term] = (0.02, 0.03)
    bearing_deg: Number = within(-45, 45, 0.0)
    bearing_deviation_deg: Number = within(0, 90, 2.0)


class Measured(Section):
    motion: MotionModel = MotionModel()
    ranges: RangeModel = RangeModel()
