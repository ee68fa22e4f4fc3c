"""How time and memory grow with a problem's size, and that many solves leave nothing behind."""

import copy
import ctypes
import pickle
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import glprs as g
import numpy as np
from glprs import glp_prob
from glprs._base import bulk

from . import footprint, growth_features
from .generated.builder import Builder
from .growth_features import Work
from .isolation import isolated
from .timing import REPEATS

PERIODS = 30_000
"""The usual size. There are four rows, four columns and twelve nonzeros for each period."""
PERIODS_PER_BLOCK = 30
"""A model with features has a block of three columns for so many periods."""
FACTOR = 10
CYCLES = 100_000


def _plan(periods: int) -> glp_prob:
    """A production plan with a long chain, a dense row, and work for presolve's rules."""
    b = Builder(seed=1)
    make, stock, energy = (b.cols(periods, b.random.uniform(1, 9, periods)) for _ in range(3))
    balance = b.equations(periods, b.random.randint(10, 60, periods))
    b.put(balance, make)
    b.put(balance, b.cols(periods, 20))
    b.put(balance, stock, -1)
    b.put(balance[1:], stock[:-1])
    b.put(b.equations((periods, 1)), np.stack([make, energy], axis=1), [2, -1])
    for scale in (1, 3):
        b.put(b.rows((periods, 1), upper=90 * scale), np.stack([make, stock], axis=1), scale)
    b.put(b.rows(1, upper=60 * periods), np.r_[energy, stock])
    problem = glp_prob()
    bulk.load(problem, b.model())
    return problem


def _lines(problem: glp_prob, by_row: bool) -> list[tuple[int, list[int], list[float]]]:
    """The arguments `len`, `ind` and `val` of each row or column."""
    matrix = g.get_matrix(problem).asformat("csr" if by_row else "csc")
    ind, val, starts = (matrix.indices + 1).tolist(), matrix.data.tolist(), matrix.indptr.tolist()
    spans = pairwise(starts)
    return [(end - start, [0, *ind[start:end]], [0, *val[start:end]]) for start, end in spans]


def _building(by_row: bool, source: glp_prob) -> Work:
    lines, problem = _lines(source, by_row), glp_prob()
    own, crossing = ("row", "col") if by_row else ("col", "row")
    routines = f"glp_add_{own}s", f"glp_set_{own}_name", f"glp_set_mat_{own}"
    add, name, fill = (getattr(g, routine) for routine in routines)

    def work() -> None:
        getattr(g, f"glp_add_{crossing}s")(problem, getattr(g, f"glp_get_num_{crossing}s")(source))
        g.glp_create_index(problem)
        for line in lines:
            k = add(problem, 1)
            name(problem, k, f"line{k}")
            fill(problem, k, *line)

    return work


def _loading(source: glp_prob) -> Work:
    arrays = vars(g.get_arrays(source))
    return partial(g.from_arrays, matrix=g.get_matrix(source), **arrays)


def _replacing(problem: glp_prob) -> Work:
    lines = _lines(problem, by_row=False)

    def work() -> None:
        for j, line in enumerate(reversed(lines), 1):
            g.glp_set_mat_col(problem, j, *line)
            g.glp_set_col_bnds(problem, j, g.GLP_DB, 0, 9)
            g.glp_set_obj_coef(problem, j, 1)

    return work


