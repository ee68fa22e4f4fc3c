"""The public routines for CPLEX LP files, and their parameters."""

from dataclasses import dataclass
from functools import partial

from ..._base.checks import FileName
from ..._base.constants import GLP_ON
from ..._base.records import versioned
from ..._core import glp_prob
from ..._params.fields import Settings, checked, parameter, reset
from ..._params.values import (
    optional,
    positive,
    switch,
)
from ..calls import file_name
from ..problems import read_problem, write_problem


@versioned
@dataclass(slots=True, kw_only=True)
class glp_cpxcp:
    """The parameters of `glp_read_lp`. `glp_write_lp` takes them too, and needs none.

    Attributes:
        infinity: A bound of this size or more is no bound. With None that is 1e20. In a file of
            GLPK's it is 1e30, and in one of `glp_write_lp` all bounds are read as written.
        restore: With ``GLP_ON``, the columns and the comment by which GLPK and `glp_write_lp`
            stand in for a ranged row or the objective's constant become those again. With
            ``GLP_OFF``, the file is read as GLPK reads it.
    """

    infinity: float | None = parameter(None, optional(positive))
    restore: int = parameter(GLP_ON, switch)


def glp_init_cpxcp(parm: glp_cpxcp) -> None:
    """Give every field of `parm` its default."""
    reset("glp_init_cpxcp", parm, glp_cpxcp)


def glp_read_lp(P: glp_prob, parm: glp_cpxcp | None, fname: FileName) -> int:
    """Replace the problem by that of a file in the CPLEX LP format, and return 0.

    The columns are numbered in the order in which the file first mentions them. If the file
    cannot be read, the routine prints the file, the line and the cause, leaves the problem as it
    was, and returns 1.
    """
    from .reader import read

    settings = _settings("glp_read_lp", parm)
    path = file_name("glp_read_lp", fname)
    parse = partial(read, infinity=settings.infinity, restore=settings.restore)
    return read_problem(P, path, parse, titled=False)


def glp_write_lp(P: glp_prob, parm: glp_cpxcp | None, fname: FileName) -> int:
    """Write the problem to a file in the CPLEX LP format, and return 0.

    Every number is kept exactly. A name that the format cannot hold, or that is not unique, is
    replaced, with a warning. If the file cannot be written, the routine prints the cause, leaves
    an existing file as it was, and returns 1.
    """
    from ..writable import export
    from .writer import Writer

    _settings("glp_write_lp", parm)
    return write_problem(file_name("glp_write_lp", fname), Writer(export(P)))


def _settings(routine: str, parm: glp_cpxcp | None) -> Settings:
    return checked(routine, glp_cpxcp() if parm is None else parm, glp_cpxcp, "parm.")
