"""Places on the field that a detector can name, as kernels have them."""

from blackout_gym.core.records import Floats, Record, array, unit

MARK_KINDS = 6
L_JUNCTION, T_JUNCTION, X_JUNCTION, PENALTY_MARK, CENTRE, POST = range(MARK_KINDS)
MAX_MARKS = 16


class Mark(Record):
    kind: int
    ray: Floats = array(3, "1")  # unit, from the main camera
    bearing_deviation: float = unit("rad")
    descent_deviation: float = unit("rad")  # of the ray's angle below the horizon
    direction: float = unit("rad")  # a junction's, in the robot's frame; NaN if it is not known
    direction_deviation: float = unit("rad")
