"""What a frame is used for: to track, to search, or not at all."""

import math

from blackout_gym.core.compiled import inline, kernel
from blackout_gym.core.geometry import Point, distance_to_box, from_local, transform
from blackout_gym.localization.gaussian.matching import point_count
from blackout_gym.localization.gaussian.particle import pose_of
from blackout_gym.localization.gaussian.review import is_review_due, review
from blackout_gym.localization.gaussian.search import MOST_NEWBORN, search, weigh
from blackout_gym.localization.gaussian.signals import MOST_DOUBT, remember_trusted_pose
from blackout_gym.localization.gaussian.state import FilterState
from blackout_gym.localization.gaussian.tracking import track
from blackout_gym.vision.sightings import ALL_ROUND, DetectionsRecord

_POINT_BUDGET, _FEWEST_POINTS_EACH = 220, 14  # many particles each get a share of the points
_FEWEST_POINTS_TO_SEARCH, _SEARCH_ODDS, _FRAMES_BETWEEN_SEARCHES = 6, 0.45, 4
_LOWEST_ROWS, _PLAIN_POINTS = 0.7, 15.0
_FEWEST_LINE_POINTS, _MORE_THAN_LITTER = 5, 18
_TROUBLE_WEIGHT = 10.0


@kernel
def _nearest_in_view(state: FilterState, detections: DetectionsRecord) -> Point:
    """The place on the field at the bottom of the view, by the best particle."""
    camera, below = detections.camera, detections.half_view[1]
    x, y, z = transform(detections.rotation, (1.0, 0.0, -_LOWEST_ROWS * below))
    reach = camera[2] / max(-z, 1e-3)
    return from_local(
        pose_of(state.pool.particles[0]), (camera[0] + reach * x, camera[1] + reach * y)
    )


@inline
def faces_away(state: FilterState, detections: DetectionsRecord) -> bool:
    """Whether a trusted pose has no floor in view. What looks like carpet then is in the hall."""
    # With most columns agreeing on an edge, the carpet is real, and the pose may not be.
    is_plain = detections.boundary_count + detections.line_count >= _PLAIN_POINTS
    if state.doubt >= 0.0 or is_plain:
        return False
    return distance_to_box(_nearest_in_view(state, detections), state.field_map.walls) > 0.0


@kernel
def look(state: FilterState, detections: DetectionsRecord) -> None:
    points = point_count(detections)
    if state.pool.particles[0].mismatch > state.tuning.lost_mismatch:
        state.familiarity = min(state.familiarity, 1.0)
    state.familiarity += 1.0
    if _looks_off_the_field(state, detections):
        _ration(state, points, state.pool.count)
        if state.doubt <= MOST_DOUBT + 1.0:
            track(state, detections, points)
        else:
            weigh(state, state.pool.particles[0], detections, False)
        return
    if is_review_due(state, points):
        _ration(state, points, MOST_NEWBORN)
        review(state, detections)
        return
    # A frame serves to search or to track, which bounds what an update can cost. Nothing can
    # block or fool a view all round, so there one frame that fits nothing starts a search at once.
    if not _is_search_due(state, points) and state.doubt <= MOST_DOUBT + 1.0:
        _ration(state, points, state.pool.count)
        track(state, detections, points)
        remember_trusted_pose(state)
        if detections.half_view[0] != ALL_ROUND:
            return
    if _is_search_due(state, points):
        state.frames_until_search, state.familiarity = _FRAMES_BETWEEN_SEARCHES, 1.0
        _ration(state, points, MOST_NEWBORN)
        search(state, detections)


@inline
def _looks_off_the_field(state: FilterState, detections: DetectionsRecord) -> bool:
    """A carpet's edge, and the cables on it, may cast doubt on a pose but not replace it."""
    if state.field_map.has_walls or state.prior.radius == math.inf or detections.mark_count:
        return False
    if detections.line_count < _FEWEST_LINE_POINTS and detections.post_count == 0:
        return True
    is_outside = distance_to_box(_nearest_in_view(state, detections), state.field_map.lines) > 0.0
    is_level = detections.half_view[0] != ALL_ROUND
    return is_outside and is_level and detections.line_count < _MORE_THAN_LITTER


@inline
def _is_search_due(state: FilterState, points: int) -> bool:
    is_due = state.doubt > math.log(_SEARCH_ODDS) and state.frames_until_search <= 0
    return is_due and points >= _FEWEST_POINTS_TO_SEARCH


@inline
def _ration(state: FilterState, points: int, particles: int) -> None:
    """Set what each point is worth. Staring at one view soon teaches nothing more."""
    match = state.correction.match
    match.stride = max(points // max(_POINT_BUDGET // particles, _FEWEST_POINTS_EACH), 1)
    match.phase = (match.phase + 1) % match.stride
    worth = 1.0 / (1.0 + points / match.stride / state.tuning.independent_points)
    state.correction.weight = (
        worth / (1.0 + _TROUBLE_WEIGHT * state.trouble) / state.familiarity**1.5
    )
