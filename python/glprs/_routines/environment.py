"""GLPK's environment: initializing and freeing it, its version and its clock."""

import time

from .. import _core
from .._base import checks
from .._base.constants import GLP_MAJOR_VERSION, GLP_MINOR_VERSION, GLP_ON
from .._output import terminal
from .._params import values

__all__ = ["glp_config", "glp_difftime", "glp_free_env", "glp_init_env", "glp_time", "glp_version"]

# None until the caller has either initialized or freed the environment.
_is_initialized: bool | None = None


def glp_init_env() -> int:
    """Return 0, or 1 if it has been called since the last `glp_free_env`. Nothing needs it."""
    global _is_initialized
    previous, _is_initialized = _is_initialized, True
    return int(previous is True)


def glp_free_env() -> int:
    """Turn output on, remove its hook, close its copy and lift the limit on memory.

    Problems stay valid. The result is 0, or 1 if it has been called since the last `glp_init_env`.
    """
    global _is_initialized
    terminal.glp_term_out(GLP_ON)
    terminal.glp_term_hook(None)
    terminal.glp_close_tee()
    _core.set_memory_limit(None)
    previous, _is_initialized = _is_initialized, False
    return int(previous is False)


def glp_version() -> str:
    """Return the version of GLPK whose interface this is. Our own is ``glprs.__version__``."""
    return f"{GLP_MAJOR_VERSION}.{GLP_MINOR_VERSION}"


def glp_config(option: str) -> None:
    """Return None, which is GLPK's answer for an `option` that it was built without.

    glprs has none of them. It has no environment for each thread (``"TLS"``), and its tables reach
    databases through Python's packages, and not through a library such as ``"ODBC_DLNAME"``.
    """
    checks.instance("glp_config", "option", option, str)


def glp_time() -> float:
    """Return the milliseconds since the start of 1970, in universal time."""
    return 1000 * time.time()


def glp_difftime(t1: float, t0: float) -> float:
    """Return the seconds from `t0` to `t1`, which are results of `glp_time`."""
    end = values.real("glp_difftime", "t1", t1)
    return (end - values.real("glp_difftime", "t0", t0)) / 1000
