"""The public routines for GLPK's own formats."""

from ..._core import glp_prob
from ..calls import FileName, check_flags, file_name
from ..problems import read_problem, write_problem


def glp_read_prob(P: glp_prob, flags: int, fname: FileName) -> int:
    """Replace the problem by that of a file in GLPK's format, and return 0. `flags` must be 0.

    If the file cannot be read, the routine prints the file, the line and the cause, leaves the
    problem as it was, and returns 1.
    """
    from ..words import Words
    from .reader import read

    check_flags("glp_read_prob", flags)
    return read_problem(P, file_name("glp_read_prob", fname), lambda blocks: read(Words(blocks)))


def glp_write_prob(P: glp_prob, flags: int, fname: FileName) -> int:
    """Write the problem to a file in GLPK's format, and return 0. `flags` must be 0.

    This format holds any problem exactly, except that a blank in a name becomes an underscore.
    If the file cannot be written, the routine prints the cause, leaves an existing file as it
    was, and returns 1.
    """
    from ... import _bulk
    from .writer import Writer

    check_flags("glp_write_prob", flags)
    return write_problem(file_name("glp_write_prob", fname), Writer(_bulk.export(P)))
