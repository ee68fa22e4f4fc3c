"""The tasks of `growth` for sets, indicators and the like, for explanations and for the plug-ins.

Each makes its input for a count of blocks, and returns what is to be measured.
"""

import copy
import pickle
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

import glprs as g
import numpy as np
from glprs import Indicator, Objective, Piecewise, Rank, Sos, glp_prob
from scipy.sparse import csr_array, diags_array, eye_array, kron

from . import plugins

Work = Callable[[], object]

KINDS = ("sets", "indicators", "semi columns", "functions", "lazy rows")
_X, _Y, _SWITCH = range(3)


def _arguments(blocks: int, *kinds: str) -> dict[str, Any]:
    """Those of `from_arrays`. A block has two amounts that share a row, and a switch."""
    rng, firsts = np.random.default_rng(1), range(0, 3 * blocks, 3)
    cost = rng.uniform(1, 2, (blocks, 3)) * [-1, -1, 1]
    further: dict[str, dict[str, Any]] = {
        "sets": {"sos": [Sos(1, [j + _X, j + _Y]) for j in firsts]},
        "indicators": {
            "indicators": [Indicator(j + _SWITCH, 0, [j + _X], [1], upper=0) for j in firsts],
            "integer": np.tile([False, False, True], blocks),
        },
        "semi columns": {
            "semi": np.tile([True, True, False], blocks),
            "col_lower": np.tile([3, 3, 0], blocks),
        },
        "functions": {"piecewise": [Piecewise(j + _X, [0, 1, 4], [0, 3, 4]) for j in firsts]},
        "lazy rows": {"lazy": True, "priority": np.arange(3 * blocks) % 7},
    }
    arguments = {
        "cost": cost.ravel(),
        "matrix": kron(eye_array(blocks), [[1, 1, 0]]),
        "row_upper": 5,
        "col_upper": np.tile([4, 4, 1], blocks),
    }
    for kind in kinds:
        arguments |= further[kind]
    return arguments


def model(blocks: int) -> glp_prob:
    """A problem with every kind of constraint in each block, and a second objective."""
    second = Objective(range(3 * blocks), np.ones(3 * blocks).tolist(), Rank(-1))
    return g.from_arrays(**_arguments(blocks, *KINDS), objectives=[second])


def _solving(problem: glp_prob, **options: Any) -> Work:
    def work() -> None:
        if (status := g.solve(problem, threads=1, **options).status) != "optimal":
            raise ValueError(f"the solve has ended as {status}")

    return work


def _solving_with(kind: str, blocks: int) -> Work:
    arguments = _arguments(blocks, kind)
    if kind == "lazy rows":
        arguments["integer"] = True
    return _solving(g.from_arrays(**arguments))


def _adding(blocks: int) -> Work:
    problem = g.from_arrays(**_arguments(blocks), integer=np.tile([False, False, True], blocks))

    def work() -> None:
        for i, j in enumerate(range(1, 3 * blocks, 3), 1):
            g.glp_add_sos(problem, None, 1, 2, [0, j + _X, j + _Y], None)
            g.glp_add_indicator(problem, None, j + _SWITCH, 0, 1, [0, j], [0, 1], g.GLP_UP, 0, 0)
            g.glp_add_pwl(problem, None, j, 0, 3, [0, 0, 1, 4], [0, 0, 3, 4])
            g.glp_add_obj(problem, None, 1, [0, j], [0, 1])
            g.glp_set_col_semi(problem, j + _Y, 3, 4)
            g.glp_set_col_priority(problem, j + _SWITCH, i)
            g.glp_set_row_lazy(problem, i, g.GLP_ON)

    return work


def _asking(blocks: int) -> Work:
    problem = model(blocks)

    def work() -> None:
        for k in range(1, blocks + 1):
            g.glp_get_sos(problem, k)
            g.glp_get_indicator(problem, k)
            g.glp_get_col_semi(problem, k)
            g.glp_get_col_priority(problem, k)
            g.glp_get_row_lazy(problem, k)

    return work


