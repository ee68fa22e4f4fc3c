"""Solves under ever larger limits on memory, each time in a child process, which must not die.

    python -m tests.support.memory_sweep [--limit as|data|glp] [--in-thread] [--step MB] [CASE ...]

A case is one of the names below, or a solver and an MPS file, as in ``intopt:model.mps``. For each
it prints the spare megabytes of every run with its result, until two in a row come to their end.
The exit status is 1 if a child has died, or has left a changed problem or a wrong solution.
"""

import argparse
import copy
import ctypes
import os
import re
import signal
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import glprs as g
import numpy as np
from scipy import sparse

if sys.platform == "linux":
    # Only there are the caps enforced. The models serve every platform.
    import resource

MEGABYTE = 1 << 20
# The exit status of a child for each result. A library that gives up ends it with a low one.
RESULTS = {"done": 80, "short": 81, "wrong": 82}
# Each of the process's limits, and the field of /proc/self/status that it applies to.
CAPS = {"as": ("RLIMIT_AS", "VmSize"), "data": ("RLIMIT_DATA", "VmData")}


def knapsack(size):
    rng = np.random.default_rng(1)
    weights = rng.integers(10, 1000, size)
    values, capacity = weights + rng.integers(0, 100, size), weights.sum() // 2
    return g.from_arrays(
        values, [weights], row_upper=capacity, col_upper=1, integer=True, maximize=True
    )


def scattered(rows, cols, per_column):
    rng = np.random.default_rng(2)
    places = rng.integers(0, rows, cols * per_column), np.repeat(np.arange(cols), per_column)
    return sparse.csc_array((rng.integers(1, 10, cols * per_column), places), (rows, cols), float)


def covering(rows, integer=False):
    """An LP whose random pattern makes its factors fill in."""
    matrix = sparse.hstack([scattered(rows, 2 * rows, 4), sparse.identity(rows)])
    cost = np.append(1 + np.arange(2 * rows) % 17, np.full(rows, 50))
    return g.from_arrays(cost, matrix, row_lower=10, integer=integer)


def chain(size, last=np.inf):
    """A large LP with thin factors. A `last` below `size` makes all its rows conflict."""
    steps = sparse.diags([-np.ones(size), np.ones(size)], [0, 1], (size, size + 1))
    upper = np.append(np.full(size, np.inf), last)
    return g.from_arrays(1 + np.arange(size + 1) % 7, steps, row_lower=1, col_upper=upper)


def filling_basis(size):
    """A square system, with the basis whose first factorization is all the work."""
    matrix = scattered(size, size, 6) + 99 * sparse.identity(size)
    p = g.from_arrays(np.ones(size), matrix, 1, 1, -np.inf)
    for k in range(1, size + 1):
        g.glp_set_row_stat(p, k, g.GLP_NS)
        g.glp_set_col_stat(p, k, g.GLP_BS)
    return p


def market_split(cols):
    """A MIP with solutions at once, and a tree that grows without end."""
    rows = 6
    weights = np.random.default_rng(3).integers(0, 100, (rows, cols))
    matrix, sides = np.hstack([weights, np.eye(rows), -np.eye(rows)]), weights.sum(axis=1) // 2
    is_binary = np.arange(cols + 2 * rows) < cols
    upper = np.where(is_binary, 1, np.inf)
    return g.from_arrays(1.0 * ~is_binary, matrix, sides, sides, 0, upper, integer=is_binary)


def search(p, **fields):
    return g.glp_intopt(p, g.glp_iocp(presolve=g.GLP_ON, **fields))


def solve_copies(p):
    outcomes = g.solve_many([p, *(copy.copy(p) for _ in range(3))])
    for outcome in outcomes:
        if outcome.error:
            raise outcome.error
    return max(outcome.result for outcome in outcomes)


def through_scipy(p):
    matrix = g.get_matrix(p)
    result = g.linprog(np.ones(matrix.shape[1]), -matrix, -np.ones(matrix.shape[0]))
    assert result.success or (result.status == 1 and "emory" in result.message), result.message
    return 0 if result.success else g.GLP_EMEMLIM


def explain(p):
    assert len(g.find_iis(p)) == g.glp_get_num_rows(p) + 2
    return 0


SOLVERS = {
    "simplex": lambda p: g.glp_simplex(p, None),
    "dual": lambda p: g.glp_simplex(p, g.glp_smcp(meth=g.GLP_DUAL, presolve=g.GLP_OFF)),
    "interior": lambda p: g.glp_interior(p, g.glp_iptcp(auto=g.GLP_OFF)),
    "crossover": lambda p: g.glp_interior(p, g.glp_iptcp(crossover=g.GLP_ON)),
    "threads": lambda p: g.glp_interior(p, g.glp_iptcp(threads=4, auto=g.GLP_OFF)),
    "concurrent": lambda p: g.glp_simplex(p, g.glp_smcp(threads=4)),
    "team": lambda p: search(p, node_lim=200, threads=4),
    "exact": lambda p: g.glp_exact(p, None),
    "intopt": lambda p: search(p, node_lim=20),
    "callback": lambda p: search(p, node_lim=20, cb_func=lambda tree, info: None),
    "tree": lambda p: search(p, bt_tech=g.GLP_BT_BFS),
    "find_iis": explain,
    "linprog": through_scipy,
    "solve_many": solve_copies,
}
# The solver, the model, and its size at a scale of one.
CASES = {
    "simplex": ("simplex", chain, 60_000),
    "dual": ("dual", chain, 20_000),
    "race": ("simplex", covering, 2500),
    "fill": ("simplex", filling_basis, 3000),
    "interior": ("interior", chain, 60_000),
    "factor": ("interior", covering, 3000),
    "crossover": ("crossover", covering, 2500),
    "threads": ("threads", covering, 2500),
    "concurrent": ("concurrent", covering, 2500),
    "team": ("team", lambda rows: covering(rows, integer=True), 400),
    "exact": ("exact", chain, 20_000),
    "fractions": ("exact", filling_basis, 1000),
    "knapsack": ("intopt", knapsack, 100_000),
    "cuts": ("intopt", lambda rows: covering(rows, integer=True), 400),
    "callback": ("callback", knapsack, 20_000),
    "tree": ("tree", market_split, 300),
    "find_iis": ("find_iis", lambda size: chain(size, last=size - 1), 20_000),
    "short_iis": ("find_iis", lambda size: chain(size, last=size - 1), 1000),
    "linprog": ("linprog", chain, 30_000),
    "solve_many": ("solve_many", chain, 20_000),
}


