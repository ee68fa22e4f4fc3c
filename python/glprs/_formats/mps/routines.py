"""The public routines for MPS files, and their parameters."""

from dataclasses import dataclass

from ..._base import checks
from ..._base.checks import FileName
from ..._base.constants import GLP_MPS_DECK, GLP_MPS_FILE, GLP_ON
from ..._base.records import versioned
from ..._core import glp_prob
from ..._params.fields import Settings, checked, parameter, reset
from ..._params.values import (
    optional,
    positive,
    real,
    switch,
)
from ..calls import file_name
from ..problems import read_problem, write_problem
from .options import MAX_FORMS, Layout


def _blank(routine: str, name: str, value: object) -> bytes:
    code = checks.integer(routine, name, value)
    if code and not ord("!") <= code <= ord("~"):
        cause = "must be 0 or the code of a printable ASCII character other than the blank"
        raise checks.wrong_value(routine, name, code, cause)
    return bytes([code]) if code else b""


def _text(routine: str, name: str, value: object) -> str:
    return checks.instance(routine, name, value, str)


def _zero_tolerance(routine: str, name: str, value: object) -> float:
    size = real(routine, name, value)
    if not 0 <= size < 1:
        raise checks.wrong_value(routine, name, value, "must lie in [0, 1)")
    return size


def _max_form(routine: str, name: str, value: object) -> object:
    if value not in MAX_FORMS:
        cause = f"must be one of {', '.join(map(repr, MAX_FORMS))}"
        raise checks.wrong_value(routine, name, value, cause)
    return value


@versioned
@dataclass(slots=True, kw_only=True)
class glp_mpscp:
    """The parameters of `glp_read_mps` and `glp_write_mps`.

    Attributes:
        blank: The code of the printable ASCII character that takes the place of a blank inside a
            name. With 0, reading drops such blanks and writing uses an underscore.
        obj_name: The row to read as the objective. With None or ``""``, it is the row that the
            OBJNAME section names, or else the first row of type N.
        tol_mps: A number smaller in size than this is read as zero. At least 0, and below 1.
        rhs_negated: The objective's constant is minus its right-hand side. With None it is, except
            in a file of GLPK's. Writing with None puts the constant into a column that is fixed
            at 1, which all solvers read alike.
        neg_ub_free: A column with a negative upper bound and no lower one has no lower bound.
            With None its lower bound is 0, with a warning.
        int_unbounded: A marked integer column has no upper bound unless it is given one. With
            None that holds for a column with a lower bound, except in a file of GLPK's.
        infinity: A bound or range of this size or more is none. With None that is 1e20. In a file
            of GLPK's it is 1e30, and in one of `glp_write_mps` all bounds are read as written.
        max_as: How a maximization is written. ``"objsense"`` adds an OBJSENSE section, which GLPK
            refuses. ``"negated"`` writes the equivalent minimization. ``"comment"`` keeps the
            costs, and most other solvers must be told to maximize. We read each one back.
        restore: With ``GLP_ON``, the column by which `glp_write_mps` stands in for the objective's
            constant becomes that again. With ``GLP_OFF`` it stays, as it does in other solvers.

    Solvers disagree on what `rhs_negated`, `neg_ub_free` and `int_unbounded` state. ``GLP_ON``
    chooses that reading and ``GLP_OFF`` GLPK's, whatever wrote the file.
    """

    blank: int = parameter(0, _blank)
    obj_name: str | None = parameter(None, optional(_text))
    tol_mps: float = parameter(0.0, _zero_tolerance)
    rhs_negated: int | None = parameter(None, optional(switch))
    neg_ub_free: int | None = parameter(None, optional(switch))
    int_unbounded: int | None = parameter(None, optional(switch))
    infinity: float | None = parameter(None, optional(positive))
    max_as: str = parameter("objsense", _max_form)
    restore: int = parameter(GLP_ON, switch)


def glp_init_mpscp(parm: glp_mpscp) -> None:
    """Give every field of `parm` its default."""
    reset("glp_init_mpscp", parm, glp_mpscp)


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

    layout, options, path = _arguments("glp_read_mps", fmt, parm, fname)
    return read_problem(P, path, lambda blocks: read(Words(blocks), layout, options), "records")


def glp_write_mps(P: glp_prob, fmt: int, parm: glp_mpscp | None, fname: FileName) -> int:
    """Write the problem to an MPS file, and return 0.

    `fmt` is ``GLP_MPS_FILE`` for the free format, which keeps every number exactly, or
    ``GLP_MPS_DECK`` for the fixed one, which rounds numbers to 12 characters with a warning, and
    fails if that would change a whole number. A name that the format cannot hold, or that is not
    unique, is replaced, with a warning. The suffixes ``.gz``, ``.bz2`` and ``.xz`` ask for
    compression.

    If the file cannot be written, the routine prints the cause, leaves an existing file as it
    was, and returns 1.
    """
    from ..writable import export
    from .writer import Writer

    layout, options, path = _arguments("glp_write_mps", fmt, parm, fname)
    return write_problem(path, Writer(export(P), layout, options), "records")


def _arguments(
    routine: str, fmt: int, parm: glp_mpscp | None, fname: FileName
) -> tuple[Layout, Settings, str]:
    fixed = checks.constant(routine, "fmt", fmt, (GLP_MPS_DECK, GLP_MPS_FILE)) == GLP_MPS_DECK
    options = checked(routine, glp_mpscp() if parm is None else parm, glp_mpscp, "parm.")
    return Layout(fixed, options.blank), options, file_name(routine, fname)
