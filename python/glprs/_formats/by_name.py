"""Reading a problem in whatever format its file has."""

import os
import warnings
from collections.abc import Callable

from .._base import checks
from .._base.checks import FileName
from .._base.constants import GLP_MPS_FILE
from .._core import GlpError, glp_prob
from .._output import terminal
from .glpk.routines import glp_read_prob
from .lp.routines import glp_read_lp
from .mps.routines import glp_read_mps

__all__ = ["read"]

_SUFFIXES = {"lp": "lp", "glp": "glp", "mps": "freemps"}
_READERS: dict[str, Callable[[glp_prob, str], int]] = {
    "freemps": lambda problem, path: glp_read_mps(problem, GLP_MPS_FILE, None, path),
    "lp": lambda problem, path: glp_read_lp(problem, None, path),
    "glp": lambda problem, path: glp_read_prob(problem, 0, path),
}
_TITLES = {"freemps": "MPS", "lp": "LP", "glp": "GLPK's format"}


def format_by_name(path: str) -> str | None:
    """Return the format of problems that a file's name tells, if it tells one."""
    from .compression import COMPRESSIONS

    packed = {compression.suffix.removeprefix(".") for compression in COMPRESSIONS}
    suffixes = [s for s in os.path.basename(path).lower().split(".")[1:] if s not in packed]
    return _SUFFIXES.get(suffixes[-1]) if suffixes else None


def read(path: FileName) -> glp_prob:
    """Return the problem in a file: fixed or free MPS, CPLEX LP or GLPK's format, also compressed.

    The suffix ``.mps``, ``.lp`` or ``.glp`` tells the format, and with any other each is tried. It
    prints nothing. A file that cannot be opened raises `OSError`, and one with a fault raises
    `GlpError` with its line and cause. The readers' warnings become Python's.
    """
    name = checks.file_name("read", "path", path)
    if not os.path.exists(name) or os.path.isdir(name) or not os.access(name, os.R_OK):
        # This raises the error. Opening a pipe for nothing would end its writer.
        open(name, "rb").close()
    known, faults = format_by_name(name), []
    for kind in [known] if known else _READERS:
        problem, said = glp_prob(), list[str]()
        with terminal.redirected(said.append):
            has_failed = _READERS[kind](problem, name)
        if not has_failed:
            for line in said:
                if ": warning: " in line:
                    warnings.warn(line.rstrip().replace(": warning: ", ": ", 1), stacklevel=2)
            return problem
        faults.append(said[-1].rstrip() if known else f"as {_TITLES[kind]}: {said[-1].rstrip()}")
    raise GlpError(f"read: {'; '.join(faults)}")
