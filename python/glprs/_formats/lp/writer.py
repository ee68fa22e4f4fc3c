"""From a model to the lines of an LP file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._base.bulk import Model
from ..._base.features import Indicator, Objective, Sos
from ..infinity import ALL_FINITE, has_large_bounds
from ..numerals import exact, spell_all
from ..spelling import distinct_names, renaming
from ..words import Floats, Indices, Mask
from ..writable import (
    check_indicators,
    hint_notes,
    semi_warnings,
    split_lazy_rows,
    with_semi_ranges,
)
from .sections import KEYWORDS
from .standins import RESERVED, with_standins

_FOREIGN = re.compile(r"""[^A-Za-z0-9!"#$%&(),.;?@_`'{}~]""")
_SUBSTITUTES = {"-": "~", "[": "(", "]": ")"}
# Two of the keywords open a section only with a second word, and are common names.
_WORDS = KEYWORDS - {"delayed", "model"} | {"free", "inf", "infinity", "nan"}
# CPLEX and Xpress have these words for sections too.
_WORDS |= {"bins", "gens", "ints", "suchthat", "p.i."}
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
        features, count = model.features, len(model.row_names)
        others: list[Indicator | Sos | Objective] = [
            *features.indicators,
            *features.sets,
            *features.objectives,
        ]
        old_rows = [*model.row_names, *(it.name for it in others)]
        # The objective comes last here, so that it is the one to give way to a row of its name.
        *rows, objective = distinct_names(
            [*old_rows, model.objective_name or "obj"], _spell, "r_{}"
        )
        cols = distinct_names(model.col_names, _spell_column, "x_{}")
        old = [*old_rows, model.objective_name, *model.col_names]
        self.warnings = renaming(old, [*rows, objective, *cols])
        labels = iter(rows[count:])
        features = replace(
            features,
            indicators=[it._replace(name=next(labels)) for it in features.indicators],
            sets=[it._replace(name=next(labels)) for it in features.sets],
            objectives=[it._replace(name=next(labels)) for it in features.objectives],
        )
        named = replace(
            model,
            objective_name=objective,
            row_names=rows[:count],
            col_names=cols,
            features=features,
        )
        self._lazy_rows = split_lazy_rows(model)
        self._model = with_standins(named)
        self._names = np.array(self._model.col_names, object)

    def lines(self) -> Iterator[str]:
        """Yield the file's lines. Raises FormatError for a model that the format cannot hold."""
        model = self._model = with_semi_ranges(self._model)
        check_indicators(model)
        features, (lazy, noted) = model.features, self._lazy_rows
        self.warnings += semi_warnings(model)
        title = re.sub(r"[^ -~]|\\", "_", model.name or "Unknown")
        yield f"\\* Problem: {title} *\\"
        if has_large_bounds(model):
            yield f"\\* {ALL_FINITE} *\\"
        notes = hint_notes(model, noted, model.row_names, model.col_names)
        yield from (f"\\* {note} *\\" for note in notes)

        order = model.indices.argsort(kind="stable")
        cols = np.arange(len(model.cost)).repeat(np.diff(model.starts))[order]
        starts = model.indices[order].searchsorted(np.arange(len(model.row_names) + 1)).tolist()
        terms = self._terms(cols, model.values[order])
        yield from self._objectives(self._objective_columns(cols))
        yield from ("", "Subject To")
        is_plain = np.ones(len(model.row_names), np.bool_)
        is_plain[lazy] = False
        yield from self._constraints(terms, starts, np.flatnonzero(is_plain).tolist())
        yield from self._indicators()

        for title, body in (
            ("Lazy Constraints", list(self._constraints(terms, starts, lazy))),
            ("Bounds", list(self._bounds())),
            (
                "Generals",
                [
                    f" {name}"
                    for name in self._names[model.integer & ~self._is_indicator()].tolist()
                ],
            ),
            ("Binaries", [f" {name}" for name in self._names[self._is_indicator()].tolist()]),
            ("Semi-Continuous", [f" {model.col_names[j]}" for j in sorted(features.thresholds)]),
            ("SOS", list(self._sets())),
        ):
            if body:
                yield from ("", title, *body)
        yield from ("", "End")

    def _is_indicator(self) -> Mask:
        """Other readers want such a column to be declared binary."""
        model = self._model
        return np.isin(np.arange(len(model.cost)), [it.col for it in model.features.indicators])

    def _expression(self, cols: Sequence[int], values: Sequence[float]) -> str:
        terms = (
            _coefficient(value) + self._names[j] for j, value in zip(cols, values, strict=True)
        )
        return "".join(terms) or f" 0 {self._names[0]}"

    def _objectives(self, listed: Indices) -> Iterator[str]:
        model, further = self._model, self._model.features.objectives
        sense, own = (
            "Maximize" if model.maximize else "Minimize",
            "".join(self._terms(listed, model.cost[listed])),
        )
        if not further:
            yield from ("", sense, *_wrap(f" {model.objective_name}:{own}"))
            return
        yield from ("", f"{sense} multi-objectives")
        parts = [(model.objective_name, model.features.rank, own)]
        parts += [(it.name, it.rank, self._expression(it.cols, it.values)) for it in further]
        for name, rank, expression in parts:
            priority, weight, abs_tol, rel_tol = map(exact, rank)
            yield f" {name}: Priority={priority} Weight={weight} AbsTol={abs_tol} RelTol={rel_tol}"
            yield from _wrap(f" {expression}")

    def _indicators(self) -> Iterator[str]:
        for it in self._model.features.indicators:
            operator = "=" if it.lower == it.upper else ">=" if it.upper == np.inf else "<="
            side, expression = (
                exact(it.upper if operator == "<=" else it.lower),
                self._expression(it.cols, it.values),
            )
            yield from _wrap(
                f" {it.name}: {self._names[it.col]} = {it.value} ->{expression} {operator} {side}"
            )

    def _sets(self) -> Iterator[str]:
        for it in self._model.features.sets:
            yield f" {it.name}: S{it.type}::"
            yield from (
                f"  {self._names[j]}:{exact(w)}" for j, w in zip(it.cols, it.weights, strict=True)
            )

    def _objective_columns(self, entry_cols: Indices) -> Indices:
        """Readers number the columns as they meet them. Zero costs are listed to keep the order."""
        cost = self._model.cost
        costly = np.flatnonzero(cost) if cost.any() else np.arange(1)
        newest = np.maximum.accumulate(np.concatenate([[-1], costly, entry_cols]))
        in_order = newest[-1] == len(cost) - 1 and np.diff(newest).max() <= 1
        features = self._model.features
        in_order &= not (features.objectives or features.lazy_rows)
        return costly if in_order else np.arange(len(cost))

    def _terms(self, cols: Indices, values: Floats) -> list[str]:
        pairs = zip(spell_all(values, _coefficient), self._names[cols].tolist(), strict=True)
        return [coefficient + name for coefficient, name in pairs]

    def _constraints(self, terms: list[str], starts: list[int], rows: list[int]) -> Iterator[str]:
        model = self._model
        if not rows:
            return
        lower, upper = model.row_lower, model.row_upper
        operators = np.select([lower == upper, np.isinf(upper)], ["=", ">="], "<=").tolist()
        sides = spell_all(np.where(np.isinf(lower), upper, lower), exact)
        nothing = f" 0 {model.col_names[0]}"
        for i in rows:
            expression = "".join(terms[starts[i] : starts[i + 1]]) or nothing
            yield from _wrap(f" {model.row_names[i]}:{expression} {operators[i]} {sides[i]}")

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
