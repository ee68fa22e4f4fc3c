"""A small problem that has every feature, and ways to look at one."""

from math import inf

import glprs as g
from glprs import Indicator, Objective, Piecewise, Rank, Sos

from tests.support.problems import data_of


def with_everything():
    """Its objectives have the optima `OPTIMA`."""
    return g.from_arrays(
        [3, 2, 4, -1, 1, 0],
        [[1, 1, 1, 0, 1, 0], [1, 0, 1, 0, 0, 0]],
        row_upper=[10, 6],
        col_lower=[0, 0, 0, 0, 5, 0],
        col_upper=[4, 4, 4, 1, 8, 9],
        integer=[False, False, False, True, False, False],
        maximize=True,
        row_names=["all", "ends"],
        col_names=list("abcdef"),
        semi=[False, False, False, False, True, False],
        priority=[0, 0, 0, 7, 0, 0],
        lazy=[False, True],
        sos=[Sos(2, [0, 1, 2], [1, 2, 4], "pair")],
        indicators=[Indicator(3, 0, [1, 2], [1, 1], upper=3, name="unless")],
        piecewise=[Piecewise(2, [0, 2, 4], [0, 1, 7], result=5, name="curve")],
        objectives=[Objective([5], [1], Rank(1, 2, 0.5), 10, "second")],
        rank=Rank(2),
    )


# b and c are 4, which needs d and leaves no room for e. That makes f 7.
OPTIMA = [23, 17]


def solved(p, **fields):
    parm = g.glp_iocp(msg_lev=g.GLP_MSG_OFF, presolve=g.GLP_ON, **fields)
    assert g.glp_intopt(p, parm) == 0
    return p


def optima(p):
    assert g.glp_mip_status(solved(p)) == g.GLP_OPT
    return [round(g.glp_eval_obj(p, k, g.GLP_MIP), 6) for k in range(g.glp_get_num_objs(p) + 1)]


def point(p):
    return g.get_solution(p, g.GLP_MIP).col_value.round(6).tolist()


def whole(p):
    return data_of(p), g.get_features(p)


def free(cost, matrix=None, lower=-inf, upper=inf, **more):
    """A maximization whose columns have no upper bounds unless they are given."""
    return g.from_arrays(cost, matrix, lower, upper, maximize=True, **more)
