"""Problems on which floating point alone gives a wrong answer. Each value is the exact optimum."""

import glprs as g
import numpy as np
import pytest

from tests.support.problems import INF, Lp, build, random_lp, solve

FAR_BOUNDS = [1e9, 1e15, 1e30]


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def boxed(lp, far):
    lower, upper = np.maximum(lp.lower, -far), np.minimum(lp.upper, far)
    return Lp(lp.matrix, lp.cost, lower, upper, maximize=lp.maximize, constant=lp.constant)


@pytest.mark.parametrize("far", FAR_BOUNDS)
@pytest.mark.parametrize("method", [g.GLP_PRIMAL, g.GLP_DUAL, "interior"])
def test_far_bounds_in_the_place_of_missing_ones_change_no_optimum(far, method):
    rng, compared = np.random.default_rng(3), 0
    for lp in filter(lambda lp: lp.matrix.size, (random_lp(rng) for _ in range(150))):
        plain, p = build(lp), build(boxed(lp, far))
        solve(plain)
        if g.glp_get_status(plain) == g.GLP_OPT:
            is_interior = method == "interior"
            assert (g.glp_interior(p, None) if is_interior else solve(p, meth=method)) == 0
            found = g.get_solution(p, g.GLP_IPT if is_interior else g.GLP_SOL)
            assert found.objective == pytest.approx(g.glp_get_obj_val(plain), rel=1e-7, abs=1e-7)
            compared += 1
    assert compared > 20


@pytest.mark.parametrize("far", FAR_BOUNDS)
def test_of_two_optimal_vertices_the_far_one_is_left(far):
    # Minimize x - y with x - y >= 0.3 and x + y <= 1.
    p = build(Lp([[1, -1], [1, 1]], [1, -1], [0.3, -INF, -far, -far], [INF, 1, far, far]))
    assert solve(p) == 0
    assert g.get_solution(p).col_value == pytest.approx([0.65, 0.35])


@pytest.mark.parametrize("far", [1e9, 1e12])
@pytest.mark.parametrize("has_callback", [False, True])
def test_a_far_bound_that_binds_is_kept_in_a_search(far, has_callback):
    # Maximize x - 1e6 y with x <= far + 0.5 as a row, and 2 y >= 1.
    bounds = {"row_lower": [-INF, 1], "row_upper": [far + 0.5, INF], "col_upper": [1e30, 1e30]}
    p = g.from_arrays([1, -1e6], [[1, 0], [0, 2]], **bounds, integer=[True, True], maximize=True)
    seen = []

    def look(tree, _):
        seen.append(g.glp_get_col_ub(g.glp_ios_get_prob(tree), 2))

    solve(p)
    assert g.glp_intopt(p, g.glp_iocp(tol_obj=1e-13, cb_func=look if has_callback else None)) == 0
    assert g.get_solution(p).col_value.tolist() == [far, 1]
    assert max(seen, default=1e30) == 1e30


def test_a_reduced_cost_within_the_tolerance_does_not_hide_a_better_vertex():
    lp = Lp([[1, 1]], [1, 1 - 1e-8], [1e6, 0, 0], [1e6, INF, INF], constant=-1e6)
    for tolerance, objective in ((2e-7, 0), (1e-7, -0.01)):
        p = build(lp)
        g.glp_set_row_stat(p, 1, g.GLP_NS)
        g.glp_set_col_stat(p, 1, g.GLP_BS)
        assert solve(p, tol_dj=tolerance) == 0
        assert g.glp_get_obj_val(p) == pytest.approx(objective, abs=1e-8)


@pytest.mark.parametrize("routine", [g.glp_simplex, g.glp_interior])
def test_rounded_costs_do_not_make_a_ray_but_a_tiny_cost_does(routine):
    def status(lp):
        p = build(lp)
        assert routine(p, None) == 0
        return g.glp_get_status(p) if routine is g.glp_simplex else g.glp_ipt_status(p)

    # The costs should add up to zero, so that raising all three columns costs nothing.
    rows, lower, upper = [[1, -1, 0], [1, 0, -1]], [1, 2, -INF, -INF, -INF], [INF] * 5
    for third in (1 / 3, 0.333333333333, 0.33333333):
        assert status(Lp(rows, [0.666666666667, -third, -third], lower, upper)) == g.GLP_OPT
    assert status(Lp([[1, 0]], [1, -1e-9], [1, 0, 0], [INF] * 3)) != g.GLP_OPT


