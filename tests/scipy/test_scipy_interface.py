"""linprog and milp against SciPy's."""

import pickle
import warnings
from itertools import product

import glprs as g
import numpy as np
import pytest
from numpy import inf, nan
from numpy.testing import assert_allclose
from scipy import optimize, sparse

from tests.support.mips import endless, knapsack, random_mip
from tests.support.problems import covering, random_lp

PARTS = ("ineqlin", "eqlin", "lower", "upper")
METHODS = ("highs", "highs-ds", "highs-ipm", "simplex", "revised simplex", "interior-point", "pdhg")
# HiGHS's presolve may call an unbounded problem infeasible.
PLAIN = {"presolve": False}


def linprog_form(lp):
    m = len(lp.matrix)
    lower, upper = lp.lower[:m], lp.upper[:m]
    equal = lower == upper
    above, below = np.isfinite(lower) & ~equal, np.isfinite(upper) & ~equal
    return {
        "c": -lp.cost if lp.maximize else lp.cost,
        "A_ub": np.vstack([lp.matrix[below], -lp.matrix[above]]),
        "b_ub": np.concatenate([upper[below], -lower[above]]),
        "A_eq": lp.matrix[equal],
        "b_eq": lower[equal],
        "bounds": np.column_stack([lp.lower[m:], lp.upper[m:]]),
    }


def milp_form(mip):
    lp, m = mip.lp, len(mip.lp.matrix)
    return {
        "c": -lp.cost if lp.maximize else lp.cost,
        "integrality": mip.integer.astype(int),
        "bounds": optimize.Bounds(lp.lower[m:], lp.upper[m:]),
        "constraints": optimize.LinearConstraint(lp.matrix, lp.lower[:m], lp.upper[:m]),
    }


def assert_marginals_prove_the_optimum(given, result):
    unequal, equal, lower, upper = (result[part].marginals for part in PARTS)
    assert max(*unequal, *upper, *-lower) < 1e-9
    gradient = unequal @ given["A_ub"] + equal @ given["A_eq"] + lower + upper
    assert_allclose(gradient, given["c"], atol=1e-9)
    for part in (result[part] for part in PARTS):
        assert np.all(part.residual > -1e-9)
        assert_allclose(part.residual[abs(part.marginals) > 1e-9], 0, atol=1e-9)


def test_degenerate_lps_agree_in_status_and_objective_and_have_valid_marginals():
    rng, seen = np.random.default_rng(0), set()
    for lp in (lp for _ in range(200) if (lp := random_lp(rng)).cost.size):
        given = linprog_form(lp)
        theirs = optimize.linprog(**given, options=PLAIN)
        if theirs.status == 4:
            # An older SciPy may not tell infeasible from unbounded. Without costs it does.
            aimless = optimize.linprog(**given | {"c": 0 * given["c"]})
            theirs.status = {0: 3, 2: 2}[aimless.status]
        seen.add(theirs.status)
        for method in ("highs", rng.choice(METHODS)):
            ours = g.linprog(**given, method=method, options={"presolve": rng.random() < 0.7})
            assert (ours.status, ours.success) == (theirs.status, theirs.success)
            assert ours.keys() >= theirs.keys()
            if ours.success:
                assert ours.fun == pytest.approx(theirs.fun, abs=1e-9)
                assert_marginals_prove_the_optimum(given, ours)
            else:
                assert ours.x is ours.fun is ours.slack is ours.lower.marginals is None
    assert seen == {0, 2, 3}


@pytest.mark.parametrize("method", METHODS[:4])
def test_lps_with_one_optimum_agree_in_every_field(method):
    rng = np.random.default_rng(1)
    for convert in [np.asarray, sparse.csr_array] * 10:
        point, unequal, equal = rng.uniform(-1, 1, 9), *np.split(rng.normal(size=(8, 9)), [6])
        bounds = [(x - rng.random(), x + rng.random()) for x in point]
        bounds[:3] = (None, 2), (-2, None), (point[2], point[2])
        rows = (convert(unequal), unequal @ point + rng.random(6), convert(equal), equal @ point)
        given = (rng.normal(size=9), *rows, bounds)
        ours, theirs = g.linprog(*given, method=method), optimize.linprog(*given)
        assert (ours.status, ours.keys()) == (theirs.status, theirs.keys())
        for key in ("x", "fun", "slack", "con"):
            assert_allclose(ours[key], theirs[key], atol=1e-8)
        for part, key in product(PARTS, ("residual", "marginals")):
            assert_allclose(ours[part][key], theirs[part][key], atol=1e-8)


