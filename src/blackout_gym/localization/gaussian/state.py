"""The filter's parameters, and all that it keeps from one frame to the next."""

from blackout_gym.core.randomness import Stream
from blackout_gym.core.records import Floats, Record, array, unit
from blackout_gym.files.schema import Number, Section, within
from blackout_gym.localization.belief import BeliefRecord
from blackout_gym.localization.compass.compass import Compass
from blackout_gym.localization.compass.cuts import Glimpses
from blackout_gym.localization.field_map import FieldMap
from blackout_gym.localization.gaussian.correction import Correction
from blackout_gym.localization.gaussian.motion import Movement
from blackout_gym.localization.gaussian.particle import STATES
from blackout_gym.localization.gaussian.pool import Pool
from blackout_gym.localization.gaussian.pose_prior import PosePrior
from blackout_gym.localization.locate import Locator


class Tuning(Section):
    motion_noise: Number = within(0.01, 100, 1.0)
    """A factor on odometry's variance."""
    independent_points: Number = within(1, 1000, 24.0)
    """A frame's points share errors, so beyond so many they add less and less."""
    lost_mismatch: Number = within(0.05, 1, 0.35)
    """The share of a frame that may fit nothing before doubt rises."""
    doubt_rate: Number = within(0.1, 100, 7.0)
    trust_rate: Number = within(0.1, 100, 1.7)


class TuningRecord(Record):
    motion_noise: float = unit("1")
    independent_points: float = unit("1")
    lost_mismatch: float = unit("1")
    doubt_rate: float = unit("1")
    trust_rate: float = unit("1")


class Sides(Record):
    """What the compass is doing."""

    is_settled: bool  # so that it learns, and does not weigh
    is_weighing: bool
    pose: Floats = array(3, "m, m, rad")  # whose evidence it has gathered
    odds: float = unit("1")  # the log odds for that pose, smoothed
    seconds_clear: float = unit("s")  # for which the side has been likely, but not settled
    recent_mismatch: float = unit("1")


class FilterState(Record):
    tuning: TuningRecord
    variances: Floats = array(STATES, "mixed")
    reentries: Floats = array((2, 3), "m, m, rad")
    stream: Stream
    movement: Movement
    situation: int
    gaze: float = unit("rad")
    familiarity: float = unit("1")  # about how many frames have shown this same view
    doubt: float = unit("1")  # the log odds that no particle is right
    trouble: float = unit("1")  # how badly frames fit lately, while the pose was not in doubt
    misfit: float = unit("1")  # the best particle's `full_mismatch`, over the last few frames
    frames_until_review: int
    was_found: bool  # since it was last told something, or upset
    is_calibrated: bool
    usual: Floats = array(STATES, "mixed")  # the errors to expect before any frame
    calibration: Floats = array(STATES, "mixed")  # as the last trusted particle had it
    growth_variances: Floats = array(2, "m²")  # likewise
    seconds_untrusted: float = unit("s")
    chance_unmoved: float = unit("1")  # that the pose from before a fall is still right
    frames_until_search: int
    prior: PosePrior
    belief: BeliefRecord
    field_map: FieldMap
    correction: Correction
    compass: Compass
    glimpses: Glimpses
    sides: Sides
    pool: Pool
    locator: Locator
