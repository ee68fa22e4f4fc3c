"""Whole scripts as people write them, timed with glprs and with swiglpk.

A script runs in a fresh process, and is given the name of the module to use. Heavy imports wait
until they are needed, so that swiglpk's process never holds glprs.
"""

import importlib
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.resources import files
from itertools import pairwise
from math import isclose, isnan
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from .isolation import isolated

if TYPE_CHECKING:
    from glprs._base.bulk import Model

_MODULES = ("glprs", "swiglpk")
_ORGANISM = "salmonella"
_TINY_LPS = 10_000
_TINY_ROWS, _TINY_COLS = 3, 4
# Fluxes reach 1000, and each solver may miss a bound by its tolerance of 1e-7, many times over.
_AGREEMENT = 1e-5


class Run(NamedTuple):
    """A script's time, and the numbers that it must get with either module."""

    seconds: float
    answer: list[float]


class Line(NamedTuple):
    """The arguments that make a row or a column. Rows are numbered from 1, and have no entries."""

    name: str
    type: int
    lower: float
    upper: float
    cost: float
    entries: list[tuple[int, float]]


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def _cobrapy(module: str, organism: str) -> tuple[Any, Any]:
    """cobrapy's analyses, and a model that it has not yet solved."""
    if module == "glprs":
        importlib.import_module("glprs.compat").install()
    cobra = importlib.import_module("cobra")
    cobra.Configuration().solver = "glpk"
    cobra.Configuration().processes = 1
    model = cobra.io.read_sbml_model(str(files("cobra") / "data" / f"{organism}.xml.gz"))
    return cobra.flux_analysis, model


def flux_variability(module: str, organism: str) -> Run:
    """The least and the greatest flux of each reaction at optimal growth."""
    analyses, model = _cobrapy(module, organism)
    seconds, table = _timed(lambda: analyses.flux_variability_analysis(model))
    return Run(seconds, table.to_numpy().ravel().tolist())


def gene_deletions(module: str, organism: str) -> Run:
    """The growth without each gene in turn."""
    analyses, model = _cobrapy(module, organism)
    seconds, table = _timed(lambda: analyses.single_gene_deletion(model))
    growth = dict(zip(map(min, table.ids), table.growth, strict=True))
    return Run(seconds, [growth[gene] for gene in sorted(growth)])


def tiny_bounds(module: str, organism: str) -> Run:
    """The growth when 150 reactions may carry only a tiny flux, for twenty choices of them."""
    _, model = _cobrapy(module, organism)
    forward = [reaction for reaction in model.reactions if reaction.lower_bound == 0]
    total, growth = 0.0, []
    for seed in range(20):
        model.slim_optimize()
        with model:
            for reaction in random.Random(seed).sample(forward, 150):
                reaction.upper_bound = 10.0 ** -(3 + seed % 5)
            model.solver.update()
            seconds, value = _timed(model.slim_optimize)
        total += seconds
        growth.append(value)
    return Run(total, growth)


def _build(glp: Any, rows: list[Line], cols: list[Line]) -> Any:
    problem = glp.glp_create_prob()
    glp.glp_add_rows(problem, len(rows))
    for i, row in enumerate(rows, 1):
        glp.glp_set_row_name(problem, i, row.name)
        glp.glp_set_row_bnds(problem, i, row.type, row.lower, row.upper)
    ind, val = glp.intArray(len(rows) + 1), glp.doubleArray(len(rows) + 1)
    for col in cols:
        j = glp.glp_add_cols(problem, 1)
        glp.glp_set_col_name(problem, j, col.name)
        glp.glp_set_col_bnds(problem, j, col.type, col.lower, col.upper)
        glp.glp_set_obj_coef(problem, j, col.cost)
        for k, (i, value) in enumerate(col.entries, 1):
            ind[k] = i
            val[k] = value
        glp.glp_set_mat_col(problem, j, len(col.entries), ind, val)
    return problem


def _optimum(glp: Any, problem: Any) -> float:
    glp.glp_simplex(problem, None)
    is_optimal = glp.glp_get_status(problem) == glp.GLP_OPT
    objective: float = glp.glp_get_obj_val(problem) if is_optimal else float("nan")
    glp.glp_delete_prob(problem)
    return objective


def _quiet(module: str) -> Any:
    glp = importlib.import_module(module)
    glp.glp_term_out(glp.GLP_OFF)
    return glp


