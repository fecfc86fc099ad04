"""Candidates for goal posts: strips just inside the carpet's edge find them, and each is then
followed down to its foot.
"""

from blackout_gym.core.compiled import inline, kernel, on_demand
from blackout_gym.core.geometry import clamp, transform
from blackout_gym.core.pixels import Pixels, colour_of
from blackout_gym.fields.layout import BLUE_GOAL, WHITE_GOAL, YELLOW_GOAL
from blackout_gym.robots.camera import pixel_of, pixel_ray
from blackout_gym.vision.colour import CARPET, WHITE, Palette, kind_at, weights_of
from blackout_gym.vision.grid import request_near
from blackout_gym.vision.scanline import column_left_of, field_edge
from blackout_gym.vision.sightings import COLUMNS
from blackout_gym.vision.state import (
    POST_CANDIDATES,
    POST_PLACES,
    PostCandidate,
    Sizes,
    Vision,
)
from blackout_gym.vision.viewpoint import (
    descent,
    eye_height,
    focal_length,
    pixels_per_metre,
    rows_behind,
)

NO_POST = -1
_DOWN, _TRACKS = 40, 5
_WIDEST_CANDIDATE = 2.6
_DEPTHS = (0.1, 0.4, 0.8, 1.4, 2.2)  # of the strips inside the edge, in post widths
_WHITER = 1.3  # than the carpet, where brightness is all there is
_LEAST_INSIDE = 0.25  # metres from the carpet's edge


@inline
def post_colour(palette: Palette, sizes: Sizes, pixels: Pixels, index: int) -> int:
    (red, green, blue), level = colour_of(pixels, index), palette.carpet_level
    low, high = min(red, green, blue), max(red, green, blue)
    if palette.is_monochrome:
        return WHITE_GOAL if low > _WHITER * level else NO_POST
    own_saturation = 1.0 - min(palette.carpet[0], palette.carpet[2]) / palette.carpet[1]
    if low > 0.9 * level and high > 1.15 * level and high - low < 0.5 * own_saturation * high:
        return WHITE_GOAL
    is_yellow = red > 0.78 * green and red < 1.45 * green and min(red, green) - blue > 0.35 * high
    if sizes.has_coloured_goals and is_yellow and red > 1.4 * level * palette.carpet[0]:
        return YELLOW_GOAL
    return BLUE_GOAL if sizes.has_coloured_goals and blue - green > 0.25 * level else NO_POST


@kernel
def colour_at(vision: Vision, pixels: Pixels, index: int) -> int:
    return post_colour(vision.palette, vision.sizes, pixels, index)


@on_demand
def plan_post_strips(vision: Vision, pixels: Pixels) -> None:
    search, lens = vision.post_search, vision.viewpoint.lens
    search.first, u = pixels.count, 0.0
    while u < lens.width and pixels.count - search.first < POST_PLACES * len(_DEPTHS):
        edge = field_edge(vision, u)
        width = likely_width(vision, u, edge)
        for depth in _DEPTHS:
            request_near(lens, pixels, u, edge + 1.0 + depth * width)
        u += max(0.3 * width, lens.width / POST_PLACES)
    search.end = pixels.count


@kernel
def expected_width(vision: Vision, u: float, v: float) -> float:
    return vision.sizes.post_diameter * pixels_per_metre(vision.viewpoint, u, v)


@inline
def width_doubt(vision: Vision) -> float:
    scale = focal_length(vision.viewpoint) / eye_height(vision.viewpoint)
    return 0.8 * vision.viewpoint.tilt_allowance * vision.sizes.post_diameter * scale


@kernel
def likely_width(vision: Vision, u: float, v: float) -> float:
    """Near the horizon a post can only be wider than expected."""
    return max(expected_width(vision, u, v), width_doubt(vision), 3.0)


@on_demand
def find_post_candidates(vision: Vision, pixels: Pixels) -> None:
    """Where a post's colour reaches further into the carpet than it does to either side."""
    search, strips = vision.post_search, len(_DEPTHS)
    search.count, places = 0, (search.end - search.first) // strips
    for place in range(places):
        depth = 0
        while depth < strips and _is_wanted(
            vision, colour_at(vision, pixels, search.first + place * strips + depth)
        ):
            depth += 1
        search.depths[place] = depth
    for depth in range(strips, 0, -1):
        start = 0
        for place in range(places + 1):
            if place == places or search.depths[place] < depth:
                if place > start and search.count < POST_CANDIDATES:
                    first, last = (
                        search.first + start * strips,
                        search.first + (place - 1) * strips,
                    )
                    _add_candidate(vision, pixels, first + depth - 1, last + depth - 1)
                start = place + 1


@inline
def _is_wanted(vision: Vision, colour: int) -> bool:
    return colour != NO_POST and (colour != WHITE_GOAL) == vision.sizes.has_coloured_goals


