"""The checks of a feature that a caller gives, in a ``glp_*`` routine or in `from_arrays`."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf, isinf
from typing import Any

from .. import _core
from .._base import checks
from .._base.c_types import COL, infinite_if_largest
from .._base.constants import GLP_CV
from .._base.features import Indicator, Objective, Piecewise, Rank, Sos
from .._base.limits import MOST_ROWS_OR_COLUMNS
from .._core import GlpError, glp_prob
from .._params import values


class Checker:
    """Returns each feature in plain types, with its columns from 0, or raises the routine's error.

    The caller counts columns, and the elements of arrays, from `base`. `prefix` goes before the
    name of an argument in a message.
    """

    def __init__(self, routine: str, problem: glp_prob, base: int, prefix: str = "") -> None:
        self._routine, self._problem, self._base, self.prefix = routine, problem, base, prefix
        self._cols = _core.num_lines(problem, COL)
        self._term_names = ("ind", "val") if base else ("cols", "values")

    def _wrong(self, argument: str, value: object, cause: str) -> GlpError:
        return checks.wrong_value(self._routine, self.prefix + argument, value, cause)

    def col(self, argument: str, value: object) -> int:
        """Check one column."""
        j = checks.integer(self._routine, self.prefix + argument, value) - self._base
        if not 0 <= j < self._cols:
            raise self._wrong(argument, value, f"column out of range (there are {self._cols})")
        return j

    def number(self, argument: str, value: object) -> float:
        """Check one finite number."""
        if isinf(number := values.real(self._routine, self.prefix + argument, value)):
            raise self._wrong(argument, value, "not a finite number")
        return number

    def _numbers(self, argument: str, items: Any, count: int | None = None) -> list[float]:
        length = checks.length(self._routine, self.prefix + argument, items, "a sequence")
        if count not in (None, length):
            raise self._wrong(argument, items, f"must have {count} elements")
        return [self.number(f"{argument}[{k}]", it) for k, it in enumerate(items, self._base)]

    def _distinct_cols(self, items: Any) -> list[int]:
        argument = self._term_names[0]
        checks.length(self._routine, self.prefix + argument, items, "a sequence")
        cols: dict[int, None] = {}
        for k, item in enumerate(items, self._base):
            if (j := self.col(f"{argument}[{k}]", item)) in cols:
                raise self._wrong(f"{argument}[{k}]", item, "duplicate index")
            cols[j] = None
        return list(cols)

    def _terms(self, cols: Any, coefficients: Any) -> tuple[list[int], list[float]]:
        checked = self._distinct_cols(cols)
        return checked, self._numbers(self._term_names[1], coefficients, len(checked))

    def _name(self, name: str | None) -> str | None:
        _core.check_name(name)
        return name

    def sos(self, it: Sos) -> Sos:
        """Check a special ordered set."""
        kind = checks.constant(self._routine, f"{self.prefix}type", it.type, (1, 2))
        cols, argument = self._distinct_cols(it.cols), "val" if self._base else "weights"
        has_weights = checks.length(self._routine, argument, it.weights, "a sequence") > 0
        weights: Sequence[float] = it.weights if has_weights else range(1, len(cols) + 1)
        return Sos(kind, cols, self._numbers(argument, weights, len(cols)), self._name(it.name))

    def indicator(self, it: Indicator) -> Indicator:
        """Check an indicator constraint."""
        argument, *sides = ("j", "lb", "ub") if self._base else ("col", "lower", "upper")
        col, problem = self.col(argument, it.col), self._problem
        is_within = (
            _core.lower(problem, COL, col + 1) >= 0 and _core.upper(problem, COL, col + 1) <= 1
        )
        if not is_within or _core.kind(problem, col + 1) == GLP_CV:
            raise self._wrong(argument, it.col, "the column is not binary")
        value = checks.constant(self._routine, f"{self.prefix}value", it.value, (0, 1))
        lower = values.real(self._routine, self.prefix + sides[0], it.lower)
        upper = values.real(self._routine, self.prefix + sides[1], it.upper)
        lower, upper = infinite_if_largest(lower), infinite_if_largest(upper)
        if lower == inf:
            raise self._wrong(sides[0], it.lower, "invalid lower bound")
        if upper == -inf or upper < lower:
            raise self._wrong(sides[1], it.upper, "invalid upper bound")
        return Indicator(
            col, value, *self._terms(it.cols, it.values), lower, upper, self._name(it.name)
        )

    def rank(self, it: Rank) -> Rank:
        """Check the rank of an objective."""
        most = values.INT_MAX
        priority = values.count(self._routine, f"{self.prefix}priority", it.priority, -most, most)
        numbers = {name: self.number(name, getattr(it, name)) for name in Rank._fields[1:]}
        for name in ("abs_tol", "rel_tol"):
            values.non_negative(self._routine, self.prefix + name, numbers[name])
        return Rank(priority, **numbers)

    def objective(self, it: Objective) -> Objective:
        """Check a further objective."""
        rank = self.rank(checks.instance(self._routine, f"{self.prefix}rank", it.rank, Rank))
        constant = self.number("constant", it.constant)
        return Objective(*self._terms(it.cols, it.values), rank, constant, self._name(it.name))

    def piecewise(self, it: Piecewise) -> Piecewise:
        """Check a piecewise-linear function."""
        argument, other = ("j", "k") if self._base else ("col", "result")
        col = self.col(argument, it.col)
        result = None if it.result is None else self.col(other, it.result)
        if result == col:
            raise self._wrong(other, it.result, "must be another column than the argument")
        if not (x := self._numbers("x", it.x)):
            raise self._wrong("x", it.x, "there must be a breakpoint")
        for k, (left, right) in enumerate(pairwise(x), self._base + 1):
            if right < left:
                raise self._wrong(f"x[{k}]", right, "the breakpoints must ascend")
        before = None if it.before is None else self.number("before", it.before)
        after = None if it.after is None else self.number("after", it.after)
        y = self._numbers("y", it.y, len(x))
        return Piecewise(col, x, y, result, before, after, self._name(it.name))


def elements(
    routine: str, argument: str, array: Any, count: object, counted: str = "len"
) -> list[Any]:
    """Return the elements from 1 to `count` of a C array. `counted` names the count."""
    if not (length := values.count(routine, counted, count, 0, MOST_ROWS_OR_COLUMNS)):
        return []
    if checks.length(routine, argument, array, "an array") <= length:
        cause = f"too short: it needs {length + 1} elements, as element 0 is unused"
        raise checks.wrong_value(routine, argument, array, cause)
    return [array[k] for k in range(1, length + 1)]


def remove(routine: str, problem: glp_prob, kind: int, count: object, num: Any) -> None:
    """Remove the features of a `kind` whose numbers are ``num[1]`` to ``num[count]``."""
    most = _core.feature_counts(problem)[kind]
    places: dict[int, None] = {}
    for k, number in enumerate(elements(routine, "num", num, count, "count"), 1):
        if (place := values.count(routine, f"num[{k}]", number, 1, most) - 1) in places:
            raise checks.wrong_value(routine, f"num[{k}]", number, "duplicate index")
        places[place] = None
    _core.remove_features(problem, kind, list(places))