def test_mips_agree_in_status_and_objective():
    rng, seen = np.random.default_rng(2), set()
    for _ in range(150):
        mip = random_mip(rng)
        given = milp_form(mip)
        theirs = optimize.milp(**given, options={"mip_rel_gap": 0, **PLAIN})
        ours = g.milp(**given, options={"presolve": rng.random() < 0.7})
        other = g.linprog(**linprog_form(mip.lp), integrality=mip.integer)
        seen.add(ours.status)
        # Where SciPy says "unbounded or infeasible", we say which.
        assert ours.status == other.status in ((2, 3) if theirs.status == 4 else (theirs.status,))
        assert ours.keys() == theirs.keys()
        if ours.success:
            assert_allclose([ours.fun, other.fun, given["c"] @ ours.x], theirs.fun, atol=1e-5)
            assert np.all(ours.x[mip.integer] % 1 == 0)
    assert seen == {0, 2, 3}


def test_semi_continuous_and_semi_integer_columns_agree_with_trying_each_at_zero():
    rng = np.random.default_rng(3)
    for _ in range(40):
        kinds, lower = np.array([2, 3, rng.integers(2)]), rng.integers(-8, 8, 3) / 2
        upper = lower + rng.integers([-1, -1, 2], 8) / 2
        rows = optimize.LinearConstraint(rng.integers(-3, 4, (2, 3)), -4, 5)
        given = {"c": rng.integers(-5, 6, 3), "constraints": rows}
        ours = g.milp(**given, integrality=kinds, bounds=(lower, upper))
        # HiGHS can miss the optimum if an integer column has a fractional bound.
        whole = np.where(kinds % 2, [np.ceil(lower), np.floor(upper)], [lower, upper])
        cases = [whole * [*on, 1] for on in product((0, 1), repeat=2)]
        results = [optimize.milp(**given, integrality=kinds % 2, bounds=case) for case in cases]
        best = min((result.fun for result in results if result.success), default=None)
        assert (ours.status, ours.fun) == (2 if best is None else 0, pytest.approx(best, abs=1e-5))
        assert best is None or len(ours.x) == 3


def test_a_semi_continuous_column_needs_no_upper_bound():
    found = g.milp([1, 1], integrality=[0, 2], bounds=(3, inf), constraints=([0, 1], 1, inf))
    assert found.x.tolist() == [3, 3]
    assert g.milp([1, 1], integrality=[2, 3], bounds=([0, 1], inf)).fun == 0


def test_an_unbounded_relaxation_is_told_from_an_unbounded_mip():
    given = {"c": [0, 0, -1], "integrality": [1, 1, 0], "bounds": (0, [9, 9, inf])}
    statuses = [g.milp(**given, constraints=([3, 5, 0], b, b)).status for b in (7, 8)]
    assert statuses == [2, 3]


def verdict(routine, given):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = routine(**{"c": [1, 2], **given})
    except (TypeError, ValueError, NotImplementedError) as error:
        return next(k for k in (TypeError, ValueError, NotImplementedError) if isinstance(error, k))
    return result.status, result.fun


