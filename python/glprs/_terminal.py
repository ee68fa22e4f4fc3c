"""Terminal output. Its switch and its hook hold for the whole process."""

from collections.abc import Callable
from functools import partial

from . import _checks
from ._constants import GLP_MAJOR_VERSION, GLP_MINOR_VERSION, GLP_OFF, GLP_ON

_NO_INFO = object()

_enabled = True
# It returns whether it has dealt with the text.
_hook: Callable[[str], object] | None = None


def is_enabled() -> bool:
    """Return whether `write` would pass text on."""
    return _enabled


def write(text: str) -> None:
    """Send `text`, which brings its own line ends, to the hook and then to ``sys.stdout``."""
    hook = _hook
    if not _enabled or (hook is not None and hook(text)):
        return
    print(text, end="", flush=True)


def glp_term_out(flag: int) -> int:
    """Turn all output on (``GLP_ON``) or off (``GLP_OFF``), and return the previous setting."""
    global _enabled
    previous, _enabled = _enabled, _checks.switch("glp_term_out", "flag", flag)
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
        raise _checks.wrong_type("glp_term_hook", "func", func, "callable or None")
    elif info is _NO_INFO:
        _hook = partial(_divert, func)
    else:
        _hook = partial(func, info)


def _divert(func: Callable[[str], object], text: str) -> bool:
    func(text)
    return True


def glp_version() -> str:
    """Return the version of GLPK whose interface this is. Our own is ``glprs.__version__``."""
    return f"{GLP_MAJOR_VERSION}.{GLP_MINOR_VERSION}"
