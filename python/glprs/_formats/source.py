"""From a file to blocks of whole lines, whatever its compression, encoding and line ends."""

import codecs
import json
import os
import stat
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from .. import _core
from .compression import COMPRESSIONS, unpack
from .faults import FormatError

MOST_BYTES = 1 << 32
MOST_PIPED_BYTES = 1 << 30
"""The size of a pipe or a device shows only in reading it, which must not take long."""
MOST_LINES = 1 << 28
LONGEST_LINE = 1 << 28

_CHUNK_BYTES = 1 << 18
# Enough to know every compression and every encoding by.
_HEAD_BYTES = 6


def read_blocks(path: str) -> Iterator[bytes]:
    """Yield a text file in blocks of whole lines, with every kind of line end made a newline.

    The content, not the name, tells how the file is compressed and encoded. Unicode comes out as
    UTF-8, and other bytes as they are. Raises OSError if the file cannot be read, and FormatError
    if its compression or encoding is damaged or it exceeds a limit.
    """
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        head, rest = _split_head(iter(partial(file.read, _CHUNK_BYTES), b""))
        compression = next((c for c in COMPRESSIONS if head.startswith(c.magic)), None)
        if compression:
            most, advice = compression.most_bytes, f" for {compression.name}; decompress it first"
        elif stat.S_ISREG(status.st_mode):
            most, advice = MOST_BYTES, ""
        else:
            most, advice = MOST_PIPED_BYTES, " for a pipe or a device; save it to a file first"
        excess = f"the file exceeds the limit of {most} bytes{advice}"
        if status.st_size > most:
            raise FormatError(excess)
        chunks = _at_most(most, chain([head], rest), excess)
        if compression:
            chunks = _at_most(most, unpack(chunks, compression), excess)
        yield from _whole_lines(_with_plain_whitespace(_as_utf8(chunks)))


def read_text(path: str) -> str:
    """Return a whole text file, read as by `read_blocks`, in its likeliest encoding."""
    return _core.decode(b"".join(read_blocks(path)))[0]


def _split_head(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    head = b""
    for chunk in chunks:
        if len(head := head + chunk) >= _HEAD_BYTES:
            break
    return head, chunks


def _at_most(size: int, chunks: Iterable[bytes], excess: str) -> Iterator[bytes]:
    for chunk in chunks:
        if (size := size - len(chunk)) < 0:
            raise FormatError(excess)
        yield chunk


def _as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    head, rest = _split_head(chunks)
    # Like JSON, every format starts in ASCII, so its first bytes tell the Unicode encodings apart.
    encoding = json.detect_encoding(head)
    if encoding.startswith("utf-8"):
        yield head.removeprefix(codecs.BOM_UTF8)
        yield from rest
        return
    try:
        yield from map(str.encode, codecs.iterdecode(chain([head], rest), encoding))
    except UnicodeError as error:
        raise FormatError(f"the file starts as {encoding.upper()} but is not") from error


def _with_plain_whitespace(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Line ends become newlines. A vertical tab becomes a blank, as not all splitters know it."""
    after_return = False
    for chunk in filter(None, chunks):
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield text.replace(b"\v", b" ")


def _whole_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A chunk is far shorter than the longest line, so only one that spans chunks is measured."""
    unfinished: list[bytes] = []
    length = lines = 0
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        length += chunk.find(b"\n") if end else len(chunk)
        if length > LONGEST_LINE:
            raise FormatError(f"the line exceeds the limit of {LONGEST_LINE} bytes", lines + 1)
        lines += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        if lines + (end < len(chunk)) > MOST_LINES:
            raise FormatError(f"the file exceeds the limit of {MOST_LINES} lines")
        if end:
            yield b"".join([*unfinished, memoryview(chunk)[:end]])
            unfinished, length = [], len(chunk) - end
        unfinished.append(chunk[end:])
    # DOS ends a file with Ctrl-Z, and transfers in blocks fill the last one with that or with NUL.
    yield b"".join(unfinished).rstrip(b"\x1a\0")
