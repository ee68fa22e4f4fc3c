"""glp_exact, judged by certificates in Python's own fractions."""

import math
import struct
from collections import Counter
from fractions import Fraction

import glprs as g
import numpy as np
import pytest
import swiglpk
from glprs._base import bulk

from benchmarks.problems import load
from tests.support.exact import certify_exactly, exact, exact_values, meant, solve_linear
from tests.support.file_problems import references
from tests.support.problems import (
    INF,
    Lp,
    build,
    covering,
    data_of,
    each,
    ints,
    random_lp,
    solve,
    workshop,
)


def solved(lp, status, warm):
    """The problem after glp_exact, with or without glp_simplex before it."""
    p = build(lp)
    if warm:
        solve(p)
    assert exact(p) == 0
    assert certify_exactly(p) == status
    return p


def set_basis(p, rows, cols):
    for setter, statuses in ((g.glp_set_row_stat, rows), (g.glp_set_col_stat, cols)):
        for k, status in enumerate(statuses, 1):
            setter(p, k, status)


class TestNumbers:
    @pytest.mark.parametrize(
        "text",
        [
            "0",
            "0.1",
            "-1.0000000001",
            "1e-12",
            "1e300",
            "0.333333333333333",
            "5e-324",
            "1/3",
            "-9/7",
        ],
    )
    def test_a_number_is_what_was_written(self, text):
        assert g.glp_exact_number(float(Fraction(text))) == Fraction(text)

    def test_a_long_whole_number_is_itself(self):
        assert g.glp_exact_number(2.0**70) == 2**70

    def test_any_double_follows_the_rule_and_rounds_back(self):
        rng = np.random.default_rng(0)
        doubles = [*struct.unpack("500d", rng.bytes(4000)), *rng.normal(size=1000)]
        doubles += [float(f"{x:.{k % 17}e}") for k, x in enumerate(doubles)]
        for x in filter(math.isfinite, doubles):
            assert g.glp_exact_number(x) == meant(x)
            assert float(g.glp_exact_number(x)) == x

    @pytest.mark.parametrize("x", [math.inf, math.nan])
    def test_only_finite_doubles_have_a_number(self, x):
        with pytest.raises(g.GlpError, match=r"^glp_exact_number: x = .*not a finite number"):
            g.glp_exact_number(x)


