"""Progress lines, closing messages, and where output goes."""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import glprs as g
import pytest
from glprs._output import log as solver_log
from glprs._output import search_log

from tests.support.mips import build as build_mip
from tests.support.mips import endless, knapsack
from tests.support.problems import INF, Lp, build, covering, workshop
from tests.support.terminals import screen, terminal

LP = covering(40, 80)
NUMBER = r"[ -]\d\.\d{%d}e[+-]\d\d"
PROGRESS = re.compile(
    rf"(?P<mark>[ *|])(?P<count>[ \d]{{6}}): (obj =  (?P<obj>{NUMBER % 9})| {{23}})"
    rf"  infeas = {NUMBER % 3} \(\d+\)"
)


@pytest.fixture
def log(capsys):
    def lines(p, **fields):
        g.glp_simplex(p, g.glp_smcp(**fields))
        return capsys.readouterr().out.splitlines()

    return lines


def test_the_pattern_matches_the_lines_of_the_specification():
    assert PROGRESS.fullmatch("    200: obj =   1.474901610e+04  infeas =  1.233e+04 (19)")
    assert PROGRESS.fullmatch("      0:                          infeas =  1.223e+03 (516)")
    assert PROGRESS.fullmatch("|   400: obj =  -5.394267152e+03  infeas =  5.571e-16 (391)")


def test_the_primal_method_marks_its_second_phase_with_an_asterisk(log):
    lines = log(build(LP), msg_lev=g.GLP_MSG_ON, meth=g.GLP_PRIMAL, out_frq=1)
    assert re.fullmatch(r" +\*+", "".join(PROGRESS.fullmatch(line)["mark"] for line in lines))


def test_the_dual_method_has_no_objective_in_its_first_phase(log):
    lines = log(build(workshop()), msg_lev=g.GLP_MSG_ON, meth=g.GLP_DUAL, presolve=g.GLP_OFF)
    first, *_, last = map(PROGRESS.fullmatch, lines)
    assert (first["mark"], first["obj"]) == (" ", None)
    assert (last["mark"], float(last["obj"])) == ("|", 37)


def test_a_line_gives_the_infeasibility_and_the_fixed_basic_variables(log):
    lp = Lp([[1, 1], [1, -1]], [1, 1], [4, 1, 0, 0], [4, 1, INF, INF], constant=-2)
    lines = log(build(lp), msg_lev=g.GLP_MSG_ON, auto=g.GLP_OFF)
    assert lines[0] == "      0: obj =  -2.000000000e+00  infeas =  5.000e+00 (2)"
    assert lines[-1] == "*     2: obj =   2.000000000e+00  infeas =  0.000e+00 (0)"


def counts(lines):
    return [int(match["count"]) for match in map(PROGRESS.fullmatch, lines) if match]


def test_out_frq_is_the_distance_between_lines(log):
    p = build(LP)
    shown = counts(log(p, meth=g.GLP_DUAL, out_frq=7))
    total = g.glp_get_it_cnt(p)
    assert total > 14
    assert sorted(set(shown)) == [*range(0, total, 7), total]


def test_iterations_are_counted_on_from_the_last_solve(log):
    p = build(LP)
    log(p, it_lim=4)
    assert counts(log(p))[0] == 4


def test_out_dly_holds_back_the_progress_lines(log):
    lines = log(build(LP), out_frq=1, out_dly=60_000)
    assert (counts(lines), lines[-1]) == ([], "OPTIMAL LP SOLUTION FOUND")


def test_each_message_level_adds_its_lines(log):
    assert log(build(LP), msg_lev=g.GLP_MSG_OFF) == log(build(LP), msg_lev=g.GLP_MSG_ERR) == []
    normal, full = log(build(LP), msg_lev=g.GLP_MSG_ON), log(build(LP), msg_lev=g.GLP_MSG_ALL)
    assert normal == [line for line in full if PROGRESS.fullmatch(line)] != []
    assert full[1] == f"40 rows, 80 columns, {(LP.matrix != 0).sum()} non-zeros"


@pytest.mark.parametrize(
    ("lp", "fields", "message"),
    [
        (LP, {}, "OPTIMAL LP SOLUTION FOUND"),
        (replace(LP, matrix=-LP.matrix), {}, "LP HAS NO PRIMAL FEASIBLE SOLUTION"),
        (replace(LP, upper=LP.upper + INF, maximize=True), {}, "LP HAS UNBOUNDED PRIMAL SOLUTION"),
        (LP, {"it_lim": 1}, "ITERATION LIMIT EXCEEDED; SEARCH TERMINATED"),
        (LP, {"tm_lim": 0}, "TIME LIMIT EXCEEDED; SEARCH TERMINATED"),
        (LP, {"meth": g.GLP_DUAL, "obj_ul": 1}, "OBJECTIVE UPPER LIMIT REACHED; SEARCH TERMINATED"),
        (
            replace(LP, cost=-LP.cost, maximize=True),
            {"meth": g.GLP_DUAL, "obj_ll": -1},
            "OBJECTIVE LOWER LIMIT REACHED; SEARCH TERMINATED",
        ),
    ],
)
def test_the_closing_messages_are_those_of_glpk(log, lp, fields, message):
    assert log(build(lp), **fields)[-1] == message


