"""A plug-in for pytest that runs SciPy's own tests on our `linprog` and `milp`."""

import re

import glprs
import pytest
import scipy.optimize

scipy.optimize.linprog, scipy.optimize.milp = glprs.linprog, glprs.milp

LEGACY = r"Test(Linprog(Simplex|IP|RS)|Autoscale|RR)\w*::"
PRESOLVED = r"TestLinprog(Simplex(Default|Bland)|RS\w+)::"
NO_ITERATIONS = "it expects no iterations, which is the solver's choice"

# The tests that fail, as patterns, and why. None is for a wrong status or optimum.
FAILING = {
    LEGACY + "test_callback": "no method takes a callback, as SciPy's default one does not",
    LEGACY + r"test_\w+_(guess|variables?)": "x0 has no effect, so it is neither used nor checked",
    LEGACY + r"test_unbounded_no_nontrivial_constraints_\d": "an unbounded problem has no x",
    LEGACY + "(?<!NoPresolve::)test_zero_column_2": NO_ITERATIONS,
    PRESOLVED + r"test_(bounds_fixed|singleton_row_\w\w_1|zero_row_3)": NO_ITERATIONS,
    r"TestLinprogHiGHSSimplexDual::test_(bounds_fixed|singleton_row_\w\w_1)": NO_ITERATIONS,
    r"TestLinprog(Simplex|RS)\w+::test_sparse_constraints": "every method takes sparse matrices",
    r"TestLinprogRS\w+::test_unbounded_below_no_presolve_corrected": "the status is 3 and not 5",
    "TestLinprogSimplexNoPresolve::test_bounds_infeasible_2": "it expects a crash of SciPy's",
    "TestLinprogSimplex(Default|NoPresolve)::test_cyclic_bland": "it expects the method to cycle",
    "TestLinprogSimplex(Default|NoPresolve)::test_bug_8174_low_tol": "it expects a tiny pivot",
    "TestLinprogSimplexNoPresolve::test_bug_6139_low_tol": "it expects the solve to fail",
    "TestLinprogHiGHSSimplexDual::test_maxiter": "the optimum is reached within the limit",
    "test_deprecation": "the older methods are not deprecated",
    "test_highs_status_message|test_result|test_milp_iv": "the messages are our own",
    "test_mip_rel_gap_passdown": "each gap is met, but a smaller one need not end elsewhere",
}


def pytest_collection_modifyitems(items):
    for item in items:
        name = item.nodeid.partition("::")[2]
        reasons = [why for pattern, why in FAILING.items() if re.fullmatch(pattern, name)]
        if reasons and not item.get_closest_marker("xfail"):
            item.add_marker(pytest.mark.xfail(reason=reasons[0], strict=True))
