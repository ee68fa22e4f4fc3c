"""From lines to a file, which a failure leaves as it was."""

import os
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from itertools import islice
from typing import IO

from .compression import COMPRESSIONS

_BLOCK_LINES = 1 << 12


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
        for compression in COMPRESSIONS:
            if path.lower().endswith(compression.suffix):
                stream = stack.enter_context(compression.packer(stream))
        return _pour(lines, lambda text: stream.write(text.encode()))


def _pour(lines: Iterable[str], write: Callable[[str], object]) -> int:
    count = 0
    rest = iter(lines)
    while block := list(islice(rest, _BLOCK_LINES)):
        write("\n".join(block) + "\n")
        count += len(block)
    return count
