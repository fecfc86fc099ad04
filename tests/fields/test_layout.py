import math

import numpy as np
import pytest

from blackout_gym.fields import layout
from blackout_gym.fields.spec import FIELDS, MAX_EXTRA_LINES


def unordered(segments):
    return sorted(sorted(ends) for ends in np.round(segments, 6).tolist())


def beside(face, distance):
    """The point that far to the left of the face's middle."""
    start, end = np.array([face.start, face.end])
    dx, dy = (end - start) / math.dist(start, end)
    return (start + end) / 2 + distance * np.array([-dy, dx])


def is_free(field, point):
    in_goal_wall = any(box.contains(*point) for box in layout.goal_boxes(field))
    return field.floor_bounds.contains(*point) and not in_goal_wall


def test_division_b_has_the_lines_of_the_rule_book(field):
    one_half = np.array(
        [
            [(-4.5, 3), (4.5, 3)],
            [(4.5, -3), (4.5, 3)],
            [(3.5, -1), (3.5, 1)],
            [(3.5, 1), (4.5, 1)],
            [(3.5, -1), (4.5, -1)],
        ]
    )
    expected = [*one_half, *-one_half, [(0, -3), (0, 3)], [(-4.5, 0), (4.5, 0)]]
    assert unordered(layout.straight_lines(field)) == unordered(expected)


def test_a_half_field_has_one_goal_and_one_defense_area(lab):
    lines = unordered(layout.straight_lines(lab))
    assert [[3, -0.9], [3, 0.9]] in lines
    assert lines.count([[0, -2.7], [0, 2.7]]) == 1
    assert all(lab.floor_bounds.grown(1e-6, 1e-6).contains(*end) for line in lines for end in line)
    assert {box.x_min for box in layout.goal_boxes(lab)} == {3.9, 3.9 + 0.18}


@pytest.mark.parametrize("name", ["ssl-a", "ssl-b", "ssl-lab"])
def test_faces_close_round_the_floor_and_look_at_it(name):
    field = FIELDS.load(name)
    faces = layout.wall_faces(field) + layout.goal_faces(field)
    assert sorted(face.start for face in faces) == sorted(face.end for face in faces)
    for face in faces:
        assert is_free(field, beside(face, 0.001))
        assert not is_free(field, beside(face, -0.001))


def test_a_league_goal_is_dark_outside_and_the_labs_is_white(field, lab):
    dark = [(face.start, face.end) for face in layout.goal_faces(field) if not face.white]
    outsides = [[(4.5 * x, 0.52 * y), (4.8 * x, 0.52 * y)] for x in (1, -1) for y in (1, -1)]
    assert unordered(dark) == unordered(outsides)
    assert {face.white for face in layout.goal_faces(lab)} == {True}


def test_the_fullest_field_fits_the_kernels_arrays():
    field = FIELDS.load("ssl-b", {"extra_lines": [[[0, 0], [1, 1]]] * MAX_EXTRA_LINES})
    assert len(layout.straight_lines(field)) <= layout.MAX_LINES
    assert len(layout.goal_faces(field)) <= layout.MAX_GOAL_FACES


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({}, True),
        ({"half": True}, False),
        ({"extra_lines": [[[1, 1], [2, 1]]]}, False),
        ({"extra_lines": [[[1, 1], [2, 1]], [[-2, -1], [-1, -1]]]}, True),
        ({"extra_lines": [[[1, 1], [2, 1]], [[-2, 1], [-1, 1]]]}, False),
    ],
)
def test_symmetry_means_half_a_turn_changes_nothing(overrides, expected):
    assert layout.is_symmetric(FIELDS.load("ssl-b", overrides)) is expected


@pytest.mark.parametrize(
    ("name", "size", "area", "arc"),
    [
        ("small", (9, 6), (2, 4), 0),
        ("medium", (14, 9), (3, 6), 0.5),
        ("large", (22, 14), (3.5, 7), 1),
    ],
)
def test_the_2026_fields_have_the_leagues_outer_measures(name, size, area, arc):
    field = FIELDS.load(f"hsl-{name}")
    edge, corner = field.line_width / 2, np.divide(size, 2)
    assert np.max(layout.painted_lines(field), axis=(0, 1)) + edge == pytest.approx(corner)
    x_min, x_max, y_min, y_max = layout.defense_areas(field)[0]
    assert (x_max - x_min, y_max - y_min) == pytest.approx(area)
    arcs = np.reshape(layout.painted_lines(field)[len(layout.straight_lines(field)) :], (-1, 2))
    assert len(arcs) == 48 * bool(arc)
    assert np.hypot(*(abs(arcs) - corner).T) + edge == pytest.approx(
        np.full(len(arcs), arc), abs=edge
    )


def test_the_standard_platform_league_comes_back_outside_the_touchline():
    assert [y for _, y, _ in layout.reentry_poses(FIELDS.load("spl"))] == [3.5, -3.5]
