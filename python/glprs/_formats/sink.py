"""From lines to a file, which a failure leaves as it was."""

import os
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import partial
from itertools import islice
from typing import IO, TextIO, TypeVar

from .compression import compression_of

_BLOCK_LINES = 1 << 12

_T = TypeVar("_T")


def write_lines(path: str, lines: Iterable[str]) -> int:
    """Write lines as UTF-8, compressed if the name's suffix says so, and return their count.

    A file with content is replaced only once all is written, so whatever is raised, it stays whole.
    """
    standard = {"/dev/stdout": sys.stdout, "/dev/stderr": sys.stderr}.get(path)
    if standard is not None:
        return _write_in_blocks(lines, partial(_write_standard, standard))

    encode = partial(_encode, lines, path)
    try:
        old = os.stat(path)
    except FileNotFoundError:
        return replace_file(path, encode)
    if stat.S_ISREG(old.st_mode) and old.st_size:
        return replace_file(path, encode)
    # An empty file is often a temporary one that its maker holds open, and would not see replaced.
    try:
        with open(path, "wb") as stream:
            return encode(stream)
    except BaseException:
        with suppress(OSError):
            os.truncate(path, 0)
        raise


def replace_file(path: str, fill: Callable[[IO[bytes]], _T]) -> _T:
    """Put a file that `fill` has written in the place of `path`, with the same permissions."""
    target = os.path.realpath(path)
    mode = None
    with suppress(FileNotFoundError):
        mode = os.stat(target).st_mode
        # Replacing a file needs no right to write to it, so that right is tried here.
        os.close(os.open(target, os.O_WRONLY))
    draft = os.path.join(os.path.dirname(target), f".glprs-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            result = fill(stream)
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.remove(draft)
        raise
    return result


def _write_standard(stream: TextIO, text: str) -> None:
    """A file is UTF-8 here too, whatever the terminal can show, so that a pipe gets every name."""
    if hasattr(stream, "buffer") and not text.isascii():
        stream.flush()
        stream.buffer.write(text.encode())
    else:
        stream.write(text)


def _encode(lines: Iterable[str], path: str, stream: IO[bytes]) -> int:
    with ExitStack() as stack:
        if compression := compression_of(path):
            stream = stack.enter_context(compression.packer(stream))
        return _write_in_blocks(lines, lambda text: stream.write(text.encode()))


def _write_in_blocks(lines: Iterable[str], write: Callable[[str], object]) -> int:
    count = 0
    rest = iter(lines)
    while block := list(islice(rest, _BLOCK_LINES)):
        write("\n".join(block) + "\n")
        count += len(block)
    return count
