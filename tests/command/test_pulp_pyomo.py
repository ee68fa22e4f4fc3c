"""PuLP and Pyomo, given the command as their path to glpsol."""

import numpy as np
import pytest

pytest.importorskip("pulp")
pytest.importorskip("pyomo")

import pulp
import pyomo.environ as pyo

from tests.support.clients import (
    COMMAND,
    CONTRADICTION,
    CROSSED,
    OPEN,
    continuous,
    integral,
    with_pulp,
    with_pyomo,
)
from tests.support.mips import binary, brute_force, endless, knapsack
from tests.support.problems import INF, Lp, covering, workshop

# Each problem without a solution to give, with its options and what each client then says. PuLP
# cannot take "unbounded" from any glpsol, and has no word for a time limit.
ENDINGS = {
    "infeasible LP": (continuous(CONTRADICTION), {}, "Infeasible", "infeasible"),
    "crossed bounds": (continuous(CROSSED), {}, "Infeasible", "infeasible"),
    "unbounded LP": (continuous(OPEN), {}, "Undefined", "unbounded"),
    "stopped LP": (continuous(covering(30, 40)), {"tmlim": 0}, "Undefined", "maxTimeLimit"),
    "infeasible relaxation": (integral(CONTRADICTION), {}, "Infeasible", "infeasible"),
    "no integer point": (binary([[2, 2]], [1, 1], 1, 1), {}, "Infeasible", "infeasible"),
    "unbounded MIP": (integral(OPEN), {}, "Undefined", "unbounded"),
    "stopped MIP": (endless(), {"tmlim": 0}, "Undefined", "maxTimeLimit"),
}


@pytest.fixture(autouse=True)
def _keep_files_apart(tmp_path, monkeypatch):
    """PuLP leaves its report behind."""
    monkeypatch.setenv("TMPDIR", str(tmp_path))


def assert_feasible(mip, values):
    x = np.array(values)
    assert (x == x.round()).all()
    every = np.concatenate([mip.lp.matrix @ x, x])
    assert ((mip.lp.lower <= every) & (every <= mip.lp.upper)).all()


@pytest.mark.parametrize("options", [{}, {"msg": True}, {"options": ["--interior"]}], ids=str)
def test_pulp_gets_the_optimum_of_an_lp(options):
    status, objective, values = with_pulp(continuous(workshop()), **options)
    assert (status, [objective, *values]) == ("Optimal", pytest.approx([37, 2, 6]))


@pytest.mark.parametrize("io", ["lp", "mps"])
def test_pyomo_gets_the_optimum_and_the_duals_of_an_lp(io):
    # The last row has a range, and a third product would lose 1.5 + 1 - 2 for each unit made.
    lp = Lp(
        [[1, 0, 0], [0, 2, 1], [3, 2, 1]],
        [3, 5, 2],
        [-INF, -INF, 1, 0, 0, 0],
        [4, 12, 18, INF, INF, INF],
        constant=1,
        maximize=True,
    )
    condition, model = with_pyomo(continuous(lp), io)
    assert (condition, model.objective()) == ("optimal", pytest.approx(37))
    assert [x.value for x in model.x.values()] == pytest.approx([2, 6, 0])
    assert [model.dual[row] for row in model.rows.values()] == pytest.approx([0, 1.5, 1])
    assert [model.rc[x] for x in model.x.values()] == pytest.approx([0, 0, -0.5])


def test_both_get_the_optimum_of_a_mip():
    mip = knapsack()
    optimum = pytest.approx(brute_force(mip))
    status, objective, values = with_pulp(mip)
    assert (status, objective) == ("Optimal", optimum)
    assert_feasible(mip, values)
    condition, model = with_pyomo(mip)
    assert (condition, model.objective()) == ("optimal", optimum)
    assert_feasible(mip, [x.value for x in model.x.values()])


def test_pulp_gets_all_the_digits_of_a_large_integer_and_can_ask_for_the_relaxation():
    mip = integral(Lp([[2]], [1], [-INF, 0], [199_999_999_999, INF], maximize=True))
    assert with_pulp(mip)[2] == [99_999_999_999]
    assert with_pulp(mip, mip=False)[2] == [99_999_999_999.5]


@pytest.mark.parametrize(("mip", "options", "word", "condition"), ENDINGS.values(), ids=ENDINGS)
def test_both_are_told_why_there_is_no_solution(mip, options, word, condition):
    flags = [f"--{name}={value}" for name, value in options.items()]
    assert with_pulp(mip, options=flags)[0] == word
    assert with_pyomo(mip, options=options)[0] == condition


def test_both_get_the_best_point_of_a_mip_at_the_time_limit():
    mip = endless()
    # Before its version 4, PuLP calls every integer solution of glpsol's optimal.
    status, objective, values = with_pulp(mip, timeLimit=0.5)
    assert status == ("Optimal" if hasattr(pulp, "LpStatus") else "Stopped")
    assert objective > 0
    assert_feasible(mip, values)
    condition, model = with_pyomo(mip, options={"tmlim": 0.5})
    assert (condition, model.objective() > 0) == ("feasible", True)
    assert_feasible(mip, [x.value for x in model.x.values()])


def test_pyomo_sees_the_version_of_the_interface():
    assert pyo.SolverFactory("glpk", executable=COMMAND).version() == (5, 0, 0, 0)