@pytest.mark.parametrize("routine", [g.glp_simplex, g.glp_interior])
@pytest.mark.parametrize("limit", [INF, -1812822589.0988])
def test_a_ray_of_rounded_costs_does_not_hide_that_of_a_tiny_cost(routine, limit):
    rows = [[0, -2e7, 0, -9e7], [-5e4, 8e-6, 0, 0], [0, 7e4, 400, 0]]
    cost, upper = (
        [100002, 39999999.999984, -1e-8, 1.8e8],
        [-1178809042.2689, 299340886.18272, limit],
    )
    p = g.from_arrays(cost, rows, -INF, upper, col_lower=[-INF, -INF, 2, -INF])
    assert routine(p, None) == 0
    if routine is g.glp_simplex:
        assert g.glp_get_status(p) == g.GLP_UNBND
    else:
        assert g.glp_ipt_status(p) == g.GLP_NOFEAS


CASES = {
    "an edge that only looks like a ray": (
        Lp(
            [
                [0, 9, 0, 0.9998],
                [8, 0, 8, 0],
                [0.99999999998, 0, 1, 9.0002],
                [4.99999999998, 0, 5, 0],
            ],
            [0, 0, 0, -83.0006],
            [8.9997992999, -INF, -INF, -22.99599990006, -INF, -3, -INF, -INF],
            [INF, -27.0000014, 69.99620110004, INF, INF, INF, INF, INF],
        ),
        [],
        -733.0837448310571,
    ),
    "nearly parallel rows": (
        Lp([[-7.99999999999, -9], [-8, -9]], [24, 27], [-INF] * 4, [41.99999999985, 49, INF, INF]),
        [],
        -147,
    ),
    "rows that meet beyond the reach of a Farkas proof": (
        Lp(
            [[0, -8.0000002, 0], [-9.0000002, 0, -7.0000001], [9, 8, 7]],
            [0, 0, 31],
            [-36.0000004, -18.0000001, 18, -INF, 3, -INF],
            [INF, -18.0000001, 18, INF, INF, -3],
        ),
        [],
        -20088000000,
    ),
    "a singular basis on the way back from far out": (
        Lp(
            [[0.9999999999, 1], [5, 5], [6, 6]],
            [15.0000000003, 15],
            [-INF, -INF, -12, -INF, -INF],
            [4.9999999999, -10, INF, INF, INF],
        ),
        [],
        -50.9999999997,
    ),
    "a wrong sign in the last digit": (
        Lp(
            [
                [-8, -2, 2, -5, -1],
                [3, -6, 6.00000000001, 0, -1],
                [-7, 0, 0, 3, 0],
                [0, 0, 0, 3, -9],
            ],
            [9, 12, -12.00000000001, 6, 46],
            [-INF, -INF, 3, *[-INF] * 6],
            [17, 33.00000000002, INF, -5, *[INF] * 4, 7],
        ),
        [],
        -58.28571428573429,
    ),
    "a reduced cost that rounds to zero": (
        Lp(
            [[-9, -8.9999998], [-8.9999999998, -8.9999997998], [5, 5.0000001]],
            [36, 35.9999992],
            [-INF] * 5,
            [-13.0000006, -22.0000006006, INF, INF, INF],
        ),
        [],
        52.0000024,
    ),
    "nearly parallel columns": (
        Lp(
            [
                [0, 0, 0, 0, -7.0000001],
                [0, 0, 9, -9, 0],
                [7, 6, 0, 0, 0],
                [0, 3, 5, -5.00000000001, 0],
            ],
            [-4, -4, 0, 0, -23.0000003],
            [21.00000032, 39.9999998, -INF, -INF, -6, *[-INF] * 4],
            [INF, INF, 23.0005999996, 20, *[INF] * 5],
        ),
        [],
        49.66626763264762,
    ),
    "a reduced cost that is a rounding error": (
        Lp(
            [[5, 1, 5, 0, 9], [7, 2, -1, 0, 2], [6, 4, 5, -4, -1], [0, -4, 0, 0, 9]],
            [-17, -4, -9, 3, -20],
            [*[-INF] * 7, 5, -INF],
            [-15, -3, -27, -8, *[INF] * 5],
        ),
        [2, 3, 4],
        48,
    ),
    "integers that can drift": (
        Lp(
            [[8, 2, -1, 0, 5, 9], [8, 0, 1, 2, 1, 2], [7, 5, 9, 2, 7, 0]],
            [39, 1, 15, 12, 7, 3],
            [-INF, 12, 51, *[-INF] * 5, -6],
            [46, INF, INF, INF, 13, *[INF] * 4],
        ),
        range(6),
        27,
    ),
    "a row that only looks forcing": (
        Lp(
            [[8e7, 0, 10, 5e-8], [0, 5e8, 6000, 6e-5], [-8e7, 2e5, 0, 0.1]],
            [0, 1, 0, 0],
            [79999980.0072, 1999988000.0003, -INF, -INF, -5, -9, -1],
            [79999980.0072, INF, -79199994.506, INF, INF, -2, INF],
        ),
        [1],
        4,
    ),
    "a single feasible point": (
        Lp(
            [
                [-5000, 0, 0.006, 0.005, -900, 0.0003],
                [-4e-6, 5e-6, 5e5, 6e-5, 5000, 20000],
                [900, 80000, 10000, 0, 0.02, 90000],
            ],
            [0, 1, 0, 0, 0, 0],
            [11400.03774, -INF, 127300.08, -3, *[-INF] * 5],
            [INF, 1080000.000302, INF, -3, -2, 2, INF, 12, 3],
        ),
        [1, 3, 4],
        -2,
    ),
}


