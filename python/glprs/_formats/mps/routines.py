"""The public routines for MPS files, and their parameters."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import TYPE_CHECKING

from ... import _checks, _core
from ..._constants import GLP_MPS_DECK, GLP_MPS_FILE
from ..._core import glp_prob
from ..calls import FileName, file_name
from ..problems import read_problem, write_problem

if TYPE_CHECKING:
    from .cards import Layout
    from .reader import Options


@dataclass(slots=True)
class glp_mpscp:
    """The parameters of `glp_read_mps` and `glp_write_mps`.

    Attributes:
        blank: The code of the printable ASCII character that takes the place of a blank inside a
            name. With 0, reading drops such blanks and writing uses an underscore.
        obj_name: The row to read as the objective. With None or ``""``, it is the row that the
            OBJNAME section names, or else the first row of type N.
        tol_mps: A number smaller in size than this is read as zero. At least 0, and below 1.
    """

    blank: int = 0
    obj_name: str | None = None
    tol_mps: float = 0.0


def glp_init_mpscp(parm: glp_mpscp) -> None:
    """Give every field of `parm` its default."""
    _checks.instance("glp_init_mpscp", "parm", parm, glp_mpscp)
    for field in fields(parm):
        setattr(parm, field.name, field.default)


def glp_read_mps(P: glp_prob, fmt: int, parm: glp_mpscp | None, fname: FileName) -> int:
    """Replace the problem by that of an MPS file, and return 0.

    `fmt` is ``GLP_MPS_DECK`` for the fixed format or ``GLP_MPS_FILE`` for the free one. A file
    that only makes sense in the other format is read with a warning. It may be compressed by
    gzip, bzip2 or xz. Rows of type N do not become rows of the problem.

    If the file cannot be read, the routine prints the file, the line and the cause, leaves the
    problem as it was, and returns 1.
    """
    from ..words import Words
    from .reader import read

    layout, options, path = _arguments("glp_read_mps", P, fmt, parm, fname)
    return read_problem(P, path, lambda blocks: read(Words(blocks), layout, options), "records")


def glp_write_mps(P: glp_prob, fmt: int, parm: glp_mpscp | None, fname: FileName) -> int:
    """Write the problem to an MPS file, and return 0.

    `fmt` is ``GLP_MPS_FILE`` for the free format, which keeps every number exactly, or
    ``GLP_MPS_DECK`` for the fixed one, which rounds numbers to 12 characters. A name that the
    format cannot hold, or that is not unique, is replaced, with a warning. The suffixes ``.gz``,
    ``.bz2`` and ``.xz`` ask for compression.

    If the file cannot be written, the routine prints the cause, leaves an existing file as it
    was, and returns 1.
    """
    from ... import _bulk
    from .writer import Writer

    layout, _, path = _arguments("glp_write_mps", P, fmt, parm, fname)
    return write_problem(path, Writer(_bulk.export(P), layout), "records")


def _arguments(
    routine: str, P: glp_prob, fmt: int, parm: glp_mpscp | None, fname: FileName
) -> "tuple[Layout, Options, str]":
    from .cards import Layout
    from .reader import Options

    # Any getter refuses what is not a live problem.
    _core.sense(P)
    fixed = _checks.constant(routine, "fmt", fmt, (GLP_MPS_DECK, GLP_MPS_FILE)) == GLP_MPS_DECK
    parm = glp_mpscp() if parm is None else _checks.instance(routine, "parm", parm, glp_mpscp)
    blank = _checks.integer(routine, "parm.blank", parm.blank)
    if blank and not ord("!") <= blank <= ord("~"):
        cause = "must be 0 or the code of a printable ASCII character other than the blank"
        raise _checks.wrong_value(routine, "parm.blank", blank, cause)
    if parm.obj_name is not None:
        _checks.instance(routine, "parm.obj_name", parm.obj_name, str)
    tolerance: object = parm.tol_mps
    if not isinstance(tolerance, Real):
        raise _checks.wrong_type(routine, "parm.tol_mps", tolerance, "a number")
    if not 0 <= parm.tol_mps < 1:
        raise _checks.wrong_value(routine, "parm.tol_mps", tolerance, "must lie in [0, 1)")
    layout = Layout(fixed, bytes([blank]) if blank else b"")
    return layout, Options(parm.obj_name, float(tolerance)), file_name(routine, fname)
