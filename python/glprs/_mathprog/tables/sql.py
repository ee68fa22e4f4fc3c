"""The drivers for SQL, through Python's DB-API. Values reach the database as bound parameters."""

import os
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from importlib import import_module
from typing import Any

from ..._base import polling
from ..._formats.faults import FormatError, quote
from .records import Cell, Record, Table, places, selected

_QUERY = re.compile(r"\s*(select|with)\s", re.IGNORECASE)
# SQLite ignores or refuses these within a transaction.
_SETTING = re.compile(r"(pragma|vacuum|attach)\b", re.IGNORECASE)
# So many steps of SQLite's machine take some milliseconds, which makes a poll's cost negligible.
_STEPS_BETWEEN_POLLS = 100_000
_PLAIN_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
# A question mark, or a string or a quoted name in which one is only text.
_MARK = re.compile(r"""\?|'[^']*'|"[^"]*"|`[^`]*`""")
# PyMySQL's argument for each key of a connection string.
_MYSQL_KEYS = {
    "server": "host",
    "database": "database",
    "uid": "user",
    "pwd": "password",
    "port": "port",
}
# ODBC's code for the question which character quotes a name.
_SQL_IDENTIFIER_QUOTE_CHAR = 29
# A larger whole number may not fit the database's integers.
_MOST_WHOLE = 2.0**53


def read(table: Table) -> list[Cell]:
    """Return the cells of the table's fields, record by record."""
    if table.driver == "sqlite" and table.source != ":memory:":
        # SQLite would make an empty database.
        os.stat(table.source)
    with _transaction(table) as (connection, cursor, last):
        is_query = _QUERY.match(last)
        cursor.execute(last if is_query else f"SELECT * FROM {_name(table, connection, last)}")
        wanted = places([column[0] for column in cursor.description or ()], table.fields)
        return list(map(_cell, selected(cursor.fetchall(), wanted)))


def write(table: Table, records: list[Record]) -> None:
    """Insert the records, or run the last statement for each. A failure rolls all of it back."""
    with _transaction(table) as (connection, cursor, last):
        if not (marks := _MARK.findall(last).count("?")):
            fields = ", ".join(_quoted(table, connection, field) for field in table.fields)
            values = ", ".join("?" * len(table.fields))
            last = f"INSERT INTO {_name(table, connection, last)} ({fields}) VALUES ({values})"
        elif marks != len(table.fields):
            raise FormatError(f"the statement has {marks} marks for {len(table.fields)} fields")
        if table.driver == "mysql":
            last = _MARK.sub(lambda it: "%s" if it[0] == "?" else it[0], last.replace("%", "%%"))
        if records:
            cursor.executemany(last, [tuple(map(_parameter, record)) for record in records])


class _Watch:
    """Lets Ctrl-C stop a query. SQLite drops what its handler raises, even as that is entered."""

    raised: BaseException | type[BaseException] = KeyboardInterrupt

    def should_stop(self) -> bool:
        try:
            polling.poll()
        except BaseException as error:
            self.raised = error
            return True
        return False


@contextmanager
def _transaction(table: Table) -> Iterator[tuple[Any, Any, str]]:
    """Run all statements but the last, and yield the connection, a cursor and that last one."""
    *first, last = _statements(table.arguments)
    module, watch = _module(table.driver), _Watch()
    try:
        with closing(_connect(module, table)) as connection, closing(connection.cursor()) as cursor:
            if table.driver == "sqlite":
                connection.set_progress_handler(watch.should_stop, _STEPS_BETWEEN_POLLS)
                while first and _SETTING.match(first[0]):
                    cursor.execute(first.pop(0))
                # Otherwise a DROP TABLE would not be rolled back.
                cursor.execute("BEGIN")
            for statement in first:
                cursor.execute(statement)
            yield connection, cursor, last
            connection.commit()
    except (module.Error, module.Warning, UnicodeError) as error:
        if table.driver == "sqlite" and str(error) == "interrupted":
            raise watch.raised from None
        raise FormatError(f"the database says: {error}") from None


def _statements(arguments: list[str]) -> list[str]:
    """A statement goes on until an argument ends in a semicolon."""
    statements = [""]
    for argument in arguments:
        statements[-1] += " " + argument.rstrip().removesuffix(";")
        if argument.rstrip().endswith(";"):
            statements.append("")
    if not (statements := [statement.strip() for statement in statements if statement.strip()]):
        raise FormatError("the name of a table, or an SQL statement, must follow the database")
    return statements


def _module(driver: str) -> Any:
    name = {"sqlite": "sqlite3", "mysql": "pymysql"}.get(driver, "pyodbc")
    try:
        return import_module(name)
    except ImportError as error:
        remedy = "" if driver == "sqlite" else ", which comes with the extra glprs[sql]"
        raise FormatError(f"this driver needs the package {name}{remedy}: {error}") from None


def _connect(module: Any, table: Table) -> Any:
    if table.driver == "mysql":
        return module.connect(**_mysql_arguments(table.source))
    return module.connect(table.source)


def _mysql_arguments(text: str) -> dict[str, str | int]:
    arguments: dict[str, str | int] = {}
    for part in filter(str.strip, text.split(";")):
        key, is_pair, value = part.partition("=")
        # The part itself is not shown, as it may be a piece of the password.
        if not is_pair or (name := _MYSQL_KEYS.get(key.strip().lower())) is None:
            raise FormatError("the connection takes only Server=, Database=, UID=, PWD= and Port=")
        if name == "port" and not value.strip().isdecimal():
            raise FormatError(f"the port {quote(value)} is no number")
        arguments[name] = int(value) if name == "port" else value
    return arguments


def _name(table: Table, connection: Any, name: str) -> str:
    """Return the name of a table for a statement. It may have a schema, or quotes already."""
    if name[0] in '"`[':
        return name
    return ".".join(_quoted(table, connection, part) for part in name.split("."))


def _quoted(table: Table, connection: Any, name: str) -> str:
    mark = "`"
    if table.driver.endswith("odbc"):
        # In most of these databases, quotes would make the case of the letters count.
        if _PLAIN_NAME.fullmatch(name):
            return name
        mark = connection.getinfo(_SQL_IDENTIFIER_QUOTE_CHAR).strip() or '"'
    return mark + name.replace(mark, 2 * mark) + mark


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, int | float | Decimal):
        return float(value)
    return value.decode() if isinstance(value, bytes) else str(value)


def _parameter(cell: Cell) -> Cell:
    """A whole number goes as one, so that a column of text gets "2030" and not "2030.0"."""
    is_whole = isinstance(cell, float) and cell.is_integer() and abs(cell) <= _MOST_WHOLE
    return int(cell or 0) if is_whole else cell
