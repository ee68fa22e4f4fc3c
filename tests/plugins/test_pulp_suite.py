"""The solver tests that PuLP ships, with the checks that it leaves out for an unknown solver."""

import warnings

import pytest

pulp = pytest.importorskip("pulp")

from glprs.plugins.pulp import GLPRS  # noqa: E402

# Its tests use what PuLP itself has deprecated.
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def version_3():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from pulp.tests.test_pulp import BaseSolverTest

    # PuLP 3 makes some checks only for a solver that it knows by name.
    names = {
        "test_dual_variables_reduced_costs": "HiGHS",
        "test_logPath": "COIN_CMD",
        "test_initial_value": "GUROBI",
        "test_sequential_solve": "GUROBI",
        "test_column_based_modelling_resolve": "COINMP_DLL",
    }

    class Solver(BaseSolverTest.PuLPTest):
        solveInst = GLPRS

        def setUp(self):
            super().setUp()
            self.solver.name = names.get(self._testMethodName, GLPRS.name)

    return {"TestSolver": Solver}


def version_4():
    from pulp.tests import solver_common, test_solve_stats

    Config = solver_common.PulpTestConfig
    skipped = [name for name, it in solver_common.DEFAULT_PULP_TEST_CONFIGS.items() if it.skip]

    class Solver(solver_common.BaseSolverTest.PuLPTest):
        solveInst = GLPRS
        pulp_test_overrides = {  # noqa: RUF012
            **dict.fromkeys(skipped, Config(skip=False)),
            "test_logPath": Config(skip=False, check_log_path=True),
            "test_initial_value": Config(warm_start=True),
            "test_repeated_name": solver_common.ALLOW_REPEATED_VAR_NAMES,
        }

    def with_our_solver(self):
        self.solver = GLPRS(msg=False)

    class Stats(test_solve_stats.SolveStatsTest):
        setUp = with_our_solver

    suites = {"TestSolver": Solver, "TestStats": Stats}
    if hasattr(pulp, "LpSolver_API"):
        from pulp.tests.test_column_wise import ColumnWiseSolveTest
        from pulp.tests.test_resolve import ResolveTests

        class Columns(ColumnWiseSolveTest):
            setUp = with_our_solver

        class Resolve(ResolveTests.Base):
            solver_name, presolve_off = GLPRS.name, {"presolve": 0}

            def iterations(self, prob):
                return prob.solver.result.iterations

        suites |= {"TestColumns": Columns, "TestResolve": Resolve}
    return suites


globals().update(version_4() if hasattr(pulp, "LpSolveStats") else version_3())
