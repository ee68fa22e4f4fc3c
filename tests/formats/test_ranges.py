"""The report of the sensitivity analysis, against GLPK's for the same basis."""

import glprs
import numpy as np
import pytest
import swiglpk

from tests.support.problems import INF, Lp, build, each, ints, solve, workshop


def generic_lp(rng):
    """Bounds of every type around a feasible point, and no ties that would allow two reports."""
    m, n = rng.integers(2, 14, 2)
    matrix = rng.uniform(-3, 3, (m, n)) * 10.0 ** rng.choice([0, 0, 3], n)
    point = rng.uniform(-2, 2, n)
    centre = np.concatenate([matrix @ point, point])
    lower = centre - rng.uniform(1, 3, m + n) * rng.choice([1, 1, 1e7, INF], m + n)
    upper = centre + rng.uniform(1, 3, m + n) * rng.choice([1, 1, 1, INF], m + n)
    lower[-1] = upper[-1] = centre[-1]
    return Lp(matrix, rng.uniform(-2, 2, n), lower, upper, 1.5, rng.random() < 0.5)


def both_reports(lp, path, chosen=()):
    """Our report and GLPK's; None if there is no optimum."""
    ours, theirs = build(lp), build(lp, swiglpk)
    m = len(lp.matrix)
    if solve(ours) or glprs.glp_get_status(ours) != glprs.GLP_OPT:
        return None
    for k, status in enumerate(each(ours, "stat"), 1):
        axis, ordinal = ("row", k) if k <= m else ("col", k - m)
        getattr(swiglpk, f"glp_set_{axis}_stat")(theirs, ordinal, status)
        for lib, p in ((glprs, ours), (swiglpk, theirs)):
            getattr(lib, f"glp_set_{axis}_name")(p, ordinal, f"v{k}" * (k % 7))
    assert swiglpk.glp_warm_up(theirs) == 0
    reports = []
    for lib, p in ((glprs, ours), (swiglpk, theirs)):
        assert lib.glp_print_ranges(p, len(chosen), ints(chosen, lib), 0, str(path)) == 0
        reports.append(path.read_text())
    return reports


@pytest.mark.parametrize("chosen", [(), (5, 2, 4, 1, 2)])
def test_report_is_glpks_to_the_byte(tmp_path, chosen):
    ours, theirs = both_reports(workshop(), tmp_path / "ranges.txt", chosen)
    assert ours == theirs


def test_a_free_column_that_stays_out_of_the_basis(tmp_path):
    lp = Lp([[1, 0]], [1, 0], [2, 0, -INF], [INF, INF, INF])
    ours, theirs = both_reports(lp, tmp_path / "ranges.txt")
    assert " NF " in ours
    assert ours == theirs


def test_random_reports_are_glpks_but_for_rounding(tmp_path):
    rng = np.random.default_rng(1)
    reports = list(filter(None, (both_reports(generic_lp(rng), tmp_path / "r") for _ in range(30))))
    assert len(reports) > 10
    for ours, theirs in reports:
        assert list(map(len, ours.splitlines())) == list(map(len, theirs.splitlines()))
        for word, expected in zip(ours.split(), theirs.split(), strict=True):
            assert word == expected or float(word) == pytest.approx(float(expected), 2e-5, 2e-5)


def test_it_takes_an_optimum_and_its_factors(tmp_path, capfd):
    path, results = tmp_path / "ranges.txt", []
    for lib in (glprs, swiglpk):
        p, copy = build(workshop(), lib), lib.glp_create_prob()
        codes = [lib.glp_print_ranges(p, 0, None, 0, str(path))]
        lib.glp_term_out(glprs.GLP_OFF)
        lib.glp_simplex(p, None)
        lib.glp_write_sol(p, str(tmp_path / "sol"))
        lib.glp_copy_prob(copy, build(workshop(), lib), glprs.GLP_ON)
        lib.glp_read_sol(copy, str(tmp_path / "sol"))
        lib.glp_term_out(glprs.GLP_ON)
        codes.append(lib.glp_print_ranges(copy, 0, None, 0, str(path)))
        results.append((codes, capfd.readouterr().out))
    assert results[0] == results[1]
    assert not path.exists()


@pytest.mark.parametrize(
    ("arguments", "error", "named"),
    [
        ((-1, None, 0), glprs.GlpError, "len = -1"),
        ((1, None, 0), TypeError, "list = None"),
        ((2, [0, 1], 0), glprs.GlpError, "the list is too short"),
        ((1, [0, 6], 0), glprs.GlpError, r"list\[1\] = 6"),
        ((0, None, 1), glprs.GlpError, "flags = 1"),
    ],
)
def test_wrong_call_names_the_cause(tmp_path, arguments, error, named):
    with pytest.raises(error, match=f"glp_print_ranges: .*{named}"):
        glprs.glp_print_ranges(build(workshop()), *arguments, tmp_path / "ranges.txt")