@pytest.mark.parametrize("presolve", [g.GLP_ON, g.GLP_OFF])
@pytest.mark.parametrize(("lp", "integers", "optimum"), CASES.values(), ids=CASES)
def test_the_exact_optimum_is_found(lp, integers, optimum, presolve):
    p = build(lp)
    for j in integers:
        g.glp_set_col_kind(p, j + 1, g.GLP_IV)
    if not integers or presolve == g.GLP_OFF:
        assert solve(p, presolve=presolve) == 0
    if integers:
        assert g.glp_intopt(p, g.glp_iocp(presolve=presolve)) == 0
    found = g.get_solution(p)
    assert (found.status, found.objective) == (g.GLP_OPT, pytest.approx(optimum, rel=1e-7))


def test_a_search_that_has_to_give_up_a_drifting_node_does_not_claim_an_optimum():
    lp = Lp(
        [
            [-6, 6, -1, 0, 0, 3],
            [2, -7, 0, -2, -4, 7],
            [7, 9, 3, 0, 4, -5],
            [0, 7, 0, -5, 0, -8],
            [-3, 5, 0, -5, 5, -7],
        ],
        [42, 3, 12, 15, -25, 54],
        [-1, -43, 26, 24, *[-INF] * 7],
        [INF, INF, 26, 24, 25, *[INF] * 6],
    )
    p = build(lp)
    for j in (1, 3):
        g.glp_set_col_kind(p, j, g.GLP_IV)
    g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON, node_lim=2000))
    found = g.get_solution(p)
    # There is a solution with -212.997.
    assert g.glp_mip_obj_bound(p) <= -212.997
    assert found.status == g.GLP_FEAS or found.objective <= -212.996
    assert np.abs(found.col_value).max() < 1e8


def test_the_interior_point_method_finds_an_optimum_that_lies_far_away():
    lp, _, optimum = CASES["nearly parallel rows"]
    p = build(lp)
    assert g.glp_interior(p, None) == 0
    assert g.glp_ipt_obj_val(p) == pytest.approx(optimum, rel=1e-7)


