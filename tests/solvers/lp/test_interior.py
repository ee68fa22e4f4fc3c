"""The interior-point solver: its answers, parameters, log and report."""

import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import glprs as g
import numpy as np
import pytest
import swiglpk
from glprs._command import main
from scipy.optimize import linprog
from scipy.sparse import csc_array

from tests.support.certificates import certify
from tests.support.exact import exact
from tests.support.paths import EXAMPLES
from tests.support.problems import (
    INF,
    Lp,
    build,
    covering,
    interrupted,
    random_lp,
    solution_of,
    solve,
    watched,
    workshop,
)

ORDERINGS = {
    "--nord": g.GLP_ORD_NONE,
    "--qmd": g.GLP_ORD_QMD,
    "--amd": g.GLP_ORD_AMD,
    "--symamd": g.GLP_ORD_SYMAMD,
}
BAKERY = EXAMPLES / "bakery.mps"
SMALL = covering(40, 80)


def interior(p, **fields):
    """Solves quietly, unless `fields` say otherwise."""
    return g.glp_interior(p, g.glp_iptcp(**{"msg_lev": g.GLP_MSG_OFF, **fields}))


def each(p, what):
    rows = [getattr(g, f"glp_ipt_row_{what}")(p, i + 1) for i in range(g.glp_get_num_rows(p))]
    cols = [getattr(g, f"glp_ipt_col_{what}")(p, j + 1) for j in range(g.glp_get_num_cols(p))]
    return rows + cols


def interior_solution(p):
    return g.glp_ipt_status(p), g.glp_ipt_obj_val(p), each(p, "prim"), each(p, "dual")


def graph_lp(edges, size):
    """An LP whose normal equations have the pattern of a graph: a column for each edge."""
    matrix = np.zeros((size, len(edges)))
    for j, edge in enumerate(edges):
        matrix[list(edge), j] = 1
    lower = [1] * size + [0] * len(edges)
    return Lp(matrix, np.arange(len(edges)) % 7 + 1, lower, [INF] * len(lower))


def factor_size(lp, capsys, ord_alg):
    assert interior(build(lp), msg_lev=g.GLP_MSG_ALL, ord_alg=ord_alg, auto=g.GLP_OFF) == 0
    return int(re.search(r"Matrix L has (\d+)", capsys.readouterr().out)[1])


@pytest.mark.parametrize("auto", [g.GLP_ON, g.GLP_OFF])
def test_workshop_has_the_solution_worked_out_by_hand(auto):
    p = build(workshop())
    assert interior_solution(p) == (g.GLP_UNDEF, 0, [0] * 5, [0] * 5)
    assert interior(p, auto=auto) == 0
    status, objective, values, duals = interior_solution(p)
    assert (status, objective) == (g.GLP_OPT, pytest.approx(37, abs=1e-8))
    assert values == pytest.approx([2, 12, 18, 2, 6], abs=1e-8)
    assert duals == pytest.approx([0, 1.5, 1, 0, 0], abs=1e-8)


def test_the_solution_lies_inside_the_optimal_face():
    p = build(Lp([[1, 1]], [1, 1], [1, 0, 0], [INF] * 3))
    assert interior(p, auto=g.GLP_OFF) == 0
    assert each(p, "prim") == pytest.approx([1, 0.5, 0.5])


def test_the_two_solutions_are_stored_apart_and_copied():
    p, copy = build(SMALL), g.glp_create_prob()
    solve(p, it_lim=3)
    basic = solution_of(p), g.glp_get_it_cnt(p)
    interior(p)
    assert (solution_of(p), g.glp_get_it_cnt(p)) == basic
    inner = interior_solution(p)
    solve(p)
    g.glp_copy_prob(copy, p, g.GLP_OFF)
    assert interior_solution(p) == interior_solution(copy) == inner
    g.glp_del_cols(p, 1, [0, 1])
    assert g.glp_ipt_col_prim(p, 1) == g.glp_ipt_col_prim(copy, 2)


def test_the_three_solvers_agree_on_random_lps():
    statuses = []
    for seed in range(600):
        lp = random_lp(np.random.default_rng(seed))
        p, other, third = build(lp), build(lp), build(lp)
        code = interior(p, crossover=g.GLP_ON)
        statuses.append(g.glp_ipt_status(p))
        if 0 in lp.matrix.shape:
            assert (code, statuses[-1]) == (g.GLP_EFAIL, g.GLP_UNDEF), seed
            continue
        solve(other)
        assert exact(third) == 0
        assert g.glp_get_status(third) == certify(lp, other), seed
        if g.glp_get_status(third) == g.GLP_OPT:
            assert g.glp_exact_obj_val(third) == pytest.approx(g.glp_get_obj_val(other)), seed
            assert (code, statuses[-1], certify(lp, p)) == (0, g.GLP_OPT, g.GLP_OPT), seed
            assert g.glp_ipt_obj_val(p) == pytest.approx(g.glp_get_obj_val(other), abs=1e-6), seed
        else:
            assert (code, statuses[-1], g.glp_get_status(p)) == (0, g.GLP_NOFEAS, g.GLP_UNDEF), seed
    assert min(map(statuses.count, (g.GLP_OPT, g.GLP_NOFEAS, g.GLP_UNDEF))) > 50


