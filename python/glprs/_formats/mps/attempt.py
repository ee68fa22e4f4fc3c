"""What the readers of the sections share while a file is tried in one layout."""

import numpy as np

from ..._params.fields import Settings
from ..draft import Draft
from ..infinity import ALL_FINITE, threshold
from ..names import read_names
from ..words import Ids, Indices
from .cards import Cards
from .options import Layout
from .sections import Outline

_NO_LINES = np.zeros(0, np.int64)


class Attempt:
    """A file, the way to read it, and the remarks so far."""

    def __init__(self, outline: Outline, layout: Layout, options: Settings) -> None:
        self.outline = outline
        self.words = outline.words
        self.layout = layout
        self.options = options
        self.remarks = list(outline.remarks)
        self.draft = Draft(outline.notes)
        all_finite = f"* {ALL_FINITE}" in outline.notes
        self.infinity = threshold(options.infinity, outline.by_glpk, all_finite)

    def cards(self, keyword: str, used: range) -> Cards:
        """The cards of a section that uses these fields; none if it is missing."""
        lines = self.lines(keyword)
        return Cards(self.words, lines, self.words.line_starts[lines + 1], self.layout, used)

    def lines(self, keyword: str) -> Indices:
        """The data lines of a section."""
        section = self.outline.sections.get(keyword)
        return section.lines if section else _NO_LINES

    def names(self, ids: Ids, lines: Indices) -> list[str]:
        """The names on these lines. Raises FormatError."""
        return read_names(self.words, ids, lines, self.remarks)
