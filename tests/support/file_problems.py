"""What the tests of the file formats share: problems as plain data, through either library."""

import csv
import math
import sys

import glprs
import pytest

from tests.support.paths import DATA
from tests.support.problems import INF, doubles, each, entries, ints, typed

FIXED, FREE = glprs.GLP_MPS_DECK, glprs.GLP_MPS_FILE
# With these parameters a file is read, and a constant is written, as GLPK does.
AS_GLPK = glprs.glp_mpscp(rhs_negated=glprs.GLP_OFF, int_unbounded=glprs.GLP_OFF, infinity=INF)


def references(*folders):
    """A test parameter (path, reference row) for each problem of these sets."""
    if not DATA.is_dir():
        return [pytest.param(None, None, marks=pytest.mark.skip(f"no data sets in {DATA}"))]
    found = []
    for folder in folders:
        with open(DATA / folder / "reference.tsv") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                path = DATA / folder / f"{row['name']}.mps.gz"
                marks = [pytest.mark.slow] if int(row["nonzeros"]) > 30_000 else []
                found.append(pytest.param(path, row, id=f"{folder}/{row['name']}", marks=marks))
    return found


def read(path, fmt=FREE, parm=None, lib=glprs):
    """A new problem from a file that must be readable."""
    problem = lib.glp_create_prob()
    assert lib.glp_read_mps(problem, fmt, parm, str(path)) == 0
    return problem


def _bound(value):
    return math.copysign(INF, value) if abs(value) == sys.float_info.max else value


def contents(p, lib=glprs):
    """All that a file says of a problem, taken through the public getters.

    A row is (name, lower, upper). A column is (name, lower, upper, cost, integer, entries), where
    the entries map row numbers to coefficients.
    """
    m = lib.glp_get_num_rows(p)
    lower, upper = (map(_bound, each(p, side, lib)) for side in ("lb", "ub"))
    lines = list(zip(each(p, "name", lib), lower, upper, strict=True))
    cols = [
        (
            *line,
            lib.glp_get_obj_coef(p, j),
            lib.glp_get_col_kind(p, j) != lib.GLP_CV,
            dict(entries(p, "col", j, lib)),
        )
        for j, line in enumerate(lines[m:], 1)
    ]
    return {
        "name": lib.glp_get_prob_name(p),
        "objective": lib.glp_get_obj_name(p),
        "maximize": lib.glp_get_obj_dir(p) == lib.GLP_MAX,
        "constant": lib.glp_get_obj_coef(p, 0),
        "rows": lines[:m],
        "cols": cols,
    }


def build(rows=(), cols=(), name=None, objective=None, maximize=False, constant=0, lib=glprs):
    """The problem with these `contents`."""
    p = lib.glp_create_prob()
    lib.glp_set_prob_name(p, name)
    lib.glp_set_obj_name(p, objective)
    lib.glp_set_obj_dir(p, lib.GLP_MAX if maximize else lib.GLP_MIN)
    lib.glp_set_obj_coef(p, 0, constant)
    for row, lower, upper in rows:
        i = lib.glp_add_rows(p, 1)
        lib.glp_set_row_name(p, i, row)
        lib.glp_set_row_bnds(p, i, *typed(lower, upper))
    for col, lower, upper, cost, integer, column in cols:
        j = lib.glp_add_cols(p, 1)
        lib.glp_set_col_name(p, j, col)
        lib.glp_set_col_kind(p, j, lib.GLP_IV if integer else lib.GLP_CV)
        lib.glp_set_col_bnds(p, j, *typed(lower, upper))
        lib.glp_set_obj_coef(p, j, cost)
        lib.glp_set_mat_col(p, j, len(column), ints(column, lib), doubles(column.values(), lib))
    return p
