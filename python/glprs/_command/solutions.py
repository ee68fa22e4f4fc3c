"""The three kinds of solution, and their files."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from .. import _core
from .._base.constants import GLP_IPT, GLP_MIP, GLP_OPT, GLP_SOL, GLP_UNDEF
from .._core import glp_prob
from .._formats import (
    glp_print_ipt,
    glp_print_mip,
    glp_print_ranges,
    glp_print_sol,
    glp_read_ipt,
    glp_read_mip,
    glp_read_sol,
    glp_write_ipt,
    glp_write_sol,
)
from .._formats.calls import FAILURE, say
from .._formats.glpk.routines import write_mip
from .._routines.basic_solution import glp_get_obj_val, glp_get_status
from .._routines.factorization import glp_bf_exists, glp_factorize
from .._routines.integer_solution import glp_mip_obj_val, glp_mip_status
from .._routines.interior_solution import glp_ipt_obj_val, glp_ipt_status
from .._routines.objectives import glp_get_num_objs
from .._solvers.interior import glp_interior


class Kind(NamedTuple):
    """One kind of solution: its constant, such as ``GLP_MIP``, and its routines."""

    code: int
    status: Callable[[glp_prob], int]
    objective: Callable[[glp_prob], float]
    read: Callable[[glp_prob, str], int]
    write: Callable[[glp_prob, str], int]
    report: Callable[[glp_prob, str], int]


def _write_mip(problem: glp_prob, path: str) -> int:
    """Write as `glp_write_mip` does. An optimum gets the checksum that -r looks for."""
    if glp_mip_status(problem) != GLP_OPT:
        return write_mip(problem, path)
    from .checksum import checksum_comment

    return write_mip(problem, path, checksum_comment(problem))


BASIC = Kind(GLP_SOL, glp_get_status, glp_get_obj_val, glp_read_sol, glp_write_sol, glp_print_sol)
INTERIOR = Kind(
    GLP_IPT, glp_ipt_status, glp_ipt_obj_val, glp_read_ipt, glp_write_ipt, glp_print_ipt
)
INTEGER = Kind(GLP_MIP, glp_mip_status, glp_mip_obj_val, glp_read_mip, _write_mip, glp_print_mip)


def wanted_kind(problem: glp_prob, flags: Namespace) -> Kind:
    """Return the kind of solution that the flags ask for."""
    # As in glpsol, the interior-point method solves the relaxation only.
    if flags.solver is glp_interior:
        return BASIC if flags.crossover or flags.xcheck else INTERIOR
    return INTEGER if _core.is_mip(problem) and not flags.relax else BASIC


def set_status(problem: glp_prob, kind: Kind, status: int) -> None:
    """Make a solution's status one that claims no optimum. Its values and basis stay."""
    from .._base import bulk

    solution: bulk.Point
    if kind is BASIC:
        solution = replace(
            bulk.basic_solution(problem), primal_status=status, dual_status=GLP_UNDEF
        )
    elif kind is INTERIOR:
        solution = replace(bulk.interior_solution(problem), status=status)
    else:
        solution = replace(bulk.integer_solution(problem), status=status)
    bulk.store_solution(problem, solution)


def write_solution(problem: glp_prob, kind: Kind, flags: Namespace) -> bool:
    """Write each file that the flags ask for, and return whether that worked."""
    codes = [
        _write(routine, problem, path)
        for routine, path in ((kind.report, flags.output), (kind.write, flags.write))
        if path is not None
    ]
    if flags.ranges is not None:
        codes.append(_write_ranges(problem, kind, flags.ranges))
    return not any(codes)


def _write(routine: Callable[[glp_prob, str], int], problem: glp_prob, path: str) -> int:
    """A report takes more memory than the solution, which may then still be written."""
    with suppress(MemoryError):
        return routine(problem, path)
    say(f"Unable to create '{path}' - there is not enough memory")
    return FAILURE


def _write_ranges(problem: glp_prob, kind: Kind, path: str) -> int:
    # As in glpsol, this is no failure: a script cannot know beforehand that there is an optimum.
    if kind is not BASIC or glp_get_status(problem) != GLP_OPT:
        say("No sensitivity report is written: it needs the optimal basic solution of an LP")
        return 0
    if glp_get_num_objs(problem):
        say("No sensitivity report is written: with several objectives no basis fits the solution")
        return 0
    if not glp_bf_exists(problem) and (code := glp_factorize(problem)):
        say("No sensitivity report is written: the solution's basis is invalid or singular")
        return code
    return glp_print_ranges(problem, 0, None, 0, path)
