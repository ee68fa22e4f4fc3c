"""Terminal output. Its switch and its hook hold for the whole process."""

import sys
from collections.abc import Callable
from typing import Any

from . import _checks
from ._constants import GLP_MAJOR_VERSION, GLP_MINOR_VERSION, GLP_OFF, GLP_ON

_enabled = True
_hook: tuple[Callable[[Any, str], object], object] | None = None


def is_enabled() -> bool:
    """Return whether `write` would pass text on."""
    return _enabled


def write(text: str) -> None:
    """Send `text`, which brings its own line ends, to the hook and then to ``sys.stdout``."""
    hook = _hook
    if not _enabled or (hook is not None and hook[0](hook[1], text)):
        return
    print(text, end="", file=sys.stdout, flush=True)


def glp_term_out(flag: int) -> int:
    """Turn all output on (``GLP_ON``) or off (``GLP_OFF``), and return the previous setting."""
    global _enabled
    previous, _enabled = _enabled, _checks.switch("glp_term_out", "flag", flag)
    return GLP_ON if previous else GLP_OFF


def glp_term_hook(func: Callable[[Any, str], object] | None, info: object = None) -> None:
    """Have ``func(info, text)`` called with all output, or remove the hook if `func` is None.

    The text also goes to ``sys.stdout``, unless the hook returns a true value. An exception in
    the hook ends the routine that was printing, and reaches its caller.
    """
    global _hook
    if func is not None and not callable(func):
        raise _checks.wrong_type("glp_term_hook", "func", func, "callable or None")
    _hook = None if func is None else (func, info)


def glp_version() -> str:
    """Return the version of GLPK whose interface this is. Our own is ``glprs.__version__``."""
    return f"{GLP_MAJOR_VERSION}.{GLP_MINOR_VERSION}"
