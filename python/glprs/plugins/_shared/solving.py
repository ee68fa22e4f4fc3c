"""Calling `solve` for a client, and reading the parts of a result that may be missing."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from math import isfinite
from typing import Any

from ... import _core
from ..._arrays.conversion import Floats
from ..._base.c_types import ROW
from ..._core import GlpError, glp_prob
from ..._solving.result import Result, vector
from ..._solving.routines import solve

# The clients have these limits for every model, so `solve` must not warn of them for an LP.
_LIMITS_OF_SEARCH = ("mip_abs_gap", "node_lim")


def run(problem: glp_prob, *layers: Mapping[str, Any]) -> Result:
    """Solve with the arguments in `layers`. A later one prevails, and None counts as not given."""
    options = {name: it for layer in layers for name, it in layer.items() if it is not None}
    if options.get("relax") or not _core.is_mip(problem):
        options = {name: it for name, it in options.items() if name not in _LIMITS_OF_SEARCH}
    return solve(problem, **options)


@contextmanager
def refusing_as(error: type[Exception]) -> Iterator[None]:
    """Raise the client's `error` for a model or an option that glprs refuses."""
    try:
        yield
    except GlpError as refusal:
        raise error(f"glprs: {refusal}") from refusal


def start_of(values: Iterable[float | None]) -> dict[int, float] | None:
    """Return the `start` for a value of each column, of which None and NaN stand for unknown."""
    return {j: float(it) for j, it in enumerate(values) if it is not None and it == it} or None


def has_duals(result: Result) -> bool:
    """Return whether `result` has dual values and reduced costs."""
    return vector(result, "dual", ROW) is not None


def row_duals(result: Result) -> Floats | None:
    """Return the dual values, if there are any."""
    return result.row_dual if has_duals(result) else None


def finite_or_none(number: float) -> float | None:
    """Return a bound or a gap for a client that has None for an unknown one."""
    return number if isfinite(number) else None
