"""The three kinds of solution, to and from the lines of GLPK's formats."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._base import bulk
from ..._base.constants import (
    GLP_BS,
    GLP_FEAS,
    GLP_INFEAS,
    GLP_NF,
    GLP_NL,
    GLP_NOFEAS,
    GLP_NS,
    GLP_NU,
    GLP_OPT,
    GLP_UNDEF,
)
from ..._base.limits import MOST_ROWS_OR_COLUMNS
from ..._core import glp_prob
from ..._output.wording import counted
from ..faults import FormatError
from ..lookalikes import naming_lookalikes
from ..numerals import exact, spell_all
from ..words import Words
from .records import Document, Records

_STATUSES = {"u": GLP_UNDEF, "f": GLP_FEAS, "i": GLP_INFEAS, "n": GLP_NOFEAS, "o": GLP_OPT}
_STATES = {"b": GLP_BS, "l": GLP_NL, "u": GLP_NU, "f": GLP_NF, "s": GLP_NS}
_STATUS_LETTERS = {code: letter for letter, code in _STATUSES.items()}
_STATE_LETTERS = {code: letter for letter, code in _STATES.items()}
_AXES = (("i", "row", "row"), ("j", "col", "column"))


class Kind(NamedTuple):
    """A kind of solution. The fields are named as in its class."""

    make: Callable[..., Any]
    fetch: Callable[[glp_prob], Any]
    statuses: dict[str, str]
    """The statuses on the first line, each with the letters that it may be."""
    fields: tuple[str, ...]
    """What the line of a row or column holds."""


KINDS = {
    "bas": Kind(
        bulk.BasicSolution,
        bulk.basic_solution,
        {"primal_status": "ufin", "dual_status": "ufin"},
        ("status", "value", "dual"),
    ),
    "ipt": Kind(
        bulk.InteriorSolution,
        bulk.interior_solution,
        {"status": "oinu"},
        ("value", "dual"),
    ),
    "mip": Kind(
        bulk.IntegerSolution,
        bulk.integer_solution,
        {"status": "ofnu"},
        ("value",),
    ),
}


def lines(word: str, solution: Any) -> Iterator[str]:
    """Yield the lines of a solution of the kind that the format calls `word`."""
    kind, data = KINDS[word], vars(solution)
    sizes = f"{len(solution.row_value)} {len(solution.col_value)}"
    statuses = " ".join(_STATUS_LETTERS[data[key]] for key in kind.statuses)
    yield f"s {word} {sizes} {statuses} {exact(solution.objective)}"
    for letter, axis, _ in _AXES:
        fields = [
            [_STATE_LETTERS[code] for code in data[f"{axis}_{key}"].tolist()]
            if key == "status"
            else spell_all(data[f"{axis}_{key}"], exact)
            for key in kind.fields
        ]
        for k, text in enumerate(map(" ".join, zip(*fields, strict=True)), 1):
            yield f"{letter} {k} {text}"
    yield "e o f"


def read(words: Words, word: str, sizes: tuple[int, int]) -> tuple[Any, int]:
    """A solution for this many rows and columns, and its count of lines. Raises FormatError."""
    with naming_lookalikes(words):
        return _read(Document(words, "s", "ij"), word, sizes)


def _read(document: Document, word: str, sizes: tuple[int, int]) -> tuple[Any, int]:
    kind, header = KINDS[word], document.header
    header.keyword("kind of solution", (word,))
    for (_, _, noun), size in zip(_AXES, sizes, strict=True):
        found = int(header.integers(f"number of {noun}s", 0, MOST_ROWS_OR_COLUMNS)[0])
        if found != size:
            cause = f"the solution has {counted(found, noun)}, but the problem has {size}"
            raise FormatError(cause, header.lines[0])
    data: dict[str, object] = {
        key: _STATUSES[chr(header.letters(key.replace("_", " "), allowed)[0])]
        for key, allowed in kind.statuses.items()
    }
    data["objective"] = float(header.numbers("objective's value")[0])
    header.finish()

    for (letter, axis, noun), size in zip(_AXES, sizes, strict=True):
        records = document[letter]
        at = records.positions(noun, size)
        if len(at) < size:
            absent = np.setdiff1d(np.arange(size), at)[0] + 1
            raise FormatError(f"{noun} {absent} has no line", document.last_line)
        order = at.argsort(kind="stable")
        for key in kind.fields:
            data[f"{axis}_{key}"] = _field(records, key)[order]
        records.finish()
    return kind.make(**data), document.last_line


def _field(records: Records, key: str) -> Any:
    if key != "status":
        return records.numbers(key)
    codes = np.zeros(256, np.uint8)
    codes[list(map(ord, _STATES))] = list(_STATES.values())
    return codes[records.letters(key, "".join(_STATES))]
