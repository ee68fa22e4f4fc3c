"""What a model can have besides rows, columns and one objective. Rows and columns count from 0."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from .. import _core
from .._core import glp_prob
from .records import versioned

SETS, INDICATORS, OBJECTIVES = range(3)
"""Places in ``_core.feature_counts``, whose last count is that of the semi-continuous columns."""


@versioned
class Sos(NamedTuple):
    """A special ordered set: at most one of its columns is nonzero, or at most two neighbours.

    Attributes:
        type: 1 or 2.
        cols: The columns.
        weights: Their order is that of these numbers. With none it is that of `cols`.
        name: Its name, if it has one.
        function: For the set of a `Piecewise`, that function's column, its result and its rows.
    """

    type: int
    cols: Sequence[int]
    weights: Sequence[float] = ()
    name: str | None = None
    function: tuple[int, int | None, list[int]] | None = None


@versioned
class Indicator(NamedTuple):
    """A row that must hold only while a binary column has a certain value.

    Attributes:
        col: The binary column.
        value: The value, 0 or 1, at which the row holds.
        cols: The columns of the row's nonzeros.
        values: Their coefficients.
        lower: The least activity of the row.
        upper: Its greatest activity.
        name: Its name, if it has one.
    """

    col: int
    value: int
    cols: Sequence[int]
    values: Sequence[float]
    lower: float = -inf
    upper: float = inf
    name: str | None = None


@versioned
class Piecewise(NamedTuple):
    """A piecewise-linear function of a column, as a cost or as the value of another column.

    Attributes:
        col: The column. It is kept between the first and the last breakpoint, unless `before` or
            `after` lets the function go on.
        x: The breakpoints, in ascending order. Two equal ones make a jump.
        y: The function's values there.
        result: The column that equals the function. With None it is added to the objective.
        before: The slope to the left of the first breakpoint.
        after: The slope to the right of the last one.
        name: Its name, if it has one.
    """

    col: int
    x: Sequence[float]
    y: Sequence[float]
    result: int | None = None
    before: float | None = None
    after: float | None = None
    name: str | None = None


@versioned
class Rank(NamedTuple):
    """The place of an objective among several.

    Attributes:
        priority: The objectives of the highest priority are optimized first.
        weight: Its factor in the sum of the objectives that have its priority.
        abs_tol: By how much later objectives may worsen that sum.
        rel_tol: The same, as a share of the sum's optimum. The largest allowance holds.
    """

    priority: int = 0
    weight: float = 1.0
    abs_tol: float = 0.0
    rel_tol: float = 0.0


@versioned
class Objective(NamedTuple):
    """An objective besides the columns' costs. It has the problem's direction.

    Attributes:
        cols: The columns of its nonzeros.
        values: Their coefficients.
        rank: Its place among the objectives.
        constant: Its constant.
        name: Its name, if it has one.
    """

    cols: Sequence[int]
    values: Sequence[float]
    rank: Rank = Rank()
    constant: float = 0.0
    name: str | None = None


@versioned
@dataclass(kw_only=True)
class Features:
    """A copy of what a problem has besides its rows, columns and costs, from `get_features`.

    Attributes:
        sets: The special ordered sets, with those of the piecewise-linear functions.
        indicators: The indicator constraints.
        objectives: The further objectives.
        rank: The place of the columns' costs among those.
        thresholds: For each semi-continuous or semi-integer column, how near to zero it may come
            without being zero.
        priorities: The branching priority of each column that has one.
        lazy_rows: The lazy rows.
    """

    sets: list[Sos] = field(default_factory=list)
    indicators: list[Indicator] = field(default_factory=list)
    objectives: list[Objective] = field(default_factory=list)
    rank: Rank = field(default_factory=Rank)
    thresholds: dict[int, float] = field(default_factory=dict)
    priorities: dict[int, int] = field(default_factory=dict)
    lazy_rows: list[int] = field(default_factory=list)


def objective_from(fields: Sequence[Any]) -> Objective:
    """Return the objective that a plain tuple stands for."""
    plain = Objective(*fields)
    return plain._replace(rank=Rank(*plain.rank))


def from_plain(fields: dict[str, Any]) -> Features:
    """Return the features that a dictionary of plain tuples stands for."""
    return Features(
        sets=[Sos(*it) for it in fields["sets"]],
        indicators=[Indicator(*it) for it in fields["indicators"]],
        objectives=[objective_from(it) for it in fields["objectives"]],
        rank=Rank(*fields["rank"]),
        thresholds=fields["thresholds"],
        priorities=fields["priorities"],
        lazy_rows=sorted(fields["lazy_rows"]),
    )


def export(problem: glp_prob) -> Features:
    """Return a copy of the features of `problem`."""
    return from_plain(_core.export_features(problem))


def constraint_counts(problem: glp_prob) -> dict[str, int]:
    """Return how many constraints of each kind the relaxation leaves out, besides integrality."""
    sets, indicators, _, semis = _core.feature_counts(problem)
    counts = {
        "special ordered set": sets and _core.convex_costs(problem).count(False),
        "indicator constraint": indicators,
        "semi-continuous column": semis,
    }
    return {noun: count for noun, count in counts.items() if count}
