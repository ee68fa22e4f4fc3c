"""Solving again and again: the three examples of that, and each edit in bulk, beside highspy.

HiGHS runs the same programs, through a stand-in for the few functions of glprs that they call. The
time is that spent in those functions, with one thread.
"""

import runpy
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from math import inf, isclose
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import glprs
import numpy as np
from scipy import sparse

from . import tables
from .isolation import isolated

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
PROGRAMS = {
    "column generation": ("column_generation.py", "fewest_rolls", (150,)),
    "Benders": ("benders.py", "least_cost", (20, 50, 50)),
    "rolling horizon": ("rolling_horizon.py", "cost_of_running", (10, 12, 24)),
}
LINES = 100_000
SIZES = (26_000, 260_000)
REPEATS = 5


def _full(value: Any, count: int) -> Any:
    return np.full(count, value, float) if np.isscalar(value) else np.asarray(value, float)


def _compressed(matrix: Any, kind: Any) -> tuple[Any, ...]:
    matrix = matrix if sparse.issparse(matrix) else kind(matrix)
    return matrix.nnz, matrix.indptr, matrix.indices, matrix.data


class _Highs:
    """The functions of glprs, on highspy."""

    def from_arrays(
        self,
        cost: Any,
        matrix: Any = None,
        row_lower: Any = -inf,
        col_upper: Any = inf,
        integer: Any = False,
    ) -> Any:
        highs = import_module("highspy").Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        count = len(cost)
        highs.addCols(count, cost, np.zeros(count), _full(col_upper, count), 0, [], [], [])
        if matrix is not None:
            self.add_rows(highs, sparse.csr_array(matrix), row_lower)
        if np.any(integer):
            highs.changeColsIntegrality(count, np.arange(count), integer.astype(np.uint8))
        return highs

    def add_rows(self, highs: Any, matrix: Any, lower: Any) -> None:
        count = matrix.shape[0]
        highs.addRows(
            count, _full(lower, count), _full(inf, count), *_compressed(matrix, sparse.csr_array)
        )

    def add_cols(self, highs: Any, cost: Any, matrix: Any) -> None:
        count = matrix.shape[1]
        vectors = (_full(it, count) for it in (cost, 0, inf))
        highs.addCols(count, *vectors, *_compressed(matrix, sparse.csc_array))

    def del_rows(self, highs: Any, indices: Any) -> None:
        highs.deleteRows(len(indices), indices)

    def del_cols(self, highs: Any, indices: Any) -> None:
        highs.deleteCols(len(indices), indices)

    def set_rows(self, highs: Any, indices: Any, lower: Any = -inf, upper: Any = inf) -> None:
        count = len(indices)
        highs.changeRowsBounds(count, np.asarray(indices), _full(lower, count), _full(upper, count))

    def set_cols(
        self, highs: Any, indices: Any, cost: Any = None, lower: Any = 0, upper: Any = inf
    ) -> None:
        count = len(indices)
        if cost is None:
            highs.changeColsBounds(count, indices, _full(lower, count), _full(upper, count))
        else:
            highs.changeColsCost(count, indices, cost)

    def set_coefficients(self, highs: Any, rows: Any, cols: Any, values: Any) -> None:
        for entry in zip(rows.tolist(), cols.tolist(), values.tolist(), strict=True):
            highs.changeCoeff(*entry)

    def get_basis(self, highs: Any) -> Any:
        basis = highs.getBasis()
        return basis, basis.row_status, basis.col_status

    def set_basis(self, highs: Any, statuses: Any) -> None:
        """Its basis is opaque until the statuses are taken out, so they are put in again too."""
        basis = statuses[0]
        basis.row_status, basis.col_status = statuses[1:]
        highs.setBasis(basis)

    def solve(self, highs: Any, start: dict[int, float] | None = None, threads: int = 1) -> Any:
        if start:
            highs.setSolution(len(start), np.array([*start], np.int32), np.array([*start.values()]))
        highs.run()
        found = highs.getSolution()
        return SimpleNamespace(
            objective=highs.getObjectiveValue(), col_value=found.col_value, row_dual=found.row_dual
        )


class _Timed:
    """Passes calls on to `library`, and adds up their time."""

    def __init__(self, library: Any) -> None:
        self._library, self.seconds = library, 0.0

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function = getattr(self._library, name)

        def call(*arguments: Any, **options: Any) -> Any:
            start = time.perf_counter()
            result = function(*arguments, **options | ({"threads": 1} if name == "solve" else {}))
            if name == "solve":
                vectors = {"col_value": np.asarray(result.col_value)}
                vectors |= {} if "start" in options else {"row_dual": np.asarray(result.row_dual)}
                result = SimpleNamespace(objective=result.objective, **vectors)
            self.seconds += time.perf_counter() - start
            return result

        return call