@kernel
def _add_candidate(vision: Vision, pixels: Pixels, first: int, last: int) -> None:
    search, u, v = (
        vision.post_search,
        (pixels.u[first] + pixels.u[last]) / 2,
        (pixels.v[first] + pixels.v[last]) / 2,
    )
    expected = likely_width(vision, u, v)
    width = pixels.u[last] - pixels.u[first] + 0.3 * expected
    for other in search.candidates[: search.count]:
        if abs(other.u - u) < 0.5 * (width + other.width) and other.width > 0.6 * expected:
            return
    if (last > first or expected < 10.0) and width < _WIDEST_CANDIDATE * (
        expected + width_doubt(vision)
    ):
        post, search.count = search.candidates[search.count], search.count + 1
        post.u, post.v, post.width, post.colour = u, v, width, colour_at(vision, pixels, first)
        post.lean, post.is_upright = _lean(vision, u, v), False


@inline
def _lean(vision: Vision, u: float, v: float) -> float:
    """Upright things lean in the image of a camera that looks down."""
    lens, placement = vision.viewpoint.lens, vision.viewpoint.placement
    x, y, z = pixel_ray(lens, placement, u, v)
    lower = pixel_of(lens, transform(placement.rotation.T, (x, y, z - 0.08)))
    return clamp((lower[0] - u) / max(lower[1] - v, 1e-3), -1.5, 1.5)


@on_demand
def plan_post_columns(vision: Vision, pixels: Pixels) -> None:
    search, viewpoint = vision.post_search, vision.viewpoint
    for post in search.candidates[: search.count]:
        post.first, widest = (
            pixels.count,
            1.5 * max(post.width, likely_width(vision, post.u, post.v)) + 3.0,
        )
        fall = widest / vision.sizes.post_diameter * eye_height(viewpoint)
        fall -= focal_length(viewpoint) * descent(viewpoint, post.u, post.v)
        step = max(min(fall, viewpoint.lens.height - post.v) / _DOWN, 1.0)
        for track in range(_TRACKS):
            for sample in range(_DOWN):
                u = (
                    post.u
                    + ((track + 0.5) / _TRACKS - 0.5) * post.width
                    + post.lean * sample * step
                )
                request_near(viewpoint.lens, pixels, u, post.v + sample * step)


@on_demand
def find_post_feet(vision: Vision, pixels: Pixels) -> None:
    """A candidate moves to its foot. One that has none gets no width."""
    search = vision.post_search
    for post in search.candidates[: search.count]:
        # One track alone may have gone on along the goal line, so it takes neighbours.
        is_narrow = post.width < 1.6 * expected_width(vision, post.u, post.v)
        lowest, u, before, previous = -1, post.u, 0, _foot(vision, pixels, post, 0)
        for track in range(1, _TRACKS):
            here = _foot(vision, pixels, post, track)
            foot = min(here, previous, before if is_narrow else here)
            if foot > lowest:
                index = post.first + track * _DOWN + foot
                lowest, u = (
                    foot,
                    (pixels.u[index] + pixels.u[index - (1 + is_narrow * (track > 1)) * _DOWN]) / 2,
                )
            before, previous = previous, here
        last = post.first + min(lowest, _DOWN - 2)
        post.u, post.v = u, (pixels.v[last] + pixels.v[last + 1]) / 2
        is_whole = lowest < _DOWN - 1 and post.v < vision.viewpoint.lens.height - 2
        post.width *= is_whole and _is_inside(vision, post)


@kernel
def _foot(vision: Vision, pixels: Pixels, post: PostCandidate, track: int) -> int:
    """The last sample of its colour, across a smudge or two."""
    first, last, weights = post.first + track * _DOWN, 0, weights_of(vision.palette)
    for sample in range(1, _DOWN):
        kind = kind_at(weights, pixels, first + sample)
        if (kind == WHITE and post.colour == WHITE_GOAL) or colour_at(
            vision, pixels, first + sample
        ) == post.colour:
            last = sample
        elif sample - last > 2 or kind == CARPET:
            break
    return last


@kernel
def _is_inside(vision: Vision, post: PostCandidate) -> bool:
    # Something green beyond the edge lifts the hull, but seldom in columns on both sides.
    viewpoint, scans, left = vision.viewpoint, vision.scans, column_left_of(vision, post.u)
    beside = (
        min(scans[max(left - 1, 0)].foot, scans[max(left - 2, 0)].foot),
        min(scans[min(left + 2, COLUMNS - 1)].foot, scans[min(left + 3, COLUMNS - 1)].foot),
    )
    edge = max(field_edge(vision, post.u), min(beside))
    scale = likely_width(vision, post.u, post.v) / vision.sizes.post_diameter
    return post.v - edge > rows_behind(viewpoint, scale, _LEAST_INSIDE)
