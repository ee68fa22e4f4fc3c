"""The terminal and environment routines, and swiglpk's helpers for lists."""

import time

import glprs as g
import numpy as np
import pytest
import swiglpk

from tests.support.problems import build, entries, solve, workshop


@pytest.fixture(autouse=True)
def _close_tee():
    yield
    g.glp_close_tee()


def test_the_tee_copies_just_what_is_printed(tmp_path, capsys):
    path = tmp_path / "log.txt"
    assert (g.glp_open_tee(path), g.glp_open_tee(tmp_path / "other.txt")) == (0, 1)
    g.glp_simplex(build(workshop()), None)
    g.glp_puts("größer")
    g.glp_term_out(g.GLP_OFF)
    g.glp_puts("off")
    g.glp_term_out(g.GLP_ON)
    g.glp_term_hook(lambda text: None)
    g.glp_puts("diverted")
    g.glp_term_hook(None)
    printed = capsys.readouterr().out
    assert printed.endswith("OPTIMAL LP SOLUTION FOUND\ngrößer")
    assert path.read_text("utf-8") == printed
    assert (g.glp_close_tee(), g.glp_close_tee()) == (0, 1)
    g.glp_puts("later")
    assert path.read_text("utf-8") == printed
    assert [*tmp_path.iterdir()] == [path]


def test_a_tee_that_cannot_be_created_is_reported(tmp_path):
    assert (g.glp_open_tee(tmp_path / "missing" / "log.txt"), g.glp_close_tee()) == (2, 1)
    with pytest.raises(TypeError, match="glp_open_tee: name = None"):
        g.glp_open_tee(None)


def test_printf_formats_and_puts_does_not(capsys):
    g.glp_printf("%s: %5.2f %d%%\n", "gap", 0.5, 3)
    g.glp_puts("%d")
    assert capsys.readouterr().out == "gap:  0.50 3%\n%d"
    with pytest.raises(g.GlpError, match="glp_printf: fmt = '%d'; not enough arguments"):
        g.glp_printf("%d")
    with pytest.raises(TypeError, match="glp_puts: s = 5"):
        g.glp_puts(5)


def test_freeing_the_environment_resets_the_terminal_and_keeps_problems(tmp_path, capsys):
    p = build(workshop())
    g.glp_init_env()
    g.glp_open_tee(tmp_path / "log.txt")
    g.glp_term_hook(lambda text: None)
    g.glp_term_out(g.GLP_OFF)
    assert [g.glp_init_env(), g.glp_free_env(), g.glp_free_env(), g.glp_init_env()] == [1, 0, 1, 0]
    g.glp_puts("seen")
    assert (capsys.readouterr().out, g.glp_close_tee(), solve(p)) == ("seen", 1, 0)


def test_the_clock_and_the_options_are_swiglpks():
    before, ours, after = 1000 * time.time(), g.glp_time(), swiglpk.glp_time()
    assert before <= ours <= after + 1
    assert g.glp_difftime(5000, 1500) == swiglpk.glp_difftime(5000, 1500) == 3.5
    assert g.glp_config("ODBC_DLNAME") is swiglpk.glp_config("ODBC_DLNAME") is None


def test_lists_of_results_are_those_of_swiglpk():
    lp = workshop()
    lp.upper[2] = 17
    ours, theirs = build(lp), build(lp, swiglpk)
    for step in [
        lambda lib, p: lib.glp_simplex(p, None),
        lambda lib, p: lib.glp_set_col_kind(p, 1, g.GLP_IV),
        lambda lib, p: lib.glp_intopt(p, None),
    ]:
        step(g, ours), step(swiglpk, theirs)
        for name in ["get_col_primals", "get_col_duals", "get_row_primals", "get_row_duals"]:
            found = getattr(g, name)(ours)
            assert type(found) is list
            assert found == pytest.approx(getattr(swiglpk, name)(theirs))


def test_a_list_becomes_an_array_from_element_one():
    p = build(workshop())
    ind, val = g.as_intArray([2, 1]), g.as_doubleArray(np.array([0.5, 7]))
    g.glp_set_mat_row(p, 1, 2, ind.cast(), g.doubleArray.frompointer(val.cast()))
    assert sorted(entries(p, "row", 1)) == [(1, 7), (2, 0.5)]
    assert len(g.as_intArray([])) == 1
    for wrong in (5, [1.5]):
        with pytest.raises(TypeError, match=r"^as_intArray: "):
            g.as_intArray(wrong)
