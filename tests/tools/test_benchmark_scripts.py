"""The benchmark's whole scripts do the same work with both modules."""

from math import nan

import pytest

from benchmarks import scripts
from benchmarks.problems import load
from tests.support.command import BAKERY


@pytest.mark.parametrize(
    "module", ["glprs", pytest.param("swiglpk", marks=pytest.mark.needs("swiglpk"))]
)
def test_building_makes_the_problem_of_the_file(module):
    model = load(BAKERY)
    # The script minimizes, and the cheapest plan is 25 batches of rolls at 24 each.
    run = scripts.building(module, *scripts.lines_of(model))
    assert run.answer == pytest.approx([len(model.values), 600])


def test_answers_differ_beyond_the_tolerance_or_if_only_one_is_missing():
    assert scripts.differences([1, 1000, nan], [1 + 1e-7, 1000.001, nan]) == 0
    assert scripts.differences([1, 0, nan], [1.001, nan, 0]) == 3
