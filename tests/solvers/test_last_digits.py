"""Problems whose answers hang on the last digits of large or nearly parallel data."""

import glprs as g
import numpy as np
import pytest
from glprs._base import bulk

from fuzz.campaign.cases import make_case
from fuzz.campaign.lazy import Separator
from fuzz.campaign.trial import try_case
from tests.support.problems import INF, Lp, build


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def solved(lp, integers=(), **fields):
    p = build(lp)
    for j in integers:
        g.glp_set_col_kind(p, j + 1, g.GLP_IV)
    assert g.glp_simplex(p, g.glp_smcp(**fields)) == 0
    return p


def integer_optimum(p, **fields):
    assert g.glp_intopt(p, g.glp_iocp(node_lim=2000, **fields)) == 0
    assert g.glp_mip_status(p) == g.GLP_OPT
    return g.get_solution(p, g.GLP_MIP).col_value


@pytest.mark.parametrize(
    ("cost", "status"), [(-71.99999999, g.GLP_UNBND), (-71.23456788, g.GLP_OPT)]
)
def test_a_small_amount_beside_a_round_number_is_no_rounding_error(cost, status):
    """Three of the first column for one of the second keep the row, and gain 5e-9 or 6e-9."""
    first = {g.GLP_UNBND: -23.999999995, g.GLP_OPT: -23.744855962}[status]
    lp = Lp([[3, 9]], [first, cost], [92, -INF, -INF], [INF] * 3, maximize=True)
    assert g.glp_get_status(solved(lp)) == status


def test_a_ray_that_is_due_to_rounding_hides_no_better_vertex():
    """The duals (-1, 3) leave the second column a reduced cost of 4, so an optimum has it at 0."""
    rows = [[0, 0, -0.09, 3e5], [0, -3e5, -7e-8, 3e-7], [7e7, 5, 4e7, 7e-7]]
    lower = [-INF, -396909994.5348, -INF, -INF, 0, -INF, -INF]
    upper = [INF, INF, -381999680.8956, *[INF] * 4]
    p = solved(Lp(rows, [-2.1e8, -300011, -1.2e8, -1.8e-6], lower, upper))
    assert g.glp_get_status(p) == g.GLP_OPT
    assert g.glp_get_obj_val(p) == pytest.approx(3 * 381999680.8956 - 396909994.5348, rel=1e-7)


def test_a_ray_runs_into_no_bound_of_a_column():
    """The rows contradict each other by 1e-9, so exact arithmetic has no ray to offer."""
    rows = [
        [0, -0.5, 1.6, 0, 0, -8.7],
        [2.3, -5.2, 4.6, -0.7, -3.3, 0],
        [-6.7, 3, 3.9, 0.8, -7, 6],
        [11.2, 6.6, -25.5, -0.3, 30.9, -15],
    ]
    lower = [-31.5, 5.5, -49.4, 166.700000001, -7, -INF, -7, -INF, -INF, -INF]
    p = solved(Lp(rows, [0, 0, 0, 6.3, 0, 0], lower, [*[INF] * 9, 7]))
    ray = bulk.ray(p)
    assert (g.glp_get_status(p), min(ray[0], ray[2], -ray[5])) == (g.GLP_UNBND, 0)
    assert ray[3] < 0
    assert (rows @ ray >= -1e-12 * np.abs(ray).max()).all()


def test_rounded_sides_cut_off_no_vertex_that_needs_another_basis():
    """Both rows hold at (1000001, -2, 1000000), but for the last digit of the second side."""
    rows, side = [[-4, 1, -1], [3.999989999, -1.000019998, 1.000000002]], 4999996.001029994
    lower, upper = [-INF, side, -INF, -2, -INF], [-5000006, side, 1000001, INF, INF]
    p = solved(Lp(rows, [0, 0, 23.00115001], lower, upper), presolve=g.GLP_ON)
    assert g.glp_get_col_prim(p, 3) <= 1e6 + 1e-8


def test_a_point_that_is_feasible_but_for_rounding_errors_is_found():
    """(-2, -1, 2, 0, 5, 1, 4, -3, 0) misses no row by more than 1e-15 of its terms."""
    entries = {(0, 0): -9e5, (0, 1): -3e-8, (1, 2): 900, (1, 4): 3e-6, (1, 5): 60, (2, 5): 3e7}
    entries |= {(3, 2): 9e6, (4, 3): 6e6, (4, 8): -9e-4, (5, 0): 1e-5, (5, 8): 6e-4}
    entries |= {(6, 3): 1000, (6, 7): -9e8, (7, 0): 9000, (7, 4): -7e-4, (7, 6): -9e-6}
    rows = np.zeros((8, 9))
    rows[tuple(zip(*entries, strict=True))] = list(entries.values())
    lower = [-INF, -INF, 3e7, 1.8e7, -INF, -INF, 1850000200.043, *[-INF] * 10]
    upper = [1.8e6, 1860.000015, INF, INF, 6000000.0009, INF, INF, -18000.003536, *[INF] * 9]
    upper[9], upper[14] = -1, 4
    lp = Lp(rows, np.eye(9)[6] * 1.000000006, lower, upper)
    for presolve in (g.GLP_OFF, g.GLP_ON):
        assert g.glp_get_status(solved(lp, presolve=presolve)) == g.GLP_OPT


