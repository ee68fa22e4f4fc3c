"""The drivers of the ``table`` statement. Each is loaded when a model first names it."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ..._formats.faults import FormatError, quote
from .records import Cell, Table

_SQL = ("sqlite", "odbc", "iodbc", "mysql")
_MODULES = {"csv": "csv", "xbase": "xbase"} | dict.fromkeys(_SQL, "sql")


def read(arguments: list[str], fields: list[str], takes_numbers: list[bool]) -> list[Cell]:
    """Return the cells of these fields, record by record. Raises FormatError."""
    with _driver(arguments, fields, "read") as (driver, table):
        cells: list[Cell] = driver.read(table._replace(takes_numbers=takes_numbers))
        return cells


def write(arguments: list[str], fields: list[str], cells: list[Cell]) -> None:
    """Write records that have these fields. Raises FormatError."""
    with _driver(arguments, fields, "write") as (driver, table):
        driver.write(table, list(zip(*[iter(cells)] * len(fields), strict=True)))


@contextmanager
def _driver(arguments: list[str], fields: list[str], verb: str) -> Iterator[tuple[Any, Table]]:
    """Yield the driver's module and the table, and meanwhile name a file in each fault of it."""
    name, *rest = arguments
    if name.lower() not in _MODULES:
        raise FormatError(f"the driver {quote(name)} is none of CSV, xBASE, SQLite, ODBC and MySQL")
    if not rest or "\0" in rest[0]:
        raise FormatError(f"the driver {name} needs the name of a file or a database")
    table = Table(name.lower(), rest[0], rest[1:], fields)
    try:
        yield import_module(f".{_MODULES[table.driver]}", __name__), table
    except OSError as error:
        raise FormatError(f"unable to {verb} '{table.source}' - {error.strerror}") from None
    except FormatError as fault:
        if table.driver in _SQL:
            raise
        line = f":{fault.line}" if fault.line else ""
        raise FormatError(f"{table.source}{line}: {fault}") from None
