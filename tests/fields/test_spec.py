import pytest

from blackout_gym import InputError
from blackout_gym.fields.spec import FIELDS


@pytest.mark.parametrize(
    ("name", "lines", "walls", "defense_area", "goal_width", "circle"),
    [
        ("ssl-b", (-4.5, 4.5, -3, 3), (-4.8, 4.8, -3.3, 3.3), (1, 2), 1, 1),
        ("ssl-a", (-6, 6, -4.5, 4.5), (-6.6, 6.6, -4.8, 4.8), (1.8, 3.6), 1.8, 1),
        ("ssl-lab", (0, 3.9, -2.7, 2.7), (-0.3, 4.2, -3, 3), (0.9, 1.8), 1, 0),
    ],
)
def test_built_in_fields_have_their_published_sizes(
    name, lines, walls, defense_area, goal_width, circle
):
    field = FIELDS.load(name)
    assert field.line_bounds == pytest.approx(lines)
    assert field.floor_bounds == pytest.approx(walls)
    assert (field.defense_area.depth, field.defense_area.width) == defense_area
    assert (field.goal.width, field.goal.height, field.goal.depth) == (goal_width, 0.16, 0.18)
    assert field.center_circle_diameter == circle


@pytest.mark.parametrize("name", ["ssl-a", "ssl-b"])
def test_league_fields_follow_the_rule_book_in_the_details(name):
    field = FIELDS.load(name)
    assert (field.line_width, field.walls.height, field.ball_diameter) == (0.01, 0.1, 0.043)
    assert (field.goal.thickness, field.goal.white_outside) == (0.02, False)
    assert field.goal_to_goal_line


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("goal.width", 6, "goal.width: 6 does not fit: the field's width is 6."),
        ("goal.depth", 0.4, "goal.depth: 0.4 does not fit: walls.behind is 0.3."),
        ("center_circle_diameter", 7, "center_circle_diameter: 7 does not fit"),
        ("defense_area.width", 7, "defense_area.width: 7 does not fit"),
        ("defense_area.depth", 5, "defense_area.depth: 5 does not fit"),
        ("extra_lines", [[[0, 0], [5, 0]]], "extra_lines[0]: leaves the walls (x from -4.8 to 4.8"),
        ("extra_lines", [[[1, 1], [1, 1]]], "extra_lines[0]: is shorter than 0.01 m."),
        ("extra_lines", [[[0, 0], [1, 1]]] * 33, "extra_lines: should have at most 32 items"),
    ],
)
def test_parts_that_do_not_fit_are_refused(key, value, message):
    with pytest.raises(InputError) as error:
        FIELDS.load("ssl-b", {key: value})
    assert message in str(error.value)
