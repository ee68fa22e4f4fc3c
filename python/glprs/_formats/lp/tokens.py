"""An LP file as arrays of tokens."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, repeat

import numpy as np

from ..words import Bytes, Floats, Ids, Indices, Mask, Words, batches, spans
from .origin import HEAD_BYTES, find_origin

NUMBER, NAME, INFINITY, FREE, LABEL, KEYWORD, HEADER = b"nviftkh"
"""The kinds of token. An infinity, `free` and a keyword may each turn out to be a name."""
PLUS, MINUS, LESS, GREATER, EQUAL, COLON, TIMES, SQUARE, ARROW = b"+-<>=:*^@"

_COMMENT = re.compile(rb"\\[^\n]*")
# What GLPK's writer and ours have to say in a comment.
_NOTE = re.compile(rb"\\\* ((?:constant term =|glprs:) [^\n*]*) \*\\")
_TOKEN = re.compile(
    rb"""
      \n
    | ^ (?= [^:<>=\n]+ : ) [^:]+                             # a label, whatever it holds
    | (?: \d+ \.? \d* | \. \d+ ) (?: [eE] [-+]? \d+ )?
    | (?i: semi-continuous | multi-objectives? ) $
    | [^-+<>=:*^[\]\n]                                     # a name such as x[1,-2] or x(a-b)
      (?: \( [^+<>=:*^[()\n]* \) | [^-+<>=:*^[(\n]+ | \[ [^][\n]* ] | [\[(] )*
    | [<>] =? | = [<>=]? | -> | .
    """,
    re.VERBOSE | re.MULTILINE,
)
_SPELLINGS = {
    **{kind: chr(kind) for kind in b"+-:*"},
    LESS: "< <= =<",
    GREATER: "> >= =>",
    EQUAL: "= ==",
    SQUARE: "^ [ ]",
    ARROW: "->",
    INFINITY: "inf infinity",
    FREE: "free",
}
_KINDS = {word.encode(): kind for kind, words in _SPELLINGS.items() for word in words.split()}


def _cut(words: Words, keywords: Iterable[str]) -> tuple[Ids, Bytes, Indices, Floats]:
    """The tokens of all distinct words, their kinds, each word's first one, and `Tokens.numbers`.

    Words repeat, so only the distinct ones are cut: each on a line, into its pieces.
    """
    vocabulary = words.vocabulary
    distinct = np.arange(words.ids.max(initial=0) + 1, dtype=np.int32)
    lines = (vocabulary.join(distinct[part]) for part in batches(len(distinct)))
    texts = [b" ".join(_TOKEN.findall(text)) for text in lines]
    pieces, _, starts, _ = vocabulary.split(texts)
    known = _KINDS | dict.fromkeys(map(str.encode, keywords), KEYWORD)
    spellings = chain.from_iterable(text.lower().split() for text in texts)
    kinds = np.fromiter(map(known.get, spellings, repeat(NAME)), np.uint8)
    numbers = vocabulary.numbers(np.arange(pieces.max(initial=0) + 1, dtype=np.int32))
    kinds[(kinds == NAME) & ~np.isnan(numbers[pieces])] = NUMBER
    return pieces, kinds, starts, numbers


class Tokens:
    """Each token's number in the vocabulary, kind, and line from 1.

    `numbers` has the value of each word of the vocabulary, or NaN.
    """

    def __init__(self, blocks: Iterable[bytes], keywords: Iterable[str]) -> None:
        self.notes: list[str] = []
        self._head = b""
        self.words = words = Words(self._without_comments(blocks))
        self.origin = find_origin(self._head)
        pieces, kinds, starts, self.numbers = _cut(words, keywords)
        counts = np.diff(starts).astype(np.int32)
        total = sum(int(counts[words.ids[part]].sum()) for part in batches(len(words.ids)))
        self.ids: Ids = np.empty(total, np.int32)
        self.kinds: Bytes = np.empty(total, np.uint8)
        self.lines: Ids = np.empty(total, np.int32)
        self.glued: Mask = np.ones(total, np.bool_)
        """Whether no blank stands before a token."""
        lines = np.arange(1, words.line_count + 1, dtype=np.int32).repeat(
            np.diff(words.line_starts)
        )
        done = 0
        for part in batches(len(words.ids)):
            sizes = counts[words.ids[part]]
            at = spans(starts[words.ids[part]], sizes)
            place = slice(done, done + len(at))
            self.ids[place], self.kinds[place] = pieces[at], kinds[at]
            self.lines[place] = lines[part].repeat(sizes)
            self.glued[done + sizes.cumsum() - sizes] = False
            done = place.stop

    def _without_comments(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        for block in blocks:
            self._head += block[: HEAD_BYTES - len(self._head)]
            if b"\\" in block:
                self.notes += (note.decode("latin-1") for note in _NOTE.findall(block))
                block = _COMMENT.sub(b" ", block)
            yield block

    def __len__(self) -> int:
        return len(self.ids)

    def text(self, k: int) -> str:
        """The text of a token; nothing past the last one."""
        return self.words.text(self.ids[k]) if k < len(self) else ""

    def follows(self, k: int) -> int | None:
        """The kind of the token after this one on its line, if there is one."""
        if k + 1 < len(self) and self.lines[k + 1] == self.lines[k]:
            return int(self.kinds[k + 1])
        return None

    def make_zero(self, k: int) -> None:
        """Make a token the number 0."""
        self.ids[k], self.kinds[k] = self.words.vocabulary.intern(b"0"), NUMBER
        if self.ids[k] >= len(self.numbers):
            self.numbers = self.words.vocabulary.numbers(np.arange(self.ids[k] + 1, dtype=np.int32))

    def hide(self, hidden: Mask) -> Indices:
        """Drop these tokens. Returns the number of tokens that stay before each old place."""
        kept = ~hidden
        self.ids, self.kinds = self.ids[kept], self.kinds[kept]
        self.lines, self.glued = self.lines[kept], self.glued[kept]
        return np.append(0, kept.cumsum())

    def is_indented(self, k: int) -> bool:
        """Whether a token's line starts with a blank."""
        return bool(self.words.columns[self.words.line_starts[self.lines[k] - 1]])
