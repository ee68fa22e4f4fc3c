"""Reading a problem in whatever format its file has."""

from collections.abc import Callable

from .._base import checks
from .._base.checks import FileName
from .._base.constants import GLP_MPS_FILE
from .._core import GlpError, glp_prob
from .._formats import glp_read_lp, glp_read_mps, glp_read_prob
from .._formats.by_name import format_by_name
from .._mathprog.model import MathProg
from .._mathprog.values import Data
from .._output import capture

__all__ = ["read"]

_READERS: dict[str, Callable[[glp_prob, str], int]] = {
    "freemps": lambda problem, path: glp_read_mps(problem, GLP_MPS_FILE, None, path),
    "lp": lambda problem, path: glp_read_lp(problem, None, path),
    "glp": lambda problem, path: glp_read_prob(problem, 0, path),
}
_TITLES = {"freemps": "MPS", "lp": "LP", "glp": "GLPK's format"}


def read(path: FileName, data: Data = None) -> glp_prob:
    """Return the problem in a file: MPS, CPLEX LP, GLPK's format or MathProg, also compressed.

    The suffix ``.mps``, ``.lp``, ``.glp`` or ``.mod`` tells the format, and with any other the
    first three are tried. With `data`, as for `MathProg`, the file is a model. It prints only what
    a model prints. A file that cannot be opened raises `OSError`, and one with a fault raises
    `GlpError` with its line and cause. The readers' warnings become Python's.
    """
    name = checks.readable_file("read", "path", path)
    if is_model("read", name, data):
        return MathProg(name, data).problem
    known, faults = format_by_name(name), []
    for kind in [known] if known else _READERS:
        problem = glp_prob()
        fault, warnings = capture.silently(_READERS[kind], problem, name)
        if not fault:
            capture.warn_caller(warnings)
            return problem
        faults.append(fault if known else f"as {_TITLES[kind]}: {fault}")
    raise GlpError(f"read: {'; '.join(faults)}")


def is_model(routine: str, path: str, data: Data) -> bool:
    """Return whether a file is in MathProg. A model can write files, so that is never a guess."""
    known = format_by_name(path)
    if data is not None and known in _TITLES:
        raise GlpError(f"{routine}: data are for a model, but {path!r} is in {_TITLES[known]}")
    return known == "math" or data is not None
