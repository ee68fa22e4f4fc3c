"""What all drivers share: a table, its cells, and finding its fields."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..._formats.faults import FormatError, quote

Cell = float | str | None
Record = Sequence[Cell]

# The field that every table has, unless it has one of that name: the number of the record.
_NUMBER = "RECNO"
# How many of a table's fields a message lists.
_LISTED = 12


class Table(NamedTuple):
    """What a ``table`` statement says of its table."""

    driver: str
    source: str
    """The name of a file, or what connects to a database."""
    arguments: list[str]
    """Those after the source."""
    fields: list[str]
    takes_numbers: Sequence[bool] = ()
    """For each field that is read, whether only a number will do."""


def places(header: Sequence[str], fields: Iterable[str]) -> list[int | None]:
    """Return where each field is in a record, with None for the number of the record.

    Blanks around a name do not count, and neither does its case if that leaves no doubt.
    """
    names = [name.strip() for name in header]
    return [_place(names, field) for field in fields]


def _place(names: list[str], field: str) -> int | None:
    exact = [k for k, name in enumerate(names) if name == field]
    if field == _NUMBER and not exact:
        return None
    found = exact or [k for k, name in enumerate(names) if name.casefold() == field.casefold()]
    if len(found) > 1:
        raise FormatError(f"the table has {len(found)} fields named {field}")
    if not found:
        listed = ", ".join(map(quote, names[:_LISTED])) + ", ..." * (len(names) > _LISTED)
        raise FormatError(f"the table has no field {field}, but only {listed}")
    return found[0]


def selected(records: Iterable[Record], wanted: list[int | None]) -> list[Cell]:
    """Return the cells in the `wanted` places of each record, one record after the other."""
    return [n if k is None else record[k] for n, record in enumerate(records, 1) for k in wanted]


def numeral(number: float) -> str:
    """Return a number as the language writes it."""
    return f"{number:.15g}"
