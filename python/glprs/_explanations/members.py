"""The members of an infeasible subset."""

from dataclasses import dataclass
from typing import Literal

from .._base import bulk
from .._base.records import versioned

LOWER, UPPER = range(2)


@versioned
@dataclass(frozen=True)
class Bound:
    """One side of a row or column, in the result of `find_iis`. ``str`` gives it as an inequality.

    Attributes:
        kind: ``"row"`` or ``"column"``.
        index: Its position, from 0. Add 1 for a ``glp_*`` routine.
        name: Its name, if it has one.
        side: ``"lower"`` or ``"upper"``.
        value: The bound itself.
    """

    kind: Literal["row", "column"]
    index: int
    name: str | None
    side: Literal["lower", "upper"]
    value: float

    def __str__(self) -> str:
        relation = ">=" if self.side == "lower" else "<="
        value = repr(self.value + 0.0).removesuffix(".0")
        return f"{self.kind} {self.name or f'#{self.index + 1}'} {relation} {value}"


@versioned
@dataclass(frozen=True)
class Constraint:
    """Another constraint than a bound, in the result of `find_iis`. ``str`` describes it.

    Attributes:
        kind: ``"set"``, ``"indicator"``, or ``"threshold"`` for that of a semi-continuous column.
        index: Its position among those of its kind, or that column, from 0.
        name: Its name, or that of the column, if there is one.
    """

    kind: Literal["set", "indicator", "threshold"]
    index: int
    name: str | None

    def __str__(self) -> str:
        noun = {"set": "special ordered set", "threshold": "the threshold of column"}
        return f"{noun.get(self.kind, 'indicator constraint')} {self.name or f'#{self.index + 1}'}"


def bound_of(model: bulk.Model, variable: int, side: int) -> Bound:
    """Return a side of a variable of `model`. The variables count the rows first."""
    rows, word = len(model.row_lower), ("lower", "upper")[side]
    prefix, k = ("row", variable) if variable < rows else ("col", variable - rows)
    return Bound(
        "row" if variable < rows else "column",
        k,
        getattr(model, f"{prefix}_names")[k],
        "lower" if side == LOWER else "upper",
        float(getattr(model, f"{prefix}_{word}")[k]),
    )
