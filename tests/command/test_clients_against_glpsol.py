"""However a solve ends, the command misleads no client that glpsol does not mislead."""

import os
import shutil
import warnings

import numpy as np
import pytest

pytest.importorskip("pulp")
pytest.importorskip("pyomo")

import pulp

from tests.support.clients import (
    COMMAND,
    CONTRADICTION,
    CROSSED,
    OPEN,
    continuous,
    integral,
    with_linopy,
    with_pulp,
    with_pyomo,
)
from tests.support.command import needs_glpsol
from tests.support.mips import binary, brute_force, knapsack
from tests.support.problems import INF, Lp, covering

GLPSOL = shutil.which("glpsol")
# Its optimum is 36 at (2, 6). The origin is feasible, and the dual method's first point is not.
PLAN = Lp([[1, 1], [1, 2], [3, 2]], [3, 5], [-INF, -INF, -INF, 0, 0], [9, 14, 18, 9, 9], 0, True)
BETWEEN = Lp([[1, 1]], [1, 1], [0, 0.2, 0], [9, 0.8, 5])
# Each problem, whether the solver is stopped at once, and the truth about it.
ENDINGS = {
    "optimal LP": (continuous(PLAN), False, "optimal"),
    "infeasible LP": (continuous(CONTRADICTION), False, "infeasible"),
    "crossed LP": (continuous(CROSSED), False, "infeasible"),
    "unbounded LP": (continuous(OPEN), False, "unbounded"),
    "LP stopped at a feasible point": (continuous(PLAN), True, "optimal"),
    "LP stopped at an infeasible point": (continuous(covering(3, 6, 0.9)), True, "optimal"),
    "infeasible relaxation": (integral(CONTRADICTION), False, "infeasible"),
    "no integer point": (binary([[2, 2]], [1, 1], 1, 1), False, "infeasible"),
    "no integer between the bounds": (integral(BETWEEN), False, "infeasible"),
    "crossed MIP": (integral(CROSSED), False, "infeasible"),
    "unbounded MIP": (integral(OPEN), False, "unbounded"),
    "stopped MIP": (knapsack(), True, "optimal"),
}
CASES = [
    pytest.param(mip, is_stopped, truth, flag, id=f"{name} {flag}")
    for name, (mip, is_stopped, truth) in ENDINGS.items()
    for flag in (("", "nointopt") if mip.integer.any() else ("", "nopresol", "interior"))
]


@pytest.fixture
def as_glpsol(tmp_path, monkeypatch):
    """A function that puts a program on PATH under the name glpsol. The command is there first."""
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def link(path):
        (tmp_path / "glpsol").unlink(missing_ok=True)
        (tmp_path / "glpsol").symlink_to(path)

    link(COMMAND)
    return link


@pytest.fixture
def linopy(as_glpsol):
    with warnings.catch_warnings():
        # It leaves files and pipes open, and its dependencies warn of each other.
        warnings.simplefilter("ignore")
        yield pytest.importorskip("linopy")


def is_feasible(mip, values):
    x = np.array(values, float)
    every = np.concatenate([mip.lp.matrix @ x, x])
    is_whole = (x == x.round())[mip.integer].all()
    return is_whole and ((mip.lp.lower - 1e-4 <= every) & (every <= mip.lp.upper + 1e-4)).all()


def is_misled(mip, is_stopped, truth, claim, values):
    """Whether a client has said something false, or has handed on a point that is no solution."""
    if claim in ("optimal", "infeasible", "unbounded") and claim != truth:
        return True
    return (claim == "optimal" and is_stopped) or bool(values and not is_feasible(mip, values))


def ask_pulp(mip, path, options):
    flags = [word for name, value in options.items() for word in (f"--{name}", value) if word]
    try:
        status, _, values = with_pulp(mip, path, options=flags)
    except (pulp.PulpSolverError, AssertionError, KeyError):
        return "failure", None
    return status.lower(), values if status in ("Optimal", "Stopped") else None


def ask_pyomo(mip, path, options):
    condition, model = with_pyomo(mip, path=path, options=options)
    values = [x.value for x in model.x.values()]
    return condition, None if None in values else values


@needs_glpsol
@pytest.mark.usefixtures("as_glpsol")
@pytest.mark.parametrize(
    ("ask", "mip", "is_stopped", "truth", "flag"),
    [
        pytest.param(ask, *case.values, id=f"{ask.__name__} {case.id}")
        for ask in (ask_pulp, ask_pyomo)
        for case in CASES
        # Pyomo reads no interior solution at all.
        if not (ask is ask_pyomo and "interior" in case.id)
    ],
)
def test_pulp_and_pyomo_fare_no_worse_than_with_glpsol(ask, mip, is_stopped, truth, flag):
    def goes_wrong(path):
        claim, values = ask(mip, path, options)
        return claim == "failure" or is_misled(mip, is_stopped, truth, claim, values)

    options = ({flag: ""} if flag else {}) | ({"tmlim": "0"} if is_stopped else {})
    assert not goes_wrong(COMMAND) or goes_wrong(GLPSOL)


@needs_glpsol
@pytest.mark.parametrize(
    ("has_basis", "mip", "is_stopped", "truth", "flag"),
    [
        pytest.param(has_basis, *case.values, id=f"{case.id}{' -w' * has_basis}")
        for case in CASES
        for has_basis in (False, True)
        if not (has_basis and case.values[-1])
    ],
)
def test_linopy_fares_no_worse_than_with_glpsol(
    linopy, as_glpsol, tmp_path, has_basis, mip, is_stopped, truth, flag
):
    def goes_wrong(path):
        as_glpsol(path)
        status, claim, values = with_linopy(linopy, mip, **options)
        assert status in ("ok", "warning")
        return is_misled(mip, is_stopped, truth, claim, values)

    # linopy gives every flag a value, so a flag that has none gets a harmless other one.
    options = ({flag: "--luf"} if flag else {}) | ({"tmlim": 0} if is_stopped else {})
    options |= {"basis_fn": tmp_path / "basis"} if has_basis else {}
    assert not goes_wrong(COMMAND) or goes_wrong(GLPSOL)


@pytest.mark.parametrize("io_api", ["lp", "mps"])
def test_linopy_gets_the_optimum_and_no_point_of_an_infeasible_lp(linopy, io_api):
    lp = Lp(PLAN.matrix, -PLAN.cost, PLAN.lower, PLAN.upper)
    for mip in (continuous(lp), integral(lp)):
        assert with_linopy(linopy, mip, io_api=io_api) == ("ok", "optimal", [2, 6])
    told = with_linopy(linopy, continuous(CONTRADICTION), io_api=io_api)
    assert told == ("warning", "infeasible_or_unbounded", None)


def test_linopy_gets_the_best_point_of_a_stopped_mip(linopy):
    mip = knapsack()
    status, condition, values = with_linopy(linopy, mip, mipgap=1e9)
    assert (status, condition) == ("ok", "unknown")
    assert is_feasible(mip, values)
    assert 0 < mip.lp.cost @ values < brute_force(mip)
