"""The public routines for GLPK's own formats."""

from itertools import chain

from ... import _core
from ..._base.c_types import COL, ROW
from ..._base.checks import FileName
from ..._core import glp_prob
from ..._routines.basic_solution import glp_get_status
from ..._routines.integer_solution import glp_mip_status
from ..._routines.interior_solution import glp_ipt_status
from ..calls import FAILURE, SUCCESS, check_flags, file_name, read_file, say, write_file
from ..phrases import integer_status_line, objective_line, size_lines, status_line
from ..problems import read_problem, write_problem

_TITLES = {"bas": "basic", "ipt": "interior-point", "mip": "MIP"}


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

    This format holds any problem exactly, except that a blank in a name becomes an underscore,
    and a name of more than 255 bytes is replaced. If the file cannot be written, the routine prints
    the cause, leaves an existing file as it was, and returns 1.
    """
    from ..writable import export
    from .writer import Writer

    check_flags("glp_write_prob", flags)
    return write_problem(file_name("glp_write_prob", fname), Writer(export(P)))


def glp_read_sol(P: glp_prob, fname: FileName) -> int:
    """Replace the basis and the basic solution by those of a file, and return 0.

    The file must have as many rows and columns as the problem; its values are taken on trust.
    If it cannot be read, the routine prints the file, the line and the cause, leaves the problem
    as it was, and returns 1.
    """
    return _read_solution(P, file_name("glp_read_sol", fname), "bas")


def glp_read_ipt(P: glp_prob, fname: FileName) -> int:
    """Replace the interior solution by that of a file, as `glp_read_sol` does the basic one."""
    return _read_solution(P, file_name("glp_read_ipt", fname), "ipt")


def glp_read_mip(P: glp_prob, fname: FileName) -> int:
    """Replace the integer solution by that of a file, as `glp_read_sol` does the basic one."""
    return _read_solution(P, file_name("glp_read_mip", fname), "mip")


def glp_write_sol(P: glp_prob, fname: FileName) -> int:
    """Write the basis and the basic solution for programs to read, and return 0.

    Every number is kept exactly. If the file cannot be written, the routine prints the cause,
    leaves an existing file as it was, and returns 1.
    """
    path = file_name("glp_write_sol", fname)
    return _write_solution(P, path, "bas", status_line(glp_get_status(P)))


def glp_write_ipt(P: glp_prob, fname: FileName) -> int:
    """Write the interior solution, as `glp_write_sol` does the basic one."""
    path = file_name("glp_write_ipt", fname)
    return _write_solution(P, path, "ipt", status_line(glp_ipt_status(P)))


def glp_write_mip(P: glp_prob, fname: FileName) -> int:
    """Write the integer solution, as `glp_write_sol` does the basic one."""
    return write_mip(P, file_name("glp_write_mip", fname))


def write_mip(P: glp_prob, path: str, *remarks: str) -> int:
    """Write the integer solution, with `remarks` as further comments."""
    return _write_solution(P, path, "mip", integer_status_line(glp_mip_status(P)), *remarks)


def _read_solution(P: glp_prob, path: str, word: str) -> int:
    from ..._base import bulk
    from ..words import Words
    from .solutions import read

    sizes = (_core.num_lines(P, ROW), _core.num_lines(P, COL))
    say(f"Reading {_TITLES[word]} solution from '{path}'...")
    found = read_file(path, lambda blocks: read(Words(blocks), word, sizes))
    if found is None:
        return FAILURE
    solution, count = found
    bulk.store_solution(P, solution)
    say(f"{count} lines were read")
    return SUCCESS


def _write_solution(P: glp_prob, path: str, word: str, status: str, *remarks: str) -> int:
    from .solutions import KINDS, lines

    solution = KINDS[word].fetch(P)
    heading = [*size_lines(P), status, objective_line(P, solution.objective), *remarks, ""]
    comments = [f"c {line}".rstrip() for line in heading]
    say(f"Writing {_TITLES[word]} solution to '{path}'...")
    count = write_file(path, chain(comments, lines(word, solution)))
    if count is None:
        return FAILURE
    say(f"{count} lines were written")
    return SUCCESS
