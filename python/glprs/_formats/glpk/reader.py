"""From the words of a problem in GLPK's format to a model."""

import numpy as np

from ..._base.bulk import Model
from ..._base.limits import MOST_NONZEROS, MOST_ROWS_OR_COLUMNS
from ..._output.wording import counted
from ..faults import FormatError, Remark
from ..infinity import LARGEST
from ..lookalikes import naming_lookalikes
from ..names import read_names
from ..problems import Reading
from ..words import Floats, Indices, Mask, Words, repeats
from .records import Document, Records

# A row or column needs no line, so a header alone could ask for any amount of memory.
_MOST_UNMENTIONED = 1_000_000


def read(words: Words) -> Reading:
    """Read a problem. Raises FormatError."""
    with naming_lookalikes(words):
        return _read(Document(words, "p", "ijan"))


def _read(document: Document) -> Reading:
    header = document.header
    mixed = header.keyword("problem's class", ("lp", "mip")) == "mip"
    maximize = header.keyword("direction", ("min", "max")) == "max"
    m, n, nonzeros = (
        int(header.integers(f"number of {what}", 0, most)[0])
        for what, most in (
            ("rows", MOST_ROWS_OR_COLUMNS),
            ("columns", MOST_ROWS_OR_COLUMNS),
            ("non-zeros", MOST_NONZEROS),
        )
    )
    header.finish()
    if max(m, n) > document.last_line + _MOST_UNMENTIONED:
        sizes = f"{counted(m, 'row')} and {counted(n, 'column')}"
        raise FormatError(f"{sizes} are too many for {document.last_line} lines", header.lines[0])

    row_lower, row_upper = np.zeros(m), np.zeros(m)
    records = document["i"]
    _read_bounds(records, records.positions("row", m), row_lower, row_upper)
    col_lower, col_upper, integer = _read_columns(document["j"], n, mixed)

    rows, cols, values = _read_coefficients(document["a"], m, n)
    in_matrix = rows > 0
    if (found := np.count_nonzero(in_matrix)) != nonzeros:
        cause = f"the file announces {counted(nonzeros, 'non-zero')}, but has {found}"
        raise FormatError(cause, header.lines[0])
    costs = np.zeros(n + 1)
    costs[cols[~in_matrix]] = values[~in_matrix]

    remarks: list[Remark] = []
    names = _read_names(document["n"], m, n, remarks)
    model = Model(
        name=names["p"][0],
        objective_name=names["z"][0],
        maximize=maximize,
        constant=float(costs[0]),
        cost=costs[1:],
        integer=integer,
        row_lower=row_lower,
        row_upper=row_upper,
        col_lower=col_lower,
        col_upper=col_upper,
        starts=cols[in_matrix].searchsorted(np.arange(1, n + 2)),
        indices=rows[in_matrix] - 1,
        values=values[in_matrix],
        row_names=names["i"],
        col_names=names["j"],
    )
    return Reading(model, remarks, document.last_line)


def _read_bounds(records: Records, at: Indices, lower: Floats, upper: Floats) -> None:
    types = records.letters("type of bounds", "fluds")
    fixed, double = types == ord("s"), types == ord("d")
    has_lower, has_upper = fixed | double | (types == ord("l")), double | (types == ord("u"))
    low = np.where(has_lower, records.numbers("lower bound", has_lower), -np.inf)
    high = np.where(has_upper, records.numbers("upper bound", has_upper), np.inf)
    high[fixed] = low[fixed]
    records.finish()
    impossible = (low >= LARGEST) | (high <= -LARGEST)
    records.refuse(impossible, lambda _: "no value can meet this infinite bound")
    lower[at], upper[at] = low, high


def _read_columns(records: Records, n: int, mixed: bool) -> tuple[Floats, Floats, Mask]:
    """The bounds and kinds. In a MIP, a column without a line is binary."""
    lower, upper, integer = np.zeros(n), np.full(n, 1.0 if mixed else np.inf), np.full(n, mixed)
    cols = records.positions("column", n)
    if mixed:
        kinds = records.letters("kind of column", "cib")
        integer[cols] = kinds != ord("c")
        binary = kinds == ord("b")
        records.only(binary).finish()
        records, cols = records.only(~binary), cols[~binary]
    _read_bounds(records, cols, lower, upper)
    return lower, upper, integer


def _read_coefficients(records: Records, m: int, n: int) -> tuple[Indices, Indices, Floats]:
    """The rows, columns and values by column. Row 0 is the objective, and column 0 its constant."""
    rows, cols = records.integers("row number", 0, m), records.integers("column number", 0, n)
    values = records.numbers("coefficient")
    records.finish()
    records.refuse((cols == 0) & (rows > 0), lambda _: "only the objective can have a constant")
    records.refuse(np.isinf(values), lambda _: "the coefficient is infinite")
    places = cols * (m + 1) + rows
    records.refuse(
        repeats(places), lambda k: f"a second coefficient for row {rows[k]}, column {cols[k]}"
    )
    order = places.argsort(kind="stable")
    return rows[order], cols[order], values[order]


def _read_names(
    records: Records, m: int, n: int, remarks: list[Remark]
) -> dict[str, list[str | None]]:
    """The names of the problem, the objective, the rows and the columns, by the format's letter."""
    owners = records.letters("name's owner", "pzij")
    found = {}
    for letter, noun, count in (
        ("p", "problem", 1),
        ("z", "objective", 1),
        ("i", "row", m),
        ("j", "column", n),
    ):
        own = records.only(owners == ord(letter))
        names = np.full(count, None, object)
        if letter in "pz" and len(own) > 1:
            raise FormatError(f"a second name for the {noun}", own.lines[1])
        if len(own):
            at = own.positions(noun, count) if letter in "ij" else [0]
            # GLPK writes the blanks in a name, although it cannot read them.
            names[at] = np.array(
                read_names(own.words, own.rest("name"), own.lines, remarks), object
            )
        found[letter] = names.tolist()
    return found
