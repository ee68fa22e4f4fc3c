"""The CSV driver. Quotes make a string of a numeral, which the module `csv` does not tell."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, filterfalse
from math import isfinite

from ..._formats.faults import FormatError, quote
from ..._formats.sink import write_lines
from ..._formats.source import read_text
from .records import Cell, Record, Table, numeral, places, selected

_SEPARATORS = (",", ";", "\t")
# Empty rows, comments, and Excel's line that names the separator.
_PREAMBLE = re.compile(r"""(?:(?:[\s,;]*|\#.*|"?sep=.*)\n)*""")
_NUMERAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_WITH_COMMA = re.compile(r"[-+]?\d*,\d+(?:[eE][-+]?\d+)?", re.ASCII)
_WITH_DECIMALS = re.compile(r"[-+]?\d*[.,]\d+(?:[eE][-+]?\d+)?", re.ASCII)
# In a numeral such as 1,200 the mark may stand before the decimals, or after the thousands.
_DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)


def read(table: Table) -> list[Cell]:
    """Return the cells of the table's fields, record by record."""
    text = read_text(table.source) + "\n"
    start = preamble.end() if (preamble := _PREAMBLE.match(text)) else 0
    separator = _separator(text, start, table.fields)
    rows = _rows(text, start, separator)
    line, header = next(rows, (0, None))
    if header is None:
        raise FormatError("the file has no line with the names of the fields")
    wanted = places([_unquoted(name) for name in header], table.fields)
    records = []
    for line, row in rows:
        if any(row[len(header) :]) or any(header[len(row) :]):
            raise FormatError(f"the record has {len(row)} fields, not {len(header)}", line)
        records.append(row)
    items = selected(records, wanted)
    cells = _cells(items, set(chain.from_iterable(records)) - {""}, table, separator)
    return [cells.get(item, item) for item in items]


def _separator(text: str, start: int, fields: list[str]) -> str:
    """Return the first separator by which the header has several fields, and all that it needs."""
    counts = dict.fromkeys(_SEPARATORS, 0)
    for separator in _SEPARATORS:
        with suppress(FormatError, StopIteration):
            header = next(_rows(text, start, separator))[1]
            counts[separator] = len(header)
            if len(header) > 1 and places([_unquoted(name) for name in header], fields):
                return separator
    return max(counts, key=counts.__getitem__)


def _rows(text: str, start: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that is not empty with its line. A field keeps its quotes, but no blanks."""
    field = re.compile(rf' *("[^"]*(?:""[^"]*)*") *[{separator}\n]|([^{separator}\n]*).', re.DOTALL)
    line = text.count("\n", 0, start) + 1
    while start < len(text):
        end = text.index("\n", start) + 1
        if text.find('"', start, end) < 0:
            row = [item.strip() for item in text[start:end].split(separator)]
        else:
            row, end = [], start
            while (not row or text[end - 1] != "\n") and (found := field.match(text, end)):
                row.append(found[1] or found[2].strip())
                if not found[1] and row[-1].startswith('"'):
                    raise FormatError(
                        f"the quotes of {quote(row[-1])} do not close the field", line
                    )
                end = found.end()
        if any(item and item != '""' for item in row) or row == ['""']:
            yield line, row
        line, start = line + text.count("\n", start, end), end


def _unquoted(item: str) -> str:
    return item[1:-1].replace('""', '"') if item.startswith('"') else item


def _cells(
    items: list[Cell], everything: set[str], table: Table, separator: str
) -> dict[Cell, Cell]:
    """Return the number, the string or None for each of `items`, a part of `everything`."""
    width = len(table.fields)
    columns = (items[k::width] for k in range(width) if table.takes_numbers[k])
    amounts = {item: _unquoted(item) for item in set(chain(*columns)) if isinstance(item, str)}
    # Between commas, only a value that must be a number can tell of decimal commas.
    other_values = amounts.values() if separator == "," else map(_unquoted, everything)
    _check_separators(amounts.values(), other_values, separator)
    # A writer that quotes all, and the numbers too, means nothing by its quotes.
    quotes_all = any(amounts.values()) and all(item[0] == '"' for item in everything)
    has_commas = any(map(_WITH_COMMA.fullmatch, amounts.values()))
    cells: dict[Cell, Cell] = {}
    for item in {item for item in items if isinstance(item, str)}:
        bare = _unquoted(item) if quotes_all or (item in amounts and "," in item) else item
        bare = bare.replace(",", ".") if has_commas and _WITH_COMMA.fullmatch(bare) else bare
        is_number = _NUMERAL.fullmatch(bare) and isfinite(float(bare))
        cells[item] = float(bare) if is_number else _unquoted(item) if bare else None
    return cells


def _check_separators(amounts: Iterable[str], other_values: Iterable[str], separator: str) -> None:
    """Refuse an amount such as 1,200 or 1.200, unless the file shows that it has decimals."""
    if not (doubtful := sorted(filter(_DOUBTFUL.fullmatch, amounts))):
        return
    clear = filter(_WITH_DECIMALS.fullmatch, filterfalse(_DOUBTFUL.fullmatch, other_values))
    # Spreadsheets take semicolons where the comma stands before the decimals.
    marks = {"," if "," in it else "." for it in clear} or {"," if separator == ";" else "."}
    for amount in doubtful:
        if marks != {amount[-4]}:
            raise FormatError(f"{amount} may have decimals or thousands; add a 0 or drop the mark")


def write(table: Table, records: list[Record]) -> None:
    """Write the file anew, with each string in quotes."""
    header = [_spelled(field) if re.search(r'[,;"#\s]', field) else field for field in table.fields]
    rows = (",".join(map(_spelled, record)) for record in records)
    write_lines(table.source, chain([",".join(header)], rows))


def _spelled(cell: Cell) -> str:
    return numeral(cell) if isinstance(cell, float) else '"' + str(cell).replace('"', '""') + '"'
