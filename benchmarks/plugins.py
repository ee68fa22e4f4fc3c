"""Each plug-in beside its client's own interface to HiGHS: many tiny solves, and one huge model.

Usage: python -m benchmarks.plugins CLIENT...   with pulp, pyomo, cvxpy or linopy

Both solvers are silent and have their default threads. They take turns on each model, with a new
solver object for each solve. Only the client's call of ``solve`` is timed. The optimum of the huge
model is the origin, so that nearly all of its time is the way there and back; the time inside
``glprs.solve`` and ``Highs.run`` is taken off for the figure "handing over".
"""

import gc
import logging
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from math import isclose
from typing import Any, NamedTuple

import numpy as np

TINY_SOLVES = 1000
HUGE = (100_000, 50_000, 10)
"""The rows, the columns, and the nonzeros of each row."""
REPEATS = 3
PATIENCE = 20.0
"""The seconds for which the huge model is solved again, beyond `REPEATS` turns."""
SOLVERS = ("glprs", "highs")


class Data(NamedTuple):
    """Minimize ``cost @ x`` over ``0 <= x <= 10``, with ``values[i] @ x[cols[i]] <= upper[i]``."""

    cost: Any
    cols: Any
    values: Any
    upper: Any

    def rows(self) -> Iterator[tuple[list[int], list[float], float]]:
        """The rows in Python's own numbers."""
        return zip(self.cols.tolist(), self.values.tolist(), self.upper.tolist(), strict=True)


class Model(NamedTuple):
    """A client's model."""

    solve: Callable[[str], float]
    """Solves it with the solver of this name, and returns the objective."""
    forget: Callable[[], None] = lambda: None
    """Frees what it keeps of the last solver, which the next would otherwise be charged for."""


def random_data(seed: int, rows: int, cols: int, length: int, sign: float) -> Data:
    """With a positive `sign` of the costs, the origin is optimal."""
    rng = np.random.default_rng(seed)
    steps = rng.integers(1, cols // length + 1, (rows, length)).cumsum(axis=1)
    places = (rng.integers(0, cols, (rows, 1)) + steps) % cols
    cost = sign * rng.uniform(1, 2, cols)
    return Data(cost, places, rng.uniform(1, 2, places.shape), rng.uniform(5, 10, rows))


def _pulp(data: Data) -> Model:
    pulp, ours = import_module("pulp"), import_module("glprs.plugins.pulp").GLPRS
    model = pulp.LpProblem()
    variable = getattr(model, "add_variable", pulp.LpVariable)
    x = [variable(f"x{j}", 0, 10) for j in range(len(data.cost))]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    model += expression(list(zip(x, data.cost.tolist(), strict=True)))
    for cols, values, upper in data.rows():
        model += expression([(x[j], it) for j, it in zip(cols, values, strict=True)]) <= upper

    def solve(name: str) -> float:
        model.solve((ours if name == "glprs" else pulp.HiGHS)(msg=False))
        return float(model.objective.value())

    return Model(solve, lambda: setattr(model, "solverModel", None))


def _pyomo(data: Data) -> Model:
    pyo, _ = import_module("pyomo.environ"), import_module("glprs.plugins.pyomo")
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(data.cost)), bounds=(0, 10))
    x, model.rows = list(model.x.values()), pyo.ConstraintList()
    model.cost = pyo.Objective(expr=sum(it * x[j] for j, it in enumerate(data.cost.tolist())))
    for cols, values, upper in data.rows():
        model.rows.add(sum(it * x[j] for j, it in zip(cols, values, strict=True)) <= upper)
    return Model(lambda name: float(pyo.SolverFactory(name).solve(model).problem.upper_bound))


def _cvxpy(data: Data) -> Model:
    cp, ours = import_module("cvxpy"), import_module("glprs.plugins.cvxpy").GLPRS
    starts = np.arange(0, data.cols.size + 1, data.cols.shape[1])
    parts, shape = (
        (data.values.ravel(), data.cols.ravel(), starts),
        (len(data.upper), len(data.cost)),
    )
    matrix = import_module("scipy.sparse").csr_array(parts, shape)
    x = cp.Variable(len(data.cost), bounds=[0, 10])
    model = cp.Problem(cp.Minimize(data.cost @ x), [matrix @ x <= data.upper])
    return Model(
        lambda name: float(model.solve(solver=ours() if name == "glprs" else "HIGHS")),
        lambda: model._solver_cache.clear(),
    )