ROW = [[1, 2]]
ODD_FOR_LINPROG = [
    *({"c": c} for c in (None, [], 1, ROW, [[1], [2]], ROW * 2, "a", [1j], [1, None], [1, inf])),
    *(
        {f"A_{kind}": matrix, f"b_{kind}": right}
        for kind in ("ub", "eq")
        for matrix in (None, [], [1, 2], ROW, ROW * 2, [[1, nan]], [[1]], sparse.csr_array(ROW))
        for right in (None, [], 1, [1, 1], [[1], [1]], [inf], [nan])
    ),
    {"A_ub": [[1, 2], [1]], "b_ub": [1, 2]},
    *({"bounds": it} for it in (None, [], [[]], 1, ROW, [[1], [2]], (1, 2, 3), [(1, 2), (1,)])),
    *({"bounds": it} for it in ((nan, 2), (3, 2), (inf, inf), (-1e30, 0), [("a", 2)], ROW * 3)),
    {"bounds": optimize.Bounds(1, 2)},
    {"c": [1, 2, 3], "bounds": [[1, 1, 1], [2, 2, 2]]},
    *({"method": it} for it in ("HiGHS", "newton")),
    {"callback": print},
    *({"x0": it} for it in ([1, 2], [1, 2, 3], [1, nan])),
    *({"integrality": it, "bounds": (0.5, 2)} for it in (1, [1], [0, 1], [1, 1, 1])),
    {"integrality": 1, "bounds": (0.5, 2), "method": "highs-ds"},
]
ODD_FOR_MILP = [
    *({"c": c} for c in (None, 1, [], ROW, "a", [1, inf], sparse.csr_array(ROW))),
    *({"integrality": it} for it in ([1], [1, 1, 1], 4, -1, sparse.csr_array(ROW))),
    *({"bounds": it} for it in (1, (), (1,), (1, 2, True), (1, 2, 3, 4), (3, 2), ([1, 2, 3], 4))),
    {"bounds": [(1, 2), (3, 4)]},
    *({"constraints": it} for it in ([], 5, (ROW, 1), [(ROW, 1)], [(ROW,)], [[1, 2], 1, 3])),
    *({"constraints": it} for it in ((ROW, 4, 3), ([1, 2, 3], 1, 3), (ROW, [1, 2], 3))),
    *({"constraints": [it] * 3} for it in ((ROW, 1, 3), ([1, 2], 1), (1, 1, 3))),
    {"constraints": [optimize.LinearConstraint(sparse.coo_array(ROW), 1), ([1, 0], 2), (ROW,)]},
    {"constraints": (sparse.csr_matrix(ROW), 1, inf)},
]


@pytest.mark.parametrize(("name", "cases"), [("linprog", ODD_FOR_LINPROG), ("milp", ODD_FOR_MILP)])
def test_odd_arguments_are_taken_or_refused_as_by_scipy(name, cases):
    for given in cases:
        assert verdict(getattr(g, name), given) == verdict(getattr(optimize, name), given), given


@pytest.mark.parametrize(
    "given",
    [
        {"bounds": (0, nan)},
        {"constraints": ([1, nan], 1, 3)},
        {"integrality": 0.5},
    ],
)
def test_nonsense_that_scipy_lets_through_is_refused(given):
    with pytest.raises(g.GlpError, match="milp: "):
        g.milp([1, 2], **given)


LP = linprog_form(covering(40, 80))


def logged(capsys, routine, given, **options):
    routine(**given, options={"disp": True, **options})
    return capsys.readouterr().out


def test_disp_shows_the_log_in_which_method_and_presolve_show(capsys):
    for routine, given in ((g.linprog, LP), (g.milp, milp_form(knapsack()))):
        routine(**given)
        assert capsys.readouterr().out == ""
    # A tiny problem would not be worth presolving.
    rows = [[-1, -2, 0], [-2, -1, 0], [0, 0, 1]] * 70
    redundant = {"c": [1, 1, 1], "A_ub": rows, "b_ub": [-3, -3, 1] * 70}
    for more in ({}, {"method": "highs-ipm"}, {"integrality": 1}):
        assert "Presolved" in logged(capsys, g.linprog, redundant | more)
        assert "Presolved" not in logged(capsys, g.linprog, redundant | more, presolve=False)
    for method, sign in (("highs-ds", "\n|"), ("simplex", "\n*"), ("highs-ipm", "rpi =")):
        assert sign in logged(capsys, g.linprog, LP | {"method": method})


