"""One step of the robot's own pipeline: from a frame and odometry to detections and a belief."""

import math

import numpy as np

from blackout_gym.compiled import Record, kernel, new_record, record_type
from blackout_gym.errors import InputError, quote
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Pose, as_triple, compose, relative, store_triple
from blackout_gym.localization.belief import Belief, Motion, Prior
from blackout_gym.localization.registry import LOCALIZERS, make_localizer
from blackout_gym.pixels import PixelSource
from blackout_gym.robots.odometry import TRAIL, extend_trail, pose_before
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.detector import Detector

CLOCKWORK = record_type(trail=TRAIL, latency=float, at_frame=(float, 3))
"""A frame is older than the odometry that arrives with it. This keeps the two in step."""


class Onboard:
    def __init__(self, field: Field, robot: Robot, localizer: str, *, looks_for_ball: bool) -> None:
        self._detector = Detector(field, robot, looks_for_ball=looks_for_ball)
        self._localizer = make_localizer(localizer, field, robot)
        self._users_name = None if localizer.lower() in LOCALIZERS else localizer
        self._latency = robot.camera.latency

    def reset(self, prior: Prior, seed: int) -> None:
        self._clockwork = new_record(CLOCKWORK, latency=self._latency)
        self._detector.reset()
        self.belief = self._checked(self._localizer.reset(prior, seed))

    def step(self, source: PixelSource, travel: Pose, duration: float) -> None:
        """Take the latest frame, and the odometry since the last step. ``belief`` is for now."""
        between_frames, since_frame = follow_odometry(self._clockwork, travel, duration)
        self.detections = self._detector.detect(source)
        belief = self._localizer.update(Motion(*between_frames, duration), self.detections)
        belief = self._checked(belief)
        self.belief = Belief(compose(belief.pose, since_frame), *belief[1:])

    def pose_at_frame(self) -> Pose:
        """Where the robot believes that it took the latest frame."""
        trail = self._clockwork["trail"]
        age = max(self._latency + self.belief.extra_latency, 0.0)
        return compose(self.belief.pose, relative(pose_before(trail, 0.0), pose_before(trail, age)))

    def _checked(self, belief: Belief) -> Belief:
        return belief if self._users_name is None else _plain_belief(belief, self._users_name)


def _plain_belief(belief: Belief, localizer: str) -> Belief:
    """A user's belief in the types that kernels take."""
    try:
        x, y, heading = map(float, belief.pose)
        covariance = np.array(belief.covariance, float).reshape(3, 3)
        chances = float(belief.confidence), float(belief.confidence_up_to_mirror)
        if math.isfinite(x + y + heading + covariance.sum()) and all(0 <= c <= 1 for c in chances):
            return Belief((x, y, heading), covariance, *chances, float(belief.extra_latency))
    except (AttributeError, TypeError, ValueError):
        pass
    raise InputError(
        f"localizer '{localizer}' returned {quote(belief)}. It must return a Belief with a finite "
        "pose, a 3 x 3 covariance and confidences from 0 to 1."
    )


@kernel
def follow_odometry(clockwork: Record, travel: Pose, duration: float) -> tuple[Pose, Pose]:
    """Returns the travel from the last frame to this one, and from this one to now."""
    extend_trail(clockwork.trail, travel, duration)
    before, at_frame = (
        as_triple(clockwork.at_frame),
        pose_before(clockwork.trail, clockwork.latency),
    )
    store_triple(clockwork.at_frame, at_frame)
    return relative(before, at_frame), relative(at_frame, pose_before(clockwork.trail, 0.0))
