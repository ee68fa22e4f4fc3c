"""HiGHS and SCIP find the same optimum in the files that we write by default, and we in theirs.

``GLPRS_TEST_EFFORT=40`` makes it a thousand problems.
"""

import os
import random

import glprs
import highspy
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.support.file_problems import FIXED, FREE, INF, build
from tests.support.formats import AWKWARD_NAMES

COUNT = 25 * int(os.environ.get("GLPRS_TEST_EFFORT", "1"))
FORMATS = {"free": ("mps", FREE, None), "fixed": ("mps", FIXED, None), "lp": ("lp", None)}
# The other solvers write these as they are, and many of them look like a typo beside another.
PUNCTUATED = [
    *("x", "y", "x,", "y;", "x,y", "x;y", "x.", "x/2", "x(1,2)", "x(1", "y)", "y{a}"),
    *("Binarys", "Generls", "bins", "ints", "e1"),
]


def random_problem(seed, names):
    """A problem for `build` with every kind of row and column. It has an optimum.

    The bounds lie around a point, and the costs are those of some solution of the dual problem.
    With an odd seed, the names are drawn from `names`.
    """
    rng, odd_names = random.Random(seed), random.Random(seed).sample(names, len(names))

    def number():
        return rng.choice([rng.randint(-9, 9), round(rng.uniform(-9, 9), 3)])

    def bounds_and_dual(value, usual):
        below, above = value - rng.randint(0, 4), value + rng.randint(1, 4)
        kinds = [(below, above), (below, INF), (-INF, above), (-INF, INF), (value, value), *usual]
        lower, upper = rng.choice([kind for kind in kinds if kind[0] <= value <= kind[1]])
        dual = abs(number()) * (lower > -INF) - abs(number()) * (upper < INF)
        return lower, upper, dual

    def name(plain):
        return odd_names.pop() if seed % 2 and odd_names else plain

    m, n, sign = rng.randint(0, 6), rng.randint(1, 8), rng.choice([1, -1])
    matrix = np.array([number() * (rng.random() < 0.5) for _ in range(m * n)]).reshape(m, n)
    integer = [seed % 3 > 0 and rng.random() < 0.5 for _ in range(n)]
    point = [rng.randint(-3, 5) if whole else number() for whole in integer]
    rows = [bounds_and_dual(round(float(value), 6), []) for value in matrix @ point]
    cols = []
    for j, through_rows in enumerate(matrix.T @ [row[2] for row in rows]):
        lower, upper, dual = bounds_and_dual(point[j], [(0, INF), (0, 1)])
        entries = {i + 1: float(value) for i, value in enumerate(matrix[:, j]) if value}
        if integer[j] and upper - lower == INF:
            # A search over unbounded integers need not end.
            rows.append((-20, 20, 0))
            entries[len(rows)] = 1
        cost = sign * round(float(through_rows + dual), 6)
        cols.append((name(f"x{j}"), lower, upper, cost, integer[j], entries))
    return {
        "name": name("plan"),
        "maximize": sign < 0,
        "constant": rng.choice([0, number(), 1000 * number()]),
        "rows": [(name(f"r{i}"), lower, upper) for i, (lower, upper, _) in enumerate(rows)],
        "cols": cols,
    }


def optimum_without_a_file(data):
    _, lower, upper, cost, integer, entries = zip(*data["cols"], strict=True)
    sign = -1 if data["maximize"] else 1
    rows = [
        LinearConstraint([column.get(i, 0) for column in entries], *row[1:])
        for i, row in enumerate(data["rows"], 1)
    ]
    found = milp(
        sign * np.array(cost),
        integrality=integer,
        bounds=Bounds(lower, upper),
        constraints=rows,
        options={"mip_rel_gap": 0},
    )
    return sign * found.fun + data["constant"]


def by_highs(path, *copies):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(path) != highspy.HighsStatus.kError
    for copy in copies:
        highs.writeModel(copy)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def by_scip(path, *copies):
    scip = pytest.importorskip("pyscipopt")
    model = scip.Model()
    model.hideOutput()
    # SCIP's presolve calls the problem of seed 923 infeasible, also when no file is involved.
    model.setPresolve(scip.SCIP_PARAMSETTING.OFF)
    model.readProblem(path)
    for copy in copies:
        model.writeProblem(copy, verbose=False)
    model.optimize()
    assert model.getStatus() == "optimal"
    return model.getObjVal()


def by_us(path):
    p = glprs.glp_create_prob()
    suffix, *arguments = FORMATS["lp" if path.endswith(".lp") else "free"]
    assert getattr(glprs, f"glp_read_{suffix}")(p, *arguments, path) == 0
    assert glprs.glp_intopt(p, glprs.glp_iocp(presolve=glprs.GLP_ON, tm_lim=10_000)) == 0
    return glprs.glp_mip_obj_val(p)


def write(data, folder, suffix, *arguments):
    path = str(folder / f"ours.{suffix}")
    assert getattr(glprs, f"glp_write_{suffix}")(build(**data), *arguments, path) == 0
    return path


def optimum(data):
    return pytest.approx(optimum_without_a_file(data), abs=1e-4, rel=1e-7)


solvers = pytest.mark.parametrize("solver", [by_highs, by_scip], ids=["HiGHS", "SCIP"])


@solvers
def test_another_solver_finds_the_optimum_in_our_files(tmp_path, solver):
    for seed in range(COUNT):
        data = random_problem(seed, AWKWARD_NAMES + PUNCTUATED)
        expected = optimum(data)
        for kind, routine in FORMATS.items():
            assert solver(write(data, tmp_path, *routine)) == expected, (seed, kind)


@solvers
def test_we_find_the_optimum_in_the_files_of_another_solver(tmp_path, solver):
    copies = [str(tmp_path / f"theirs.{suffix}") for suffix in ("mps", "lp")]
    # In this form the solver takes the constant for one, and writes it in its own way.
    parm = glprs.glp_mpscp(rhs_negated=glprs.GLP_ON)
    for seed in range(COUNT):
        data = random_problem(seed, PUNCTUATED)
        expected = optimum(data)
        assert solver(write(data, tmp_path, "mps", FREE, parm), *copies) == expected, seed
        for copy in copies:
            assert by_us(copy) == expected, (seed, copy)