@pytest.mark.parametrize("method", METHODS[1:4])
def test_limits_stop_an_lp(method):
    stopped = g.linprog(**LP, method=method, options={"maxiter": 2})
    assert (stopped.status, stopped.nit, stopped.x) == (1, 2, None)
    assert g.linprog(**LP, method=method, options={"time_limit": 0}).message.startswith("Time")


def test_the_edge_weights_change_the_path_but_not_the_optimum():
    dantzig, steepest = (
        g.linprog(**LP, options={"simplex_dual_edge_weight_strategy": it})
        for it in ("dantzig", "steepest")
    )
    assert dantzig.nit != steepest.nit
    assert dantzig.fun == pytest.approx(steepest.fun)


def test_the_tolerances_forgive_small_errors():
    short = {"c": [1, 1], "A_ub": [[-1, -1]], "b_ub": [-2.0001], "bounds": (0, 1)}
    tilted = {"c": [1, -1.0001], "A_ub": [[-1, 1]], "b_ub": [0]}
    for given, kind, status in ((short, "primal", 2), (tilted, "dual", 3)):
        assert g.linprog(**given).status == status
        assert g.linprog(**given, options={f"{kind}_feasibility_tolerance": 0.01, **PLAIN}).success


def test_limits_stop_a_mip_and_leave_its_best_solution():
    mip = endless()
    near = g.milp(**milp_form(mip), options={"mip_rel_gap": 0.2})
    assert (near.status, near.mip_gap) == (0, pytest.approx(near.mip_dual_bound / near.fun - 1))
    assert 0 < near.mip_gap <= 0.2
    assert g.milp(**milp_form(mip), options={"time_limit": 0.05}).status == 1
    mip = knapsack(5, 40)
    options = {"mip_max_nodes": 60}
    for result in (
        g.milp(**milp_form(mip), options={"node_limit": 60}),
        g.linprog(**linprog_form(mip.lp), integrality=1, options=options),
    ):
        assert (result.status, result.mip_node_count) == (1, 60)
        assert result.mip_dual_bound < result.fun == pytest.approx(-mip.lp.cost @ result.x)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"options": {"ipm_optimality_tolerance": 1e-9}}, "ipm_optimality_tolerance"),
        ({"options": {"simplex_dual_edge_weight_strategy": "devex"}}, "devex"),
        ({"options": {"maxiter": 5}, "integrality": 1}, "maxiter"),
        ({"integrality": 1, "method": "highs-ds"}, "integrality"),
        ({"x0": [0]}, "x0"),
    ],
)
def test_what_has_no_effect_is_named_in_a_warning(given, name):
    with pytest.warns(UserWarning, match=name) as caught:
        assert g.linprog([1], **given).success
    assert caught[0].filename == __file__


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"node_limit": nan}, {"presolve": "no"}])
def test_a_bad_option_is_a_warning_and_leaves_the_default(options):
    with pytest.warns(RuntimeWarning, match=f"Invalid option value. milp: {min(options)}"):
        assert g.milp([-1], integrality=1, bounds=(0, 2.5), options=options).fun == -2


def test_a_result_has_its_keys_as_attributes_and_can_be_pickled():
    result = pickle.loads(pickle.dumps(g.linprog([-1], [[2]], [3])))
    assert result.ineqlin.marginals is result["ineqlin"]["marginals"]
    assert (hasattr(result, "jac"), "fun" in dir(result)) == (False, True)
    assert " fun: -1.5\n" in repr(result)


def test_an_attribute_of_a_result_can_be_deleted_as_in_scipy():
    result = g.linprog([-1], [[2]], [3])
    del result.x
    assert "x" not in result
    with pytest.raises(AttributeError):
        del result.x


@pytest.mark.parametrize(("lower", "status"), [(0.1 + 0.2, 0), (0.3000002, 2)])
def test_bounds_that_cross_by_a_rounding_error_meet(lower, status):
    assert g.linprog([1], bounds=(lower, 0.3)).status == status
    assert g.milp([1], constraints=([[1]], lower, 0.3)).status == status


def test_a_tiny_coefficient_is_kept():
    assert g.linprog([-1], [[1e-10]], [3]).fun == pytest.approx(-3e10)