def _deleting_features(blocks: int) -> Work:
    problem = model(blocks)

    def work() -> None:
        for _ in range(blocks):
            g.glp_del_sos(problem, 1, (0, 1))
            g.glp_del_indicators(problem, 1, (0, 1))

    return work


def _deleting_columns(blocks: int) -> Work:
    problem = model(blocks)

    def work() -> None:
        for _ in range(blocks):
            g.glp_del_cols(problem, 1, (0, 1))
            g.glp_del_rows(problem, 1, (0, 1))

    return work


def _editing(batches: int, blocks: int) -> Work:
    """Every edit in bulk, on a model that has features, in so many calls."""
    problem, size = model(blocks), blocks // batches
    lines = eye_array(size, 3 * blocks, format="csr")

    def work() -> None:
        for at in np.arange(batches * size).reshape(batches, size):
            g.set_cols(problem, 3 * at, cost=2, upper=5)
            g.set_rows(problem, at, upper=6)
            g.set_coefficients(problem, at, 3 * at + _SWITCH, 1)
            g.del_cols(problem, g.add_cols(problem, np.ones(size)))
            shape = size, g.glp_get_num_cols(problem)
            rows = csr_array((lines.data, lines.indices, lines.indptr), shape)
            g.del_rows(problem, g.add_rows(problem, rows, upper=9))

    return work


def _levels(objectives: int, blocks: int) -> Work:
    """An LP whose objectives share out the blocks, and each have a priority of their own."""
    arguments = _arguments(blocks)
    cost, arguments["cost"] = arguments["cost"], np.zeros(3 * blocks)
    parts = np.array_split(np.arange(3 * blocks), objectives)
    ranked = [Objective(at.tolist(), cost[at].tolist(), Rank(k + 1)) for k, at in enumerate(parts)]
    return _solving(g.from_arrays(**arguments, objectives=ranked))


def _pool(blocks: int) -> Work:
    """The best solutions of a knapsack, of which there are as many as blocks."""
    weights, values = np.random.default_rng(1).uniform(1, 2, (2, 20))
    knapsack = g.from_arrays(-values, [weights], row_upper=15, col_upper=1, integer=True)
    return _solving(knapsack, pool_size=blocks, pool_best=True)


def _chain(length: int, links: int) -> glp_prob:
    """Each column exceeds the one before by 1, and a bound spoils that after so many `links`."""
    upper = np.full(length + 1, np.inf)
    upper[links] = links - 0.5
    matrix = diags_array([-1.0, 1.0], offsets=[0, 1], shape=(length, length + 1))
    return g.from_arrays(np.zeros(length + 1), matrix, row_lower=1, col_upper=upper)


def _plug_in(client: str, blocks: int) -> Work:
    solve = plugins.CLIENTS[client]
    solve(plugins.random_data(1, 3, 10, 2, 1)).solve("glprs")
    return partial(solve(plugins.random_data(1, blocks, blocks + 10, 10, 1)).solve, "glprs")


TASKS: dict[str, Callable[[int], Work]] = {
    "features by arrays": lambda n: partial(g.from_arrays, **_arguments(n, *KINDS)),
    "features by calls": _adding,
    "asking for features": _asking,
    "deleting features": _deleting_features,
    "deleting under them": _deleting_columns,
    "copying features": lambda n: partial(copy.copy, model(n)),
    "pickling features": lambda n: partial(lambda it: pickle.loads(pickle.dumps(it)), model(n)),
    "one edit in bulk": partial(_editing, 1),
    "many small edits": lambda n: _editing(n // 10 or 1, n),
    **{f"solving {kind}": partial(_solving_with, kind) for kind in KINDS},
    "three objectives": partial(_levels, 3),
    "a pool of the best": _pool,
    "a small IIS": lambda n: partial(g.find_iis, _chain(n, min(n, 10))),
    "an IIS of all rows": lambda n: partial(g.find_iis, _chain(n, n)),
    "the least violation": lambda n: partial(g.feasibility_relaxation, _chain(n, n // 2)),
    **{it: partial(_plug_in, it) for it in plugins.CLIENTS if find_spec(it)},
}
