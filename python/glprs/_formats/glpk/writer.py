"""From a model to the lines of a problem in GLPK's format."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from ..._base.bulk import Model
from ..faults import FormatError
from ..numerals import exact, spell_all
from ..spelling import MAX_BYTES, distinct_names, renaming, without_blanks
from ..words import Floats

_NOT_HELD = {
    "sets": "special ordered sets",
    "indicators": "indicator constraints",
    "thresholds": "semi-continuous columns",
    "objectives": "several objectives",
    "lazy_rows": "lazy rows",
    "priorities": "branching priorities",
}


class Writer:
    """Spells a model. Every row and column gets a line, even where it states the default."""

    def __init__(self, model: Model) -> None:
        self._model = model
        old = ([model.name], [model.objective_name], model.row_names, model.col_names)
        self._names = list(map(_writable, old, ("problem", "obj", "r_{}", "x_{}")))
        self.warnings = renaming(chain(*old), chain(*self._names))

    def lines(self) -> Iterator[str]:
        """Yield the file's lines. Raises FormatError for a model with more than the format has."""
        model = self._model
        for field, nouns in _NOT_HELD.items():
            if getattr(model.features, field):
                raise FormatError(f"GLPK's format cannot hold {nouns}; write MPS or LP")
        (name,), (objective,), row_names, col_names = self._names
        mixed = model.integer.any()
        sizes = f"{len(row_names)} {len(col_names)} {len(model.values)}"
        yield f"p {'mip' if mixed else 'lp'} {'max' if model.maximize else 'min'} {sizes}"
        if name:
            yield f"n p {name}"
        if objective:
            yield f"n z {objective}"

        rows, cols = (
            _bounds(model.row_lower, model.row_upper),
            _bounds(model.col_lower, model.col_upper),
        )
        if mixed:
            kinds = np.where(model.integer, "i", "c").tolist()
            cols = [f"{kind} {bounds}" for kind, bounds in zip(kinds, cols, strict=True)]
        for letter, descriptions, names in (("i", rows, row_names), ("j", cols, col_names)):
            for k, (description, name) in enumerate(zip(descriptions, names, strict=True), 1):
                yield f"{letter} {k} {description}"
                if name:
                    yield f"n {letter} {k} {name}"

        for j, cost in enumerate([model.constant, *model.cost.tolist()]):
            if cost:
                yield f"a 0 {j} {exact(cost)}"
        ordinals = np.array(list(map(str, range(1, max(len(rows), len(cols)) + 1))), object)
        entries = zip(
            ordinals[model.indices].tolist(),
            ordinals[: len(cols)].repeat(np.diff(model.starts)).tolist(),
            spell_all(model.values, exact),
            strict=True,
        )
        yield from (f"a {i} {j} {value}" for i, j, value in entries)
        yield "e o f"


def _spell(name: str) -> str | None:
    name = without_blanks(name)
    return name if len(name.encode()) <= MAX_BYTES else None


def _writable(names: Sequence[str | None], pattern: str) -> Sequence[str | None]:
    """Replace the names that a field cannot hold. Here a name may be missing or repeated."""
    together = "".join(filter(None, names))
    if together.isascii() and " " not in together:
        return names
    others = distinct_names(names, _spell, pattern)
    return [
        other if name and _spell(name) != name else name
        for name, other in zip(names, others, strict=True)
    ]


def _bounds(lower: Floats, upper: Floats) -> list[str]:
    def describe(low: str, high: str) -> str:
        if low == "-inf":
            return "f" if high == "inf" else f"u {high}"
        if high == "inf":
            return f"l {low}"
        return f"s {low}" if low == high else f"d {low} {high}"

    return list(map(describe, spell_all(lower, exact), spell_all(upper, exact)))