def _linopy(data: Data) -> Model:
    linopy, _ = import_module("linopy"), import_module("glprs.plugins.linopy")
    xarray, model = import_module("xarray"), linopy.Model()
    x = model.add_variables(0, 10, coords={"col": np.arange(len(data.cost))}, name="x")
    terms = {"vars": x.labels.values[data.cols], "coeffs": data.values}
    rows = {"row": np.arange(len(data.upper))}
    table = xarray.Dataset({key: (("row", "_term"), it) for key, it in terms.items()}, rows)
    model.add_constraints(
        linopy.LinearExpression(table, model), "<=", xarray.DataArray(data.upper, rows)
    )
    model.add_objective((x * xarray.DataArray(data.cost, x.coords)).sum())

    def solve(name: str) -> float:
        # By default linopy would give HiGHS a file, which is slower.
        model.solve(name, io_api="direct", log_to_console=False)
        return float(model.objective.value)

    return Model(solve, lambda: setattr(model, "solver", None))


CLIENTS = {"pulp": _pulp, "pyomo": _pyomo, "cvxpy": _cvxpy, "linopy": _linopy}


@contextmanager
def _inside_solvers() -> Iterator[list[float]]:
    """Collect the seconds of each call of either solver itself."""
    seconds: list[float] = []
    places = [
        (import_module("glprs.plugins._shared.solving"), "solve"),
        (import_module("highspy").Highs, "run"),
    ]
    originals = [getattr(*place) for place in places]

    def timed(function: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object, **options: object) -> object:
            start = time.perf_counter()
            returned = function(*arguments, **options)
            seconds.append(time.perf_counter() - start)
            return returned

        return call

    for place, function in zip(places, originals, strict=True):
        setattr(*place, timed(function))
    try:
        yield seconds
    finally:
        for place, function in zip(places, originals, strict=True):
            setattr(*place, function)


def _turn(model: Model, order: tuple[str, ...], collects: bool) -> dict[str, tuple[float, float]]:
    """Each solver's seconds for one model: of the whole call, and of that outside the solver."""
    seconds, objectives = {}, []
    for name in order:
        model.forget()
        if collects:
            gc.collect()
        with _inside_solvers() as inside:
            start = time.perf_counter()
            objectives.append(model.solve(name))
            taken = time.perf_counter() - start
        (solving,) = inside
        seconds[name] = taken, taken - solving
    if not isclose(*objectives, rel_tol=1e-6, abs_tol=1e-9):
        raise RuntimeError(f"the objectives differ: {objectives}")
    return seconds


def measure(
    client: str,
    solves: int = TINY_SOLVES,
    huge: tuple[int, int, int] = HUGE,
    patience: float = PATIENCE,
) -> dict[str, dict[str, float]]:
    """The seconds of each task, by solver: a sum for the tiny models, and else the best."""
    build = CLIENTS[client]
    # The first turn loads modules, and is left out.
    tiny = [
        _turn(build(random_data(seed, 4, 6, 3, -1)), SOLVERS[:: (-1) ** seed], False)
        for seed in range(solves + 1)
    ][1:]
    # No solver follows itself, or CVXPY would keep the compiled model.
    model = build(random_data(0, *huge, 1))
    turns: list[dict[str, tuple[float, float]]] = []
    deadline = time.monotonic() + patience
    while len(turns) < REPEATS or time.monotonic() < deadline:
        turns.append(_turn(model, SOLVERS, True))
    return {
        "tiny solves": {name: sum(it[name][0] for it in tiny) for name in SOLVERS},
        "handing over": {name: min(it[name][1] for it in turns) for name in SOLVERS},
        "whole call": {name: min(it[name][0] for it in turns) for name in SOLVERS},
    }


def main(clients: list[str]) -> None:
    """Print a line for each client and task."""
    if not clients or not set(clients) <= set(CLIENTS):
        sys.exit(__doc__.split("\n\n")[1])
    logging.disable(logging.INFO)
    warnings.simplefilter("ignore", DeprecationWarning)
    for client in clients:
        for task, seconds in measure(client).items():
            ours, theirs = (seconds[name] for name in SOLVERS)
            title = f"{client} {version(client)}"
            figures = f"glprs {ours:7.3f} s   HiGHS {theirs:7.3f} s   ratio {ours / theirs:.2f}"
            print(f"{title:15}{task:14}{figures}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
