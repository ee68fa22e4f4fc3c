"""Python's lists, dicts and pandas objects as the members of a model's objects, and back."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from .._base.checks import FileName
from .._core import GlpError

Data = FileName | Mapping[str, Any] | Sequence[FileName | Mapping[str, Any]] | None
"""What a caller may give as a model's data."""

Listed = tuple[list[Any], list[Any], list[int]]
"""The subscripts of all members, their values, and how many of those each member has."""


class Declaration(NamedTuple):
    """What a model says of one of its objects."""

    name: str
    noun: str
    dimension: int
    width: int
    """The components of a set's members."""
    follows_solve: bool


def _is_collection(value: object) -> bool:
    is_plain = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_plain


def _is_frame(value: object) -> bool:
    return hasattr(value, "itertuples")


def _is_labelled(value: object) -> bool:
    return isinstance(value, Mapping) or hasattr(value, "iloc")


def _parts(key: Any) -> tuple[Any, ...]:
    return tuple(key) if _is_collection(key) else (key,)


def listed(origin: str, declaration: Declaration, value: Any) -> tuple[Listed, list[int] | None]:
    """Return `value` as members, and its shape if it is an array that the domain must label."""
    is_set, dimension = declaration.noun == "set", declaration.dimension
    if dimension and not _is_labelled(value):
        if is_set or not _is_collection(value) or isinstance(value, set | frozenset):
            array = "" if is_set else ", a list or an array"
            raise TypeError(f"{origin} must be a dict{array} or a pandas object")
        shape, cells = _array(origin, value)
        return ([], _plain(cells), []), shape
    keys: list[Any] = []
    values: list[Any] = []
    counts = []
    for key, item in _members(value, dimension, ()):
        if len(key) != dimension:
            raise GlpError(f"{origin} has the key {key!r:.60}, but needs {dimension} subscripts")
        cells = _set(origin, item, declaration.width) if is_set else [item]
        keys += key
        values += cells
        counts.append(len(cells))
    return (_plain(keys), _plain(values), counts), None


def _array(origin: str, value: Any) -> tuple[list[int], list[Any]]:
    """Return the shape of nested lists or an array, and its items row by row."""
    if _is_labelled(value):
        raise TypeError(f"{origin} goes by position, so its parts cannot have labels")
    items = list(value)
    if not any(map(_is_collection, items)):
        return [len(items)], items
    parts = [_array(origin, item) if _is_collection(item) else ([], [item]) for item in items]
    if any(shape != parts[0][0] for shape, _ in parts):
        raise GlpError(f"{origin} has rows of different lengths")
    return [len(parts), *parts[0][0]], [cell for _, cells in parts for cell in cells]


def _members(value: Any, dimension: int, key: tuple[Any, ...]) -> Iterator[tuple[Any, Any]]:
    """Yield each key with its value. Mappings may nest, and a frame's columns are the last axis."""
    if len(key) >= dimension or not _is_labelled(value):
        yield key, value
    elif not _is_frame(value):
        for label, item in value.items():
            if len(inner := key + _parts(label)) >= dimension:
                yield inner, item
            else:
                yield from _members(item, dimension, inner)
    elif value.shape[1] == 1 and len(key) + value.index.nlevels == dimension:
        yield from _members(value.iloc[:, 0], dimension, key)
    else:
        columns = [_parts(label) for label in value.columns]
        for label, *row in value.itertuples(name=None):
            yield from zip((key + _parts(label) + it for it in columns), row, strict=True)


def _set(origin: str, members: Any, width: int) -> list[Any]:
    """Return the components of all members of a set."""
    if not _is_collection(members):
        raise TypeError(f"{origin} must list the members of a set, and not be {members!r:.60}")
    rows = members.itertuples(index=False, name=None) if _is_frame(members) else members
    tuples = list(map(_parts, rows))
    if isinstance(members, set | frozenset):
        # Their own order differs from run to run, and would be that of the rows and columns.
        tuples.sort(key=lambda parts: [(isinstance(part, str), part) for part in parts])
    if wrong := [parts for parts in tuples if len(parts) != width]:
        raise GlpError(f"{origin} has the member {wrong[0]!r:.60}, but its dimension is {width}")
    return [part for parts in tuples for part in parts]


def _plain(cells: list[Any]) -> list[Any]:
    """pandas and NumPy have missing values of their own, and NumPy's times pass for numbers."""
    for kind in set(map(type, cells)):
        if kind.__name__ in ("NAType", "MaskedConstant"):
            cells = [None if type(cell) is kind else cell for cell in cells]
        elif kind.__name__ in ("datetime64", "timedelta64"):
            raise TypeError(f"an item of the data must be a number or a str, not {kind.__name__}")
    return cells


def by_index(declaration: Declaration, members: Listed) -> dict[Any, Any]:
    """Return the members by their keys. A whole number in a key or a set is an `int`."""
    keys, values, counts = members
    if declaration.noun == "set":
        tuples = _grouped(values, declaration.width)
        values = [list(islice(tuples, count // declaration.width)) for count in counts]
    indices = _grouped(keys, declaration.dimension) if keys else [()] * len(values)
    return dict(zip(indices, values, strict=True))


def _grouped(cells: list[Any], width: int) -> Iterator[Any]:
    parts = (int(it) if isinstance(it, float) and it.is_integer() else it for it in cells)
    return parts if width == 1 else zip(*[parts] * width, strict=True)