@pytest.mark.parametrize(
    "lp",
    [
        Lp([[1, 1], [1, 2]], [1, 1], [5, -INF, 0, 0], [INF, 4, INF, INF]),
        Lp([[1, -1], [1, -2]], [-1, 0], [-INF, -INF, 0, 0], [1, 3, INF, INF]),
        Lp([[1, 1], [2, 2]], [0, 0], [1, 3, -INF, -INF], [1, 3, INF, INF]),
        Lp([[1]], [1], [0, 2], [INF, 1]),
    ],
    ids=["infeasible", "unbounded", "contradicting equations", "crossed bounds"],
)
def test_the_method_itself_proves_that_there_is_no_optimum(lp, capsys):
    p = build(lp)
    assert interior(p, auto=g.GLP_OFF, msg_lev=g.GLP_MSG_ALL) == 0
    assert g.glp_ipt_status(p) == g.GLP_NOFEAS
    assert capsys.readouterr().out.endswith("PROBLEM HAS NO FEASIBLE PRIMAL/DUAL SOLUTION\n")


def test_dense_columns_and_dependent_rows_do_no_harm(capsys):
    """The least sum of absolute errors, with every equation given twice."""
    rng, points = np.random.default_rng(0), 300
    equations = np.hstack([rng.normal(size=(points, 4)), np.eye(points), -np.eye(points)])
    rhs, cost = rng.normal(size=points), [0] * 4 + [1] * (2 * points)
    lower, upper = [-INF] * 4 + [0] * (2 * points), [INF] * len(cost)
    p = build(Lp([*equations, *equations], cost, [*rhs, *rhs, *lower], [*rhs, *rhs, *upper]))
    assert interior(p, auto=g.GLP_OFF, msg_lev=g.GLP_MSG_ALL) == 0
    expected = linprog(cost, A_eq=equations, b_eq=rhs, bounds=[*zip(lower, upper, strict=True)])
    assert g.glp_ipt_obj_val(p) == pytest.approx(expected.fun, rel=1e-8)
    out = capsys.readouterr().out
    assert "Keeping 4 dense columns" in out
    assert int(re.search(r"Matrix L has (\d+)", out)[1]) < 20 * points


