"""What the command does: read, adjust, write, solve and report."""

import time
from argparse import Namespace
from collections.abc import Callable
from typing import NamedTuple

from .._constants import (
    GLP_EMIPGAP,
    GLP_ENODFS,
    GLP_ENOPFS,
    GLP_ETMLIM,
    GLP_FEAS,
    GLP_MPS_DECK,
    GLP_MPS_FILE,
    GLP_OFF,
    GLP_ON,
    GLP_OPT,
    GLP_SF_AUTO,
)
from .._core import GlpError, glp_prob
from .._exact import glp_exact
from .._formats import glp_print_ipt, glp_print_mip, glp_print_sol, glp_read_mps, glp_write_mps
from .._formats.calls import say
from .._formats.report import integer_status_line, objective_line, status_line
from .._interior import glp_interior, glp_ipt_obj_val, glp_ipt_status, interior_iterations
from .._intopt import (
    glp_intopt,
    glp_mip_node_cnt,
    glp_mip_obj_bound,
    glp_mip_obj_val,
    glp_mip_status,
)
from .._iocp import CUT_FIELDS, glp_iocp
from .._iptcp import glp_iptcp
from .._lines import glp_get_num_int
from .._parameters import INT_MAX
from .._problem import glp_copy_prob, glp_create_prob, glp_set_obj_dir, glp_set_prob_name
from .._scaling import glp_scale_prob
from .._smcp import glp_smcp
from .._solution import glp_get_it_cnt, glp_get_obj_val, glp_get_status
from .flags import INTERIOR_FIELDS, SEARCH_FIELDS, SIMPLEX_FIELDS

# The return codes that tell something about the problem, or that the user has asked for.
_ANSWERS = (0, GLP_ENOPFS, GLP_ENODFS, GLP_ETMLIM, GLP_EMIPGAP)


class _Outcome(NamedTuple):
    """A solver's return code and solution, and the routine that reports that solution."""

    code: int
    status: int
    objective: float
    iterations: int
    report: Callable[[glp_prob, str], int]


def run(flags: Namespace) -> bool:
    """Do what the flags ask, and return whether all of it succeeded."""
    problem = _prepare(flags)
    if problem is None:
        return False
    for fmt, path in ((GLP_MPS_DECK, flags.wmps), (GLP_MPS_FILE, flags.wfreemps)):
        if path is not None and glp_write_mps(problem, fmt, None, path):
            return False
    if flags.check:
        return True
    # As in glpsol, the interior-point method solves the relaxation only.
    if glp_get_num_int(problem) and not flags.relax and flags.solver is not glp_interior:
        return _run_search(problem, flags)
    start = time.perf_counter()
    outcome = _solve_relaxation(problem, flags, start)
    seconds = time.perf_counter() - start

    say(status_line(outcome.status))
    if outcome.status == GLP_OPT:
        say(objective_line(problem, outcome.objective))
    say(f"Iterations: {outcome.iterations}")
    say(f"Time used:  {seconds:.3f} secs")
    reported = flags.output is None or not outcome.report(problem, flags.output)
    return outcome.code in _ANSWERS and reported


def _solve_relaxation(problem: glp_prob, flags: Namespace, start: float) -> _Outcome:
    outcome = (_interior if flags.solver is glp_interior else _simplex)(problem, flags)
    if flags.xcheck and outcome.code != GLP_ETMLIM:
        code = glp_exact(problem, glp_smcp(tm_lim=_time_left(flags, start)))
        return _basic_outcome(problem, code)
    return outcome


def _time_left(flags: Namespace, start: float) -> int:
    """Return the ``tm_lim`` for a later stage of the solve that began at `start`."""
    limit: int | None = flags.tm_lim
    if limit is None:
        return INT_MAX
    return max(0, limit - round(1000 * (time.perf_counter() - start)))


def _run_search(problem: glp_prob, flags: Namespace) -> bool:
    start = time.perf_counter()
    parm = _search_parameters(flags)
    code = 0 if flags.intopt == GLP_ON else _solve_relaxation(problem, flags, start).code
    if flags.intopt == GLP_ON or glp_get_status(problem) == GLP_OPT:
        parm.tm_lim = _time_left(flags, start)
        code = glp_intopt(problem, parm)
    seconds = time.perf_counter() - start

    status = glp_mip_status(problem)
    say(integer_status_line(status))
    if status in (GLP_OPT, GLP_FEAS):
        say(objective_line(problem, glp_mip_obj_val(problem)))
    if status == GLP_FEAS:
        say(f"Bound:      {glp_mip_obj_bound(problem):.10g}")
    say(f"Iterations: {glp_get_it_cnt(problem)}")
    say(f"Nodes:      {glp_mip_node_cnt(problem)}")
    say(f"Time used:  {seconds:.3f} secs")
    reported = flags.output is None or not glp_print_mip(problem, flags.output)
    return code in _ANSWERS and reported


def _search_parameters(flags: Namespace) -> glp_iocp:
    parm = glp_iocp()
    if flags.cuts or any(getattr(flags, field) for field in CUT_FIELDS):
        for field in CUT_FIELDS:
            setattr(parm, field, GLP_ON if flags.cuts else GLP_OFF)
    _assign(parm, flags, SEARCH_FIELDS)
    if flags.intopt is not None:
        parm.presolve = flags.intopt
    return parm


def _prepare(flags: Namespace) -> glp_prob | None:
    problem = glp_create_prob()
    if glp_read_mps(problem, flags.fmt, None, flags.file):
        return None
    if flags.hide:
        named, problem = problem, glp_create_prob()
        glp_copy_prob(problem, named, GLP_OFF)
    if flags.sense is not None:
        glp_set_obj_dir(problem, flags.sense)
    if flags.name is not None:
        try:
            glp_set_prob_name(problem, flags.name)
        except GlpError as error:
            say(str(error))
            return None
    return problem


def _assign(parm: object, flags: Namespace, fields: tuple[str, ...]) -> None:
    for field in fields:
        if (value := getattr(flags, field)) is not None:
            setattr(parm, field, value)


def _interior(problem: glp_prob, flags: Namespace) -> _Outcome:
    parm = glp_iptcp()
    _assign(parm, flags, INTERIOR_FIELDS)
    if flags.xcheck:
        parm.crossover = GLP_ON
    code = glp_interior(problem, parm)
    report = glp_print_sol if glp_get_status(problem) == GLP_OPT else glp_print_ipt
    status, objective = glp_ipt_status(problem), glp_ipt_obj_val(problem)
    return _Outcome(code, status, objective, interior_iterations(problem), report)


def _simplex(problem: glp_prob, flags: Namespace) -> _Outcome:
    parm = glp_smcp()
    _assign(parm, flags, SIMPLEX_FIELDS)
    if flags.scale:
        glp_scale_prob(problem, GLP_SF_AUTO)
    elif flags.scale is not None:
        parm.auto = GLP_OFF
    if flags.basis is not None:
        flags.basis(problem)
    return _basic_outcome(problem, flags.solver(problem, parm))


def _basic_outcome(problem: glp_prob, code: int) -> _Outcome:
    status, objective = glp_get_status(problem), glp_get_obj_val(problem)
    return _Outcome(code, status, objective, glp_get_it_cnt(problem), glp_print_sol)
