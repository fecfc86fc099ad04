"""Telling that the wheels spin, from how they disagree with the gyro.

On a slippery floor each wheel still turns as it is told, so they disagree by only a few per cent of
their travel. But they go on doing so, and the errors of position then add up in one direction.
"""

import math

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import clamp
from blackout_gym.core.records import Record, unit


class Skid(Record):
    disagreement: float = unit("m")  # this and the next are summed over the last moments
    effort: float = unit("m")
    usual: float = unit("1")  # their ratio, on this robot
    distance: float = unit("m")  # that the wheels have counted in this skid


_SECONDS, _STANDING_EFFORT = 0.2, 0.02
_USUAL, _USUAL_RATE = 0.007, 0.15  # for each metre
_LEAST_RATIO, _OVER_USUAL, _FULL_SKID = 0.016, 2.4, 0.015
_MOST_RATIO = 0.2  # a single jump is no skid
_GRIP_METRES = 0.3


@inline
def reset_skid(skid: Skid) -> None:
    skid.disagreement, skid.effort, skid.usual, skid.distance = 0.0, 0.0, _USUAL, 0.0


@kernel
def feel_skid(skid: Skid, slip: float, effort: float, distance: float, duration: float) -> float:
    """From 0 for full grip to 1. ``effort`` is the travel, turn and change of speed, in metres."""
    kept = math.exp(-duration / _SECONDS)
    skid.disagreement = kept * skid.disagreement + min(slip, _MOST_RATIO * effort)
    skid.effort = kept * skid.effort + effort
    ratio = skid.disagreement / (skid.effort + _STANDING_EFFORT)
    share = clamp((ratio - max(_LEAST_RATIO, _OVER_USUAL * skid.usual)) / _FULL_SKID, 0.0, 1.0)
    skid.usual += min(_USUAL_RATE * distance, 1.0) * (min(ratio, 2.0 * skid.usual) - skid.usual)
    skid.distance = (
        skid.distance * math.exp((share - 1.0) * distance / _GRIP_METRES) + share * distance
    )
    return share
