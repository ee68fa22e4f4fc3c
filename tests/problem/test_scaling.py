import glprs as g
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.problems import INF, Lp, build, data_of, each, solve, workshop

# Ones, hidden by a factor for each row and column. Scaling can find them again.
LOPSIDED = np.outer([1e-3, 7, 5e4], [3, 2e-2, 9e2, 1])
UNEVEN = LOPSIDED * [[1, 30, 0, 2], [4, 0, 1, 0.1], [0, 1, 7, 1]]


def scaled(matrix, *all_flags):
    """The factors of the rows and columns, and the magnitudes in the scaled matrix."""
    m, n = matrix.shape
    p = build(Lp(matrix, np.zeros(n), np.zeros(m + n), np.full(m + n, INF)))
    for flags in all_flags:
        g.glp_scale_prob(p, flags)
    data = data_of(p)
    return np.array(data["rii"] + data["sjj"]), np.abs(np.outer(data["rii"], data["sjj"]) * matrix)


def test_the_geometric_mean_undoes_row_and_column_factors():
    assert_allclose(scaled(LOPSIDED, g.GLP_SF_GM)[1], 1)


def test_the_geometric_mean_centres_each_column_on_one():
    magnitudes = np.ma.masked_equal(scaled(UNEVEN, g.GLP_SF_GM)[1], 0)
    assert_allclose(magnitudes.min(axis=0) * magnitudes.max(axis=0), 1)


@pytest.mark.parametrize("flags", [g.GLP_SF_EQ, g.GLP_SF_GM | g.GLP_SF_EQ, g.GLP_SF_AUTO])
def test_equilibration_makes_each_greatest_magnitude_one(flags):
    magnitudes = scaled(UNEVEN, flags)[1]
    assert_allclose([*magnitudes.max(axis=0), *magnitudes.max(axis=1)], 1)


def test_rounding_takes_the_nearest_power_of_two():
    exact, rounded = (scaled(UNEVEN, g.GLP_SF_GM | extra)[0] for extra in (0, g.GLP_SF_2N))
    assert np.array_equal(rounded, 2 ** np.round(np.log2(exact)))


@pytest.mark.parametrize("flags", [g.GLP_SF_EQ | g.GLP_SF_SKIP, g.GLP_SF_AUTO])
def test_only_a_well_scaled_matrix_is_skipped(flags, capsys):
    assert np.all(scaled(np.array([[0.2, 9.0], [3.0, 0.0]]), flags)[0] == 1)
    assert "well scaled" in capsys.readouterr().out
    assert np.any(scaled(np.array([[0.2, 11.0], [3.0, 0.0]]), flags)[0] != 1)
    assert "well scaled" not in capsys.readouterr().out


def test_scaling_starts_from_the_unscaled_matrix():
    assert np.array_equal(
        scaled(UNEVEN, g.GLP_SF_GM, g.GLP_SF_EQ)[0], scaled(UNEVEN, g.GLP_SF_EQ)[0]
    )
    assert np.all(scaled(UNEVEN, g.GLP_SF_GM, 0)[0] == 1)


@pytest.mark.parametrize("shape", [(0, 0), (2, 0), (0, 2), (2, 2)])
def test_empty_rows_and_columns_keep_the_factor_one(shape):
    assert np.all(scaled(np.zeros(shape), g.GLP_SF_GM | g.GLP_SF_EQ | g.GLP_SF_2N)[0] == 1)


def test_the_log_shows_each_step(capsys):
    scaled(np.array([[0.5, -200.0]]), g.GLP_SF_EQ)
    assert capsys.readouterr().out.splitlines() == [
        "Scaling...",
        " A: min|aij| =  5.000e-01  max|aij| =  2.000e+02  ratio =  4.000e+02",
        "EQ: min|aij| =  1.000e+00  max|aij| =  1.000e+00  ratio =  1.000e+00",
    ]


def test_the_caller_sees_unscaled_results():
    p = build(workshop())
    g.glp_set_rii(p, 3, 1000)
    g.glp_set_sjj(p, 2, 0.03)
    assert solve(p) == 0
    assert each(p, "prim") == pytest.approx([2, 12, 18, 2, 6])
    assert each(p, "dual") == pytest.approx([0, 1.5, 1, 0, 0])


@pytest.mark.parametrize(
    "edit",
    [
        lambda p: None,
        lambda p: g.glp_set_rii(p, 1, 7.0),
        lambda p: g.glp_unscale_prob(p),
        lambda p: g.glp_scale_prob(p, g.GLP_SF_EQ),
        lambda p: g.glp_set_mat_row(p, 1, 1, [0, 2], [0, 1e4]),
        lambda p: g.glp_load_matrix(p, 1, [0, 1], [0, 1], [0, 1e4]),
        lambda p: g.glp_del_cols(p, 1, [0, 1]),
    ],
)
def test_scaling_again_gives_what_scaling_anew_gives(edit):
    again, anew = build(workshop()), build(workshop())
    g.glp_scale_prob(again, g.GLP_SF_GM)
    for p in (again, anew):
        edit(p)
        g.glp_scale_prob(p, g.GLP_SF_GM)
    assert data_of(again) == data_of(anew)
