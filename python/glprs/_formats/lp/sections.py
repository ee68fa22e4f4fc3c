"""The sections of an LP file.

A section's word starts a line, but so may a variable or a label that is spelled the same. People
also put several sections on one line. What stands around the word tells these apart.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..faults import FormatError, Remark, no_data, quote
from ..words import Indices, Mask, marked
from .origin import Origin
from .tokens import (
    COLON,
    EQUAL,
    FREE,
    GREATER,
    HEADER,
    KEYWORD,
    LESS,
    MINUS,
    NAME,
    NUMBER,
    PLUS,
    TIMES,
    Tokens,
)

MINIMIZE, MAXIMIZE, CONSTRAINTS, BOUNDS, GENERAL, BINARY, END = _READ = (
    "min,minimize,minimise,minimum",
    "max,maximize,maximise,maximum",
    "subject to,such that,subjectto,st,st.,s.t,s.t.",
    "bounds,bound",
    "general,generals,gen,integer,integers,int",
    "binary,binaries,bin",
    "end",
)
LAZY, SEMI, SEMI_INTEGER, SOS, FUNCTIONS, FUNCTION_COSTS, SLOPED_FUNCTIONS, _SCENARIO = _FURTHER = (
    "lazy constraints,user cuts,delayed rows,model cuts",
    "semi-continuous,semicontinuous,semi continuous,semi,semis,s.c.",
    "semi integers,semi integer,s.i.",
    "sos,sos1,sos2",
    "general constraints,general constraint,gencons",
    "pwlobj",
    "pwl",
    "scenario",
)
_SECTIONS = {word: words for words in (*_READ, *_FURTHER) for word in words.split(",")}

KEYWORDS = frozenset(spelling.split()[0] for spelling in _SECTIONS)
"""The words that may open a section, in lower case."""

# GLPK takes any start of these for the whole. A shorter one is more likely to be a variable.
_IN_FULL = "minimize minimum maximize maximum subject such bounds generals integers binaries"
SHORTENED = {
    word[:length]: word
    for word in _IN_FULL.split()
    for length in range(3, len(word))
    if word[:length] not in KEYWORDS
} | {"bins": "bin", "gens": "gen", "ints": "int"}
"""The words that stand for a keyword if they are in column 1 and nowhere else in the file."""

_OPENING = (MINIMIZE, MAXIMIZE, CONSTRAINTS)
_SIGNS = (PLUS, MINUS)
_OPERATORS = (LESS, GREATER, EQUAL)


class Section(NamedTuple):
    """A section's kind, and the index of the first token of its header and of its body."""

    kind: str
    header: int
    body: int


def find_sections(tokens: Tokens, remarks: list[Remark]) -> list[Section]:
    """The sections in their order. Each keyword becomes a header or a name. Raises FormatError."""
    if not len(tokens):
        raise no_data(tokens.words.line_count)
    sections = _SectionFinder(tokens, remarks).run()
    if not sections or sections[0].header or sections[0].kind not in _OPENING:
        cause = f"expected Minimize or Maximize, found {quote(tokens.text(0))}"
        raise FormatError(cause, tokens.lines[0])

    ends = [section.header for section in sections[1:]] + [len(tokens)]
    for (kind, header, body), end in zip(sections, ends, strict=True):
        line = tokens.lines[header]
        if kind == _SCENARIO and body < end:
            raise FormatError("section Scenario is refused: scenarios are not supported", line)
        if kind in (MINIMIZE, MAXIMIZE) and header:
            raise FormatError("the objective must come first, and only once", line)
        if kind == END and body < len(tokens):
            raise FormatError(
                f"unexpected {quote(tokens.text(body))} after End", tokens.lines[body]
            )
    if sections[-1].kind != END:
        remarks.append(Remark(tokens.words.line_count, "End is missing; is the file complete?"))

    tokens.kinds[tokens.kinds == KEYWORD] = NAME
    for _, header, body in sections:
        tokens.kinds[header:body] = HEADER
    return sections


def _used_as_names(tokens: Tokens, at: Indices) -> Mask:
    """Which of these keywords inside lines are variables or labels, by their neighbours."""

    def among(offset: int, *kinds: int) -> Mask:
        return np.isin(tokens.kinds.take(at + offset, mode="clip"), kinds)

    after_limit = among(-2, *_OPERATORS) | among(-2, *_SIGNS) & among(-3, *_OPERATORS)
    after_coefficient = among(-1, NUMBER) & ~after_limit
    # No number or name follows a variable on its line, so this is "obj: 2 x + 5 st c: ...".
    goes_on = among(1, NUMBER, NAME) & (tokens.lines.take(at + 1, mode="clip") == tokens.lines[at])
    is_name: Mask = (after_coefficient | among(-1, COLON)) & ~goes_on
    is_name |= among(-1, *_SIGNS, *_OPERATORS, TIMES)
    is_name |= among(1, *_OPERATORS, COLON, FREE)
    return is_name


