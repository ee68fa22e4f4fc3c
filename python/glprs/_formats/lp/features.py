"""What an LP file has besides rows, bounds and one objective.

These parts are read token by token, and then hidden, so that the grammar of the rows sees plain
rows.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.features import Rank
from ..draft import Draft, Function, Row, number, rank
from ..faults import FormatError, quote
from ..words import Mask, marked
from .sections import (
    CONSTRAINTS,
    FUNCTION_COSTS,
    FUNCTIONS,
    LAZY,
    MAXIMIZE,
    MINIMIZE,
    SEMI,
    SEMI_INTEGER,
    SLOPED_FUNCTIONS,
    SOS,
    Section,
)
from .tokens import (
    ARROW,
    COLON,
    EQUAL,
    FREE,
    GREATER,
    INFINITY,
    LESS,
    MINUS,
    NAME,
    NUMBER,
    PLUS,
    Tokens,
)

_NAMES = (NAME, FREE, INFINITY)
_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_TYPES = {"S1": 1, "S2": 2}

_NUMBER = r"(?:[-+] ?)?[0-9.]+(?:[eE][-+]?[0-9]+)?"
_POINT = re.compile(rf"\( ?({_NUMBER}) ?, ?({_NUMBER}) ?\)")
_POINTS = rf"(?P<points>(?: ?\( ?{_NUMBER} ?, ?{_NUMBER} ?\))+)"
_EQUATION = r"(?:(?P<name>[^\s:]+) ?: ?)?(?P<result>[^\s=]+) ?= ?"
_FUNCTIONS = {
    FUNCTION_COSTS: (rf"(?P<col>[^\s:]+) ?:{_POINTS}", "x: (0, 0) (1, 2)"),
    FUNCTIONS: (
        rf"{_EQUATION}(?i:PWL) ?\( ?(?P<col>\S+?) ?\) ?:{_POINTS}",
        "y = PWL ( x ) : (0, 0) (1, 2)",
    ),
    SLOPED_FUNCTIONS: (
        rf"{_EQUATION}(?P<col>\S+) (?P<before>{_NUMBER}){_POINTS} ?(?P<after>{_NUMBER})",
        "y = x 0.5 (0, 0) (1, 2) 3",
    ),
}
_OTHER_FUNCTION = re.compile(rf"{_EQUATION}(?!(?i:PWL)\b)(?P<kind>[A-Za-z_0-9]+) ?\(")


class Condition(NamedTuple):
    """The part of an indicator constraint before its arrow, and the token after that."""

    token: int
    col: str
    value: float


class Extraction:
    """Fills `draft`, and marks the tokens that are `hidden` from then on. Raises FormatError.

    Attributes:
        conditions: Those of the indicator constraints.
        set_rows: The last token and the type of each row that stands for a set, as Xpress has them.
        ranks: The label's token and the rank of each objective that states one.
        has_objectives: Whether the file says that it has several objectives.
        semi_integers: The columns that are declared semi-integer.
    """

    def __init__(self, tokens: Tokens, sections: list[Section]) -> None:
        self._tokens, self.draft = tokens, Draft(tokens.notes)
        self.hidden: Mask = np.zeros(len(tokens), np.bool_)
        self.set_rows: list[tuple[int, int]] = []
        self.ranks: dict[int, Rank] = {}
        self.semi_integers: list[str] = []
        self.has_objectives = False
        ends = [section.header for section in sections[1:]] + [len(tokens)]
        for (kind, header, body), end in zip(sections, ends, strict=True):
            span = range(body, end)
            if kind in (MINIMIZE, MAXIMIZE):
                self._read_ranks(span)
                if any(it.kind == FUNCTION_COSTS for it in sections):
                    self._hide_placeholders(span)
            elif kind in (CONSTRAINTS, LAZY):
                self._find_set_rows(span)
            elif kind in (SEMI, SEMI_INTEGER, SOS, *_FUNCTIONS):
                self.hidden[body:end] = True
                if kind == SOS:
                    self._read_sets(span, _TYPES.get(tokens.text(header)[2:].upper()))
                elif kind in _FUNCTIONS:
                    self._read_functions(span, kind)
                else:
                    self._read_semis(span, kind == SEMI_INTEGER)
        self.conditions = [
            self._condition(k) for k in marked((tokens.kinds == ARROW) & ~self.hidden).tolist()
        ]

    def _kind(self, k: int, span: range) -> int | None:
        return int(self._tokens.kinds[k]) if k in span else None

    def _fault(self, k: int, expected: str) -> FormatError:
        k = min(k, len(self._tokens) - 1)
        cause = f"expected {expected}, found {quote(self._tokens.text(k))}"
        return FormatError(cause, self._tokens.lines[k])

    def _number(self, k: int, span: range) -> tuple[float, int]:
        """The number with its sign that starts at token `k`, and the token after it."""
        sign = self._kind(k, span)
        k += sign in (PLUS, MINUS)
        if self._kind(k, span) != NUMBER:
            raise self._fault(k, "a number")
        value = number(self._tokens.text(k), self._tokens.lines[k])
        return -value if sign == MINUS else value, k + 1

    def _read_ranks(self, span: range) -> None:
        tokens = self._tokens
        if span and tokens.text(span.start).lower().startswith("multi-objective"):
            self.has_objectives = self.hidden[span.start] = True
        for colon in (span.start + marked(tokens.kinds[span.start : span.stop] == COLON)).tolist():
            fields, k = list(map(float, Rank())), colon + 1
            while (
                self._kind(k + 1, span) == EQUAL and (word := tokens.text(k).lower()) in _ATTRIBUTES
            ):
                fields[_ATTRIBUTES.index(word)], k = self._number(k + 2, span)
            if k > colon + 1:
                self.has_objectives = self.hidden[colon + 1 : k] = True
                self.ranks[colon - 1] = rank(fields, tokens.lines[colon])

    def _hide_placeholders(self, span: range) -> None:
        """Gurobi's objective has the term __pwl(x) for a column with a piecewise-linear cost."""
        for k in span:
            if self._tokens.text(k).startswith("__pwl("):
                self.hidden[k - (self._kind(k - 1, span) == PLUS) : k + 1] = True

    def _find_set_rows(self, span: range) -> None:
        tokens = self._tokens
        kinds = tokens.kinds[span.start : span.stop]
        for k in (span.start + 1 + marked((kinds[:-1] == EQUAL) & (kinds[1:] == NAME))).tolist():
            if (kind := _TYPES.get(tokens.text(k).upper())) and not tokens.follows(k):
                self.set_rows.append((k, kind))
                tokens.make_zero(k)

    def _condition(self, arrow: int) -> Condition:
        tokens, whole = self._tokens, range(len(self._tokens))
        kinds = [self._kind(k, whole) for k in range(arrow - 3, arrow)]
        if kinds[2] == LESS:
            cause = (
                "found '<->': indicator constraints that hold in both directions are not supported"
            )
            raise FormatError(cause, tokens.lines[arrow])
        if (
            kinds[0] not in _NAMES
            or kinds[1:] != [EQUAL, NUMBER]
            or self._kind(arrow - 4, whole) in (PLUS, MINUS)
        ):
            raise FormatError(
                "a condition such as 'b = 1' must stand before '->'", tokens.lines[arrow]
            )
        self.hidden[arrow - 3 : arrow + 1] = True
        return Condition(arrow + 1, tokens.text(arrow - 3), self._number(arrow - 1, whole)[0])

    def _read_semis(self, span: range, are_integer: bool) -> None:
        tokens, k = self._tokens, span.start
        while k in span:
            if self._kind(k, span) not in _NAMES:
                raise self._fault(k, "the name of a semi-continuous variable")
            name, line, threshold, k = tokens.text(k), int(tokens.lines[k]), None, k + 1
            if self._kind(k, span) == GREATER:
                threshold, k = self._number(k + 1, span)
            self.draft.semis.append((line, (name, threshold)))
            self.semi_integers += [name] * are_integer

    def _read_sets(self, span: range, default_type: int | None) -> None:
        """A section that has the type in its title may leave out the S1:: of a set."""
        tokens, k, members = self._tokens, span.start, None
        while k in span:
            name, line = None, int(tokens.lines[k])
            if self._kind(k + 1, span) != COLON:
                raise self._fault(k, "a set such as 's: S1:: x:1 y:2'")
            if self._kind(k + 2, span) in _NAMES:
                name, k = tokens.text(k), k + 2
            has_type = self._kind(k + 2, span) == COLON
            if name or has_type:
                if not (kind := _TYPES.get(tokens.text(k).upper()) if has_type else default_type):
                    raise self._fault(k, "the type S1:: or S2::")
                members, k = Row(name, [], [], 0, 0), k + 3 * has_type
                self.draft.sets.append((line, (kind, members)))
            elif members is None:
                raise self._fault(k, "the type S1:: or S2::")
            else:
                members.cols.append(tokens.text(k))
                weight, k = self._number(k + 2, span)
                members.values.append(weight)

    def _statements(self, span: range) -> Iterator[tuple[int, str]]:
        """The first line and the text of each function. It may go on in lines of points."""
        tokens, line, parts = self._tokens, 0, list[str]()
        for k in span:
            text, leads = tokens.text(k), k == span.start or tokens.lines[k] != tokens.lines[k - 1]
            if leads and tokens.kinds[k] in _NAMES and text[0] not in "(,)":
                if parts:
                    yield line, "".join(parts).lstrip()
                parts = []
            line = line if parts else int(tokens.lines[k])
            parts.append(text if tokens.glued[k] else f" {text}")
        if parts:
            yield line, "".join(parts).lstrip()

    def _read_functions(self, span: range, kind: str) -> None:
        pattern, example = _FUNCTIONS[kind]
        for line, text in self._statements(span):
            if not (found := re.fullmatch(pattern, text)):
                if kind == FUNCTIONS and (other := _OTHER_FUNCTION.match(text)):
                    raise FormatError(
                        f"the general constraint {other['kind']} is not supported", line
                    )
                raise FormatError(f"expected a function such as '{example}' at {quote(text)}", line)
            parts = found.groupdict()
            points = [
                (number(x, line), number(y, line)) for x, y in _POINT.findall(parts["points"])
            ]
            slopes = (
                (number(parts["before"], line), number(parts["after"], line))
                if "after" in parts
                else None
            )
            function = Function(
                parts.get("name"), parts["col"], parts.get("result"), points, slopes
            )
            self.draft.functions.append((line, function))
