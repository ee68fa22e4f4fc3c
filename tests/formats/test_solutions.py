"""The three kinds of solution file, between us and GLPK."""

import glprs
import numpy as np
import pytest
import swiglpk

from tests.support import problems
from tests.support.file_problems import INF, build
from tests.support.formats import WAYS_TO_SAVE, assert_refused, glpsol, save

# The optimum is 12.5 at (1.5, 4), or 11 at (1, 4) if x is to be whole.
PLAN = {
    "name": "plan",
    "objective": "gain",
    "maximize": True,
    "rows": [("cap", -INF, 7), (None, -INF, INF)],
    "cols": [("x", 0, INF, 3, True, {1: 2, 2: 1}), ("y", 0, 4, 2, False, {1: 1})],
}
HEADING = """\
c Problem:    plan
c Rows:       2
c Columns:    2
c Non-zeros:  3
c Status:     {}
c Objective:  gain = {} (MAXimum)
c
"""
TEXTS = {
    "sol": HEADING.format("OPTIMAL", 12.5)
    + "s bas 2 2 f f 12.5\ni 1 u 7 1.5\ni 2 b 1.5 0\nj 1 b 1.5 0\nj 2 u 4 0.5\ne o f\n",
    "ipt": HEADING.format("OPTIMAL", 12.5)
    + "s ipt 2 2 o 12.5\ni 1 7 1.5\ni 2 1.5 0\nj 1 1.5 0\nj 2 4 0.5\ne o f\n",
    "mip": HEADING.format("INTEGER OPTIMAL", 11)
    + "s mip 2 2 o 11\ni 1 6\ni 2 1\nj 1 1\nj 2 4\ne o f\n",
}
GETTERS = {
    "sol": ("get", ["prim_stat", "dual_stat", "status", "obj_val"], ["stat", "prim", "dual"]),
    "ipt": ("ipt", ["status", "obj_val"], ["prim", "dual"]),
    "mip": ("mip", ["status", "obj_val"], ["val"]),
}
SOLVERS = {
    "sol": lambda p: glprs.glp_simplex(p, None),
    "ipt": lambda p: glprs.glp_interior(p, None),
    "mip": lambda p: glprs.glp_intopt(p, glprs.glp_iocp(presolve=glprs.GLP_ON, tm_lim=100)),
}
each_kind = pytest.mark.parametrize("kind", TEXTS)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.sol"


def solution(kind, p, lib=glprs):
    prefix, whole, fields = GETTERS[kind]
    return [getattr(lib, f"glp_{prefix}_{what}")(p) for what in whole] + [
        getattr(lib, f"glp_{prefix}_{axis}_{what}")(p, k + 1)
        for axis in ("row", "col")
        for k in range(getattr(lib, f"glp_get_num_{axis}s")(p))
        for what in fields
    ]


def read(kind, p, path, lib=glprs):
    assert getattr(lib, f"glp_read_{kind}")(p, str(path)) == 0
    return p


def write(kind, p, path, lib=glprs):
    assert getattr(lib, f"glp_write_{kind}")(p, str(path)) == 0
    return path


@each_kind
def test_solution_text_and_messages_are_glpks(path, kind, capfd):
    results = []
    for lib in (glprs, swiglpk):
        p = read(kind, build(**PLAN, lib=lib), save(path, TEXTS[kind]), lib)
        assert write(kind, p, path, lib).read_text() == TEXTS[kind]
        results.append((solution(kind, p, lib), capfd.readouterr().out))
    assert results[0] == results[1]


@each_kind
def test_every_bit_and_status_is_kept_and_glpk_reads_it(path, kind):
    rng = np.random.default_rng(1)
    for _ in range(40):
        lp = problems.random_lp(rng)
        lp.matrix /= 7
        p = problems.build(lp)
        SOLVERS[kind](p)
        write(kind, p, path)
        for lib in (glprs, swiglpk):
            again = read(kind, problems.build(lp, lib), path, lib)
            assert solution(kind, again, lib) == solution(kind, p)


@pytest.mark.parametrize(
    ("kind", "flags"), [("sol", ["--nomip"]), ("ipt", ["--nomip", "--interior"]), ("mip", [])]
)
def test_we_and_glpsol_read_each_others_solutions(path, kind, flags):
    model, again = path.with_name("model.glp"), path.with_name("again.sol")
    p = build(**PLAN)
    assert glprs.glp_write_prob(p, 0, model) == 0
    assert SOLVERS[kind](p) == 0
    glpsol("--glp", model, *flags, "-r", write(kind, p, path), "-w", again)
    assert solution(kind, read(kind, build(**PLAN), again)) == pytest.approx(
        solution(kind, p), rel=1e-14
    )
    glpsol("--glp", model, *flags, "-w", again)
    assert solution(kind, read(kind, build(**PLAN), again)) == pytest.approx(
        solution(kind, p), abs=1e-5
    )


def test_a_solve_starts_from_the_basis_that_was_read(path):
    p = read("sol", build(**PLAN), save(path, TEXTS["sol"]))
    assert problems.solve(p) == 0
    assert (glprs.glp_get_obj_val(p), glprs.glp_get_it_cnt(p)) == (12.5, 0)


@each_kind
def test_other_ways_to_save_the_file_give_the_same_solution(path, kind):
    expected = solution(kind, read(kind, build(**PLAN), save(path, TEXTS[kind])))
    first, *others, last = TEXTS[kind].splitlines(keepends=True)[7:]
    shuffled = "".join([first, *reversed(others), last])
    for text in [shuffled, shuffled.upper(), *(way(TEXTS[kind]) for way in WAYS_TO_SAVE.values())]:
        assert solution(kind, read(kind, build(**PLAN), save(path, text))) == expected


def test_a_name_cannot_break_out_of_its_comment(path):
    p = build(name="a\u2028e o f", objective="\x85s mip")
    assert len(write("mip", p, path).read_text().splitlines()) == 9


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("s bas", "s mip", 8, "the kind of solution must be bas, not 'mip'"),
        ("bas 2 2", "bas 3 2", 8, "the solution has 3 rows, but the problem has 2"),
        ("bas 2 2", "bas 2 99999999999", 8, "number of columns must be a whole number from 0"),
        ("f f 12.5", "o f 12.5", 8, "the primal status must be one of u, f, i, n, not 'o'"),
        ("f f 12.5", "f f", 8, "missing objective's value"),
        ("i 2 b 1.5 0\n", "", 12, "row 2 has no line"),
        ("j 2 u", "j 1 u", 12, "a second such line for column 1"),
        ("j 2 u", "j 2 x", 12, "the status must be one of b, l, u, f, s, not 'x'"),
        ("4 0.5", "4 nan", 12, "the dual must be a number"),
        ("4 0.5", "4 0.5 1", 12, "unexpected '1'"),
        ("e o f\n", "", 12, "the file ends without its line 'e'"),
    ],
    ids=range(11),
)
def test_bad_file_is_named_with_line_and_cause_and_changes_nothing(
    path, capsys, old, new, line, cause
):
    p = build(**PLAN)
    before = solution("sol", p)
    save(path, TEXTS["sol"].replace(old, new))
    assert_refused(glprs.glp_read_sol(p, path), capsys, path, line, cause)
    assert solution("sol", p) == before
