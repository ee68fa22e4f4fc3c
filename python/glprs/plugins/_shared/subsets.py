"""Irreducible infeasible subsets, in the terms of a client."""

from collections.abc import Sequence
from typing import Any

from ..._core import glp_prob
from ..._explanations.routines import Bound, find_iis

Member = tuple[Any, str | None]
"""An object of the client, and its side "lower" or "upper". A set has None."""


def infeasible_subset(problem: glp_prob, **objects: Sequence[Any]) -> list[Member]:
    """Return the members of `find_iis` whose kind has `objects`, such as ``row=constraints``."""
    return [
        (objects[it.kind][it.index], it.side if isinstance(it, Bound) else None)
        for it in find_iis(problem)
        if it.kind in objects
    ]
