"""A seed selects the random choices: the way to the optimum, and never its value."""

import glprs as g
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from tests.support.mips import knapsack, relaxed, search


def assignment(cost, seed):
    """The iterations, the objective and the point of a very degenerate LP."""
    ones, identity = np.ones(len(cost)), np.eye(len(cost))
    p = g.from_arrays(
        cost.ravel(), np.vstack([np.kron(identity, ones), np.kron(ones, identity)]), 1, 1
    )
    assert g.glp_simplex(p, g.glp_smcp(msg_lev=g.GLP_MSG_OFF, seed=seed)) == 0
    return g.glp_get_it_cnt(p), g.glp_get_obj_val(p), tuple(g.get_solution(p).col_value)


def test_the_simplex_method_repeats_with_one_seed_and_varies_with_others():
    cost = np.random.default_rng(0).integers(1, 4, (40, 40))
    runs = [assignment(cost, seed) for seed in range(4)]
    assert assignment(cost, 2) == runs[2]
    assert len(set(runs)) == 4
    assert [run[1] for run in runs] == pytest.approx([cost[linear_sum_assignment(cost)].sum()] * 4)


def searched(seed):
    p = relaxed(knapsack(8, 30))
    assert search(p, seed=seed) == 0
    work = sum(figures["work"] for figures in g.get_statistics(p).values())
    return work, g.glp_mip_node_cnt(p), g.glp_mip_obj_val(p)


def test_the_search_repeats_with_one_seed_and_varies_with_others():
    runs = [searched(seed) for seed in range(3)]
    assert searched(1) == runs[1]
    assert len(set(runs)) == 3
    assert [run[2] for run in runs] == pytest.approx([runs[0][2]] * 3)


@pytest.mark.parametrize(
    ("routine", "kind"), [(g.glp_simplex, g.glp_smcp), (g.glp_intopt, g.glp_iocp)]
)
def test_a_negative_seed_is_refused(routine, kind):
    with pytest.raises(g.GlpError, match="seed"):
        routine(relaxed(knapsack()), kind(seed=-1))
