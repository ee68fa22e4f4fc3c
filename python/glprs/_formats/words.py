"""A text file as arrays of numbered words, on which a grammar works without a loop over lines."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from .._core import Vocabulary, decode
from .faults import FormatError, quote

Ids = NDArray[np.int32]
Indices = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

BLANK = 0
"""The number of the empty word."""

_BATCH = 1 << 15


class Words:
    """The words of a text. Lines and columns count from 0."""

    def __init__(self, blocks: Iterable[bytes]) -> None:
        self.vocabulary = Vocabulary()
        self.ids, self.columns, self.line_starts, self.tabbed_lines = self.vocabulary.split(blocks)

    @property
    def line_count(self) -> int:
        """The number of lines, blank ones included."""
        return len(self.line_starts) - 1

    def on_line(self, line: int) -> list[tuple[int, int]]:
        """The column and the number of each word of a line."""
        span = slice(self.line_starts[line], self.line_starts[line + 1])
        return list(zip(self.columns[span].tolist(), self.ids[span].tolist(), strict=True))

    def count_on(self, number: int) -> int:
        """The count of words on the line with this number, from 1."""
        return int(self.line_starts[number] - self.line_starts[number - 1])

    def line_text(self, number: int) -> str:
        """The words of the line with this number, from 1, with a blank between them."""
        return " ".join(
            self.texts(self.ids[self.line_starts[number - 1] : self.line_starts[number]])
        )

    def used_line_above(self, number: int) -> int:
        """The number of the last line with words above the one with this number, or 0."""
        return int(self.line_starts.searchsorted(self.line_starts[number - 1]))

    def raw(self, word: int) -> bytes:
        """The bytes of one word."""
        return self.vocabulary.join(np.array([word], np.int32))[:-1]

    def text(self, word: int) -> str:
        """The text of one word."""
        return decode(self.raw(word))[0]

    def texts(self, ids: Ids) -> list[str]:
        """The texts of several words."""
        return decode(self.vocabulary.join(ids))[0].split("\n")[:-1]

    def quote(self, word: int) -> str:
        """A word as it stands in a message."""
        return quote(self.text(word))

    def glue(self, words: Iterable[int], separator: bytes) -> int:
        """The number of the word that these words make when they are joined."""
        return self.vocabulary.intern(separator.join(map(self.raw, words)))

    def keywords(self, ids: Ids, codes: Mapping[str, int]) -> Ids:
        """Look words up in upper case; -1 for a word that is not in `codes`."""
        distinct, positions = np.unique(ids, return_inverse=True)
        spellings = decode(self.vocabulary.join(distinct).upper())[0].split("\n")[:-1]
        return np.array([codes.get(word, -1) for word in spellings], np.int32)[positions]


class NameIndex:
    """Finds the positions of words in a list of names."""

    def __init__(self, names: Ids) -> None:
        # The last slot stays -1, and stands for every later word.
        self._positions = np.full(names.max(initial=BLANK) + 2, -1, np.int32)
        self._positions[names] = np.arange(len(names))
        self._positions[BLANK] = -1

    def find(self, words: Ids) -> Ids:
        """The position of each word; -1 if it is not one of the names."""
        return self._positions.take(words, mode="clip")


def repeats(keys: Ids | Indices) -> Mask:
    """Mark each key that equals an earlier one."""
    marks = np.zeros(len(keys), np.bool_)
    ordered = np.sort(keys)
    if np.count_nonzero(ordered[1:] == ordered[:-1]):
        marks[:] = True
        marks[np.unique(keys, return_index=True)[1]] = False
    return marks


def marked(mask: Mask) -> Indices:
    """Where a vector is true. On a small file, `flatnonzero` would take several times as long."""
    return mask.nonzero()[0]


def batches(count: int) -> list[slice]:
    """At least one slice, which together cover so many items. Each needs little working memory."""
    return [slice(start, start + _BATCH) for start in range(0, max(count, 1), _BATCH)]


def spans(starts: Indices, sizes: Ids | Indices) -> Indices:
    """The ranges of indices with these starts and sizes, end to end."""
    at: Indices = (starts - sizes.cumsum() + sizes).repeat(sizes)
    at += np.arange(len(at))
    return at


def refuse(bad: Mask, lines: Ids | Indices, cause: Callable[[int], str]) -> None:
    """Raise FormatError for the first bad item, if there is one. `lines` has each item's line."""
    if np.count_nonzero(bad):
        item = int(bad.argmax())
        raise FormatError(cause(item), int(lines[item]))


def conflicts(keys: Ids | Indices, values: Floats) -> Mask:
    """Mark each item that has the key of an earlier one, and another value than the first such."""
    marks = repeats(keys)
    if marks.any():
        _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        marks &= values != values[firsts[groups]]
    return marks
