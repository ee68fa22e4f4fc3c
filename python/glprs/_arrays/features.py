"""A problem's features and its pool of solutions, with rows and columns that count from 0."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from .. import _core
from .._base import bulk, checks, features
from .._base.c_types import COL
from .._base.features import Features, Indicator, Objective, Piecewise, Rank, Sos
from .._base.records import versioned
from .._core import glp_prob
from .._routines.feature_checks import Checker
from .._routines.piecewise import add_function
from .._routines.pool import glp_mip_pool_bound
from .conversion import Floats

__all__ = [
    "Features",
    "Indicator",
    "Objective",
    "Piecewise",
    "Pool",
    "Rank",
    "Sos",
    "get_features",
    "get_pool",
]

_T = TypeVar("_T")


@versioned
@dataclass(frozen=True, kw_only=True, eq=False)
class Pool:
    """A copy of the solutions that `glp_intopt` has kept, from `get_pool`. The best comes first.

    Attributes:
        objective: The objective of each solution.
        col_value: A matrix with one solution in each row.
        bound: As from `glp_mip_pool_bound`.
    """

    objective: Floats
    col_value: Floats
    bound: float


def get_features(P: glp_prob) -> Features:
    """Return the sets, the indicator constraints, the further objectives and the like."""
    return features.export(P)


def get_pool(P: glp_prob) -> Pool:
    """Return the pool of solutions."""
    pool = bulk.pool(P)
    values = pool.values.reshape(len(pool.objectives), _core.num_lines(P, COL))
    return Pool(objective=pool.objectives, col_value=values, bound=glp_mip_pool_bound(P))


def add_listed(
    problem: glp_prob,
    sos: Iterable[Sos],
    indicators: Iterable[Indicator],
    piecewise: Iterable[Piecewise],
    objectives: Iterable[Objective],
    rank: Rank | None,
) -> None:
    """Check the features that `from_arrays` is given in lists, and add them to its new problem."""
    routine = "from_arrays"
    checker = Checker(routine, problem, 0, "rank.")

    def each(argument: str, items: Any, kind: type[_T]) -> Iterator[_T]:
        if isinstance(items, kind) or not isinstance(items, Iterable):
            raise checks.wrong_type(routine, argument, items, f"a list of {kind.__name__}")
        for k, item in enumerate(items):
            checker.prefix = f"{argument}[{k}]."
            yield checks.instance(routine, f"{argument}[{k}]", item, kind)

    given = Features(
        rank=Rank() if rank is None else checker.rank(checks.instance(routine, "rank", rank, Rank)),
        sets=[checker.sos(it) for it in each("sos", sos, Sos)],
        indicators=[checker.indicator(it) for it in each("indicators", indicators, Indicator)],
        objectives=[checker.objective(it) for it in each("objectives", objectives, Objective)],
    )
    _core.add_features(problem, given)
    for function in [checker.piecewise(it) for it in each("piecewise", piecewise, Piecewise)]:
        add_function(problem, function)