def test_the_natural_order_fills_a_star_and_the_others_leave_it_sparse(capsys):
    star = graph_lp([(0, k) for k in range(1, 30)], 30)
    sizes = [factor_size(star, capsys, ord_alg) for ord_alg in ORDERINGS.values()]
    assert sizes == [30 * 31 // 2, 59, 59, 59]


def test_a_cube_is_dissected_if_the_ordering_is_left_to_the_solver(capsys):
    nodes = np.arange(24**3).reshape(24, 24, 24)
    ends = np.hstack(
        [np.moveaxis(nodes, axis, 0)[[range(23), range(1, 24)]].reshape(2, -1) for axis in range(3)]
    )
    count = ends.shape[1]
    matrix = csc_array((np.ones(2 * count), (ends.ravel(), np.tile(np.arange(count), 2))))
    p = g.from_arrays(np.random.default_rng(0).uniform(1, 2, count), matrix, 1)
    logs = []
    for fields in ({}, {"ord_alg": g.GLP_ORD_AMD}):
        assert interior(p, msg_lev=g.GLP_MSG_ALL, it_lim=0, **fields) == g.GLP_EITLIM
        logs.append(re.search(r"(\w+) ordering.*\nMatrix L has (\d+)", capsys.readouterr().out))
    assert [log[1] for log in logs] == ["dissection", "degree"]
    assert int(logs[0][2]) < int(logs[1][2])


def test_each_ordering_is_its_own_and_near_to_a_plain_minimum_degree(capsys):
    rng, size = np.random.default_rng(1), 150
    edges = [(k, (k + step) % size) for k in range(size) for step in rng.integers(1, size, 2)]
    neighbours = {k: {b if a == k else a for a, b in edges if k in (a, b)} for k in range(size)}
    plain = 0
    while neighbours:
        pivot = min(neighbours, key=lambda k: len(neighbours[k]))
        clique = neighbours.pop(pivot)
        plain += 1 + len(clique)
        for k in clique:
            neighbours[k] = (neighbours[k] | clique) - {k, pivot}
    natural, *sizes = (factor_size(graph_lp(edges, size), capsys, k) for k in ORDERINGS.values())
    assert natural > 1.5 * plain
    assert sizes == pytest.approx([plain] * 3, rel=0.08)
    assert len(set(sizes)) == 3


def test_progress_lines_have_the_layout_of_the_specification(capsys):
    assert interior(build(workshop()), auto=g.GLP_OFF, msg_lev=g.GLP_MSG_ON) == 0
    lines = capsys.readouterr().out.splitlines()
    error = r" \d\.\de[+-]\d\d"
    for k, line in enumerate(lines):
        layout = rf"{k:3}: obj =  [ -]\d\.\d{{9}}e[+-]\d\d; rpi = {error}; rdi = {error}; gap = "
        assert re.fullmatch(layout + error, line)
    # As in GLPK, the line shows a maximum with the wrong sign.
    assert "obj =  -3.700000000e+01" in lines[-1]


@pytest.mark.parametrize("level", [g.GLP_MSG_OFF, g.GLP_MSG_ERR])
def test_low_levels_print_errors_at_most(level, capsys):
    assert interior(build(SMALL), msg_lev=level) == 0
    assert interior(g.glp_create_prob(), msg_lev=level) == g.GLP_EFAIL
    assert capsys.readouterr().out == level * "glp_interior: unable to solve empty problem\n"


@pytest.mark.parametrize("limit", [0, 3])
def test_the_iteration_limit_leaves_a_point(limit, capsys):
    p = build(SMALL)
    assert interior(p, it_lim=limit, msg_lev=g.GLP_MSG_ON) == g.GLP_EITLIM
    assert len(capsys.readouterr().out.splitlines()) == limit + 1
    assert g.glp_ipt_status(p) == g.GLP_INFEAS
    assert g.glp_ipt_obj_val(p) == pytest.approx(SMALL.cost @ each(p, "prim")[40:])


def test_no_time_leaves_no_solution():
    p = build(SMALL)
    interior(p)
    assert interior(p, tm_lim=0) == g.GLP_ETMLIM
    assert interior_solution(p) == (g.GLP_UNDEF, 0, [0] * 120, [0] * 120)


def scattered(rows):
    """A sparse covering problem without structure, whose factor is nearly dense."""
    rng, p = np.random.default_rng(0), g.glp_create_prob()
    for _ in range(rows):
        g.glp_set_row_bnds(p, g.glp_add_rows(p, 1), g.GLP_LO, 1, 0)
    for _ in range(3 * rows):
        j = g.glp_add_cols(p, 1)
        g.glp_set_col_bnds(p, j, g.GLP_LO, 0, 0)
        g.glp_set_obj_coef(p, j, rng.uniform(1, 2))
        g.glp_set_mat_col(p, j, 8, [0, *rng.choice(rows, 8, replace=False) + 1], [0] + [1] * 8)
    return p


@pytest.fixture(scope="module")
def slow():
    """Its first factorization alone takes seconds."""
    return scattered(9000)


def test_the_time_limit_ends_a_factorization_while_python_runs_on(slow):
    code, refusals = watched(slow, lambda: interior(slow, tm_lim=400))
    assert (code, g.glp_ipt_status(slow)) == (g.GLP_ETMLIM, g.GLP_UNDEF)
    assert refusals > 0


def test_ctrl_c_stops_a_silent_solve(slow):
    with interrupted(slow):
        interior(slow)
    assert g.glp_ipt_status(slow) == g.GLP_UNDEF


def test_an_exception_in_the_hook_leaves_the_best_point():
    p = scattered(1200)
    g.glp_term_hook(lambda text: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        interior(p, msg_lev=g.GLP_MSG_ON)
    assert g.glp_ipt_status(p) == g.GLP_INFEAS


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's list of threads")
def test_threads_share_the_work_and_give_the_same_bits_each_time():
    def solve_with(threads):
        counts = []
        g.glp_term_hook(lambda text: counts.append(len(list(Path("/proc/self/task").iterdir()))))
        assert interior(p, threads=threads, msg_lev=g.GLP_MSG_ON) == 0
        return min(counts), interior_solution(p)

    p = scattered(500)
    (alone, first), (together, second), (_, third) = map(solve_with, [1, 4, 4])
    # The ordering of a solve that was stopped earlier may still hold a thread.
    assert together > alone
    assert second == third
    assert second[1] == pytest.approx(first[1], rel=1e-8)


def test_two_threads_are_inside_two_solves_at_once():
    alone, *problems = (build(SMALL) for _ in range(3))
    interior(alone)
    meeting = threading.Barrier(2, timeout=60)
    g.glp_term_hook(lambda text: "obj =" in text and meeting.wait())
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(g.glp_interior, problems, [None] * 2)) == [0, 0]
    assert [interior_solution(p) for p in problems] == [interior_solution(alone)] * 2


def test_init_restores_the_defaults_which_are_glpks():
    parm, theirs = g.glp_iptcp(msg_lev=0, ord_alg=0, threads=4), swiglpk.glp_iptcp()
    g.glp_init_iptcp(parm)
    swiglpk.glp_init_iptcp(theirs)
    assert parm == g.glp_iptcp()
    assert (parm.msg_lev, parm.ord_alg) == (theirs.msg_lev, theirs.ord_alg)
    assert (parm.threads, parm.crossover) == (1, g.GLP_OFF)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("msg_lev", 5),
        ("ord_alg", 4),
        ("it_lim", -1),
        ("tm_lim", -1),
        ("threads", -1),
        ("crossover", 2),
        ("auto", 2),
    ],
)
def test_a_wrong_parameter_is_refused_and_changes_nothing(field, value):
    p = build(workshop())
    interior(p)
    with pytest.raises(g.GlpError, match=f"glp_interior: {field} = {value}; "):
        interior(p, **{field: value})
    with pytest.raises(TypeError, match=f"glp_interior: {field} = "):
        interior(p, **{field: 0.5})
    assert g.glp_ipt_status(p) == g.GLP_OPT


