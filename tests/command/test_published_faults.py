"""The small inputs of the set `faults`, each against the value in its `reference.tsv`."""

import csv
import re

import glprs as g
import pytest

from tests.support.command import command_runner

TOLERANCE = 1e-6


@pytest.fixture
def faults(data):
    with (data / "faults" / "reference.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    return {data / "faults" / row["name"]: expected(row["right"]) for row in rows}


def expected(text):
    if text.isalpha():
        return text
    # A step of a whole objective is too much, however large its constant.
    return pytest.approx(float(text), rel=0, abs=min(0.1, TOLERANCE * abs(float(text))))


def by_routines(path, **fields):
    p = g.glp_create_prob()
    is_lp = path.suffix == ".lp"
    if g.glp_read_lp(p, None, path) if is_lp else g.glp_read_mps(p, g.GLP_MPS_FILE, None, path):
        return "refused"
    is_mip = g.glp_get_num_int(p) > 0
    if not (is_mip and fields.get("presolve")):
        assert g.glp_simplex(p, g.glp_smcp(**fields)) == 0
        if g.glp_get_status(p) == g.GLP_UNBND:
            return "unbounded"
    if not is_mip:
        return g.glp_get_obj_val(p)
    code = g.glp_intopt(p, g.glp_iocp(tm_lim=20_000, **fields))
    if code:
        return {g.GLP_ENODFS: "unbounded", g.GLP_EBOUND: "fractional bound"}.get(code, code)
    return g.glp_mip_obj_val(p) if g.glp_mip_status(p) == g.GLP_OPT else "infeasible"


@pytest.mark.parametrize("fields", [{}, {"presolve": g.GLP_ON}, {"presolve": g.GLP_OFF}], ids=str)
def test_the_routines_give_the_right_values(faults, fields):
    # The specification has `glp_intopt` refuse a bound that the command rounds.
    right = {
        path: "fractional bound" if path.stem == "fractional-bound" else value
        for path, value in faults.items()
    }
    assert {path: by_routines(path, **fields) for path in faults} == right


@pytest.mark.parametrize("flags", [[], ["--presol", "--intopt"], ["--nopresol", "--nointopt"]])
def test_the_command_gives_the_right_values(faults, flags, capsys):
    run = command_runner(capsys)
    for path, right in faults.items():
        log = run(path, "--tmlim", 20, *flags, status=int(right == "refused"))
        if right == "unbounded":
            assert "HAS NO DUAL FEASIBLE SOLUTION" in log
        elif right == "infeasible":
            assert "INTEGER EMPTY" in log
        elif right != "refused":
            found = re.search(r"^Status: .*OPTIMAL\nObjective: .*?(\S+) \(M", log, re.MULTILINE)
            assert float(found[1]) == right, path
