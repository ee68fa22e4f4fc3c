"""Choosing rows or columns by their positions from 0, by their names, or by a mask."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import checks
from .._core import glp_prob
from . import conversion, labels

_REPEATED = -1


class Directory:
    """Finds the position of a name among those of all rows or all columns."""

    def __init__(self, names: Sequence[str | None]) -> None:
        self._count, self._places = len(names), dict[str | None, int]()
        for place, name in enumerate(names):
            self._places[name] = _REPEATED if name in self._places else place

    def find(self, routine: str, argument: str, key: object) -> int:
        """Return the position that `key` is or names."""
        if not isinstance(key, str):
            if not hasattr(key, "__index__"):
                raise checks.wrong_type(routine, argument, key, "a position or a name")
            if 0 <= (place := checks.integer(routine, argument, key)) < self._count:
                return place
            raise checks.wrong_value(
                routine, argument, key, f"out of range (there are {self._count})"
            )
        if (found := self._places.get(key)) is None or found == _REPEATED:
            cause = "there is no such name" if found is None else "several have this name"
            raise checks.wrong_value(routine, argument, key, cause)
        return found

    def matches(self, names: Iterable[str | None]) -> list[int | None]:
        """Return the position of each of `names` that exactly one line has, and else None."""
        found = (self._places.get(name, _REPEATED) if name else _REPEATED for name in names)
        return [None if place == _REPEATED else place for place in found]


def line_names(problem: glp_prob, axis: bool) -> list[str | None]:
    """Return the name of each row or each column."""
    return [_core.line_name(problem, axis, k + 1) for k in range(_core.num_lines(problem, axis))]


def positions(
    routine: str, argument: str, problem: glp_prob, axis: bool, indices: object
) -> NDArray[np.uintp]:
    """Return the positions that `indices` choose. The core checks their range."""
    if isinstance(indices, slice):
        indices = range(_core.num_lines(problem, axis))[indices]
    if isinstance(indices, range):
        indices = np.arange(indices.start, indices.stop, indices.step)
    if isinstance(indices, Set | Mapping | Iterator):
        raise checks.wrong_type(routine, argument, indices, "a list or an array")
    given = np.atleast_1d(np.asarray(indices))
    kind = given.dtype.kind
    if given.ndim != 1:
        raise conversion.misshapen(routine, argument, given.shape, "a vector")
    if kind in "iu" or not given.size:
        return np.ascontiguousarray(given, np.intp).view(np.uintp)
    if kind == "b":
        if len(given) != (count := _core.num_lines(problem, axis)):
            raise conversion.misshapen(routine, argument, given.shape, f"a mask of {count}")
        if labels.of_vector(indices) is not None:
            order = labels.problem_axis(routine, line_names(problem, axis))
            given = order.align(argument, indices)
        return np.flatnonzero(given).view(np.uintp)
    if kind not in "OUT":
        raise checks.wrong_type(routine, argument, indices, "positions, names or a mask")
    directory = Directory(line_names(problem, axis))
    keys = enumerate(np.atleast_1d(np.asarray(indices, object)))
    return np.array([directory.find(routine, f"{argument}[{k}]", it) for k, it in keys], np.uintp)
