"""The one place where files are opened, decompressed, decoded and written."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import stat
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from itertools import islice
from typing import IO, Any, NamedTuple

import numpy as np

from .faults import FormatError

# A few kilobytes can decompress to any size, and a device never ends, so reading has to.
MOST_BYTES = 1 << 32
MOST_LINES = 1 << 28
LONGEST_LINE = 1 << 28
# Reaching those limits takes long, so beyond this many bytes the rate of expansion counts too.
FREE_EXPANSION = 1 << 26

_BLOCK_CHARACTERS = 1 << 18
_BLOCK_LINES = 1 << 12


class _Compression(NamedTuple):
    suffix: str
    magic: bytes
    wrap: Callable[[IO[bytes], str], Any]
    most_expansion: int
    """Above what even numbered names of the greatest length reach, and below mere repetition."""


def _wrap_gzip(stream: IO[bytes], mode: str) -> gzip.GzipFile:
    # Without a name and a time in the header, the same text gives the same bytes.
    return gzip.GzipFile("", mode, compresslevel=6, fileobj=stream, mtime=0)


_COMPRESSIONS = (
    _Compression(".gz", b"\x1f\x8b", _wrap_gzip, 200),
    _Compression(".bz2", b"BZh", bz2.open, 2000),
    _Compression(".xz", b"\xfd7zXZ\x00", lzma.open, 4000),
)

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_blocks(path: str) -> Iterator[bytes]:
    """Yield a text file in blocks of whole lines, with every kind of line end made a newline.

    The content, not the name, tells how the file is compressed and encoded. Unicode comes out as
    UTF-8; other bytes come out as they are, for `decode`. Raises OSError if the file cannot be
    read, and FormatError if its compression or encoding is damaged or it exceeds a limit.
    """
    with ExitStack() as stack:
        stream = file = stack.enter_context(open(path, "rb"))
        if os.fstat(file.fileno()).st_size > MOST_BYTES:
            raise FormatError(f"the file exceeds the limit of {MOST_BYTES} bytes")
        try:
            compression = next((c for c in _COMPRESSIONS if file.peek().startswith(c.magic)), None)
            if compression:
                stream = stack.enter_context(compression.wrap(file, "rb"))
            encoding = _encoding(stream.peek(4))
            text = stack.enter_context(io.TextIOWrapper(stream, encoding, "surrogateescape"))
            for block in _blocks(text):
                if compression and file.seekable():
                    _check_expansion(stream.tell(), file.tell(), compression.most_expansion)
                yield block
        except UnicodeError as error:
            raise FormatError(f"the file starts as {encoding.upper()} but is not") from error
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            # The decompressors report bad data as an OSError that has no error number.
            if isinstance(error, OSError) and error.errno is not None:
                raise
            raise FormatError(f"the compressed data is damaged: {error}") from error


def _check_expansion(unpacked: int, packed: int, most: int) -> None:
    if unpacked > max(FREE_EXPANSION, most * packed):
        cause = f"the data expands more than {most} times; if that is right, decompress it first"
        raise FormatError(cause)


def _blocks(text: IO[str]) -> Iterator[bytes]:
    size = lines = 0
    while head := text.read(_BLOCK_CHARACTERS):
        block = head.encode("utf-8", "surrogateescape")
        lines += int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n"))) + 1
        room = LONGEST_LINE - len(head.rpartition("\n")[2])
        tail = text.readline(room + 1)
        if len(tail) - tail.endswith("\n") > room:
            raise FormatError(f"the line exceeds the limit of {LONGEST_LINE} characters", lines)
        block += tail.encode("utf-8", "surrogateescape")
        size += len(block)
        if size > MOST_BYTES:
            raise FormatError(f"the text exceeds the limit of {MOST_BYTES} bytes")
        if lines - (not tail and head.endswith("\n")) > MOST_LINES:
            raise FormatError(f"the text exceeds the limit of {MOST_LINES} lines")
        yield block


def _encoding(head: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding
    # Every format starts in ASCII, so UTF-16 without a mark shows in its zero bytes.
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    if zeros == [True, False, True, False]:
        return "utf-16-be"
    return "utf-8-sig"


def decode(text: bytes) -> tuple[str, bool]:
    """Decode bytes from `read_blocks`, and tell whether Latin-1 had to be assumed for them."""
    try:
        return text.decode(), False
    except UnicodeDecodeError:
        return text.decode("latin-1"), True


def write_lines(path: str, lines: Iterable[str]) -> int:
    """Write lines as UTF-8, compressed if the name's suffix says so, and return their count.

    A file with content is replaced only once all is written, so whatever is raised, it stays whole.
    """
    standard = {"/dev/stdout": sys.stdout, "/dev/stderr": sys.stderr}.get(path)
    if standard is not None:
        return _pour(lines, standard.write)

    try:
        old = os.stat(path)
    except FileNotFoundError:
        return _replace(path, lines, None)
    if stat.S_ISREG(old.st_mode) and old.st_size:
        return _replace(path, lines, old.st_mode)
    # An empty file is often a temporary one that its maker holds open, and would not see replaced.
    try:
        with open(path, "wb") as stream:
            return _encode(lines, stream, path)
    except BaseException:
        with suppress(OSError):
            os.truncate(path, 0)
        raise


def _replace(path: str, lines: Iterable[str], mode: int | None) -> int:
    target = os.path.realpath(path)
    if mode is not None:
        # Replacing a file needs no right to write to it, so that right is tried here.
        os.close(os.open(target, os.O_WRONLY))
    draft = os.path.join(os.path.dirname(target), f".glprs-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            count = _encode(lines, stream, path)
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.remove(draft)
        raise
    return count


def _encode(lines: Iterable[str], stream: IO[bytes], path: str) -> int:
    with ExitStack() as stack:
        for compression in _COMPRESSIONS:
            if path.lower().endswith(compression.suffix):
                stream = stack.enter_context(compression.wrap(stream, "wb"))
        return _pour(lines, lambda text: stream.write(text.encode()))


def _pour(lines: Iterable[str], write: Callable[[str], object]) -> int:
    count = 0
    rest = iter(lines)
    while block := list(islice(rest, _BLOCK_LINES)):
        write("\n".join(block) + "\n")
        count += len(block)
    return count
