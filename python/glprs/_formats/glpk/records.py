"""The lines of a file in one of GLPK's formats, as tables with one row for each line."""

from collections.abc import Callable

import numpy as np

from ..faults import FormatError, no_data
from ..words import BLANK, Bytes, Floats, Ids, Indices, Mask, Words, marked, refuse, repeats

_LOWER_CASE = np.frombuffer(bytes(range(256)).lower(), np.uint8)


class Records:
    """Some lines of a file. Each method takes the next field from them, or raises FormatError.

    A method that is given `where` takes a field from those lines only.
    """

    def __init__(self, words: Words, lines: Indices, at: Indices, ends: Indices) -> None:
        self.words = words
        self.lines = lines
        self._at = at
        self._ends = ends

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, where: Mask | slice) -> "Records":
        """Some of the lines, with the fields that are left on them."""
        return Records(self.words, self.lines[where], self._at[where], self._ends[where])

    def refuse(self, bad: Mask, cause: Callable[[int], str]) -> None:
        """Raise FormatError for the first bad line."""
        refuse(bad, self.lines, cause)

    def take(self, what: str, where: Mask | bool = True) -> Ids:
        """The words themselves; the empty one for the other lines."""
        self.refuse(where & (self._at >= self._ends), lambda _: f"missing {what}")
        ids: Ids = self.words.ids.take(self._at, mode="clip") * where
        self._at = self._at + where
        return ids

    def letters(self, what: str, allowed: str) -> Bytes:
        """Fields of one letter, in lower case."""
        ids = self.take(what)
        letters = _letters(self.words, ids)
        known = np.zeros(256, np.bool_)
        known[list(allowed.encode())] = True
        self._expect(known[letters], ids, what, f"one of {', '.join(allowed)}")
        return letters

    def keyword(self, what: str, allowed: tuple[str, ...]) -> str:
        """A word of the only line, in lower case."""
        ids = self.take(what)
        word = self.words.text(ids[0]).lower()
        self._expect(np.array([word in allowed]), ids, what, " or ".join(allowed))
        return word

    def numbers(self, what: str, where: Mask | bool = True) -> Floats:
        """Numbers, which may be infinite; NaN for the other lines."""
        ids = self.take(what, where)
        values = self.words.vocabulary.numbers(ids)
        self._expect(~np.isnan(values) | (ids == BLANK), ids, what, "a number")
        return values

    def integers(self, what: str, least: int, most: int) -> Indices:
        """Whole numbers in a range."""
        ids = self.take(what)
        values = self.words.vocabulary.numbers(ids)
        fits = (values >= least) & (values <= most) & (values == np.floor(values))
        self._expect(fits, ids, what, f"a whole number from {least} to {most}")
        return values.astype(np.int64)

    def positions(self, noun: str, count: int) -> Indices:
        """The rows or columns that the lines are about, from 0. None may come twice."""
        ordinals = self.integers(f"{noun} number", 1, count)
        self.refuse(repeats(ordinals), lambda k: f"a second such line for {noun} {ordinals[k]}")
        return ordinals - 1

    def rest(self, what: str) -> Ids:
        """All the remaining words of each line, joined by blanks."""
        ids = self.take(what)
        for k in marked(self._at < self._ends):
            ids[k] = self.words.glue(self.words.ids[self._at[k] - 1 : self._ends[k]], b" ")
        return ids

    def finish(self) -> None:
        """Make sure that no field is left."""
        self.refuse(
            self._at < self._ends,
            lambda k: (
                f"unexpected {self.words.quote(self.words.ids[self._at[k]])} at the line's end"
            ),
        )

    def _expect(self, good: Mask, ids: Ids, what: str, wanted: str) -> None:
        self.refuse(~good, lambda k: f"the {what} must be {wanted}, not {self.words.quote(ids[k])}")


def _letters(words: Words, ids: Ids) -> Bytes:
    """Each word's only letter in lower case; 0 for a longer word."""
    letters: Bytes = _LOWER_CASE[words.vocabulary.initials(ids)]
    letters[words.vocabulary.lengths(ids) != 1] = 0
    return letters


class Document:
    """A file's first line, and its other lines by their letters. Raises FormatError."""

    def __init__(self, words: Words, first: str, others: str) -> None:
        starts = words.line_starts
        used = marked(starts[1:] > starts[:-1])
        used = used[_LOWER_CASE[words.vocabulary.initials(words.ids[starts[used]])] != ord("c")]
        if not len(used):
            raise no_data(words.line_count)
        lines = Records(words, used + 1, starts[used], starts[used + 1])
        self.header = lines.only(slice(1))
        self.header.keyword("first line's letter", (first,))

        ends = marked(_letters(words, words.ids[starts[used]]) == ord("e"))
        if not len(ends):
            raise FormatError("the file ends without its line 'e'", words.line_count)
        self.last_line = int(lines.lines[ends[0]])
        self._body = lines.only(slice(1, ends[0]))
        self._letters = self._body.letters("line's letter", others)

    def __getitem__(self, letter: str) -> Records:
        return self._body.only(self._letters == ord(letter))
