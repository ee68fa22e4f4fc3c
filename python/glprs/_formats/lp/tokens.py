"""An LP file as arrays of tokens."""

import re
from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np

from ..words import Bytes, Floats, Ids, Mask, Words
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


class Tokens:
    """Each token's number in the vocabulary, kind, value if it is a number, and line from 1."""

    def __init__(self, blocks: Iterable[bytes], keywords: Iterable[str]) -> None:
        self.notes: list[str] = []
        self._head = b""
        self.words = words = Words(self._without_comments(blocks))
        self.origin = find_origin(self._head)
        vocabulary = words.vocabulary

        # Words repeat, so only the distinct ones are cut: each on a line, into its pieces.
        distinct = np.arange(words.ids.max(initial=0) + 1, dtype=np.int32)
        text = b" ".join(_TOKEN.findall(vocabulary.join(distinct)))
        pieces, _, starts, _ = vocabulary.split([text])
        known = _KINDS | dict.fromkeys(map(str.encode, keywords), KEYWORD)
        kinds = np.fromiter(map(known.get, text.lower().split(), repeat(NAME)), np.uint8)
        values = vocabulary.numbers(pieces)
        kinds[(kinds == NAME) & ~np.isnan(values)] = NUMBER

        counts = np.diff(starts)[words.ids]
        offsets = np.append(0, counts.cumsum())
        at = (starts[words.ids] - offsets[:-1]).repeat(counts) + np.arange(offsets[-1])
        self.ids: Ids = pieces[at]
        self.kinds: Bytes = kinds[at]
        self.values: Floats = values[at]
        self.glued: Mask = np.ones(len(at), np.bool_)
        """Whether no blank stands before a token."""
        self.glued[offsets[:-1]] = False
        lines = np.arange(1, words.line_count + 1, dtype=np.int32)
        self.lines: Ids = lines.repeat(np.diff(offsets[words.line_starts]))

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

    def is_indented(self, k: int) -> bool:
        """Whether a token's line starts with a blank."""
        return bool(self.words.columns[self.words.line_starts[self.lines[k] - 1]])
