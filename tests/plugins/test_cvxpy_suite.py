"""The standard tests that CVXPY ships for its solvers."""

import pytest

pytest.importorskip("cvxpy")

from cvxpy.error import SolverError
from cvxpy.tests import solver_test_helpers
from glprs.plugins.cvxpy import GLPRS

LPS = solver_test_helpers.StandardTestLPs
INFEASIBLE = solver_test_helpers.StandardTestInfeasibleProblems


def names(suite):
    return [name for name in vars(suite) if name.startswith("test_")]


# That one needs the package of a solver with arbitrary precision.
@pytest.mark.parametrize("name", [name for name in names(LPS) if name != "test_lp_7"])
def test_a_standard_lp(name):
    getattr(LPS, name)(solver=GLPRS())


@pytest.mark.parametrize("name", [name for name in names(INFEASIBLE) if "_lp_" in name])
def test_an_infeasible_lp(name):
    getattr(INFEASIBLE, name)(solver=GLPRS())


@pytest.mark.parametrize("name", [name for name in names(INFEASIBLE) if "_lp_" not in name])
def test_a_cone_is_refused(name):
    with pytest.raises(SolverError, match="GLPRS cannot solve"):
        getattr(INFEASIBLE, name)(solver=GLPRS())
