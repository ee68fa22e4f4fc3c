"""The outline of an MPS file: its indicator lines, and the data lines that belong to each."""

from dataclasses import dataclass

import numpy as np

from ..faults import FormatError, Remark, no_data, quote
from ..words import Indices, Words
from .options import MAXIMIZE

SEQUENCE_COLUMN = 72
"""Where the sequence number of a punched card starts."""

_SYNONYMS = {"OBJSENS": "OBJSENSE", "OBJSENCE": "OBJSENSE"}
_WITH_VALUE = ("NAME", "OBJSENSE", "OBJNAME")
_WITH_CARDS = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_MAXIMIZES = {
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), True),
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), False),
}
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS", "SOS1", "SOS2"), "special ordered sets"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
}


@dataclass
class Section:
    """The index of an indicator line, and those of the data lines under it."""

    header: int
    lines: Indices


class Outline:
    """The sections of a file by their keywords. Raises FormatError if they make no MPS file."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self.sections: dict[str, Section] = {}
        self.remarks: list[Remark] = []

        starts = words.line_starts
        lines = np.flatnonzero(starts[1:] > starts[:-1])
        firsts = starts[lines]
        unindented = words.columns[firsts] == 0
        comment = unindented & (words.vocabulary.initials(words.ids[firsts]) == ord("*"))
        self.notes = (
            {self._text(line) for line in lines[: comment.argmin()]} if len(lines) else set()
        )
        """The comments at the top of the file."""
        lines, unindented = lines[~comment], unindented[~comment]
        if not len(lines):
            raise no_data(words.line_count)
        if not unindented[0]:
            found = quote(self._keyword(lines[0]))
            raise FormatError(f"expected NAME or ROWS in column 1, found {found}", lines[0] + 1)

        self._divide(lines, np.flatnonzero(unindented))
        end = self.sections["ENDATA"]
        for keyword in ("ROWS", "COLUMNS"):
            if keyword not in self.sections:
                raise FormatError(f"the {keyword} section is missing", end.header + 1)
        self.records = end.header + 1
        if len(end.lines):
            self.remarks.append(Remark(end.lines[0] + 1, "the text after ENDATA is ignored"))
        tabbed = np.intersect1d(words.tabbed_lines, lines[lines < end.header], assume_unique=True)
        self.first_tab = int(tabbed[0]) + 1 if len(tabbed) else None

    def _divide(self, lines: Indices, headers: Indices) -> None:
        current = ""
        for position in map(int, headers):
            line = int(lines[position])
            keyword = self._keyword(line)
            if keyword in _UNSUPPORTED:
                cause = f"section {keyword} is refused: {_UNSUPPORTED[keyword]} are not supported"
                raise FormatError(cause, line + 1)
            # Some writers put quadratic terms after ENDATA, so the search for those goes on.
            if current == "ENDATA" or self._is_value(current, int(lines[position - 1]), keyword):
                continue
            self._check_header(line, keyword)
            if current:
                above = self.sections[current]
                above.lines = above.lines[: len(above.lines) - (len(lines) - position)]
            self.sections[keyword] = Section(line, lines[position + 1 :])
            current = keyword
        if current != "ENDATA":
            raise FormatError("the file ends without ENDATA", self.words.line_count)

    def _is_value(self, section: str, above: int, keyword: str) -> bool:
        """Whether a word in column 1, below the line `above`, is the value of a section."""
        if section == "OBJNAME":
            awaited = above == self.sections[section].header and len(self._values(above)) == 1
            return awaited and keyword not in (*_WITH_VALUE, *_WITH_CARDS)
        return section == "OBJSENSE" and keyword in _MAXIMIZES

    def _text(self, line: int) -> str:
        return " ".join(self.words.text(word) for _, word in self.words.on_line(line))

    def _keyword(self, line: int) -> str:
        keyword = self.words.text(self.words.ids[self.words.line_starts[line]]).upper()
        return _SYNONYMS.get(keyword, keyword)

    def _check_header(self, line: int, keyword: str) -> None:
        if keyword not in (*_WITH_VALUE, *_WITH_CARDS, "ENDATA"):
            found = self.words.quote(self.words.on_line(line)[0][1])
            cause = f"unknown section {found} (a data line must start with a blank)"
            raise FormatError(cause, line + 1)
        if keyword in self.sections:
            raise FormatError(f"a second {keyword} section", line + 1)
        if keyword not in _WITH_VALUE and (extra := self._values(line)[1:]):
            found = self.words.quote(extra[0][1])
            cause = f"unexpected {found} after {keyword} (a data line must start with a blank)"
            raise FormatError(cause, line + 1)

    def _values(self, line: int) -> list[tuple[int, int]]:
        """The words of a line without its comment and its sequence number."""
        found = []
        for column, word in self.words.on_line(line):
            raw = self.words.raw(word)
            if raw.startswith(b"$") or (column >= SEQUENCE_COLUMN and len(raw) <= 8):
                break
            found.append((column, word))
        return found

    def title(self) -> list[tuple[int, int]]:
        """The column and the number of each word that follows NAME."""
        if "NAME" not in self.sections:
            return []
        section = self.sections["NAME"]
        if len(section.lines):
            found = quote(self._keyword(section.lines[0]))
            raise FormatError(f"expected ROWS in column 1, found {found}", section.lines[0] + 1)
        return self._values(section.header)[1:]

    def value(self, keyword: str) -> tuple[int, int] | None:
        """The one word of a section, on its indicator line or below, and its line number."""
        if keyword not in self.sections:
            return None
        section = self.sections[keyword]
        lines = [section.header, *section.lines[:2].tolist()]
        found = [(word, line + 1) for line in lines for _, word in self._values(line)][1:]
        if len(found) != 1:
            line = found[1][1] if found else section.header + 1
            raise FormatError(f"{keyword} takes exactly one word", line)
        return found[0]

    def maximizes(self) -> bool:
        """Whether an OBJSENSE section, or else a comment, asks for the maximum."""
        if (value := self.value("OBJSENSE")) is None:
            return MAXIMIZE in self.notes
        sense = self.words.text(value[0])
        if sense.upper() not in _MAXIMIZES:
            raise FormatError(f"OBJSENSE must be MIN or MAX, not {quote(sense)}", value[1])
        return _MAXIMIZES[sense.upper()]