@pytest.mark.parametrize("warm", [False, True], ids=["alone", "after-simplex"])
class TestWhereFloatingPointGoesWrong:
    @pytest.mark.parametrize("n", [4, 12, 17])
    def test_hilbert_equations_give_the_known_integers(self, n, warm):
        # Whole numbers, because a few reciprocals, such as 1/51, also have a decimal of 15 digits.
        scale = math.lcm(*range(1, 2 * n))
        matrix = [[scale // (i + j + 1) for j in range(n)] for i in range(n)]
        lp = Lp(matrix, [1] * n, [scale] * n + [-INF] * n, [scale] * n + [INF] * n)
        p = solved(lp, g.GLP_OPT, warm)
        assert exact_values(p, "prim")[n:] == [
            (-1) ** (n + i) * i * math.comb(n + i - 1, i - 1) * math.comb(n, i)
            for i in range(1, n + 1)
        ]
        assert g.glp_exact_obj_val(p) == n**2

    @pytest.mark.parametrize("n", [10, 25, 40])
    def test_hilbert_inequalities_reach_a_certified_optimum(self, n, warm):
        matrix = 1 / (np.arange(n) + np.arange(n)[:, None] + 1)
        sums = matrix.sum(axis=1)
        lp = Lp(matrix, sums, [-INF] * n + [0] * n, [*sums] + [INF] * n, maximize=True)
        assert g.glp_get_obj_val(solved(lp, g.GLP_OPT, warm)) == pytest.approx(sums.sum())

    @pytest.mark.parametrize(
        ("demand", "status"),
        [(0.300000000001, g.GLP_NOFEAS), (0.1 + 0.2, g.GLP_NOFEAS), (0.3, g.GLP_OPT)],
    )
    def test_the_least_shortage_is_infeasible(self, demand, status, warm):
        lp = Lp(
            [[1, 0], [0, 1], [1, 1]], [1, 1], [-INF, -INF, demand, 0, 0], [0.1, 0.2] + [INF] * 3
        )
        p = build(lp)
        assert (solve(p), g.glp_get_status(p)) == (0, g.GLP_OPT)
        solved(lp, status, warm)

    @pytest.mark.parametrize("cheapest", range(4))
    def test_costs_that_differ_in_the_last_digit_are_told_apart(self, cheapest, warm):
        cost = np.roll([1.00000000000001, 1.00000000000002, 1.00000000000003, 1.1], cheapest)
        p = solved(Lp([[1] * 4], cost, [3] + [0] * 4, [INF] * 5), g.GLP_OPT, warm)
        assert exact_values(p, "prim")[1 + cheapest] == 3
        assert g.glp_exact_obj_val(p) == Fraction("3.00000000000003")

    def test_the_least_slope_is_unbounded(self, warm):
        lp = Lp([[1, -1]], [1, -1.00000000000001], [0, 0, 0], [0, INF, INF])
        assert g.glp_get_unbnd_ray(solved(lp, g.GLP_UNBND, warm)) in (2, 3)

    def test_nearly_parallel_rows_meet_far_away(self, warm):
        lp = Lp([[1, -1], [1, -1.00000000000001]], [0, 1], [1, -INF, 0, 0], [INF, 0, INF, INF])
        assert g.glp_exact_obj_val(solved(lp, g.GLP_OPT, warm)) == 10**14

    def test_a_value_beyond_the_doubles_is_still_exact(self, warm):
        lp = Lp([[1e-200, 0], [-1, 1e-200]], [0, 1], [1, 0, 0, 0], [INF] * 4)
        p = solved(lp, g.GLP_OPT, warm)
        assert (g.glp_exact_obj_val(p), g.glp_get_obj_val(p)) == (10**400, math.inf)

    def test_random_problems_with_noise_in_the_last_digits(self, warm):
        statuses = Counter()
        for seed in range(400):
            rng = np.random.default_rng([seed, warm])
            if not (lp := random_lp(rng)).matrix.size:
                continue
            for numbers in (lp.matrix, lp.cost):
                numbers *= 1 + rng.choice([0, 2**-52, 1e-13, -1e-10], numbers.shape)
            p = build(lp)
            assert not warm or solve(p) in (0, g.GLP_EFAIL)
            assert exact(p) == 0, seed
            statuses[certify_exactly(p)] += 1
        assert min(statuses[status] for status in (g.GLP_OPT, g.GLP_NOFEAS, g.GLP_UNBND)) > 20


class TestContract:
    def test_an_optimal_basis_is_kept_without_an_iteration(self):
        p = solved(covering(8, 12), g.GLP_OPT, warm=False)
        before = each(p, "stat"), g.glp_get_it_cnt(p)
        assert exact(p, it_lim=0) == 0
        assert (each(p, "stat"), g.glp_get_it_cnt(p)) == before

    @pytest.mark.parametrize("first", [1, 2])
    def test_the_starting_basis_decides_between_equal_optima(self, first):
        p = build(Lp([[1, 1]], [1, 1], [1, 0, 0], [INF] * 3))
        set_basis(p, [g.GLP_NL], [g.GLP_BS if j == first else g.GLP_NL for j in (1, 2)])
        assert exact(p) == 0
        assert g.glp_exact_col_prim(p, first) == 1

    def test_each_iteration_limit_leaves_an_exact_basic_solution_to_go_on_from(self):
        p, calls = build(covering(8, 12)), 0
        assert exact(p, it_lim=0) == g.GLP_EITLIM
        while exact(p, it_lim=2) == g.GLP_EITLIM:
            calls += 1
            assert g.glp_get_it_cnt(p) == 2 * calls
            assert certify_exactly(p) in (g.GLP_FEAS, g.GLP_INFEAS)
        assert calls > 1
        assert certify_exactly(p) == g.GLP_OPT

    def test_without_time_nothing_is_claimed_and_the_basis_stays(self):
        p = build(workshop())
        solve(p)
        before = data_of(p)
        assert exact(p, tm_lim=0) == g.GLP_ETMLIM
        assert (g.glp_get_status(p), data_of(p)) == (g.GLP_UNDEF, before)

    @pytest.mark.parametrize(
        ("code", "spoil"),
        [
            (g.GLP_EBADB, lambda lib, p: lib.glp_set_col_stat(p, 1, g.GLP_BS)),
            (g.GLP_EBOUND, lambda lib, p: lib.glp_set_col_bnds(p, 1, g.GLP_DB, 2.0, 2.0)),
            (g.GLP_EFAIL, lambda lib, p: lib.glp_del_rows(p, 3, ints([1, 2, 3], lib))),
            (g.GLP_EFAIL, lambda lib, p: lib.glp_del_cols(p, 2, ints([1, 2], lib))),
            (
                g.GLP_ESING,
                lambda lib, p: (
                    lib.glp_set_row_stat(p, 1, g.GLP_NU),
                    lib.glp_set_col_stat(p, 2, g.GLP_BS),
                ),
            ),
        ],
    )
    def test_a_search_that_cannot_start_returns_the_code_that_glpk_does(self, code, spoil):
        for lib in (g, swiglpk):
            p = build(workshop(), lib)
            spoil(lib, p)
            assert (lib.glp_exact(p, None), lib.glp_get_status(p)) == (code, g.GLP_UNDEF)

    def test_a_basis_that_is_singular_only_in_floating_point_is_solved(self):
        rows = [[1, 1], [1, 1 + 2**-52]]
        p = build(Lp(rows, [1, 2], [1, 2, -INF, -INF], [1, 2, INF, INF]))
        set_basis(p, [g.GLP_NS] * 2, [g.GLP_BS] * 2)
        assert solve(p) in (g.GLP_ESING, g.GLP_ECOND)
        assert exact(p) == 0
        expected = solve_linear([[meant(a) for a in row] for row in rows], [1, 2])
        assert exact_values(p, "prim")[2:] == expected

    def test_other_fields_are_not_looked_at_and_wrong_limits_are_refused(self):
        p = build(workshop())
        assert exact(p, meth=-1, tol_bnd=7, presolve=g.GLP_ON) == 0
        for field in ("it_lim", "tm_lim", "msg_lev"):
            with pytest.raises(g.GlpError, match=f"^glp_exact: {field} = -1"):
                exact(p, **{field: -1})

    def test_each_message_level_prints_its_share(self, capsys):
        lines = {}
        for level in (g.GLP_MSG_ERR, g.GLP_MSG_ON, g.GLP_MSG_ALL):
            exact(build(workshop()), msg_lev=level)
            lines[level] = capsys.readouterr().out.splitlines()
        assert lines[g.GLP_MSG_ERR] == []
        assert lines[g.GLP_MSG_ON][0] == "*     0: obj =   1.000000000e+00  infeas =  0.000e+00 (0)"
        assert "obj =   3.700000000e+01" in lines[g.GLP_MSG_ON][-1]
        assert lines[g.GLP_MSG_ALL][2:] == [*lines[g.GLP_MSG_ON], "OPTIMAL SOLUTION FOUND"]


class TestFractions:
    def test_the_values_are_those_worked_out_by_hand(self):
        lp = workshop()
        lp.upper[2], lp.constant = 17, 0.1
        p = solved(lp, g.GLP_OPT, warm=True)
        assert g.glp_exact_obj_val(p) == Fraction(351, 10)
        assert exact_values(p, "prim") == [Fraction(5, 3), 12, 17, Fraction(5, 3), 6]
        assert exact_values(p, "dual") == [0, Fraction(3, 2), 1, 0, 0]

    def test_they_follow_edits_and_copies_as_the_doubles_do(self):
        p, copy = solved(workshop(), g.GLP_OPT, warm=False), g.glp_create_prob()
        g.glp_del_rows(p, 1, ints([1]))
        g.glp_add_rows(p, 1)
        g.glp_copy_prob(copy, p, g.GLP_ON)
        assert exact_values(copy, "prim") == each(p, "prim") == [12, 18, 0, 2, 6]

    @pytest.mark.parametrize("then", [solve, g.glp_erase_prob, lambda p: exact(p, tm_lim=0)])
    def test_they_are_refused_once_the_solution_is_another(self, then):
        p = solved(workshop(), g.GLP_OPT, warm=False)
        then(p)
        with pytest.raises(g.GlpError, match=r"^glp_exact_obj_val: .*does not come from glp_exact"):
            g.glp_exact_obj_val(p)


def published(*sets, most_nonzeros):
    def is_quick(case):
        return case.values[1] is None or int(case.values[1]["nonzeros"]) <= most_nonzeros

    return list(filter(is_quick, references(*sets)))


@pytest.mark.parametrize(
    ("path", "reference"), published("netlib", "infeasible", most_nonzeros=10_000)
)
def test_published_problems_get_their_published_answers(path, reference):
    p = g.glp_create_prob()
    bulk.load(p, load(path, seed=1))
    assert (solve(p), exact(p)) == (0, 0)
    if reference["status"] == "infeasible":
        assert g.glp_get_status(p) == g.GLP_NOFEAS
    else:
        assert certify_exactly(p) == g.GLP_OPT
        assert g.glp_get_obj_val(p) == pytest.approx(float(reference["objective"]), rel=1e-6)


def test_a_problem_without_rows_keeps_the_solution_that_it_has():
    p = build(Lp(np.zeros((0, 1)), [-1], [0], [5]))
    g.glp_simplex(p, None)
    assert g.glp_exact(p, None) == g.GLP_EFAIL
    assert (g.glp_get_status(p), g.glp_get_obj_val(p)) == (g.GLP_OPT, -5)
