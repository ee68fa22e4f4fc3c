"""The statistics of a search, and the switch that each technique has."""

import copy

import glprs as g
import pytest
from glprs import _core
from glprs._solvers import intopt
from glprs._solvers.experiment import Experiment

from tests.support.mips import brute_force, knapsack, relaxed, search

MIP = knapsack(4, 16)
FIGURES = ["calls", "work", "time", "cuts", "solutions", "bounds"]


def searched(mip=MIP, **fields):
    p = relaxed(mip)
    assert search(p, **fields) == 0
    return p


def total(p, figure):
    return sum(figures[figure] for figures in g.get_statistics(p).values())


def test_there_are_none_before_a_search_and_none_in_a_copy():
    assert g.get_statistics(relaxed(MIP)) == {}
    assert g.get_statistics(copy.copy(searched())) == {}


def test_each_technique_has_all_figures():
    statistics = g.get_statistics(searched())
    assert {"presolve", "relaxation", "cover", "diving", "reliability"} <= set(statistics)
    assert all(list(figures) == FIGURES for figures in statistics.values())
    assert statistics["relaxation"]["time"] > 0


def test_the_solutions_are_those_that_a_callback_hears_of():
    reasons = []
    p = searched(cb_func=lambda tree, _: reasons.append(g.glp_ios_reason(tree)))
    assert total(p, "solutions") == reasons.count(g.GLP_IBINGO) > 0


def test_the_cuts_are_those_that_a_callback_sees():
    rows = set()

    def watch(tree, _):
        matrix = g.get_matrix(g.glp_ios_get_prob(tree)).toarray()
        rows.update(map(tuple, matrix[4:]))

    assert total(searched(cb_func=watch), "cuts") >= len(rows) > 0
    assert total(searched(auto=g.GLP_OFF), "cuts") == 0


def test_a_new_search_begins_new_statistics():
    p = searched()
    calls = total(p, "calls")
    assert search(p) == 0
    assert total(p, "calls") == calls


@pytest.mark.parametrize("name", _core.techniques())
def test_a_technique_that_is_switched_off_does_not_run(name):
    p, parm = relaxed(MIP), g.glp_iocp(msg_lev=g.GLP_MSG_OFF, ps_heur=g.GLP_ON)
    assert intopt.search(p, parm, Experiment(disabled=[name])) == 0
    assert name not in g.get_statistics(p)
    assert g.glp_mip_obj_val(p) == pytest.approx(brute_force(MIP))


def test_an_unknown_technique_is_refused():
    with pytest.raises(ValueError, match=r"unknown technique magic; choose from .*gomory"):
        Experiment(disabled=["magic"])


def test_a_wrong_argument_is_named():
    with pytest.raises(TypeError, match="get_statistics"):
        g.get_statistics(None)