def building(module: str, rows: list[Line], cols: list[Line]) -> Run:
    """A large problem made call by call. It is solved afterwards, only to be compared."""
    glp = _quiet(module)
    seconds, problem = _timed(lambda: _build(glp, rows, cols))
    return Run(seconds, [glp.glp_get_num_nz(problem), _optimum(glp, problem)])


def tiny_lps(module: str) -> Run:
    """Many small packing problems, each made, solved and deleted."""
    glp = _quiet(module)
    draw = partial(random.Random(0).uniform, 1, 9)

    def row(i: int) -> Line:
        return Line(f"r{i}", glp.GLP_UP, 0.0, 10 * draw(), 0.0, [])

    def col(j: int) -> Line:
        entries = [(i, draw()) for i in range(1, _TINY_ROWS + 1)]
        return Line(f"x{j}", glp.GLP_LO, 0.0, 0.0, -draw(), entries)

    data = [
        ([*map(row, range(_TINY_ROWS))], [*map(col, range(_TINY_COLS))]) for _ in range(_TINY_LPS)
    ]
    return Run(*_timed(lambda: [_optimum(glp, _build(glp, *lines)) for lines in data]))


def importing(module: str, statement: str) -> Run:
    """The import alone, in an interpreter that has not even loaded multiprocessing."""
    script = (
        f"from time import perf_counter as now; start = now(); {statement.format(module)}; "
        f"print(now() - start, __import__('{module}').glp_version())"
    )
    seconds, version = map(float, subprocess.check_output([sys.executable, "-c", script]).split())
    return Run(seconds, [version])


def lines_of(model: "Model") -> tuple[list[Line], list[Line]]:
    """The rows and the columns of a model, as `building` takes them."""
    import glprs
    from glprs._base import bulk

    problem = glprs.glp_create_prob()
    bulk.load(problem, model)
    entries = list(zip((model.indices + 1).tolist(), model.values.tolist(), strict=True))
    row_bounds = zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True)
    col_bounds = zip(model.col_lower.tolist(), model.col_upper.tolist(), strict=True)
    columns = zip(col_bounds, model.cost.tolist(), pairwise(model.starts.tolist()), strict=True)
    rows = [
        Line(f"r{i}", glprs.glp_get_row_type(problem, i), *pair, 0.0, [])
        for i, pair in enumerate(row_bounds, 1)
    ]
    cols = [
        Line(f"x{j}", glprs.glp_get_col_type(problem, j), *pair, cost, entries[start:end])
        for j, (pair, cost, (start, end)) in enumerate(columns, 1)
    ]
    return rows, cols


def _best(script: Callable[[], Run], cpu: int) -> Run:
    from .timing import REPEAT_BELOW, REPEATS

    runs = [isolated(script, cpu, fresh=True)]
    if runs[0].seconds < REPEAT_BELOW:
        runs += [isolated(script, cpu, fresh=True) for _ in range(REPEATS - 1)]
    return min(runs)


def differences(ours: list[float], theirs: list[float]) -> int:
    """How many numbers of two answers disagree. NaN, for no optimum, agrees only with itself."""
    return sum(
        not (isclose(a, b, rel_tol=_AGREEMENT, abs_tol=_AGREEMENT) or (isnan(a) and isnan(b)))
        for a, b in zip(ours, theirs, strict=True)
    )


def compare(path: Path, cpu: int, organism: str = _ORGANISM) -> Iterator[str]:
    """A table of each script's times, and whether the answers agree. `path` is what is built."""
    from . import tables
    from .problems import load

    rows, cols = lines_of(load(path))
    scripts: dict[str, Callable[[str], Run]] = {
        "variability": partial(flux_variability, organism=organism),
        "deletions": partial(gene_deletions, organism=organism),
        "tiny bounds": partial(tiny_bounds, organism="iJO1366"),
        "building": partial(building, rows=rows, cols=cols),
        "tiny LPs": tiny_lps,
        "import": partial(importing, statement="import {}"),
        "import *": partial(importing, statement="from {} import *"),
    }
    runs = {
        module: [_best(partial(script, module), cpu) for script in scripts.values()]
        for module in _MODULES
    }
    times = {module: [1000 * run.seconds for run in runs[module]] for module in _MODULES}
    yield from tables.figures("scripts, ms", list(scripts), times)
    for name, ours, theirs in zip(scripts, *runs.values(), strict=True):
        if count := differences(ours.answer, theirs.answer):
            yield f"  {name}: {count} of {len(ours.answer)} numbers differ"
