"""A problem's whole state as plain data, which is what a pickle holds.

The state is a dictionary of built-in types, so a pickle names only ``glprs.glp_prob`` and does not
depend on the version of NumPy. Its parts have the fields of the classes in `bulk`. A change to
those fields is a new version: `restore` must then convert the old ones, of which the tests keep a
sample each.
"""

from typing import Any

import numpy as np

from .. import _core
from .._base import bulk, features
from .._core import check_format, glp_prob

VERSION = 2
"""Version 1 has neither the model's features nor the pool."""

# In the order in which they must be stored: the class, the getter and the setter of each part.
_PARTS: dict[str, tuple[Any, Any, Any]] = {
    "model": (bulk.Model, bulk.export, bulk.load),
    "basic": (bulk.BasicSolution, bulk.basic_solution, bulk.restore_solution),
    "interior": (bulk.InteriorSolution, bulk.interior_solution, bulk.restore_solution),
    "integer": (bulk.IntegerSolution, bulk.integer_solution, bulk.restore_solution),
    "pool": (bulk.Pool, bulk.pool, bulk.store_pool),
    "extras": (bulk.Extras, bulk.extras, bulk.store_extras),
}


def reduce(problem: glp_prob) -> tuple[type[glp_prob], tuple[()], dict[str, Any]]:
    """Return what ``pickle`` asks for. The state is all of `problem` but its factorization."""
    state: dict[str, Any] = {"version": VERSION}
    for part, (_, get, _) in _PARTS.items():
        state[part] = {field: _packed(value) for field, value in vars(get(problem)).items()}
    state["model"]["features"] = _core.export_features(problem)
    return glp_prob, (), state


def restore(problem: glp_prob, state: dict[str, Any]) -> None:
    """Replace the contents of `problem` by a state from `reduce`."""
    check_format(state["version"], VERSION)
    for part, (kind, _, store) in _PARTS.items():
        if part == "pool" and state["version"] == 1:
            continue
        fields = {field: _unpacked(value) for field, value in state[part].items()}
        if "features" in fields:
            fields["features"] = features.from_plain(state[part]["features"])
        store(problem, kind(**fields))


def _packed(value: object) -> object:
    if isinstance(value, np.ndarray):
        return {"dtype": value.dtype.str, "data": value.tobytes()}
    return value


def _unpacked(value: object) -> object:
    if isinstance(value, dict) and value.keys() == {"dtype", "data"}:
        return np.frombuffer(value["data"], value["dtype"])
    return value