def test_wrong_calls_name_the_routine():
    p = build(workshop())
    with pytest.raises(TypeError, match="glp_interior: parm"):
        g.glp_interior(p, g.glp_smcp())
    with pytest.raises(g.GlpError, match="glp_ipt_col_dual: j = 3"):
        g.glp_ipt_col_dual(p, 3)


@pytest.mark.parametrize("solved", [True, False])
def test_the_report_is_glpks_but_for_rounding_errors(tmp_path, solved):
    def words(lib):
        p = build(workshop(), lib)
        lib.glp_set_col_name(p, 1, "a_name_of_many_characters")
        if solved:
            lib.glp_interior(p, None)
        assert lib.glp_print_ipt(p, str(tmp_path / "report.txt")) == 0
        tables, conditions = (tmp_path / "report.txt").read_text().split("Karush")
        tables = re.sub(r"[ -]\d\.\d+e-\d+ ?|< eps", "", tables.replace("37 ", "36.99999999 "))
        return re.sub(r"36\.9999+\d*|37\.0000+\d*| +(?=\n)", "", tables), conditions

    (ours, conditions), (theirs, _) = words(g), words(swiglpk)
    assert ours == theirs
    assert conditions.count("High quality") == (4 if solved else 3)


@pytest.mark.parametrize(
    ("flag", "line"),
    [
        ("--nord", "Original ordering"),
        ("--qmd", "(QMD)"),
        ("--amd", "(AMD)"),
        ("--symamd", "(SYMAMD)"),
        ("--crossover", "Crossing over"),
        ("--threads=2", "OPTIMAL SOLUTION FOUND"),
    ],
)
def test_the_command_solves_and_reports(flag, line, tmp_path, capsys):
    assert main(["--interior", flag, str(BAKERY), "-o", str(tmp_path / "plan.txt")]) == 0
    out = capsys.readouterr().out
    assert line in out
    assert "Status:     OPTIMAL\nObjective:  PROFIT = 1090 (MAXimum)\n" in out
    assert f"Iterations: {out.count('obj =') - 1}\n" in out
    state = "B " if flag == "--crossover" else "  "
    assert re.search(rf"BREAD +{state} +20 ", (tmp_path / "plan.txt").read_text())


def test_the_command_obeys_the_time_limit(capsys):
    assert main(["--interior", "--tmlim", "0", str(BAKERY)]) == 0
    assert "TIME LIMIT EXCEEDED; SEARCH TERMINATED\nStatus:     UNDEF" in capsys.readouterr().out


@pytest.mark.parametrize("crossover", [g.GLP_OFF, g.GLP_ON])
def test_a_huge_constant_or_cost_does_not_blur_the_objective(crossover):
    p = g.from_arrays([-4e5, -3e6], [[9, 1e6], [8e4, 0]], -INF, [1, 0], [-INF, -4], constant=1e12)
    assert interior(p, crossover=crossover) == 0
    assert g.get_solution(p, g.GLP_IPT).col_value @ [-4e5, -3e6] == pytest.approx(-3, rel=1e-7)


@pytest.mark.parametrize("crossover", [g.GLP_OFF, g.GLP_ON])
def test_a_proof_of_infeasibility_overrules_a_point_that_is_nearly_feasible(crossover):
    p = g.from_arrays([0], [[5], [-15]], [105, -314.99999], col_lower=-INF)
    assert (interior(p, crossover=crossover), g.glp_ipt_status(p)) == (0, g.GLP_NOFEAS)
