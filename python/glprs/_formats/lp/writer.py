"""From a model to the lines of an LP file."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base.bulk import Model
from ..infinity import ALL_FINITE, has_large_bounds
from ..numerals import exact, spell_all
from ..spelling import distinct_names, renaming
from ..words import Floats, Indices
from .sections import KEYWORDS
from .standins import RESERVED, with_standins

_FOREIGN = re.compile(r"""[^A-Za-z0-9!"#$%&(),.;?@_`'{}~]""")
_SUBSTITUTES = {"-": "~", "[": "(", "]": ")"}
_WORDS = KEYWORDS | {"free", "inf", "infinity", "nan"}
# CPLEX and Xpress have these words for sections too.
_WORDS |= {"bins", "gens", "ints", "suchthat", "s.c.", "s.i.", "p.i."}
# Xpress takes no name that starts with a bracket or a comma, and C reads "nan(1)" as a number.
_BAD_START = re.compile(r"[0-9.;,(){}]|nan\(\w*\)$", re.IGNORECASE)
# After a coefficient, CPLEX takes such a name for an exponent.
_EXPONENT = re.compile(r"[eE](?:[0-9.eE]|$)")
_LONGEST_NAME = 254
"""CPLEX cuts a longer one, and Gurobi counts the colon of a label."""
_LINE_WIDTH = 78
# Lines break before a sign: as late as fits, or else as early as possible.
_LINE = re.compile(rf"(?:.{{1,{_LINE_WIDTH}}}|.+?)(?= [-+] |$)")


class Writer:
    """Spells a model in the part of the format that all solvers read."""

    def __init__(self, model: Model) -> None:
        # The objective comes last here, so that it is the one to give way to a row of its name.
        *rows, objective = distinct_names(
            [*model.row_names, model.objective_name or "obj"], _spell, "r_{}"
        )
        cols = distinct_names(model.col_names, _spell_column, "x_{}")
        old = [*model.row_names, model.objective_name, *model.col_names]
        self.warnings = renaming(old, [*rows, objective, *cols])
        named = replace(model, objective_name=objective, row_names=rows, col_names=cols)
        self._model = with_standins(named)
        self._names = np.array(self._model.col_names, object)

    def lines(self) -> Iterator[str]:
        """Yield the file's lines."""
        model = self._model
        title = re.sub(r"[^ -~]|\\", "_", model.name or "Unknown")
        yield f"\\* Problem: {title} *\\"
        if has_large_bounds(model):
            yield f"\\* {ALL_FINITE} *\\"

        order = model.indices.argsort(kind="stable")
        cols = np.arange(len(model.cost)).repeat(np.diff(model.starts))[order]
        starts = model.indices[order].searchsorted(np.arange(len(model.row_names) + 1))
        listed = self._objective_columns(cols)
        yield from ("", "Maximize" if model.maximize else "Minimize")
        yield from _wrap(
            f" {model.objective_name}:{''.join(self._terms(listed, model.cost[listed]))}"
        )
        yield from ("", "Subject To")
        yield from self._constraints(self._terms(cols, model.values[order]), starts.tolist())

        for title, body in (
            ("Bounds", list(self._bounds())),
            ("Generals", [f" {name}" for name in self._names[model.integer].tolist()]),
        ):
            if body:
                yield from ("", title, *body)
        yield from ("", "End")

    def _objective_columns(self, entry_cols: Indices) -> Indices:
        """Readers number the columns as they meet them. Zero costs are listed to keep the order."""
        cost = self._model.cost
        costly = np.flatnonzero(cost) if cost.any() else np.arange(1)
        newest = np.maximum.accumulate(np.concatenate([[-1], costly, entry_cols]))
        in_order = newest[-1] == len(cost) - 1 and np.diff(newest).max() <= 1
        return costly if in_order else np.arange(len(cost))

    def _terms(self, cols: Indices, values: Floats) -> list[str]:
        pairs = zip(spell_all(values, _coefficient), self._names[cols].tolist(), strict=True)
        return [coefficient + name for coefficient, name in pairs]

    def _constraints(self, terms: list[str], starts: list[int]) -> Iterator[str]:
        model = self._model
        lower, upper = model.row_lower, model.row_upper
        operators = np.select([lower == upper, np.isinf(upper)], ["=", ">="], "<=").tolist()
        sides = spell_all(np.where(np.isinf(lower), upper, lower), exact)
        nothing = f" 0 {model.col_names[0]}"
        for i, name in enumerate(model.row_names):
            expression = "".join(terms[starts[i] : starts[i + 1]]) or nothing
            yield from _wrap(f" {name}:{expression} {operators[i]} {sides[i]}")

    def _bounds(self) -> Iterator[str]:
        model = self._model
        lower, upper = spell_all(model.col_lower, exact), spell_all(model.col_upper, exact)
        for name, low, high in zip(model.col_names, lower, upper, strict=True):
            if low == high:
                yield f" {name} = {low}"
            elif high != "inf":
                yield f" {low} <= {name} <= {high}"
            elif low == "-inf":
                yield f" {name} free"
            elif low != "0":
                yield f" {name} >= {low}"


def _spell(name: str) -> str | None:
    name = _FOREIGN.sub(lambda found: _SUBSTITUTES.get(found[0], "_"), name)
    if _BAD_START.match(name) or name.lower() in _WORDS or RESERVED.fullmatch(name):
        name = f"_{name}"
    return name if len(name) <= _LONGEST_NAME else None


def _spell_column(name: str) -> str | None:
    spelled = _spell(name)
    return _spell(f"_{spelled}") if spelled and _EXPONENT.match(spelled) else spelled


def _coefficient(value: float) -> str:
    sign = " - " if value < 0 else " + "
    return sign if abs(value) == 1 else f"{sign}{exact(abs(value))} "


def _wrap(text: str) -> list[str]:
    return [text] if len(text) <= _LINE_WIDTH else _LINE.findall(text)
