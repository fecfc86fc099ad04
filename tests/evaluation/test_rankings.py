import numpy as np
import pytest

from blackout_gym.evaluation.papers.lab import Lab


def noted(published, ours):
    """Each trial is just a number, and the figure is their mean."""
    lab = Lab(range(30), None)
    lab.note("run", ours, np.mean, published)
    return lab


WORLDS = np.random.default_rng(0).normal(0, 1, 100)


def test_the_interval_is_that_of_a_mean():
    (row,) = noted({"a": 1}, {"a": WORLDS}).rows
    reach = 1.96 * WORLDS.std() / 10
    assert row.ours_ci95 == pytest.approx(WORLDS.mean() + np.array([-reach, reach]), abs=0.04)
    assert noted({"a": 1}, {"a": WORLDS[:5]}).rows[0].ours_ci95 is None


@pytest.mark.parametrize("published", [{"a": 1, "b": 2}, {"a": 2, "b": 2}, {"a": 2, "b": None}])
def test_the_same_order_or_an_open_one_is_no_difference(published):
    assert noted(published, {"a": WORLDS, "b": WORLDS + 1}).ranking_differences == []


@pytest.mark.parametrize(
    ("other", "order", "is_clear"),
    [
        (WORLDS - 0.01, [["b"], ["a"]], True),  # small, but so in every world
        (WORLDS[::-1] - 0.01, [["b"], ["a"]], False),
        (WORLDS, [["a", "b"]], False),
    ],
)
def test_another_order_is_named_and_told_from_chance(other, order, is_clear):
    (found,) = noted({"a": 1, "b": 2}, {"a": WORLDS, "b": other}).ranking_differences
    assert found == ("run", [["a"], ["b"]], order, is_clear)


def test_never_is_slower_than_any_time():
    lab = noted({"a": 30, "b": 60}, {"a": np.full(10, np.inf), "b": np.ones(10)})
    assert lab.rows[0][3:6] == (None, None, [None, None])
    assert lab.ranking_differences[0].is_clear
