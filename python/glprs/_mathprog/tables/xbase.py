"""The xBASE driver, for the ``.dbf`` files of dBASE III."""

import re
import struct
from typing import NamedTuple

from ... import _core
from ..._formats.faults import FormatError, quote
from ..._formats.sink import replace_file
from ..._formats.source import MOST_BYTES
from .records import Cell, Record, Table, numeral, places

# The version, a date, the count of records, and the bytes of the header and of a record.
_HEADER = struct.Struct("<B3sIHH20x")
# A field's name, its type, its width and its decimals.
_FIELD = struct.Struct("<11sc4xBB14x")
# dBASE III, and 1 January 1970: with a fixed date, the same table gives the same file.
_VERSION, _DATE = 3, bytes([70, 1, 1])
_END_OF_HEADER, _END_OF_FILE, _KEPT, _DELETED = b"\r", b"\x1a", b" ", b"*"
_NUMERIC = (b"N", b"F")
# The format's own limits: the bytes of a name, the width of a field, the fields of a record.
_LONGEST_NAME, _WIDEST, _MOST_FIELDS = 10, 254, 255
_FORMAT = re.compile(r"C\((\d{1,3})\)|N\((\d{1,3})(?:,(\d{1,2}))?\)")


class _Field(NamedTuple):
    name: bytes
    kind: bytes
    width: int
    decimals: int


def read(table: Table) -> list[Cell]:
    """Return the cells of the table's fields, record by record."""
    with open(table.source, "rb") as file:
        head = file.read(_HEADER.size).ljust(_HEADER.size, b"\0")
        _, _, count, start, size = _HEADER.unpack(head)
        fields = _fields(file.read(max(start - _HEADER.size, 0)))
        if not fields or size != 1 + sum(field.width for field in fields):
            raise FormatError("the file is no table of dBASE")
        if count * size > MOST_BYTES:
            raise FormatError(f"the file exceeds the limit of {MOST_BYTES} bytes")
        body = file.read(count * size)
    if len(body) < count * size:
        raise FormatError(f"the file ends in record {len(body) // size + 1} of {count}")
    names = [_core.decode(field.name.partition(b"\0")[0])[0] for field in fields]
    starts = [k for k in range(0, len(body), size) if body[k : k + 1] != _DELETED]
    columns: list[list[Cell]] = []
    for place in places(names, table.fields):
        if place is None:
            columns.append(list(range(1, len(starts) + 1)))
            continue
        first = 1 + sum(field.width for field in fields[:place])
        items = [body[k + first : k + first + fields[place].width] for k in starts]
        columns.append(_numbers(items) if fields[place].kind in _NUMERIC else _strings(items))
    return [cell for record in zip(*columns, strict=True) for cell in record]


def _fields(descriptors: bytes) -> list[_Field]:
    fields = []
    for k in range(0, len(descriptors) - _FIELD.size + 1, _FIELD.size):
        if descriptors[k : k + 1] == _END_OF_HEADER:
            break
        fields.append(_Field(*_FIELD.unpack_from(descriptors, k)))
    return fields


def _numbers(items: list[bytes]) -> list[Cell]:
    """Blanks and asterisks stand for no value."""
    numbers: list[Cell] = []
    for item in items:
        try:
            numbers.append(float(item.rstrip(b"\0")) if item.strip(b" *\0") else None)
        except ValueError:
            text = quote(item.strip().decode("latin-1"))
            raise FormatError(f"{text} in record {len(numbers) + 1} is no number") from None
    return numbers


def _strings(items: list[bytes]) -> list[Cell]:
    """The file does not say its encoding, so all strings of a field are looked at together."""
    joined = b"".join(item.partition(b"\0")[0].rstrip(b" ") + b"\0" for item in items)
    return list(_core.decode(joined)[0].split("\0")[:-1])


def write(table: Table, records: list[Record]) -> None:
    """Write the file anew, in the format that the table's second argument gives."""
    fields = _format("".join(table.arguments[:1]), table.fields)
    size = 1 + sum(field.width for field in fields)
    start = _HEADER.size + len(fields) * _FIELD.size + len(_END_OF_HEADER)
    parts = [_HEADER.pack(_VERSION, _DATE, len(records), start, size)]
    parts += [*(_FIELD.pack(*field) for field in fields), _END_OF_HEADER]
    parts += (_KEPT + b"".join(map(_spelled, record, fields)) for record in records)
    replace_file(table.source, lambda file: file.writelines([*parts, _END_OF_FILE]))


def _format(text: str, names: list[str]) -> list[_Field]:
    found = _FORMAT.findall(text := text.replace(" ", ""))
    if _FORMAT.sub("", text) or len(found) != len(names) or len(names) > _MOST_FIELDS:
        raise FormatError(
            f"the format must be C(n), N(n) or N(n,p) for each of the {len(names)} fields, of at "
            f"most {_MOST_FIELDS}"
        )
    fields = []
    for name, (characters, digits, decimals) in zip(names, found, strict=True):
        kind, width = b"C" if characters else b"N", int(characters or digits)
        if not (0 < len(name.encode()) <= _LONGEST_NAME and 0 < width <= _WIDEST):
            raise FormatError(
                f"the field {quote(name)} must have a name of 1 to {_LONGEST_NAME} bytes, and a "
                f"width of 1 to {_WIDEST}"
            )
        fields.append(_Field(name.encode(), kind, width, int(decimals or 0)))
    return fields


def _spelled(cell: Cell, field: _Field) -> bytes:
    if field.kind not in _NUMERIC:
        text = (numeral(cell) if isinstance(cell, float) else str(cell)).encode().ljust(field.width)
    elif isinstance(cell, float):
        text = f"{cell:{field.width}.{field.decimals}f}".encode()
    else:
        raise FormatError(f"the field {field.name.decode()} takes no string, such as {cell!r:.60}")
    if len(text) > field.width:
        raise FormatError(f"the field {field.name.decode()} is too narrow for {cell!r:.60}")
    return text
