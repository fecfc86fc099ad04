"""Asking whether a nearby pose fits much better than a trusted one that only half fits.

A pose that is a metre off can fit one wall well enough to raise no doubt, and so can the right pose
in a hall that fools the vision. Only a rival tells the two apart.
"""

from blackout_gym.core.compiled import inline, on_demand
from blackout_gym.localization.gaussian.search import add_newborn
from blackout_gym.localization.gaussian.state import FilterState
from blackout_gym.vision.sightings import DetectionsRecord

# One strip of stray tape is no reason, where frames have fitted well so far.
_POOR_FIT, _POOR_AT_FIRST, _PER_TROUBLE = 0.15, 0.3, 15.0
_FEWEST_POINTS, _FRAMES_BETWEEN = 12, 8
_REACH = 1.5  # metres; somewhere on the whole field, even tape fits a line
_TRUSTED_DOUBT, _DOUBT_BESIDE_RIVAL = -1.0, -3.0
_MUCH_BETTER = 0.5  # of the trusted pose's mismatch
_HANDICAP = 4.0  # nats, which a rival has to make up in later frames


@inline
def is_review_due(state: FilterState, points: int) -> bool:
    poor = max(_POOR_AT_FIRST - _PER_TROUBLE * state.trouble, _POOR_FIT)
    is_due = state.misfit > poor and state.frames_until_review <= 0
    is_due &= state.field_map.has_walls  # elsewhere a few lines in view fit too many poses
    return is_due and state.doubt < _TRUSTED_DOUBT and points >= _FEWEST_POINTS


@on_demand
def review(state: FilterState, detections: DetectionsRecord) -> None:
    pool, state.frames_until_review = state.pool, _FRAMES_BETWEEN
    worst = _MUCH_BETTER * min(state.misfit, pool.particles[0].full_mismatch)
    count, _ = add_newborn(state, detections, worst, _REACH)
    for rival in pool.particles[pool.count - count : pool.count]:
        rival.log_weight -= _HANDICAP
        state.doubt = max(state.doubt, _DOUBT_BESIDE_RIVAL)
