"""The files that a run is to write: checked before the solve, and never left from an older run."""

import errno
import os
import re
import stat
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from itertools import count

from .._formats.by_name import format_by_name
from .._formats.calls import say, write_file
from .._solvers.intopt import saved_name

# The field of each flag that names a file.
_INPUTS = {"FILE": "file", "-r": "read", "--ini": "ini", "--use": "use"}
# The files that are written without a solve too.
_PROBLEMS = {f"--{field}": field for field in ("wmps", "wfreemps", "wlp", "wglp")}
_PROBLEMS |= {"-y": "display"}
_SOLUTIONS = {"-o": "output", "-w": "write", "--ranges": "ranges", "--save": "save_sol"}
_SOLUTIONS |= {"--plot": "plot"}
# These names stand for streams that are open already, even if they are redirected to a file.
_STREAM = re.compile(r"/dev/(std(in|out|err)|fd/\d+)|/proc/\w+/fd/\d+")


def find_clash(flags: Namespace) -> str | None:
    """Return what is wrong if an output is also an input or another output, under any name."""
    known = {_identity(path): flag for flag, path in _paths(flags, _INPUTS)}
    known |= {_identity(path): "-d" for path in flags.data}
    for flag, path in _paths(flags, _results(flags) | {"--log": "log"}):
        if not _is_stream(path):
            if (identity := _identity(path)) in known:
                return f"{flag} {path!r} would overwrite the file of {known[identity]}"
            known[identity] = flag
    return None


class Outputs:
    """Entering this empties the results of an older run, and leaving removes those still empty.

    An empty file keeps the old one's permissions for the new result, and cannot be mistaken for
    a result if the process is killed. A file that was empty before stays, because the program
    that made it may hold it open.
    """

    def __init__(self, flags: Namespace) -> None:
        self._paths = [path for _, path in _paths(flags, _results(flags))]
        if not os.path.exists(flags.file):
            # In `glprs -o model.lp plan.txt` the names are swapped. Do not empty the model.
            solutions = {path for _, path in _paths(flags, _SOLUTIONS)}
            self._paths = [p for p in self._paths if not (p in solutions and format_by_name(p))]
        self._emptied: list[str] = []

    def __enter__(self) -> "Outputs":
        for path in self._paths:
            with suppress(OSError):
                if not _is_stream(path) and os.path.getsize(path):
                    _empty(path)
                    self._emptied.append(path)
        return self

    def __exit__(self, *_: object) -> None:
        for path in self._emptied:
            with suppress(OSError):
                if not os.path.getsize(path):
                    os.remove(os.path.realpath(path))

    def are_writable(self) -> bool:
        """Try each path, and say what is wrong with the first that cannot be written."""
        return all(map(_is_writable, self._paths))


def _results(flags: Namespace) -> dict[str, str]:
    """--check, --iis and --feasrelax write no solution."""
    return _PROBLEMS if flags.task else _PROBLEMS | _SOLUTIONS


def _paths(flags: Namespace, fields: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Yield each flag that is given with its path, and --save with those of its series."""
    for flag, field in fields.items():
        path = getattr(flags, field)
        if path is not None and flag == "--save" and "*" in path:
            for name in (saved_name(path, number) for number in count(1)):
                yield flag, name
                if not os.path.exists(name):
                    break
        elif path is not None:
            yield flag, path


def _identity(path: str) -> object:
    try:
        found = os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return found.st_dev, found.st_ino


def _is_stream(path: str) -> bool:
    """Return whether `path` is a device or a pipe. Several outputs may share one."""
    with suppress(OSError):
        mode = os.stat(path).st_mode
        if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):
            return True
    # On Windows the absolute path has a drive and other slashes.
    return any(map(_STREAM.fullmatch, (path, os.path.abspath(path))))


def _empty(path: str) -> None:
    """Empty a file by putting another in its place, so that its hard links keep their content."""
    from .._formats.sink import replace_file

    try:
        replace_file(path, lambda _: None)
    except OSError:
        # A file may be writable while its folder does not allow replacing it.
        os.truncate(path, 0)


def _is_writable(path: str) -> bool:
    if _is_stream(path):
        # Opening and closing a pipe would end its reader.
        if os.path.exists(path) and not os.access(path, os.W_OK):
            say(f"Unable to create '{path}' - {os.strerror(errno.EACCES)}")
            return False
        return True
    is_new = not os.path.exists(path)
    if write_file(path, ()) is None:
        return False
    if is_new:
        os.remove(os.path.realpath(path))
    else:
        os.truncate(path, 0)
    return True
