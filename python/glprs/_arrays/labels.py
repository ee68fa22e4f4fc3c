"""The labels of pandas' and xarray's objects, which must not be taken for positions.

Labels are compared as the names that they become. The index 0, 1, 2, ... is what pandas gives to
data without labels, so it counts as none: the data go by position. If another argument has the
same numbers in another order, they could be labels or positions, and the call is refused.

Neither library is imported here. A caller who has one of their objects has imported it already.
"""

import sys
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._base import checks
from .._core import GlpError

Labels: TypeAlias = Sequence[str | None]

# The core refuses a longer name, so a label is cut to this.
_LONGEST_NAME = 255
_REMEDY = "reindex it, or pass its .to_numpy() to go by position"


def of_vector(value: object) -> Labels | None:
    """Return the labels along a vector, which may be a table of one row or column."""
    if not (axes := _axes(value)):
        return None
    long = [axis for axis in axes if len(axis) != 1]
    along = long or axes
    return _names(along[0]) if len(along) == 1 else None


def of_table(value: object) -> tuple[Labels | None, Labels | None]:
    """Return the labels of a matrix's rows and of its columns. A vector is one row."""
    rows, cols = [None, None, *map(_names, _axes(value))][-2:]
    return rows, cols


class Axis:
    """The order of the rows or of the columns, as far as it is known.

    Attributes:
        labels: Those of `source`, or else of the first vector that has any, or None.
    """

    def __init__(self, routine: str, source: str, labels: Labels | None) -> None:
        self._routine, self._source = routine, source
        self.labels = None if labels is None or _is_default(labels) else labels
        self._is_known = self.labels is not None
        self._default = source if labels is not None and self.labels is None else None

    def align(self, argument: str, value: Any) -> Any:
        """Return the vector `value` in this order.

        Where the order is not known, labelled vectors must agree, as none of them is more likely
        than another to be in the order of the data that have no labels.
        """
        places = self.places(argument, of_vector(value))
        return value if places is None else np.asarray(value).ravel()[places]

    def places(self, argument: str, labels: Labels | None) -> list[int] | None:
        """Return where each of this order's labels stands among `labels`, unless they agree."""
        if labels is None or not self.differs(argument, labels):
            return None
        if not self._is_known:
            raise self.refusal(argument, labels)
        places = {label: place for place, label in enumerate(labels)}
        wanted = self.labels or ()
        if not (len(places) == len(labels) == len(wanted) and places.keys() == set(wanted)):
            raise self.refusal(argument, labels)
        return [places[label] for label in wanted]

    def differs(self, argument: str, labels: Labels) -> bool:
        """Take note of an argument's labels, and return whether those before it were others."""
        if _is_default(labels):
            self._default = argument
        elif self.labels is None:
            self._source, self.labels = argument, labels
        if self._default and self.labels and _is_shuffled_default(self.labels):
            raise GlpError(
                f"{self._routine}: {self._source} has the labels 0 to {len(self.labels) - 1} in "
                f"another order than {self._default}, where they may be mere positions; {_REMEDY}"
            )
        return not _is_default(labels) and labels != self.labels

    def refusal(self, argument: str, labels: Labels) -> GlpError:
        """Return the error for `labels` that differ, which names the first difference."""
        source, wanted = self._source, self.labels or ()
        ours, theirs = set(labels), set(wanted)
        if extra := [label for label in labels if label not in theirs]:
            cause = f"has the label {extra[0]!r}, which is not in {source}"
        elif missing := [label for label in wanted if label not in ours]:
            cause = f"lacks the label {missing[0]!r} of {source}"
        elif len(ours) < max(len(labels), len(wanted)):
            cause = f"cannot be matched with {source}, as a label is repeated"
        else:
            cause = f"has its labels in another order than {source}"
        return GlpError(f"{self._routine}: {argument} {cause}; {_REMEDY}")


def of_lines(names: Labels) -> Labels:
    """Return the labels of a problem's rows or columns: their `names`, or else their positions."""
    return names if any(names) else list(map(str, range(len(names))))


def problem_axis(routine: str, names: Labels) -> Axis:
    """Return the order of a problem's rows or columns, which have these `names`."""
    return Axis(routine, "the problem", of_lines(names))


def arrange(
    routine: str,
    given: dict[str, Any],
    keys: Sequence[str],
    of_matrix: Labels | None,
    naming: tuple[str, Any, int],
) -> Labels:
    """Put the vectors of `given` with these `keys` in one order, and return their lines' names.

    `naming` has the argument that may hold names, its value, and the number of lines.
    """
    labelled = {key: found for key in keys if (found := of_vector(given[key])) is not None}
    (argument, names, _), listed = naming, _listed(routine, *naming)
    if not labelled and of_matrix is None:
        return listed
    order = Axis(routine, "matrix", of_matrix)
    # Names that share nothing with the labels are new names for the same positions.
    if order.labels is not None:
        listed = listed and list(order.align(argument, names))
        if listed != order.labels and set(listed) == set(order.labels):
            raise order.refusal(argument, listed)
    elif any(not set(found).isdisjoint(listed) for found in labelled.values()):
        order = Axis(routine, argument, listed)
    given |= {key: order.align(key, given[key]) for key in labelled}
    return listed or order.labels or ()


def _listed(routine: str, argument: str, names: Labels | None, count: int) -> Labels:
    if names is None:
        return ()
    if isinstance(names, str):
        raise checks.wrong_type(routine, argument, names, "a sequence of names")
    if checks.length(routine, argument, names, "a sequence of names") != count:
        raise GlpError(f"{routine}: {argument} has {len(names)} names; must have {count}")
    for name in names:
        if not (name is None or isinstance(name, str)):
            raise checks.wrong_type(routine, f"a name in {argument}", name, "str or None")
    return list(names)


def check_order(routine: str, labelled: Mapping[str, Labels | None]) -> None:
    """Refuse arguments that go by position if their labels show that they are not in one order.

    Labels that have nothing in common show no order.
    """
    axes: list[Axis] = []
    for argument, labels in labelled.items():
        if labels is not None:
            for axis in axes:
                if axis.differs(argument, labels) and not set(labels).isdisjoint(axis.labels or ()):
                    raise axis.refusal(argument, labels)
            axes.append(Axis(routine, argument, labels))


def _axes(value: Any) -> list[Any]:
    """Return the index of each dimension, or nothing for an object without labels."""
    pandas, xarray = sys.modules.get("pandas"), sys.modules.get("xarray")
    if pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame):
        return list(value.axes)
    if xarray is not None and isinstance(value, xarray.DataArray):
        return [value.get_index(dimension) for dimension in value.dims]
    return []


def _names(index: Any) -> Labels:
    return [_name(label) for label in index.tolist()]


def _name(label: object) -> str:
    if isinstance(label, tuple):
        text = f"({','.join(map(_name, label))})"
    else:
        # pandas makes floats of whole numbers that have once stood beside a missing value.
        text = str(int(label) if isinstance(label, float) and label.is_integer() else label)
    return (text if text and text.isprintable() else repr(text))[:_LONGEST_NAME]


def _is_default(labels: Labels) -> bool:
    return all(label == str(place) for place, label in enumerate(labels))


def _is_shuffled_default(labels: Labels) -> bool:
    return "0" in labels and set(labels) == set(map(str, range(len(labels))))
