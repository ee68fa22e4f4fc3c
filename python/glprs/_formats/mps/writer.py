"""From a model to the lines of an MPS file."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Context, Decimal
from itertools import chain

import numpy as np

from ..._base.bulk import Model
from ..._params.fields import Settings
from .. import numerals
from ..faults import FormatError, quote
from ..infinity import ALL_FINITE, HUGE, LARGEST, has_large_bounds
from ..spelling import MAX_BYTES, distinct_names, renaming, unused_names, without_blanks
from ..writable import (
    check_indicators,
    hint_notes,
    semi_warnings,
    split_lazy_rows,
    with_rows,
    with_semi_ranges,
)
from .cards import FIXED_SPANS, NAME_1, NAME_2, OWNER
from .constant import with_constant_column
from .options import CONSTANT, CONSTANT_COLUMN, MAXIMIZE, NEGATED, Layout
from .rounding import VALUE_WIDTH, Rounding

_NAME_WIDTH = FIXED_SPANS[OWNER][1] - FIXED_SPANS[OWNER][0]
# A column's name starts its cards, and HiGHS takes these for a section even after a blank.
_HEADERS = frozenset({"NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"})
_MARKER_WORDS = frozenset({"'MARKER'", "'INTORG'", "'INTEND'"})


class Writer:
    """Spells a model in one layout."""

    def __init__(self, model: Model, layout: Layout, options: Settings) -> None:
        self._max_as = options.max_as if model.maximize else None
        if self._max_as == "negated":
            model = _negated(model)
        features, count = model.features, len(model.row_names)
        more = [(it.cols, it.values, it.lower, it.upper, it.name) for it in features.indicators]
        more += [(it.cols, it.values, -math.inf, math.inf, it.name) for it in features.objectives]
        model = with_rows(model, more)
        self._indicator_rows = range(count, count + len(features.indicators))
        # The constant of a further objective has no column, and others read it as negated.
        has_constants = any(it.constant for it in features.objectives)
        self._rhs_negated = has_constants if options.rhs_negated is None else options.rhs_negated
        self._fixed = layout.fixed
        self._blank = layout.blank.decode() or "_"
        self._rounding = Rounding()
        self._number = self._rounding.number if layout.fixed else numerals.exact

        # The objective comes last here, so that it is the one to give way to a row of its name.
        old_rows = [*model.row_names, model.objective_name]
        rows = distinct_names(old_rows, self._spell, "R{:07d}")
        cols = distinct_names(model.col_names, self._spell_column, "C{:07d}")
        old_sets = [it.name for it in features.sets]
        self._sets = distinct_names(old_sets, self._spell_set, "S{:07d}")
        self.warnings = renaming(
            [*old_rows, *model.col_names, *old_sets], [*rows, *cols, *self._sets]
        )
        if self._max_as == "comment":
            self.warnings.append(
                "only a comment says to maximize, so tell other solvers, or set max_as"
            )
        self._has_constant_column = bool(model.constant) and options.rhs_negated is None
        if self._has_constant_column:
            spare = chain({"CONSTANT"}.difference(cols), unused_names("K{:07d}", cols))
            cols.append(next(spare))
            model = with_constant_column(model, cols[-1])
        self._model = model

        # Readers that let a card omit its vector tell by whether the first name is known.
        self._vector = self._pad(next(unused_names("V{:07d}", rows + cols)))
        self._marker = self._pad(next(unused_names("M{:07d}", cols)))
        *self._rows, self._objective = map(self._pad, rows)
        self._cols = [self._pad(name) for name in cols]

    def _spell(self, name: str) -> str | None:
        name = without_blanks(name, self._blank)
        fits = len(name.encode()) <= (_NAME_WIDTH if self._fixed else MAX_BYTES)
        return name if fits and name[0] != "$" and name.upper() not in _MARKER_WORDS else None

    def _spell_column(self, name: str) -> str | None:
        spelled = self._spell(name)
        return self._spell(f"_{spelled}") if spelled and spelled.upper() in _HEADERS else spelled

    def _spell_set(self, name: str) -> str | None:
        return self._spell(f"_{name}" if name == "SOS" else name)

    def _pad(self, name: str) -> str:
        return name + " " * (_NAME_WIDTH - len(name.encode())) if self._fixed else name

    def _card(self, code: str, owner: str, name: str = "", value: str = "") -> str:
        if self._fixed:
            return f" {code:2} {owner}  {name}  {value:>{VALUE_WIDTH}}".rstrip(" ")
        return " " + " ".join(filter(None, (code, owner, name, value)))

    def _pairs(self, owner: str, names: Sequence[str], values: Sequence[str]) -> Iterator[str]:
        """The cards of one column or vector, with two entries on each."""
        if self._fixed:
            start, gap = f"    {owner}  ", "   "
            pairs = [f"{n}  {v:>{VALUE_WIDTH}}" for n, v in zip(names, values, strict=True)]
        else:
            start, gap = f" {owner} ", " "
            pairs = [f"{n} {v}" for n, v in zip(names, values, strict=True)]
        return (start + gap.join(pairs[k : k + 2]) for k in range(0, len(pairs), 2))

    def lines(self) -> Iterator[str]:
        """Yield the file's lines. Raises FormatError for a model that MPS cannot hold."""
        model = self._model = with_semi_ranges(self._model)
        check_indicators(model)
        if self._fixed and max(map(len, [self._objective, *self._rows, *self._cols])) > _NAME_WIDTH:
            raise FormatError("there are too many rows or columns to name in fixed MPS")
        self.warnings += semi_warnings(model)
        listed, noted = split_lazy_rows(model)
        yield from self._heading(noted)
        if self._max_as == "objsense":
            yield from ("OBJSENSE", "    MAX")

        sides: list[tuple[str, str]] = []
        ranges: list[tuple[str, str]] = []
        yield "ROWS"
        yield from self._objective_cards(sides)
        lazy = set(listed)
        plain = (i for i in range(self._indicator_rows.stop) if i not in lazy)
        yield from self._row_cards(plain, sides, ranges)
        if lazy:
            yield "LAZYCONS"
            yield from self._row_cards(listed, sides, ranges)

        yield "COLUMNS"
        yield from self._columns()
        yield "RHS"
        yield from self._pairs(self._vector, [n for n, _ in sides], [v for _, v in sides])
        if ranges:
            yield "RANGES"
            yield from self._pairs(self._vector, [n for n, _ in ranges], [v for _, v in ranges])
        bound_cards = self._bounds()
        if first := next(bound_cards, None):
            yield from ("BOUNDS", first)
            yield from bound_cards
        yield from self._constraint_sections()
        yield "ENDATA"
        self.warnings += self._rounding.warnings()

    def _objective_cards(self, sides: list[tuple[str, str]]) -> Iterator[str]:
        """The cards of the objectives. Their constants are added to `sides`."""
        model, further = self._model, self._model.features.objectives
        names = [self._objective, *self._rows[self._indicator_rows.stop :]]
        parts = [(model.features.rank, model.constant), *((it.rank, it.constant) for it in further)]
        for name, (rank, constant) in zip(names, parts, strict=True):
            numbers = "".join(f" {numerals.exact(it)}" for it in rank) if further else ""
            yield self._card("N", name) + numbers
            if constant:
                sides.append((name, self._number(-constant if self._rhs_negated else constant)))

    def _row_cards(
        self, rows: Iterable[int], sides: list[tuple[str, str]], ranges: list[tuple[str, str]]
    ) -> Iterator[str]:
        """The cards of these rows. Their entries are added to `sides` and `ranges`."""
        lowers, uppers = self._model.row_lower.tolist(), self._model.row_upper.tolist()
        for i in rows:
            name, lower, upper = self._rows[i], lowers[i], uppers[i]
            code, side = _row_type(lower, upper)
            yield self._card(code, name)
            if lower != upper and math.isfinite(lower) and math.isfinite(upper):
                text, width = self._ranged(name, lower, upper, side)
                ranges.append((name, width))
            else:
                text = self._number(side)
            if side:
                sides.append((name, text))

    def _constraint_sections(self) -> Iterator[str]:
        features = self._model.features
        if features.sets:
            yield "SOS"
        for name, sos in zip(self._sets, features.sets, strict=True):
            yield f" S{sos.type} {name}"
            for j, weight in zip(sos.cols, sos.weights, strict=True):
                yield f"    {self._cols[j]}  {numerals.exact(weight)}"
        if features.indicators:
            yield "INDICATORS"
        for i, it in zip(self._indicator_rows, features.indicators, strict=True):
            yield self._card("IF", self._rows[i], self._cols[it.col], str(it.value))

    def _heading(self, noted_rows: list[int]) -> Iterator[str]:
        model = self._model
        title = without_blanks(model.name or "", self._blank).lstrip("$")
        width = _NAME_WIDTH if self._fixed else MAX_BYTES
        integers = np.count_nonzero(model.integer)
        if self._max_as == "comment":
            yield MAXIMIZE
        yield f"* Problem:    {title}".rstrip()
        yield f"* Class:      {'MIP' if integers else 'LP'}"
        yield f"* Rows:       {len(self._rows)}"
        yield f"* Columns:    {len(self._cols)}" + (f" ({integers} integer)" if integers else "")
        yield f"* Non-zeros:  {len(model.values)}"
        yield f"* Format:     {'Fixed' if self._fixed else 'Free'} MPS"
        if self._max_as == "negated":
            yield NEGATED
        if self._has_constant_column:
            yield CONSTANT_COLUMN
        if model.constant or any(it.constant for it in model.features.objectives):
            yield CONSTANT[self._rhs_negated]
        if has_large_bounds(model):
            yield f"* {ALL_FINITE}"
        rows, cols = ([it.rstrip(" ") for it in names] for names in (self._rows, self._cols))
        yield from (f"* {note}" for note in hint_notes(model, noted_rows, rows, cols))
        yield "*"
        keyword = "NAME".ljust(FIXED_SPANS[NAME_1][0]) if self._fixed else "NAME "
        yield (keyword + title.encode()[:width].decode(errors="ignore")).rstrip()

    def _ranged(self, name: str, lower: float, upper: float, side: float) -> tuple[str, str]:
        """The texts of a row's right-hand side and of its range."""
        width = upper - lower
        if not 0 < width < math.inf:
            fault = "cross" if width < 0 else "are too far apart"
            raise FormatError(f"the bounds of row {quote(name.rstrip())} {fault} for an MPS range")
        if self._fixed:
            return self._rounding.ranged(side, upper if side == lower else lower)
        if lower + width == upper if side == lower else upper - width == lower:
            return self._number(side), self._number(width)
        # No double is the difference of these bounds, so the range gets more digits.
        digits = numerals.LONGEST_EXACT
        context = Context(prec=digits)
        precise = context.subtract(Decimal.from_float(upper), Decimal.from_float(lower))
        return self._number(side), f"{precise:.{digits - 1}e}"

    def _columns(self) -> Iterator[str]:
        model = self._model
        names = np.array(self._rows, object)[model.indices].tolist()
        values = numerals.spell_all(model.values, self._number)
        costs = numerals.spell_all(model.cost, self._number)
        starts = model.starts.tolist()
        in_group = False
        for j, integer in enumerate(model.integer.tolist()):
            if integer != in_group:
                in_group = integer
                yield self._marker_card(in_group)
            span = slice(starts[j], starts[j + 1])
            col_names, col_values = names[span], values[span]
            # A column exists only through an entry, so an empty one states its zero cost.
            if costs[j] != "0" or not col_names:
                col_names.insert(0, self._objective)
                col_values.insert(0, costs[j])
            yield from self._pairs(self._cols[j], col_names, col_values)
        if in_group:
            yield self._marker_card(False)

    def _marker_card(self, opens: bool) -> str:
        gap = " " * (FIXED_SPANS[NAME_2][0] - FIXED_SPANS[NAME_1][1]) if self._fixed else " "
        keyword = "'INTORG'" if opens else "'INTEND'"
        return self._card("", self._marker, "'MARKER'") + gap + keyword

    def _bounds(self) -> Iterator[str]:
        model = self._model
        arrays = (model.col_lower, model.col_upper, model.integer)
        semis, endless = model.features.thresholds, LARGEST if has_large_bounds(model) else HUGE
        columns = zip(self._cols, *(a.tolist() for a in arrays), strict=True)
        for j, (name, lower, upper, integer) in enumerate(columns):
            cards = _bound_cards(lower, upper, integer)
            if j in semis:
                cards = iter(
                    [
                        ("MI", None) if lower == -math.inf else ("LO", lower),
                        ("SC", min(upper, endless)),
                    ]
                )
            for code, value in cards:
                text = "" if value is None else self._number(value)
                yield self._card(code, self._vector, name, text)


def _negated(model: Model) -> Model:
    """The model with the opposite of each objective."""
    objectives = [
        it._replace(values=[-value for value in it.values], constant=0.0 - it.constant)
        for it in model.features.objectives
    ]
    features = replace(model.features, objectives=objectives)
    return replace(model, cost=0.0 - model.cost, constant=0.0 - model.constant, features=features)


def _row_type(lower: float, upper: float) -> tuple[str, float]:
    """A row's code and right-hand side.

    A range starts from the bound of smaller size, which a sum could not give back accurately.
    """
    if lower == upper:
        return "E", lower
    if math.isinf(lower) and math.isinf(upper):
        return "N", 0.0
    return ("G", lower) if abs(lower) <= abs(upper) else ("L", upper)


def _bound_cards(lower: float, upper: float, integer: bool) -> Iterator[tuple[str, float | None]]:
    """A column's bounds, leaving out only the defaults that all readers share."""
    if lower == upper:
        yield "FX", lower
    elif lower == -math.inf and upper == math.inf:
        yield "FR", None
    else:
        if lower == -math.inf:
            yield "MI", None
        elif lower != 0 or upper < 0:
            yield "LO", lower
        if upper != math.inf:
            yield "UP", upper
        elif integer:
            yield "PL", None