LIBRARIES: dict[str, Any] = {"glprs": glprs, "highspy": _Highs()}


def _run_program(name: str, library: str) -> tuple[float, float]:
    file, function_name, arguments = PROGRAMS[name]
    function = runpy.run_path(str(EXAMPLES / file))[function_name]
    timed = function.__globals__["glprs"] = _Timed(LIBRARIES[library])
    timed.solve(timed.from_arrays(np.ones(1)))
    timed.seconds = 0.0
    value = function(*arguments)
    return timed.seconds, value


def _banded(lines: int, width: int) -> Any:
    """So many rows, each with five ones that lie near each other."""
    rng = np.random.default_rng(0)
    first = rng.integers(0, width - 50, (lines, 1))
    cols = (first + rng.integers(1, 10, (lines, 5)).cumsum(axis=1)).astype(np.int32)
    starts = np.arange(0, cols.size + 1, 5, dtype=np.int32)
    return sparse.csr_array((np.ones(cols.size), cols.ravel(), starts), (lines, width))


def _time_edits(name: str) -> dict[str, float]:
    library, square = LIBRARIES[name], _banded(LINES, LINES)
    every, half = np.arange(LINES, dtype=np.int32), np.arange(0, LINES, 2, dtype=np.int32)
    numbers, entries = np.linspace(1, 2, LINES), square[: LINES // 5].tocoo()
    edits: dict[str, Callable[[Any], object]] = {
        "add columns": lambda p: library.add_cols(p, numbers, square.T),
        "add rows": lambda p: library.add_rows(p, square, numbers),
        "delete half the columns": lambda p: library.del_cols(p, half),
        "delete half the rows": lambda p: library.del_rows(p, half),
        "set costs": lambda p: library.set_cols(p, every, cost=numbers),
        "set columns' bounds": lambda p: library.set_cols(p, every, lower=-numbers, upper=numbers),
        "set rows' bounds": lambda p: library.set_rows(p, every, lower=-numbers, upper=numbers),
        "set coefficients": lambda p: library.set_coefficients(
            p, entries.row, entries.col, numbers
        ),
        "get and set the basis": lambda p: library.set_basis(p, library.get_basis(p)),
    }
    seconds = dict.fromkeys(edits, inf)
    for _ in range(REPEATS):
        for task, edit in edits.items():
            # Rows that hold from the start make the solve short, and it leaves each library ready.
            library.solve(problem := library.from_arrays(numbers, square, 0), threads=1)
            start = time.perf_counter()
            edit(problem)
            seconds[task] = min(seconds[task], time.perf_counter() - start)
    return seconds


def _time_resolves(size: int) -> list[float]:
    """The median time of a solve with nothing changed, and of adding a slack row and solving."""
    problem = glprs.from_arrays(np.linspace(1, 2, size), sparse.eye_array(size), 1)
    row, times = _banded(1, size), []
    result = glprs.solve(problem, threads=1)
    for adds in (False, True) * 50:
        start = time.perf_counter()
        if adds:
            glprs.add_rows(problem, row, upper=1e6)
        result = glprs.solve(problem, threads=1)
        times.append(time.perf_counter() - start)
    assert result.status == "optimal"
    return list(np.median(np.reshape(times, (-1, 2)), axis=0))


def compare(cpu: int) -> Iterator[str]:
    """The milliseconds of each task, and a line for each program whose answers differ."""
    seconds: dict[str, dict[str, float]] = {name: {} for name in LIBRARIES}
    for program in PROGRAMS:
        runs = {name: isolated(partial(_run_program, program, name), cpu) for name in LIBRARIES}
        if not isclose(*(value for _, value in runs.values()), rel_tol=1e-6):
            yield f"{program}: the answers differ: {runs}"
        for name, (taken, _) in runs.items():
            seconds[name][program] = taken
    for name in LIBRARIES:
        seconds[name] |= isolated(partial(_time_edits, name), cpu)
    columns = {name: [1000 * it for it in seconds[name].values()] for name in LIBRARIES}
    yield from tables.figures("ms", list(seconds["glprs"]), columns)
    resolves = {f"{size} rows": isolated(partial(_time_resolves, size), cpu) for size in SIZES}
    micro = {name: [1e6 * it for it in times] for name, times in resolves.items()}
    yield from tables.figures("microseconds", ["nothing changed", "a slack row added"], micro)
