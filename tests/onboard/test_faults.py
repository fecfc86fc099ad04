"""A real robot's faults are bridged or refused, and good input goes on after them."""

import math

import numpy as np
import pytest

from blackout_gym import InputError
from blackout_gym.core.geometry import STILL, compose, relative
from blackout_gym.files.images import read_image
from blackout_gym.onboard import Prior, Tracker
from blackout_gym.onboard.faults import FaultGuard
from blackout_gym.robots.spec import ROBOTS

TIMES = 1.7e9 + np.arange(150) / 30


def arc(speed, turn_rate):
    turn, radius = turn_rate * (TIMES - TIMES[0]), speed / turn_rate
    return np.column_stack([radius * np.sin(turn), radius * (1 - np.cos(turn)), turn])


def restart(at, origin=STILL):
    def spoil(odometry, times):
        zero = tuple(odometry[at])
        odometry[at:] = [compose(origin, relative(zero, tuple(pose))) for pose in odometry[at:]]

    return spoil


def packets(where, value):
    return lambda odometry, times: odometry.__setitem__(where, value)


def shifted(where, seconds):
    return lambda odometry, times: times.__setitem__(where, times[where] + seconds)


FAULTS = {
    "restart": restart(80),
    "early restart": restart(8),
    "restart elsewhere": restart(80, (500.0, 20.0, 1.0)),
    "empty packet": packets(80, 0),
    "five empty packets": packets(slice(80, 85), 0),
    "every tenth empty": packets(slice(40, 120, 10), 0),
    "garbage": packets(80, (30, -7, 2)),
    "huge garbage": packets(80, (1e30, 0, 0)),
    "time far ahead": shifted(80, 1e6),
    "time a little ahead": shifted(80, 0.3),
    "time zero": shifted(80, -1.7e9),
    "first time ahead": shifted(0, 1e6),
    "first time zero": shifted(0, -1.7e9),
    "clock set back": shifted(slice(80, None), -3600),
    "clock set forward": shifted(slice(80, None), 3600),
}


def follow(robot, odometry, times):
    guard, steps, errors = FaultGuard(ROBOTS.load(robot)), [], []
    for pose, time in zip(odometry.tolist(), times.tolist(), strict=True):
        try:
            steps.append(guard.step(tuple(pose), time))
        except InputError as error:
            errors.append(str(error))
    return steps, errors


@pytest.mark.parametrize("fault", FAULTS)
def test_the_steps_add_up_to_the_true_path(fault):
    odometry, times = arc(1.0, 0.5), TIMES.copy()
    FAULTS[fault](odometry, times)
    steps, errors = follow("ssl", odometry, times)
    end = STILL
    for step in steps:
        end = compose(end, step.travel)
    assert end == pytest.approx(arc(1.0, 0.5)[-1], abs=0.01)
    assert sum(step.duration for step in steps) == pytest.approx(5, abs=0.35)
    assert len(errors) <= 1


def test_sound_input_passes_untouched_even_in_bunches_and_with_pauses():
    odometry = arc(2.0, 3.0)[np.arange(150) // 4 * 4]  # the last packet is repeated
    kept = np.r_[0:60, 100:150]
    steps, errors = follow("ssl", odometry[kept], TIMES[kept])
    assert not errors
    assert not any(step.fault for step in steps)


@pytest.mark.parametrize(("robot", "speed", "turn"), [("ssl", 1.0, 0.5), ("nao", 0.05, 0.2)])
@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ((1000, 1000, 1, 1), "in metres"),
        ((100, 100, 1, 1), "in metres"),
        ((1, 1, 180 / math.pi, 1), "in radians"),
        ((1, 1, 1, 1e3), "Is it in seconds"),
        ((1, 1, 1, 1e9), "Is it in seconds"),
        ((1, 1, 1, 1e-3), "in seconds"),
    ],
)
def test_a_wrong_unit_is_named_until_it_is_put_right(robot, speed, turn, factors, words):
    rows = np.column_stack([arc(speed, 1.5 * turn), TIMES])
    rows[:100] *= factors
    _, errors = follow(robot, rows[:100, :3], rows[:100, 3])
    assert len(errors) >= 88
    assert words in errors[-1]
    steps, later = follow(robot, rows[:, :3], rows[:, 3])
    assert len(later) <= len(errors) + 6
    assert steps[-1].travel[0] == pytest.approx(speed / 30, rel=0.01)