def prepared(case, scale):
    solver, _, path = case.partition(":")
    if path:
        p = g.glp_create_prob()
        assert g.glp_read_mps(p, g.GLP_MPS_FILE, None, path) == 0
        return SOLVERS[solver], p
    solver, model, size = CASES[case]
    return SOLVERS[solver], model(round(scale * size))


def impose(limit, spare):
    if limit == "glp":
        g.glp_mem_limit(max(1, (g.glp_mem_usage()[2] + spare) // MEGABYTE))
        return
    name, field = CAPS[limit]
    cap = getattr(resource, name)
    used = int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) * 1024
    resource.setrlimit(cap, (used + spare, resource.getrlimit(cap)[1]))


def is_short(solve, p, limit, spare):
    caps = [getattr(resource, name) for name, _ in CAPS.values()]
    usual = {cap: resource.getrlimit(cap) for cap in caps}
    impose(limit, spare)
    try:
        code = solve(p)
    except MemoryError:
        return True
    except (g.GlpError, RuntimeError) as error:
        if not re.search("not enough memory|can't start new thread", str(error)):
            raise
        return True
    finally:
        for cap, values in usual.items():
            resource.setrlimit(cap, values)
        g.glp_mem_limit(2**31 - 1)
    assert code in (0, g.GLP_EITLIM, g.GLP_EMEMLIM), code
    return code == g.GLP_EMEMLIM


def check(p, matrix):
    """The problem is as it was and takes another solve, and what it calls feasible is so."""
    assert (g.get_matrix(p) != matrix).nnz == 0
    statuses = {
        g.GLP_SOL: g.glp_get_prim_stat(p),
        g.GLP_IPT: g.glp_ipt_status(p),
        g.GLP_MIP: g.glp_mip_status(p),
    }
    for kind, status in statuses.items():
        if status in (g.GLP_FEAS, g.GLP_OPT):
            for condition in (g.GLP_KKT_PE, g.GLP_KKT_PB):
                assert g.glp_check_kkt(p, kind, condition)[2] < 1e-6
    assert g.glp_simplex(p, g.glp_smcp(it_lim=1)) in (0, g.GLP_EITLIM)


def run_in_child(solve, p, matrix, options, spare):
    """One of `RESULTS`, or how the child has died."""
    if pid := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        return next((name for name in RESULTS if RESULTS[name] == status), f"died({status})")
    # A child that hangs counts as dead.
    signal.alarm(600)
    result = "wrong"
    try:
        arguments = solve, p, options.limit, spare
        if options.in_thread:
            was_short = ThreadPoolExecutor(1).submit(is_short, *arguments).result()
        else:
            was_short = is_short(*arguments)
        check(p, matrix)
        result = "short" if was_short else "done"
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(RESULTS[result])


def sweep(case, options):
    """Print the results of `case`, and return whether all are sound."""
    solve, p = prepared(case, options.scale)
    matrix, results = g.get_matrix(p), []
    # Memory that the allocator has kept back would be room beyond the cap.
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    print(case, end="", flush=True)
    most = options.most or (40 if case == "tree" else 2000)
    for spare in np.arange(options.least, most + options.step / 2, options.step):
        results.append(run_in_child(solve, p, matrix, options, int(spare * MEGABYTE)))
        print(f" {spare:g}:{results[-1]}", end="", flush=True)
        if not options.most and results[-2:] == ["done", "done"]:
            break
    print(flush=True)
    return set(results) <= {"done", "short"}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES, help=", ".join(CASES))
    parser.add_argument("--limit", choices=[*CAPS, "glp"], default="as")
    parser.add_argument("--in-thread", action="store_true", help="solve in a second thread")
    parser.add_argument("--step", type=float, default=5, help="in megabytes")
    parser.add_argument("--least", type=float, default=0, help="the first spare megabytes")
    parser.add_argument("--most", type=float, help="go on up to so many, whatever the results")
    parser.add_argument("--scale", type=float, default=1, help="a factor for the models' sizes")
    options = parser.parse_args()
    g.glp_term_out(g.GLP_OFF)
    # Loading a module under a cap would test Python's loader.
    for name in dir(g):
        getattr(g, name)
    # Each case has a process of its own, so that none finds the free heap of another.
    failures = 0
    for case in options.cases:
        if not (pid := os.fork()):
            os._exit(not sweep(case, options))
        failures += os.waitpid(pid, 0)[1] != 0
    return failures > 0


if __name__ == "__main__":
    sys.exit(main())