class _SectionFinder:
    def __init__(self, tokens: Tokens, remarks: list[Remark]) -> None:
        self.tokens = tokens
        self.remarks = remarks
        self.sections: list[Section] = []
        at = marked(tokens.kinds == KEYWORD)
        leads = (at == 0) | (tokens.lines[at] != tokens.lines[at - 1])
        self.mentions = Counter(tokens.ids[at].tolist())
        # No program puts a section's word inside a line, and a word that comes again is a name.
        inline = ~leads & (tokens.origin is Origin.UNKNOWN)
        if inline.any():
            inline &= np.bincount(tokens.ids[at])[tokens.ids[at]] == 1
            inline[inline] = ~_used_as_names(tokens, at[inline])
        self.candidates: list[int] = at[leads | inline].tolist()
        self.inline = set(at[inline].tolist())
        self.variables = set(tokens.ids[at[~leads & ~inline]].tolist())
        """The keywords that are seen to be names, somewhere inside a line."""

    def run(self) -> list[Section]:
        tokens = self.tokens
        for k in self.candidates:
            word, last = tokens.text(k).lower(), k
            if (
                word in SHORTENED
                and self.mentions[tokens.ids[k]] == 1
                and not tokens.is_indented(k)
                and k not in self.inline
            ):
                word = SHORTENED[word]
            if tokens.follows(k) and (pair := f"{word} {tokens.text(k + 1).lower()}") in _SECTIONS:
                word, last = pair, k + 1
            if self.sections and k < self.sections[-1].body:
                continue
            if word not in _SECTIONS:
                continue
            kind = _SECTIONS[word]
            # Gurobi adds a level to the title of its lazy rows.
            last += kind == LAZY and tokens.follows(last) == NUMBER and not tokens.follows(last + 1)
            if not self.sections or last > k or self._opens(k, kind):
                self.sections.append(Section(kind, k, last + 1 + (tokens.follows(last) == COLON)))
            elif tokens.follows(k) != COLON:
                self.variables.add(int(tokens.ids[k]))
        return self.sections

    def _opens(self, k: int, kind: str) -> bool:
        """Whether a word that starts its line opens a section of this kind."""
        tokens, above = self.tokens, self.sections[-1]
        after, indented = tokens.follows(k), tokens.is_indented(k)
        if k in self.inline:
            is_term = k == above.body and above.kind in _OPENING and after in (None, *_SIGNS)
            return kind not in (MINIMIZE, MAXIMIZE) and (not is_term or k == len(tokens) - 1)
        if tokens.kinds[k - 1] in (*_SIGNS, *_OPERATORS) and (indented or after):
            return False
        if after in _OPERATORS or (after == FREE and above.kind == BOUNDS):
            return False
        in_objective = above.kind in (MINIMIZE, MAXIMIZE)
        ends_objective = kind == CONSTRAINTS and in_objective and k > above.body
        if after == COLON:
            stands_alone = not indented and not tokens.follows(k + 1) and k > above.body
            return ends_objective or (stands_alone and kind in (BOUNDS, GENERAL, BINARY))
        if kind == END and k == len(tokens) - 1:
            return True
        known = tokens.ids[k] in self.variables
        if known and (indented or (kind in _OPENING and not in_objective)):
            return False
        if after in _SIGNS:
            # Only these two sections can go on with a sign on the line of their word.
            return ends_objective or (kind == BOUNDS and not indented)
        if known and above.kind in (GENERAL, BINARY) and not self._is_list_indented(k, above):
            remark = f"{quote(tokens.text(k))} is read as the variable, and not as a section's word"
            self.remarks.append(Remark(tokens.lines[k], remark))
            return False
        return True

    def _is_list_indented(self, k: int, above: Section) -> bool:
        """Whether the names around a word in column 1, or the objective, stand apart from it."""
        tokens = self.tokens
        neighbours = [j for j in (k - 1, k + 1) if above.body <= j < len(tokens)]
        return any(map(tokens.is_indented, [self.sections[0].body, *neighbours]))
