import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from blackout_gym.robots.kinematics import body_travel, kinematics_record, wheel_speed

speeds = st.floats(-4, 4)


@pytest.mark.parametrize(
    ("velocity", "rim_speeds"),
    [
        ((1.0, 0.0, 0.0), [-(0.75**0.5), -(0.5**0.5), 0.5**0.5, 0.75**0.5]),
        ((0.0, 1.0, 0.0), [0.5, -(0.5**0.5), -(0.5**0.5), 0.5]),
        ((0.0, 0.0, 1.0), [0.081] * 4),
    ],
    ids=["forward", "left", "turn"],
)
def test_each_rim_moves_with_the_floor_under_it(robot, velocity, rim_speeds):
    kinematics = kinematics_record(robot.drive)
    found = [0.02475 * wheel_speed(kinematics, wheel, velocity) for wheel in range(4)]
    assert found == pytest.approx(rim_speeds)


@pytest.mark.parametrize("angles", [(60, 135, 225, 300), (60, 180, -60)])
@given(velocity=st.tuples(speeds, speeds, speeds))
def test_encoder_ticks_give_back_the_travel_that_made_them(robot, angles, velocity):
    kinematics = kinematics_record(robot.drive.model_copy(update={"wheel_angles_deg": angles}))
    radians = np.array([wheel_speed(kinematics, wheel, velocity) for wheel in range(len(angles))])
    ticks = radians / math.tau * robot.drive.encoder_counts
    assert body_travel(kinematics, ticks) == pytest.approx(velocity[:2], abs=1e-9)
