"""What every plug-in passes on: the answer, the duals, the bound, each status, and the options."""

import subprocess
import sys
from importlib import import_module

import glprs
import numpy as np
import pytest
from glprs.plugins._shared import solving

from tests.plugins.clients import ROUTES, plugin
from tests.support import mips, problems
from tests.support.mips import Mip
from tests.support.problems import INF, Lp

pytestmark = pytest.mark.filterwarnings(
    "ignore:Solution may be inaccurate", r"ignore:\s*The problem is either infeasible or unbounded"
)

# By the status of glprs, and whether there is a solution. PuLP 3 has numbers for its two statuses.
WORDS = {
    ("optimal", True): (
        (1, 1), "Optimal", ("convergenceCriteriaSatisfied", "optimal"), ("ok", "optimal"),
        "optimal", ("ok", "optimal"),
    ),
    ("infeasible", False): (
        (-1, -1), "Infeasible", ("provenInfeasible", "noSolution"), ("warning", "infeasible"),
        "infeasible", ("warning", "infeasible"),
    ),
    ("unbounded", False): (
        (-2, -2), "Unbounded", ("unbounded", "noSolution"), ("warning", "unbounded"),
        "unbounded", ("warning", "unbounded"),
    ),
    ("infeasible_or_unbounded", False): (
        (-3, 0), "Undefined", ("infeasibleOrUnbounded", "noSolution"),
        ("warning", "infeasibleOrUnbounded"), "infeasible_or_unbounded",
        ("warning", "infeasible_or_unbounded"),
    ),
    ("gap_limit", True): (
        (1, 2), "GapLimit", ("convergenceCriteriaSatisfied", "feasible"), ("ok", "feasible"),
        "optimal_inaccurate", ("ok", "suboptimal"),
    ),
    ("node_limit", True): (
        (0, 2), "NodeLimit", ("iterationLimit", "feasible"), ("aborted", "maxEvaluations"),
        "user_limit", ("ok", "terminated_by_limit"),
    ),
    ("time_limit", True): (
        (0, 2), "TimeLimit", ("maxTimeLimit", "feasible"), ("aborted", "maxTimeLimit"),
        "user_limit", ("ok", "time_limit"),
    ),
    ("stopped", True): (
        (0, 2), "Interrupted", ("interrupted", "feasible"), ("aborted", "userInterrupt"),
        "user_limit", ("ok", "user_interrupt"),
    ),
    ("time_limit", False): (
        (0, 0), "TimeLimit", ("maxTimeLimit", "noSolution"), ("aborted", "maxTimeLimit"),
        "error", ("warning", "time_limit"),
    ),
    ("iteration_limit", False): (
        (0, 0), "IterationLimit", ("iterationLimit", "noSolution"), ("aborted", "maxIterations"),
        "error", ("warning", "iteration_limit"),
    ),
    ("objective_limit", False): (
        (0, 0), "GapLimit", ("objectiveLimit", "noSolution"), ("aborted", "minFunctionValue"),
        "error", ("warning", "terminated_by_limit"),
    ),
    ("memory_limit", False): (
        (0, 0), "MemoryLimit", ("interrupted", "noSolution"), ("aborted", "resourceInterrupt"),
        "error", ("aborted", "resource_interrupt"),
    ),
    ("failed", False): (
        (-3, 0), "NumericalError", ("error", "noSolution"), ("error", "error"),
        "error", ("error", "internal_solver_error"),
    ),
}  # fmt: skip


@pytest.fixture(params=ROUTES)
def client(request):
    plugin(request.param.removeprefix("legacy "))
    return request.param


def words(client, status, has_solution):
    is_pulp_3 = client == "pulp" and not hasattr(import_module("pulp"), "LpSolveStats")
    return WORDS[status, has_solution][0 if is_pulp_3 else 1 + list(ROUTES).index(client)]


def continuous(lp):
    return Mip(lp, np.full(len(lp.cost), False))


def assert_feasible(mip, answer):
    lp, x = mip.lp, answer.x
    values = np.concatenate([lp.matrix @ x, x])
    assert np.all((lp.lower - 1e-6 <= values) & (values <= lp.upper + 1e-6))
    assert np.array_equal(x[mip.integer], x[mip.integer].round())
    assert answer.objective == pytest.approx(lp.cost @ x + lp.constant)


def assert_duals_prove_the_optimum(lp, answer):
    reduced_costs = lp.cost - answer.duals @ lp.matrix
    if answer.reduced_costs is not None:
        assert answer.reduced_costs == pytest.approx(reduced_costs, abs=1e-7)
    duals = np.concatenate([answer.duals, reduced_costs])
    duals[abs(duals) < 1e-7] = 0
    sides = np.where((duals > 0) != lp.maximize, lp.lower, lp.upper)[duals != 0]
    assert duals[duals != 0] @ sides + lp.constant == pytest.approx(answer.objective, abs=1e-6)


