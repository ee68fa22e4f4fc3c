"""Tries each argument, a call on a large problem, with more and more memory until it succeeds.

For each it prints the exceptions or codes that refused it. The first must leave the problem alone.
"""

import copy
import pickle
import resource
import sys
from pathlib import Path

import glprs
import numpy as np

ROWS, COLS, PER_COLUMN = 10_000, 20_000, 4
FIRST_ROOM, GROWTH = 1_500_000, 1.2

ja = np.repeat(np.arange(COLS + 1), PER_COLUMN)[PER_COLUMN - 1 :]
ia = (ja // 2 + np.arange(len(ja)) % PER_COLUMN) % ROWS + 1
ar = 1.0 + np.arange(len(ja)) % 7


def made():
    p = glprs.glp_create_prob()
    glprs.glp_add_rows(p, ROWS)
    glprs.glp_add_cols(p, COLS)
    glprs.glp_load_matrix(p, len(ia) - 1, ia, ja, ar)
    glprs.set_arrays(p, cost=1, row_lower=1, col_upper=9)
    for j in range(1, COLS + 1):
        glprs.glp_set_col_name(p, j, f"x{j}")
    return p


def refusal(call, names, room):
    """The name of the exception or code by which `call` lacks memory with `room` more bytes."""
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    usual = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (used + int(room), usual[1]))
    try:
        result = eval(call, names)
    except MemoryError:
        return "MemoryError"
    except glprs.GlpError as error:
        return "GlpError" if "not enough memory" in str(error) else str(error)
    finally:
        resource.setrlimit(resource.RLIMIT_AS, usual)
    return "GLP_EMEMLIM" if type(result) is int and result == glprs.GLP_EMEMLIM else None


def main():
    glprs.glp_term_out(glprs.GLP_OFF)
    original = made()
    pickled = pickle.dumps(original)
    glprs.get_matrix(original)
    names = {name: getattr(glprs, name) for name in dir(glprs)} | globals() | {"pickled": pickled}
    for call in sys.argv[1:]:
        names["P"], room, refusals = copy.copy(original), FIRST_ROOM, set()
        while found := refusal(call, names, room):
            if not refusals:
                assert pickle.dumps(names["P"]) == pickled, call
            refusals.add(found)
            room *= GROWTH
        print(*sorted(refusals))


if __name__ == "__main__":
    main()