@pytest.mark.parametrize("crossover", [g.GLP_OFF, g.GLP_ON])
def test_diverging_iterates_do_not_hide_an_optimum_that_lies_far_away(crossover):
    rows = [[3, 9], [-2.99999979999, -9.00000010001], [-2.99999999999, -9.00000000001]]
    lower, upper = [16, -INF, -24.99999999992, -INF, -3], [INF, -25.00000029992, *[INF] * 3]
    p = build(Lp(rows, [18.99999979999, 0], lower, upper))
    assert g.glp_interior(p, g.glp_iptcp(crossover=crossover)) == 0
    assert g.glp_ipt_status(p) == g.GLP_OPT
    assert g.glp_ipt_obj_val(p) == pytest.approx(-12824999864853.916, rel=1e-7)
    assert g.glp_get_status(p) == (g.GLP_OPT if crossover else g.GLP_UNDEF)


def test_the_objective_of_a_vertex_far_out_is_not_summed_from_its_rounded_values():
    lp = Lp(
        [
            [-8, 8, -7, 6],
            [0, 6.9999999999, 3.9999999999, 3.9999999998],
            [0, 7, 4, 4],
            [-8.00001, 7.99998, -6.99998, 6.00002],
        ],
        [23.99998, -31.0000399996, 17.0000400004, -21.9999599992],
        [-INF, -INF, 34, -14.99976, *[-INF] * 4],
        [-15, 43.999999999, *[INF] * 6],
    )
    p = build(lp)
    assert (g.glp_interior(p, None), g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON))) == (0, 0)
    found = g.glp_ipt_obj_val(p), g.glp_mip_obj_val(p)
    assert found == pytest.approx([-28.999519996] * 2, rel=1e-9)


@pytest.mark.parametrize("first", [g.glp_simplex, g.glp_exact])
def test_a_basis_that_is_regular_only_in_exact_arithmetic_is_no_obstacle(first):
    rows, bounds = [[1, 1], [1, 1.000000000001]], [2, 2.000000000001]
    p = build(Lp(rows, [1, 0], [*bounds, -INF, -INF], [*bounds, INF, INF]))
    for routine in (first, g.glp_simplex):
        assert routine(p, None) == 0
        assert (g.glp_get_status(p), g.glp_get_obj_val(p)) == (g.GLP_OPT, pytest.approx(1))


def test_costs_near_the_tolerance_do_not_fix_a_row_at_a_bound_that_it_lacks():
    rows, cost = [[-1, -1, 1, 2], [0, 0, 3, 2]], [-0.9e-7, -1.8e-7, 1, 1]
    p = build(Lp(rows, cost, [-INF, 1, 0, 0, 0, 0], [5, INF, INF, INF, 4, 4]))
    assert solve(p, presolve=g.GLP_ON) == g.GLP_ENODFS


@pytest.mark.parametrize("crossover", [g.GLP_OFF, g.GLP_ON])
def test_a_faint_ray_overturns_an_interior_optimum_with_a_crossover_too(crossover):
    p = build(Lp([[1, 0], [1, 1]], [1, -1e-9], [1, 1, 0, 0], [INF] * 4))
    assert g.glp_interior(p, g.glp_iptcp(crossover=crossover)) == 0
    assert g.glp_ipt_status(p) == g.GLP_NOFEAS


def test_no_column_misses_a_bound_by_a_rounding_error():
    """Each row is met where all columns are at their lower bounds, so basic ones lie there too."""
    rng = np.random.default_rng(0)
    for _ in range(50):
        matrix, lower = rng.uniform(-1, 1, (6, 9)), rng.uniform(0, 10, 9)
        p = g.from_arrays(
            rng.uniform(1, 2, 9), matrix, matrix @ lower, matrix @ lower, col_lower=lower
        )
        g.glp_adv_basis(p, 0)
        assert g.glp_simplex(p, g.glp_smcp(msg_lev=g.GLP_MSG_OFF)) == 0
        assert (g.get_solution(p).col_value >= lower).all()
