"""`mcl` and `swapo`: Algorithm 9 of Melo, "Onboard Perception and Localization for
Resource-Constrained Dynamic Environments"."""

import math

import numpy as np

from blackout_gym.compiled import Floats, Record, inline, kernel, new_record, record_type
from blackout_gym.fields.spec import Field
from blackout_gym.geometry import Pose, as_triple, clamp
from blackout_gym.localization.belief import (
    BELIEF,
    Belief,
    Motion,
    Prior,
    read_belief,
    region_record,
)
from blackout_gym.localization.particles.cloud import (
    CLOUD,
    average_pose,
    normalize,
    propagate,
    scatter,
    summarize,
)
from blackout_gym.localization.particles.resampling import resample_systematically
from blackout_gym.localization.particles.sensors import (
    WALL_AND_GOAL,
    likelihood,
    measure,
    wall_and_goal_record,
)
from blackout_gym.randomness import Source, seed_stream
from blackout_gym.robots.spec import Robot
from blackout_gym.vision.detections import Detections, record_of

MELO = record_type(
    fewest=int,
    most=int,
    sensor=WALL_AND_GOAL,
    quality=float,
    travelled=float,  # since the last resampling
    turned=float,
    belief=BELIEF,
    cloud=CLOUD,
)

# The settings of the author's runs.
_MOTION_NOISE = (0.5, 0.5, 0.01)
_LEAST_DOUBT, _MOST_DOUBT = 0.01, 0.6
_RESAMPLE_TRAVEL, _RESAMPLE_TURN = 0.5, math.radians(45)
_RESAMPLE_WEIGHT, _RESAMPLE_COUNT_CHANGE = 0.9, 5
# The thesis leaves these open.
_RESAMPLE_LIKELIHOOD = 0.5
_QUALITY_MEMORY = 0.9
_JITTER_SHIFT, _JITTER_TURN = (0.02, 0.3), (0.01, 0.3)


class Mcl:
    """Melo's Monte Carlo localization, with 100 particles."""

    particle_counts = (100, 100)

    def __init__(self, field: Field, robot: Robot) -> None:
        fewest, most = self.particle_counts
        sensor = wall_and_goal_record(field, robot)
        self._field = field
        self.record = new_record(MELO, fewest=fewest, most=most, sensor=sensor)
        self._belief = self.record["belief"]

    def reset(self, prior: Prior, seed: int) -> Belief:
        reset_melo(self.record, region_record(prior, self._field), seed)
        return read_belief(self._belief)

    def update(self, motion: Motion, detections: Detections) -> Belief:
        update_melo(self.record, motion.step, record_of(detections))
        return read_belief(self._belief)

    def particles(self) -> Floats:
        cloud = self.record["cloud"]
        return np.column_stack([cloud["poses"], cloud["weights"]])[: cloud["count"]]


class Swapo(Mcl):
    """Melo's adaptive filter: 20 to 200 particles, by how well their average fits."""

    particle_counts = (20, 200)


@kernel
def reset_melo(state: Record, region: Record, seed: int) -> None:
    seed_stream(state.cloud.stream, seed, Source.LOCALIZER)
    scatter(state.cloud, state.most, region, state.sensor.walls)
    state.quality = 1.0 if region.has_heading else 0.0
    state.travelled = state.turned = 0.0
    summarize(state.cloud, average_pose(state.cloud), state.belief)


@kernel
def update_melo(state: Record, step: Pose, detections: Record) -> None:
    cloud, sensor = state.cloud, state.sensor
    state.travelled += math.hypot(step[0], step[1])
    state.turned += abs(step[2])
    propagate(cloud, step, _MOTION_NOISE)
    measure(sensor, detections, cloud.stream)
    for index in range(cloud.count):
        cloud.weights[index] *= likelihood(sensor, as_triple(cloud.poses[index]))
    fit = normalize(cloud)
    average = average_pose(cloud)
    summarize(cloud, average, state.belief)

    state.quality += (1.0 - _QUALITY_MEMORY) * (likelihood(sensor, average) - state.quality)
    count = round(_by_doubt(state, (float(state.fewest), float(state.most))))
    if (
        fit < _RESAMPLE_LIKELIHOOD
        or max(cloud.weights[: cloud.count]) > _RESAMPLE_WEIGHT
        or state.travelled > _RESAMPLE_TRAVEL
        or state.turned > _RESAMPLE_TURN
        or abs(count - cloud.count) > _RESAMPLE_COUNT_CHANGE
    ):
        shift, turn = _by_doubt(state, _JITTER_SHIFT), _by_doubt(state, _JITTER_TURN)
        resample_systematically(cloud, count, shift, turn)
        state.travelled = state.turned = 0.0


@inline
def _by_doubt(state: Record, ends: tuple[float, float]) -> float:
    """Melo's Eq. 4.5."""
    share = (1.0 - state.quality - _LEAST_DOUBT) / (_MOST_DOUBT - _LEAST_DOUBT)
    return ends[0] + clamp(share, 0.0, 1.0) * (ends[1] - ends[0])
