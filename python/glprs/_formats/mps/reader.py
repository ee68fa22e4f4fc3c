"""From the words of an MPS file to a model."""

from decimal import Context, Decimal
from typing import NamedTuple

import numpy as np

from ..._bulk import Model
from ..faults import FormatError, Remark, likewise, quote
from ..infinity import ALL_FINITE, LARGEST, drop_large_bounds, threshold
from ..names import read_names
from ..numerals import LONGEST_EXACT, exact
from ..problems import Reading
from ..words import BLANK, Floats, Ids, Indices, Mask, NameIndex, Words, conflicts, repeats
from .bounds import ColumnBounds, fill_in_defaults, read_bounds
from .cards import CODE, FIXED_SPANS, NAME_1, OWNER, VALUE_1, VALUE_2, Cards, Layout
from .options import CONSTANT, NEGATED, Options
from .sections import Outline

_FREE, _LESS, _GREATER, _EQUAL = range(4)
_ROW_TYPES = {"N": _FREE, "L": _LESS, "G": _GREATER, "E": _EQUAL}
_MARKERS = {"'INTEND'": 0, "'INTORG'": 1}
_PAIRS = range(OWNER, VALUE_2 + 1)
_NO_LINES = np.zeros(0, np.int64)


class _Entries(NamedTuple):
    """The pairs of a section: each one's card, row and value, and the word that spells it."""

    cards: Ids
    rows: Ids
    values: Floats
    numerals: Ids


def read(words: Words, layout: Layout, options: Options) -> Reading:
    """Read a file in this layout, or else in the other one. Raises FormatError."""
    outline = Outline(words)
    layouts = [layout, Layout(not layout.fixed, layout.blank)]
    if outline.first_tab and layout.fixed:
        # A tab has no sure width, so columns count only if nothing else makes sense.
        layouts.reverse()
    faults = []
    for tried in layouts:
        try:
            reading = _Reader(outline, tried, options).read()
        except FormatError as fault:
            # The traceback would keep the arrays of this attempt alive during the next.
            faults.append(fault.with_traceback(None))
            continue
        if outline.first_tab:
            remark = f"the file holds tabs; it is read as {tried} MPS"
            reading.remarks.append(Remark(outline.first_tab, remark))
        elif faults:
            remark = f"not {layout} MPS ({faults[0]}); the file is read as {tried} MPS"
            reading.remarks.append(Remark(faults[0].line, remark))
        return reading
    # The layout that made sense for longer is the one that the file is meant to have.
    raise max(faults, key=lambda fault: fault.line)


