"""Terminal output. Its switch, its hook and its copy hold for the whole process.

A thread may have its output redirected, and then none of those applies to it.
"""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import TextIO

from .._base import checks
from .._base.checks import FileName
from .._base.constants import GLP_OFF, GLP_ON
from .._base.thread_local import ThreadLocal

__all__ = [
    "glp_close_tee",
    "glp_open_tee",
    "glp_printf",
    "glp_puts",
    "glp_term_hook",
    "glp_term_out",
]

_NO_INFO = object()

_enabled = True
# It returns whether it has dealt with the text.
_hook: Callable[[str], object] | None = None
_tee: TextIO | None = None
_sink: ThreadLocal[Callable[[str], object] | None] = ThreadLocal(None)


class Answer(str):
    """Text that a model prints or that a flag asks for, unlike the lines about the progress."""


def redirected(sink: Callable[[str], object] | None) -> AbstractContextManager[None]:
    """Give this thread's output to `sink` meanwhile. With None it goes the usual way."""
    return _sink.set_to(sink)


def is_enabled() -> bool:
    """Return whether `write` would pass text on."""
    return _enabled or _sink.value is not None


def is_shown() -> bool:
    """Return whether `show` would pass text on."""
    return _enabled


def is_direct() -> bool:
    """Return whether `write` would send text to ``sys.stdout`` and nowhere else."""
    return _hook is None and _tee is None and _sink.value is None


def write(text: str) -> None:
    """Send `text`, which brings its own line ends, to this thread's sink or else to `show`."""
    (_sink.value or show)(text)


def show(text: str) -> None:
    """Send `text` to the hook and then to ``sys.stdout``."""
    hook = _hook
    if not _enabled or (hook is not None and hook(text)):
        return
    try:
        print(text, end="", flush=True)
    except UnicodeEncodeError:
        encoding = sys.stdout.encoding
        print(text.encode(encoding, "backslashreplace").decode(encoding), end="", flush=True)
    if (tee := _tee) is not None:
        # Another thread may have closed it since.
        with suppress(ValueError):
            print(text, end="", file=tee, flush=True)


def glp_term_out(flag: int) -> int:
    """Turn all output on (``GLP_ON``) or off (``GLP_OFF``), and return the previous setting."""
    global _enabled
    previous, _enabled = _enabled, checks.switch("glp_term_out", "flag", flag)
    return GLP_ON if previous else GLP_OFF


def glp_term_hook(func: Callable[..., object] | None, info: object = _NO_INFO) -> None:
    """Have `func` called with all output, or remove the hook if `func` is None.

    Without `info`, as in swiglpk, ``func(text)`` takes the place of ``sys.stdout``. With `info`,
    as in C, ``func(info, text)`` is called, and the text is also printed unless that returns a
    true value. An exception in the hook ends the routine that was printing, and reaches its caller.
    """
    global _hook
    if func is None:
        _hook = None
    elif not callable(func):
        raise checks.wrong_type("glp_term_hook", "func", func, "callable or None")
    elif info is _NO_INFO:
        _hook = partial(_divert, func)
    else:
        _hook = partial(func, info)


def _divert(func: Callable[[str], object], text: str) -> bool:
    func(text)
    return True


def glp_open_tee(name: FileName) -> int:
    """Copy all that is printed from now on to a new file.

    The result is 0, or 1 if a copy is being made already, or 2 if the file cannot be created.
    """
    global _tee
    path = checks.file_name("glp_open_tee", "name", name)
    if _tee is not None:
        return 1
    try:
        _tee = open(path, "w", encoding="utf-8", errors="backslashreplace")  # noqa: SIM115
    except OSError:
        return 2
    return 0


def glp_close_tee() -> int:
    """Close the file of `glp_open_tee` and return 0, or return 1 if none is open."""
    global _tee
    tee, _tee = _tee, None
    if tee is None:
        return 1
    tee.close()
    return 0


def glp_puts(s: str) -> None:
    """Print `s` as the solvers print, subject to the switch and the hook. No line end is added."""
    write(checks.instance("glp_puts", "s", s, str))


def glp_printf(fmt: str, *args: object) -> None:
    """Print ``fmt % args`` as `glp_puts` does."""
    checks.instance("glp_printf", "fmt", fmt, str)
    try:
        text = fmt % args
    except (TypeError, ValueError) as error:
        raise checks.wrong_value("glp_printf", "fmt", fmt, str(error)) from None
    write(text)