def test_random_lps_have_duals_that_prove_their_optima(client):
    rng, optima = np.random.default_rng(1), 0
    while optima < 12:
        lp = problems.random_lp(rng)
        if len(lp.cost) and glprs.solve(problems.build(lp)).status == "optimal":
            answer, optima = ROUTES[client](continuous(lp)), optima + 1
            assert answer.status == words(client, "optimal", True)
            assert_feasible(continuous(lp), answer)
            assert_duals_prove_the_optimum(lp, answer)
            assert answer.bound == pytest.approx(answer.objective)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_mip_has_the_answer_of_enumeration(client, seed):
    mip = mips.random_mip(np.random.default_rng(seed))
    answer, optimum = ROUTES[client](mip), mips.brute_force(mip)
    if optimum is None or np.isinf(optimum):
        status = "infeasible" if optimum is None else "unbounded"
        assert (answer.status, answer.x) == (words(client, status, False), None)
    else:
        assert answer.status == words(client, "optimal", True)
        assert answer.objective == pytest.approx(optimum)
        assert_feasible(mip, answer)


@pytest.mark.parametrize(
    ("status", "options"),
    [
        ("gap_limit", {"gap": 0.2}),
        ("node_limit", {"node_lim": 2}),
        ("time_limit", {"time_limit": 0.3}),
        ("stopped", {"on_progress": lambda now: now.objective is not None}),
    ],
)
def test_a_stopped_search_gives_its_solution_and_its_bound(client, status, options):
    mip = mips.knapsack(15, 150)
    answer = ROUTES[client](mip, **options)
    assert answer.status == words(client, status, True)
    assert_feasible(mip, answer)
    assert answer.bound is None or answer.bound > answer.objective
    assert answer.bound is not None or status == "stopped"


@pytest.mark.parametrize(
    ("status", "lp", "options"),
    [
        ("infeasible", Lp([[1, 1]], [1, 1], [3, 0, 0], [INF, 1, 1]), {}),
        ("unbounded", Lp([[1, -1]], [-1, 0], [-INF, 0, 0], [1, INF, INF]), {}),
        ("time_limit", problems.covering(12, 20), {"time_limit": 0}),
        ("iteration_limit", problems.covering(12, 20), {"it_lim": 1}),
        ("objective_limit", problems.covering(12, 20), {"obj_ul": 1e-3, "method": "dual"}),
    ],
)
def test_without_a_feasible_point_there_are_no_values(client, status, lp, options):
    answer = ROUTES[client](continuous(lp), **options)
    assert (answer.status, answer.x) == (words(client, status, False), None)


@pytest.mark.parametrize("status", ["infeasible_or_unbounded", "memory_limit", "failed"])
def test_a_status_that_is_hard_to_bring_about_has_its_word(client, status, monkeypatch):
    def solve(problem, **options):
        result = glprs.solve(problem, **options, time_limit=0)
        result.status = status
        return result

    monkeypatch.setattr(solving, "solve", solve)
    answer = ROUTES[client](continuous(problems.covering(12, 20)))
    assert (answer.status, answer.x) == (words(client, status, False), None)


def test_a_mip_gets_the_duals_of_its_fixed_lp_on_request(client):
    # One unit of y costs 3, and is needed for each unit of demand beyond that of x = 2.
    mip = Mip(Lp([[1, 1]], [1, 3], [2.5, 0, 0], [INF, 2, INF]), np.array([True, False]))
    assert ROUTES[client](mip, duals=True).duals == pytest.approx([3])


def test_threads_reach_the_solver_and_a_limit_of_nodes_does_not_trouble_an_lp(client, calls):
    ROUTES[client](continuous(problems.workshop()), threads=3, node_lim=5)
    assert calls[-1]["threads"] == 3


def test_a_misspelt_option_is_refused(client):
    with pytest.raises(TypeError, match="did you mean 'time_limit'"):
        ROUTES[client](continuous(problems.workshop()), time_limt=1)


def printed_by(script):
    return subprocess.check_output([sys.executable, "-c", script], text=True).strip()


def test_no_client_is_imported_before_its_plugin():
    script = (
        "import sys, glprs, glprs.plugins; [getattr(glprs, name) for name in dir(glprs)];"
        "print({'cvxpy', 'linopy', 'pulp', 'pyomo', 'pypsa'} & set(sys.modules))"
    )
    assert printed_by(script) == "set()"


@pytest.mark.parametrize("name", ["cvxpy", "linopy", "pulp", "pyomo"])
@pytest.mark.parametrize(
    ("stand_in", "error"),
    [
        ("None", "ModuleNotFoundError: glprs.plugins.{0} cannot import {0} ("),
        ("Empty('0.1')", "ImportError: glprs.plugins.{0} does not work with {0} 0.1 (it needs"),
        ("Empty('99')", "ImportError: glprs.plugins.{0} does not work with {0} 99 ("),
    ],
)
def test_a_missing_or_unfit_client_is_named_with_the_remedy(name, stand_in, error):
    script = (
        "import sys\nclass Empty(type(sys)): __version__ = property(lambda it: it.__name__)\n"
        f"sys.modules['{name}'] = {stand_in}\n"
        f"try: import glprs.plugins.{name}\n"
        "except ImportError as error: print(f'{type(error).__name__}: {error}')"
    )
    printed = printed_by(script)
    assert printed.startswith(error.format(name))
    assert printed.endswith(f"the extra '{name}' of glprs installs a version that is tested")