def _deleting(problem: glp_prob) -> Work:
    def work() -> None:
        for _ in range(g.glp_get_num_cols(problem) // 2):
            g.glp_del_rows(problem, 1, (0, 1))
            g.glp_del_cols(problem, 1, (0, 1))

    return work


def _filing(verb: str, kind: str, problem: glp_prob) -> Work:
    """Reading or writing a file in the format `kind`, which is mps or lp."""
    folder = TemporaryDirectory()
    path = Path(folder.name) / "plan"
    arguments = (g.GLP_MPS_FILE, None, path) if kind == "mps" else (None, path)

    def call(verb: str, problem: glp_prob) -> None:
        was_on = g.glp_term_out(g.GLP_OFF)
        code = getattr(g, f"glp_{verb}_{kind}")(problem, *arguments)
        g.glp_term_out(was_on)
        if code:
            raise ValueError(f"glp_{verb}_{kind} has failed")

    def work() -> None:
        with folder:
            call(verb, glp_prob() if verb == "read" else problem)

    if verb == "read":
        call("write", problem)
    return work


def _presolving(problem: glp_prob) -> Work:
    def work() -> None:
        parm = g.glp_smcp(msg_lev=g.GLP_MSG_OFF, presolve=g.GLP_ON, it_lim=0)
        if g.glp_simplex(problem, parm) != g.GLP_EITLIM:
            raise ValueError("presolve has not left the simplex method any work")

    return work


# Each makes its input from a plan, and returns what is to be measured.
_ON_PLAN: dict[str, Callable[[glp_prob], Work]] = {
    "building by rows": partial(_building, True),
    "building by columns": partial(_building, False),
    "from_arrays": _loading,
    "replacing columns": _replacing,
    "deleting one by one": _deleting,
    "copying": lambda problem: partial(copy.copy, problem),
    "pickling": lambda problem: lambda: pickle.loads(pickle.dumps(problem)),
    "writing MPS": partial(_filing, "write", "mps"),
    "reading MPS": partial(_filing, "read", "mps"),
    "writing LP": partial(_filing, "write", "lp"),
    "reading LP": partial(_filing, "read", "lp"),
    "presolve": _presolving,
}
_ON_FEATURES = {
    f"{verb} features {kind.upper()}": partial(_filing, verb, kind)
    for kind in ("mps", "lp")
    for verb in ("write", "read")
}
TASKS = [*_ON_PLAN, *_ON_FEATURES, *growth_features.TASKS]


def _prepared(task: str, periods: int) -> tuple[Work, object]:
    """What is to be measured, and the problem that must outlive that."""
    if task in _ON_PLAN:
        return _ON_PLAN[task](plan := _plan(periods)), plan
    blocks = max(periods // PERIODS_PER_BLOCK, 3)
    if task in _ON_FEATURES:
        return _ON_FEATURES[task](model := growth_features.model(blocks)), model
    return growth_features.TASKS[task](blocks), None


def cost(task: str, periods: int) -> tuple[float, float]:
    """The processor's milliseconds for `task`, and the MiB by which the process grows meanwhile."""
    work, _ = _prepared(task, periods)
    # The allocator gives back what is free, so that its reuse counts, and Linux forgets the peak.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    baseline, start = footprint.mebibytes("VmRSS"), time.process_time()
    work()
    return 1000 * (time.process_time() - start), footprint.since(baseline).growth


def _cycle(turn: int) -> None:
    """Make a small problem, solve it in one of four ways, and drop it."""
    problem = g.from_arrays([-5, -4], [[6, 4], [1, 2]], 0, [24, 6], integer=True, name=str(turn))
    if turn % 4 == 3:
        parm = g.glp_iocp(presolve=g.GLP_ON, cb_size=8)
        parm.cb_func = lambda tree, _: g.glp_ios_node_data(tree, 1)
        code = g.glp_intopt(problem, parm)
    else:
        code = (g.glp_simplex, g.glp_exact, g.glp_interior)[turn % 4](problem, None)
    if code:
        raise ValueError(f"solve {turn} has returned {code}")


def sizes_over_cycles(cycles: int) -> list[float]:
    """The MiB of the process after a tenth of the cycles, and after all."""
    g.glp_term_hook(lambda _: None)
    sizes = []
    for turns in (range(cycles // 10), range(cycles // 10, cycles)):
        for turn in turns:
            _cycle(turn)
        sizes.append(footprint.mebibytes("VmRSS"))
    return sizes


def report(cpu: int, periods: int = PERIODS, cycles: int = CYCLES) -> Iterator[str]:
    """A line for each task at the usual and at the greater size, and one for the cycles."""
    headings = ["ms", f"at {FACTOR}x", "ratio", "MiB", f"at {FACTOR}x", "ratio"]
    yield f"{f'{4 * periods} columns':20}" + "".join(f"{heading:>10}" for heading in headings)
    for task in TASKS:
        runs = [
            min(isolated(partial(cost, task, n), cpu) for _ in range(REPEATS))
            for n in (periods, FACTOR * periods)
        ]
        cells = (
            f"{usual:10.1f}{great:10.1f}" + (f"{great / usual:10.1f}" if usual else f"{'-':>10}")
            for usual, great in zip(*runs, strict=True)
        )
        yield f"{task:20}" + "".join(cells)
    early, late = isolated(partial(sizes_over_cycles, cycles), cpu)
    yield f"create, solve, drop: {early:.1f} MiB after {cycles // 10}, {late:.1f} after {cycles}"