def test_term_out_silences_everything_and_returns_the_old_setting(log):
    heard = []
    g.glp_term_hook(lambda info, text: heard.append(text), None)
    assert g.glp_term_out(g.GLP_OFF) == g.GLP_ON
    p = build(LP)
    g.glp_adv_basis(p, 0)
    assert log(p) == heard == []
    assert g.glp_term_out(g.GLP_ON) == g.GLP_OFF


@pytest.mark.parametrize("swallow", [0, 1])
def test_the_hook_gets_all_output_and_may_swallow_it(log, swallow):
    def hook(heard, text):
        heard.append(text)
        return swallow

    plain, heard = log(build(LP)), []
    g.glp_term_hook(hook, heard)
    assert log(build(LP)) == ([] if swallow else plain)
    g.glp_term_hook(None, None)
    assert log(build(LP)) == plain == "".join(heard).splitlines()


def test_a_hook_without_info_takes_the_place_of_the_terminal_as_in_swiglpk(log):
    plain, heard = log(build(LP)), []
    g.glp_term_hook(heard.append)
    assert log(build(LP)) == []
    assert "".join(heard).splitlines() == plain


LIVE_SEARCH = re.compile(
    r"\rincumbent ([\d.]+), bound ([\d.]+), gap ([\d.]+)%, \d+ nodes left \[\d+\.\d s]"
)


@pytest.fixture
def _all_solves_are_long(monkeypatch):
    for module in (solver_log, search_log):
        monkeypatch.setattr(module, "LIVE_INTERVAL", 0)


def search(p, **fields):
    return g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON, **fields))


def test_a_short_solve_prints_on_a_terminal_what_it_prints_into_a_pipe(log, monkeypatch):
    monkeypatch.setattr(solver_log, "LIVE_INTERVAL", 60_000)
    with terminal() as sent:
        g.glp_simplex(build(LP), None)
    assert sent.decode().split("\r\n") == [*log(build(LP)), ""]


@pytest.mark.usefixtures("_all_solves_are_long")
def test_a_long_search_shows_incumbent_bound_and_gap_on_one_line():
    p = build_mip(knapsack(5, 25))
    with terminal() as sent:
        search(p)
    drawn = LIVE_SEARCH.findall(sent.decode())
    assert len(drawn) > 10
    for incumbent, bound, gap in (map(float, figures) for figures in drawn):
        assert incumbent - 1e-3 <= g.glp_mip_obj_val(p) <= bound + 1e-3
        assert gap == pytest.approx(100 * (bound / incumbent - 1), abs=0.051)
    *lines, last, closing, _ = screen(sent)
    assert any(">>>>>" in line for line in lines)
    assert not any("incumbent" in line or " s]" in line for line in lines)
    assert ("tree is empty" in last, closing) == (True, "INTEGER OPTIMAL SOLUTION FOUND")


def test_a_search_of_a_second_is_long_without_more_ado():
    with terminal() as sent:
        search(build_mip(endless()), tm_lim=1000)
    assert re.search(r"\rincumbent .* s]", sent.decode())


@pytest.mark.usefixtures("_all_solves_are_long")
@pytest.mark.parametrize("solver", [g.glp_simplex, g.glp_interior, g.glp_exact])
def test_the_last_live_line_of_an_lp_stays_and_fits_the_terminal(solver):
    with terminal(width=40) as sent:
        solver(build(workshop()), None)
    (last,) = [line for line in screen(sent)[-4:] if "obj =" in line]
    assert len(last) == 39
    assert "OPTIMAL" in screen(sent)[-2]


@pytest.mark.usefixtures("_all_solves_are_long")
def test_ctrl_c_leaves_the_cursor_on_a_new_line(monkeypatch):
    def draw_and_press(line, text):
        draw(line, text)
        raise KeyboardInterrupt

    draw = solver_log.LiveLine.draw
    monkeypatch.setattr(solver_log.LiveLine, "draw", draw_and_press)
    with terminal() as sent, pytest.raises(KeyboardInterrupt):
        search(build_mip(knapsack()))
    assert sent.endswith(b" s]\r\n")


def in_a_thread(p):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(search, p).result()


def with_a_hook(p):
    g.glp_term_hook(lambda info, text: False, None)
    search(p)


@pytest.mark.usefixtures("_all_solves_are_long")
@pytest.mark.parametrize(
    ("run", "kind"),
    [
        (search, "dumb"),
        (in_a_thread, "xterm"),
        (with_a_hook, "xterm"),
        (lambda p: search(p, out_frq=100), "xterm"),
        (lambda p: search(p, cb_func=lambda tree, info: None), "xterm"),
        (lambda p: g.glp_simplex(p, g.glp_smcp(out_frq=1)), "xterm"),
    ],
)
def test_lines_stay_plain_where_a_live_one_would_do_harm(run, kind):
    with terminal(kind=kind) as sent:
        run(build_mip(knapsack()))
    assert b"OPTIMAL" in sent
    assert b"\r" not in sent.replace(b"\r\n", b"")


@pytest.mark.usefixtures("_all_solves_are_long")
def test_a_long_solve_prints_plain_lines_into_a_pipe(log, capsys):
    assert len(counts(log(build(LP)))) >= 2
    search(build_mip(knapsack()))
    out = capsys.readouterr().out
    assert ("mip =" in out, "\r" in out, "incumbent" in out) == (True, False, False)
