"""What vision found in frames whose true poses are known."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from blackout_gym.compiled import Floats, Records
from blackout_gym.experiments.logs.run import LoggedRun
from blackout_gym.experiments.replay import feed
from blackout_gym.onboard import Tracker
from blackout_gym.robots.camera import mount_record
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.detections import Detections, record_of


class Frame(NamedTuple):
    """The points are the main camera's."""

    pose: Floats
    eye: Floats
    head: Floats
    """The rotation of whatever carries the camera, in the robot's frame."""
    boundary: Records
    lines: Records
    posts: Records


def frame_of(detections: Detections, pose: Sequence[float], robot: Robot) -> Frame:
    found = record_of(detections)
    head = found["rotation"] @ mount_record(robot.camera)["rotation"].T if robot.head else np.eye(3)
    lists = (detections.boundary, detections.lines, detections.posts)
    points = (each[each["camera"] == 0] for each in lists)
    return Frame(np.array(pose), found["camera"].copy(), head, *points)


def frames_of(run: LoggedRun, robot: Robot) -> list[Frame]:
    """Those that have an image and a true pose, as ``robot``'s camera reads them."""
    tracker = Tracker(run.field, robot, localizer="odometry", looks_for_ball=False)
    poses = run.log.truth_of_frames(robot.camera.latency)
    return [
        frame_of(tracker.detections, poses[row], robot)
        for row in feed(tracker, run, 0)
        if run.frames[0][row] and np.isfinite(poses[row]).all()
    ]
