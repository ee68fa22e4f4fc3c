"""The tokens of an LP file with their signs, colons and stars folded in."""

import re
from collections.abc import Callable
from itertools import accumulate, chain, pairwise, repeat

import numpy as np

from ..faults import FormatError
from ..infinity import LARGEST
from ..words import Bytes, Floats, Ids, Indices, Mask, marked, refuse
from .sections import Section
from .tokens import (
    COLON,
    EQUAL,
    FREE,
    GREATER,
    INFINITY,
    LABEL,
    LESS,
    MINUS,
    NAME,
    NUMBER,
    PLUS,
    SQUARE,
    TIMES,
    Tokens,
)

_QUADRATIC = "quadratic terms are not supported"
_IS_OPERAND = np.zeros(256, np.bool_)
_IS_OPERAND[[NUMBER, NAME, INFINITY, FREE]] = True
_TO_UPPER_CASE = np.frombuffer(bytes(range(256)).upper(), np.uint8)


class Items:
    """Numbers, names, labels, operators and headers. Raises FormatError for any other token."""

    def __init__(self, tokens: Tokens, sections: list[Section], marks: list[int]) -> None:
        self.words, self.origin = tokens.words, tokens.origin
        kinds = tokens.kinds
        is_minus = kinds == MINUS
        is_sign = is_minus | (kinds == PLUS)
        _refuse_squares(tokens)
        kept = ~(is_sign | _take_colons(tokens) | _take_stars(tokens))
        self.ids: Ids = tokens.ids[kept]
        self.kinds: Bytes = kinds[kept]
        self.lines: Ids = tokens.lines[kept]
        self.signed: Mask = np.append(False, is_sign[:-1])[kept]
        operand = np.append(_IS_OPERAND[kinds[1:]] | is_sign[1:], False)
        refuse(
            is_sign & ~operand, tokens.lines, lambda _: "a number or a name must follow the sign"
        )

        # The file starts with a header, so every other item has one before it.
        odd = np.logical_xor.accumulate(is_minus)[kept]
        self.negative: Mask = np.concatenate([[False], odd[1:] != odd[:-1]])
        ends_line = np.append(tokens.lines[1:] != tokens.lines[:-1], True)[kept]
        self.leads: Mask = np.append(True, ends_line[:-1])
        """Whether an item, with its sign, starts its line."""
        self.glued: Mask = tokens.glued[kept]
        """Whether no blank stands before an item."""
        self._numbers = tokens.numbers
        self.marks: list[int] = (kept.cumsum() - kept)[marks].tolist() if marks else []
        """The first item from each of the tokens `marks` on."""

        borders = [0, *chain.from_iterable((it.header, it.body) for it in sections), len(kept)]
        places = list(accumulate(np.count_nonzero(kept[a:b]) for a, b in pairwise(borders)))
        self._spans = list(zip(sections, places[1::2], places[2::2], strict=True))

    def within(self, *kinds: str) -> Indices:
        """The items in the sections of these kinds."""
        spans = [
            np.arange(start, end) for section, start, end in self._spans if section.kind in kinds
        ]
        return np.concatenate([np.arange(0), *spans])

    def has_section(self, kind: str) -> bool:
        """Whether the file has a section of this kind."""
        return any(section.kind == kind for section, _, _ in self._spans)

    def indents(self, at: Indices) -> Bytes:
        """The column, from 0, in which the line of each of these items starts."""
        return self.words.columns[self.words.line_starts[self.lines[at] - 1]]

    def values(self, at: Indices) -> Floats:
        """The values of these items with their signs; NaN for a name."""
        values: Floats = self._numbers[self.ids[at]]
        return np.negative(values, out=values, where=self.negative[at])

    def quote(self, item: int) -> str:
        """An item as it stands in a message."""
        return self.words.quote(self.ids[item])

    def refuse(self, bad: Mask, at: Indices, cause: Callable[[int], str]) -> None:
        """Raise FormatError for the first bad one of the items `at`, which `cause` is given."""
        if np.count_nonzero(bad):
            item = int(at[bad.argmax()])
            raise FormatError(cause(item), int(self.lines[item]))

    def split(self, at: Indices, grammar: re.Pattern[bytes]) -> tuple[Indices, int]:
        """The lengths of the groups in each of a run of statements, and the count of their items.

        `grammar` sees the items' kinds, in upper case where they start a line. Its last group
        takes all that is left where no statement fits.
        """
        kinds = self.kinds[at]
        found = grammar.finditer(np.where(self.leads[at], _TO_UPPER_CASE[kinds], kinds).tobytes())
        groups = chain.from_iterable(map(re.Match.groups, found, repeat(b"")))
        lengths = np.fromiter(map(len, groups), np.int64).reshape(-1, grammar.groups)
        lengths = lengths[: len(lengths) - np.count_nonzero(lengths[-1:, -1]), :-1]
        return lengths, int(lengths.sum())

    def limits(self, operators: Indices, numbers: Indices) -> tuple[Floats, Mask, Mask]:
        """These numbers, and which the operators beside them make lower and upper limits."""
        kinds, values = self.kinds[operators], self.values(numbers)
        lower = np.where(operators < numbers, kinds == GREATER, kinds == LESS)
        lower, upper = lower | (kinds == EQUAL), ~lower
        impossible = lower & (values >= LARGEST) | upper & (values <= -LARGEST)
        self.refuse(impossible, numbers, lambda _: "no value can meet this infinite limit")
        return values, lower, upper

    def check_ranges(self, left: Indices, right: Indices) -> None:
        """Make sure that the operators on both sides of something point the same way."""
        kinds = self.kinds
        bad = (kinds[left] != kinds[right]) | (kinds[left] == EQUAL)
        self.refuse(bad, right, lambda _: "a range needs <= on both sides, or >= on both")


def _refuse_squares(tokens: Tokens) -> None:
    refuse(
        tokens.kinds == SQUARE, tokens.lines, lambda k: f"found '{tokens.text(k)}': {_QUADRATIC}"
    )


def _take_colons(tokens: Tokens) -> Mask:
    """Mark the colons, and make labels of the tokens before them."""
    kinds = tokens.kinds
    is_colon: Mask = kinds == COLON
    at = marked(is_colon)
    before, lines = kinds[at - 1], tokens.lines[at]
    refuse(before == COLON, lines, lambda _: "found '::' outside the section SOS")
    refuse(~_IS_OPERAND[before], lines, lambda _: "a name must stand before ':'")
    kinds[at - 1] = LABEL
    return is_colon


def _take_stars(tokens: Tokens) -> Mask:
    """Mark the stars, which may stand between a coefficient and its variable."""
    kinds = tokens.kinds
    is_star: Mask = kinds == TIMES
    at = marked(is_star)
    if not len(at):
        return is_star
    bad = (kinds[at - 1] != NUMBER) | (kinds.take(at + 1, mode="clip") != NAME)
    cause = f"'*' must stand between a number and a name; {_QUADRATIC}"
    refuse(bad, tokens.lines[at], lambda _: cause)
    return is_star