@pytest.fixture(scope="module")
def tracker():
    return Tracker("ssl-lab", looks_for_ball=False)


@pytest.fixture(scope="module")
def drive(recording):
    table = np.loadtxt(recording / "log.csv", delimiter=",", skiprows=1)
    images = list(map(read_image, sorted((recording / "cam").iterdir())))
    return images, table[:, 2:5], table[:, 1], table[:, 5:8]


def errors_of(tracker, images, odometry, times, truth, captured=None):
    tracker.reset(Prior(tuple(truth[0, :2]), 0.1, truth[0, 2]))
    errors = []
    for row, image in enumerate(images):
        try:
            taken = None if captured is None else captured[row]
            belief = tracker.update(image, odometry[row], times[row], captured=taken)
        except InputError:
            continue
        errors.append(math.dist(belief.pose[:2], truth[row, :2]))
    return np.array(errors)


@pytest.mark.parametrize("fault", FAULTS)
def test_the_tracker_stays_on_the_true_path(tracker, drive, fault):
    images, odometry, times, truth = drive
    odometry, times = odometry.copy(), times.copy()
    FAULTS[fault](odometry, times)
    errors = errors_of(tracker, images, odometry, times, truth)
    assert errors.max() < 0.2
    assert errors[-1] < 0.08


def test_a_bridged_gap_widens_the_belief(tracker):
    tracker.reset(Prior((1, 0), 0, 0))
    for row in range(10):
        before = tracker.update(None, (5 + row / 30, 0, 0), row / 30)
    assert tracker.fault is None
    after = tracker.update(None, (0, 0, 0), 0.6)
    assert "jumped by 5.3 m" in tracker.fault
    assert before.confidence > 0.95 > 0.4 > after.confidence
    assert (np.diag(after.covariance) > 0.2**2).all()


@pytest.mark.parametrize("most", [4, 7])
@pytest.mark.parametrize("every", [1, 3])
def test_frames_may_be_late_and_out_of_order_if_they_say_so(tracker, drive, most, every):
    images, odometry, times, truth = drive
    rows = np.arange(len(images))
    shown = np.maximum(rows - np.random.default_rng(0).integers(2, most, len(rows)), 0)
    late = [images[old] if row % every == 0 else None for row, old in zip(rows, shown, strict=True)]
    captured = times[shown] - tracker.robot.camera.latency
    told = errors_of(tracker, late, odometry, times, truth, captured)
    on_time = errors_of(tracker, images, odometry, times, truth)
    assert len(told) == len(images)
    assert told.mean() < on_time.mean() + 0.015


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"told": Prior((1500, -800), 0.1, 0.0)}, "off 'spl'.*in metres"),
        ({"told": Prior((1500, -800), 2000)}, "in metres"),
        ({"told": Prior((1, 0), 0.1, 90)}, "in radians"),
        ({"head": (45, 10)}, "head.*in radians"),
        ({"lean": (0, -12)}, "lean.*in radians"),
        ({"captured": 950}, "one clock"),
    ],
)
def test_a_value_in_a_wrong_unit_is_refused(arguments, words):
    tracker, image = Tracker("spl", "nao"), np.zeros((480, 640, 3), np.uint8)
    tracker.reset(Prior((1, 2), 0, 0))
    with pytest.raises(InputError, match=words):
        tracker.update(image, (0, 0, 0), 1, **arguments)
    if "told" in arguments:
        with pytest.raises(InputError, match=words):
            tracker.reset(arguments["told"])
    assert tracker.update(None, (0, 0, 0), 1).pose == pytest.approx((1, 2, 0), abs=0.01)