class _Reader:
    """One attempt at a file. Each step needs the ones that `read` calls before it."""

    def __init__(self, outline: Outline, layout: Layout, options: Options) -> None:
        self.outline = outline
        self.words = outline.words
        self.layout = layout
        self.options = options
        self.remarks = list(outline.remarks)
        self.infinity = threshold(options.infinity, f"* {ALL_FINITE}" in outline.notes)

    def read(self) -> Reading:
        name = self._read_title()
        maximize = self.outline.maximizes()
        row_names = self._read_rows()
        objective = self._find_objective(row_names)
        col_names, bounds, cols, entries = self._read_columns()
        constant, row_lower, row_upper = self._read_row_bounds(objective)
        if "BOUNDS" in self.outline.sections:
            cards = self._cards("BOUNDS", range(CODE, VALUE_1 + 1))
            read_bounds(cards, self.col_index, bounds, self.options.tol_mps, self.remarks)
        fill_in_defaults(bounds, col_names, self.options, self.remarks)

        cost = np.zeros(len(col_names))
        in_objective = entries.rows == objective
        cost[cols[in_objective]] = entries.values[in_objective]
        # The comment is about the row that the writer puts first.
        if (
            NEGATED in self.outline.notes
            and objective == 0
            and "OBJSENSE" not in self.outline.sections
        ):
            maximize, cost, constant = True, 0.0 - cost, 0.0 - constant
        kept = self.row_types != _FREE
        nonzero = entries.values != 0
        stored = nonzero & kept[entries.rows]
        model = Model(
            name=name,
            objective_name=row_names[objective] if objective >= 0 else None,
            maximize=maximize,
            constant=constant,
            cost=cost,
            integer=bounds.integer,
            row_lower=row_lower[kept],
            row_upper=row_upper[kept],
            col_lower=bounds.lower,
            col_upper=bounds.upper,
            starts=cols[stored].searchsorted(np.arange(len(col_names) + 1, dtype=np.int32)),
            indices=(kept.cumsum(dtype=np.int32) - 1)[entries.rows[stored]],
            values=entries.values[stored],
            row_names=[name for name, keep in zip(row_names, kept.tolist(), strict=True) if keep],
            col_names=col_names,
        )
        drop_large_bounds(model, self.infinity)
        free_rows = len(row_names) - len(model.row_names)
        free_nonzeros = int(nonzero.sum()) - len(model.values)
        return Reading(model, self.remarks, self.outline.records, free_rows, free_nonzeros)

    def _cards(self, keyword: str, used: range) -> Cards:
        section = self.outline.sections.get(keyword)
        return Cards(self.words, section.lines if section else _NO_LINES, self.layout, used)

    def _names(self, cards: Cards, ids: Ids, lines: Indices) -> list[str]:
        cards.raise_first()
        return read_names(self.words, ids, lines, self.remarks)

    def _read_title(self) -> str | None:
        """The name in the third field of a fixed card if it fits there, or else the first word."""
        title = self.outline.title()
        if not title:
            return None
        name = title[0][1]
        start, end = FIXED_SPANS[NAME_1]
        inside = [(column, word) for column, word in title if column < end]
        if self.layout.fixed and inside and inside[0][0] >= start:
            column, word = inside[-1]
            if column + len(self.words.raw(word)) <= end:
                name = self.words.glue((word for _, word in inside), self.layout.blank)
        line = np.array([self.outline.sections["NAME"].header + 1])
        return read_names(self.words, np.array([name], np.int32), line, self.remarks)[0]

    def _read_rows(self) -> list[str]:
        cards = self._cards("ROWS", range(CODE, OWNER + 1))
        codes, names = cards.fields[CODE], cards.fields[OWNER]
        self.row_types = self.words.keywords(codes, _ROW_TYPES)
        self.row_index = NameIndex(names)
        cards.refuse(self.row_types < 0, lambda k: f"unknown row type {self.words.quote(codes[k])}")
        cards.refuse(names == BLANK, lambda k: "missing row name")
        cards.refuse(repeats(names), lambda k: f"row {self.words.quote(names[k])} is defined twice")
        self.row_ids = names
        return self._names(cards, names, cards.numbers)

    def _find_objective(self, row_names: list[str]) -> int:
        """The index of the objective row; -1 if there is none."""
        name, line = self.options.obj_name, self.outline.sections["COLUMNS"].header + 1
        in_file = self.outline.value("OBJNAME")
        if not name and in_file:
            name, line = self.words.text(in_file[0]), in_file[1]
        if name:
            if name not in row_names:
                raise FormatError(f"objective row {quote(name)} not found", line)
            return row_names.index(name)
        free = np.flatnonzero(self.row_types == _FREE)
        if not len(free):
            self.remarks.append(Remark(line, "no row has type N, so the objective is zero"))
            return -1
        return int(free[0])

    def _read_pairs(self, cards: Cards) -> _Entries:
        at, names, numerals = cards.pairs()
        rows = cards.look_up(names, self.row_index, "row", at)
        return _Entries(at, rows, cards.parse(numerals, at, self.options.tol_mps), numerals)

    def _row(self, row: int) -> str:
        """A row as it stands in a message."""
        return f"row {quote(self.words.text(self.row_ids[row]))}"

    def _take_markers(self, cards: Cards) -> Mask:
        """Drop the marker cards, and tell which of the others lie in an integer group."""
        fields = cards.fields
        intern = self.words.vocabulary.intern
        is_marker: Mask = (fields[NAME_1] == intern(b"'MARKER'")) | (
            fields[NAME_1] == intern(b"'marker'")
        )
        at = np.flatnonzero(is_marker)
        fourth, fifth, sixth = fields[VALUE_1 : VALUE_2 + 1, at]
        keywords = np.where(fourth != BLANK, fourth, fifth)
        opens = self.words.keywords(keywords, _MARKERS)
        cards.refuse(
            opens < 0,
            lambda k: f"marker {self.words.quote(keywords[k])} is not supported",
            at,
        )
        crowded = (fourth != BLANK) & (fifth != BLANK) | (sixth != BLANK)
        cards.refuse(crowded, lambda k: "unexpected text after the marker's keyword", at)
        if not len(at):
            return is_marker
        if opens[-1] > 0:
            remark = "'INTORG' is never closed, so all the columns after it are integer"
            self.remarks.append(Remark(cards.numbers[at[-1]], remark))
        markers_above = is_marker.cumsum(dtype=np.int32)[~is_marker]
        in_group: Mask = np.append(False, opens > 0)[markers_above]
        cards.keep(~is_marker)
        return in_group

    def _read_columns(self) -> tuple[list[str], ColumnBounds, Ids, _Entries]:
        """The columns' names and kinds, each entry's column, and the entries in that order."""
        cards = self._cards("COLUMNS", _PAIRS)
        in_group = self._take_markers(cards)
        owners = cards.owners()
        cards.refuse(owners == BLANK, lambda k: "missing column name")
        if len(owners) and owners[0] == BLANK:
            cards.raise_first()
        firsts = np.flatnonzero(owners != np.append(np.int32(-1), owners[:-1]))
        resumes = repeats(owners[firsts])
        if len(again := firsts[resumes]):
            remark = f"column {self.words.quote(owners[again[0]])} resumes after other columns"
            self.remarks.append(Remark(cards.numbers[again[0]], remark + likewise(len(again))))
        firsts = firsts[~resumes]
        names = owners[firsts]
        self.col_index = NameIndex(names)
        card_cols = self.col_index.find(owners)
        marked = in_group[firsts]
        entries = self._read_pairs(cards)
        cols, rows = card_cols[entries.cards], entries.rows

        def about(k: int) -> str:
            return (
                f"coefficient of column {self.words.quote(names[cols[k]])} in {self._row(rows[k])}"
            )

        cards.refuse(
            in_group != marked[card_cols],
            lambda k: f"column {self.words.quote(owners[k])} lies on both sides of a marker",
        )
        positions = cols.astype(np.int64) * (len(self.row_ids) + 1) + rows
        cards.refuse(repeats(positions), lambda k: f"duplicate {about(k)}", entries.cards)
        cards.refuse(np.isinf(entries.values), lambda k: f"infinite {about(k)}", entries.cards)
        if len(again):
            order = cols.argsort(kind="stable")
            cols, entries = cols[order], _Entries._make(array[order] for array in entries)
        lower, upper = np.full((2, len(names)), np.nan)
        bounds = ColumnBounds(lower, upper, marked, cards.numbers[firsts])
        return self._names(cards, names, bounds.lines), bounds, cols, entries

    def _read_vector(self, keyword: str, noun: str, spared: int) -> tuple[Cards, _Entries]:
        """The RHS or the RANGES. A value for a free row other than `spared` is remarked on."""
        cards = self._cards(keyword, _PAIRS)
        if not self.layout.fixed:
            # Without the vector's name, a card has an even number of words and a number second.
            even = np.count_nonzero(cards.fields, axis=0) % 2 == 0
            numeric = ~np.isnan(self.words.vocabulary.numbers(cards.fields[NAME_1]))
            cards.insert_blank_owner(even & numeric)
        entries = self._read_pairs(cards)
        chosen = cards.first_vector(keyword, self.remarks)[entries.cards]
        entries = _Entries._make(array[chosen] for array in entries)
        rows = entries.rows
        cards.refuse(
            conflicts(rows, entries.values),
            lambda k: f"duplicate {noun} for {self._row(rows[k])}",
            entries.cards,
        )
        cards.raise_first()
        idle = (self.row_types[rows] == _FREE) & (rows != spared) & (entries.values != 0)
        if len(at := np.flatnonzero(idle)):
            remark = f"the {noun} for free {self._row(rows[at[0]])} is ignored{likewise(len(at))}"
            self.remarks.append(Remark(cards.numbers[entries.cards[at[0]]], remark))
        return cards, entries

    def _read_row_bounds(self, objective: int) -> tuple[float, Floats, Floats]:
        """The objective's constant, and the bounds of all rows."""
        types = self.row_types
        cards, sides = self._read_vector("RHS", "right-hand side", objective)
        rhs = np.zeros(len(types))
        rhs[sides.rows] = sides.values
        unbounded = np.where(types == _LESS, rhs > 0, (types == _GREATER) & (rhs < 0))
        # The objective's constant is no bound, so the largest number is finite there.
        infinite = np.where(types == _FREE, np.isinf(rhs), np.abs(rhs) >= LARGEST)
        cards.refuse(
            (infinite & ~unbounded)[sides.rows],
            lambda k: f"{self._row(sides.rows[k])} cannot have this infinite right-hand side",
            sides.cards,
        )
        cards.raise_first()
        constant = 0.0
        if objective >= 0 and types[objective] == _FREE and rhs[objective]:
            line = cards.numbers[sides.cards[(sides.rows == objective).argmax()]]
            constant = self._constant(float(rhs[objective]), line)
        lower = np.where(types == _LESS, -np.inf, rhs)
        upper = np.where(types == _GREATER, np.inf, rhs)
        if "RANGES" in self.outline.sections:
            self._apply_ranges(rhs, lower, upper)
        return constant, lower, upper

    def _constant(self, side: float, line: int) -> float:
        """The constant that the objective's right-hand side stands for."""
        notes = self.outline.notes
        negated = self.options.rhs_negated
        if negated is None and notes.isdisjoint(CONSTANT.values()):
            remark = (
                f"the objective's right-hand side is read as the constant {exact(side)}, "
                "or as its negative if rhs_negated is on"
            )
            self.remarks.append(Remark(line, remark))
        return -side if (CONSTANT[True] in notes if negated is None else negated) else side

    def _apply_ranges(self, rhs: Floats, lower: Floats, upper: Floats) -> None:
        cards, (at, rows, widths, numerals) = self._read_vector("RANGES", "range", -1)
        cards.refuse(
            np.abs(rhs[rows]) >= LARGEST,
            lambda k: f"{self._row(rows[k])} has a range and an infinite right-hand side",
            at,
        )
        cards.raise_first()
        types = self.row_types[rows]
        downward = (types == _LESS) | (types == _EQUAL) & (widths < 0)
        widths[np.abs(widths) >= self.infinity] = np.inf
        with np.errstate(over="ignore"):
            ends = rhs[rows] + np.where(downward, -np.abs(widths), np.abs(widths))
        # Some pairs of bounds are no double apart. The writer then gives the range more digits
        # than a double has, and those must count.
        precise = self.words.vocabulary.lengths(numerals) > LONGEST_EXACT
        for k in np.flatnonzero(precise & np.isfinite(widths) & (widths != 0)):
            width = Decimal(self.words.text(numerals[k]).upper().replace("D", "E"))
            width = width.copy_sign(-1 if downward[k] else 1)
            ends[k] = Context(prec=60).add(Decimal.from_float(rhs[rows[k]]), width)
        lower[rows[downward]] = ends[downward]
        upper[rows[~downward]] = ends[~downward]