def test_an_interior_point_comes_as_near_to_its_optimum_far_from_zero():
    """The second column can be at its upper bound."""
    rows, side = [[-0.2, 0.03, -0.001], [0, 0.02, -0.001]], 169000.0008
    lower, upper = [side, 18999.9997, -INF, 999999.98, -INF], [side, INF, -699999.998, 1000000.04]
    p = build(Lp(rows, [0, -400, 0], lower, [*upper, 1e6]))
    assert g.glp_interior(p, None) == 0
    assert g.glp_ipt_col_prim(p, 2) == pytest.approx(1000000.04, rel=0, abs=1e-8)


def test_a_row_with_small_coefficients_leaves_a_leaf_its_point():
    """(4, 5, 5, 0) is feasible."""
    rows = [[-2e-9, 0, 0, 1e7], [0, 0, 5e5, 0], [-7e7, -500, 0, 0], [0, -80, 0, -3e-8]]
    rows += [[0.004, 0, -5e-7, 0]]
    upper = [INF, 2.5e6, -280002496, -395.00000013, 0.0159975, INF, INF, 7, INF]
    x = integer_optimum(solved(Lp(rows, [0] * 4, [-INF] * 9, upper)))
    assert np.dot(rows[-1], x) <= 0.0159975 + 1e-9


def test_a_solution_far_from_the_frame_is_searched_around():
    """From the origin, the point (-8, 1 - 5e-5 / 9, 10) is feasible."""
    origin, cost = np.array([3e7, 1e8, 1e8]), [20.99997, 26, 15]
    lower, upper = [1609999703.00003, -INF, -INF, 100000005], [INF, INF, 100000001, 100000020]
    p = solved(Lp([[6.99999, 9, 5]], cost, lower, upper), [0, 2])
    x = integer_optimum(p, cb_func=lambda tree, info: None)
    assert (x - origin) @ cost <= 8.0000955556 + 1e-6


@pytest.mark.parametrize("far", [1e9, 1e12, 1e15])
def test_a_lazy_row_holds_although_the_relaxation_lies_at_a_far_side(far):
    p = solved(Lp([[2]], [-8], [-INF, -INF], [far, INF]), [0])
    assert integer_optimum(p, cb_func=Separator([[5]], [-INF], [21])).tolist() == [4]


def test_the_pool_keeps_no_point_that_breaks_a_lazy_row_next_to_far_bounds():
    rows, lower, upper = [[2, 2], [-3, 5], [2, 6], [-2, 7]], [4, -1e15, 10, 3], [1e15] * 3 + [4]
    p = solved(Lp([[-6, 2]], [16, 14], [-1e15, -1e15, 0], [1e15, 6, 1e15]), [0, 1])
    assert integer_optimum(p, cb_func=Separator(rows, lower, upper)).tolist() == [2, 1]
    assert set(g.get_pool(p).col_value @ rows[-1]) <= {3, 4}


@pytest.mark.parametrize("has_fraction", [False, True])
def test_the_bound_allows_for_rounding_errors_that_nearly_parallel_rows_magnify(has_fraction):
    """The rows meet where x = -13/3. Relaxed by 1e-15 of their terms, they allow x = -4.3326."""
    rows = [[1.99999999999, 2.00000000002, 0], [2, 2, 0], [0, 0, 2]]
    lower, upper = [3.00000000016, *[-INF] * 5], [INF, 3, has_fraction, *[INF] * 3]
    p = solved(Lp(rows, [1, 0, 1], lower, upper, maximize=True), [2])
    assert integer_optimum(p)[0] == pytest.approx(-13 / 3)
    assert -4.3326 <= g.glp_mip_obj_bound(p) <= -4.33


# These lose their fault as they shrink. Another version of NumPy may draw other problems.
@pytest.mark.parametrize(
    ("seed", "variant"),
    [
        pytest.param(98001466, "padded", id="an ill-conditioned part beside a larger one"),
        pytest.param(99311035, "base", id="a node that the dual method takes to bounds of 1e18"),
        pytest.param(99703973, "shifted", id="a lazy root at bounds of 1e20 that it does not need"),
        pytest.param(98001674, "base", id="a node that loses by its rounding"),
        pytest.param(99729920, "base", id="a bound on an objective whose terms cancel"),
        pytest.param(99701006, "shifted", id="a second opinion whose rounding moves the point"),
        pytest.param(100012227, "base", id="an exact point that floating point would make worse"),
    ],
)
def test_exact_arithmetic_finds_no_fault_with_a_search(seed, variant):
    verdict = try_case(make_case("mip", seed), [variant])[variant].verdict
    assert verdict.name in ("right", "agreed", "unrefuted", "tolerance", "stopped")


def test_a_tiny_reduced_cost_is_followed_along_a_very_long_edge():
    verdict = try_case(make_case("lp", 104085604), ["base"])["base"].verdict
    assert verdict.name in ("right", "tolerance")
