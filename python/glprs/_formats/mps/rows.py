"""The ROWS section, and the pairs of a row and a value in the later ones."""

from typing import NamedTuple

import numpy as np

from ..._base.features import Rank
from ..draft import rank
from ..faults import FormatError, Remark, quote
from ..words import BLANK, Floats, Ids, NameIndex, marked, repeats
from .attempt import Attempt
from .cards import CODE, OWNER, Cards

FREE, LESS, GREATER, EQUAL = range(4)
_TYPES = {"N": FREE, "L": LESS, "G": GREATER, "E": EQUAL}


class Entries(NamedTuple):
    """The pairs of a section: each one's card, row and value, and the word that spells it."""

    cards: Ids
    rows: Ids
    values: Floats
    numerals: Ids


class Rows:
    """The type and the name of every row, free ones included. Raises FormatError."""

    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        words, plain = attempt.words, attempt.lines("ROWS")
        lines = np.append(plain, attempt.lines("LAZYCONS"))
        self.lazy = range(len(plain), len(lines))
        """The rows that the file lists as lazy ones, or as cuts."""
        self.ranks: dict[int, Rank] = {}
        """The rank of each row that has one, and so is an objective."""
        starts, ends = words.line_starts[lines], words.line_starts[lines + 1]
        for k in marked(ends - starts == 2 + len(Rank._fields)).tolist():
            numbers = words.vocabulary.numbers(words.ids[starts[k] + 2 : ends[k]])
            if words.text(words.ids[starts[k]]).upper() == "N" and np.isfinite(numbers).all():
                self.ranks[k], ends[k] = rank(numbers.tolist(), lines[k] + 1), starts[k] + 2
        cards = Cards(words, lines, ends, attempt.layout, range(CODE, OWNER + 1))
        codes, ids = cards.fields[CODE], cards.fields[OWNER]
        self.types = words.keywords(codes, _TYPES)
        cards.refuse(self.types < 0, lambda k: f"unknown row type {words.quote(codes[k])}")
        cards.refuse(ids == BLANK, lambda k: "missing row name")
        cards.refuse(repeats(ids), lambda k: f"row {words.quote(ids[k])} is defined twice")
        cards.raise_first()
        self.names = attempt.names(ids, cards.numbers)
        self._index = NameIndex(ids)
        self.objective = self._find_objective()
        """The index of the objective's row; -1 if there is none."""

    def _find_objective(self) -> int:
        attempt = self._attempt
        name, line = attempt.options.obj_name, attempt.outline.sections["COLUMNS"].header + 1
        in_file = attempt.outline.value("OBJNAME")
        if not name and in_file:
            name, line = attempt.words.text(in_file[0]), in_file[1]
        if name:
            if name not in self.names:
                raise FormatError(f"objective row {quote(name)} not found", line)
            return self.names.index(name)
        free = np.flatnonzero(self.types == FREE)
        if not len(free):
            attempt.remarks.append(Remark(line, "no row has type N, so the objective is zero"))
            return -1
        return int(free[0])

    def entries(self, cards: Cards) -> Entries:
        """The pairs on these cards, which note any fault."""
        at, names, numerals = cards.pairs()
        rows = cards.look_up(names, self._index, "row", at)
        values = cards.parse(numerals, at, self._attempt.options.tol_mps)
        return Entries(at, rows, values, numerals)

    def about(self, row: int) -> str:
        """A row as it stands in a message."""
        return f"row {quote(self.names[row])}"
