"""What the command does: read, adjust, write, solve and report."""

import time
from argparse import Namespace
from collections.abc import Callable
from typing import NamedTuple

from .._constants import (
    GLP_ENODFS,
    GLP_ENOPFS,
    GLP_ETMLIM,
    GLP_MPS_DECK,
    GLP_MPS_FILE,
    GLP_OFF,
    GLP_ON,
    GLP_OPT,
    GLP_SF_AUTO,
)
from .._core import GlpError, glp_prob
from .._exact import glp_exact
from .._formats import glp_print_ipt, glp_print_sol, glp_read_mps, glp_write_mps
from .._formats.calls import say
from .._formats.report import objective_line, status_line
from .._interior import glp_interior, glp_ipt_obj_val, glp_ipt_status, interior_iterations
from .._iptcp import glp_iptcp
from .._lines import glp_get_num_int
from .._problem import glp_copy_prob, glp_create_prob, glp_set_obj_dir, glp_set_prob_name
from .._scaling import glp_scale_prob
from .._smcp import glp_smcp
from .._solution import glp_get_it_cnt, glp_get_obj_val, glp_get_status
from .flags import INTERIOR_FIELDS, SIMPLEX_FIELDS

# The return codes that tell something about the problem, or that the user has asked for.
_ANSWERS = (0, GLP_ENOPFS, GLP_ENODFS, GLP_ETMLIM)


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
    if glp_get_num_int(problem) and not flags.relax:
        say("The problem has integer columns, and glprs has no MIP solver.")
        say("Use --nomip to solve its LP relaxation.")
        return False
    start = time.perf_counter()
    outcome = (_interior if flags.solver is glp_interior else _simplex)(problem, flags)
    if flags.xcheck and outcome.code != GLP_ETMLIM:
        outcome = _check_exactly(problem, flags.tm_lim, time.perf_counter() - start)
    seconds = time.perf_counter() - start

    say(status_line(outcome.status))
    if outcome.status == GLP_OPT:
        say(objective_line(problem, outcome.objective))
    say(f"Iterations: {outcome.iterations}")
    say(f"Time used:  {seconds:.3f} secs")
    reported = flags.output is None or not outcome.report(problem, flags.output)
    return outcome.code in _ANSWERS and reported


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


def _check_exactly(problem: glp_prob, tm_lim: int | None, seconds_used: float) -> _Outcome:
    parm = glp_smcp()
    if tm_lim is not None:
        parm.tm_lim = max(0, tm_lim - round(1000 * seconds_used))
    return _basic_outcome(problem, glp_exact(problem, parm))


def _basic_outcome(problem: glp_prob, code: int) -> _Outcome:
    status, objective = glp_get_status(problem), glp_get_obj_val(problem)
    return _Outcome(code, status, objective, glp_get_it_cnt(problem), glp_print_sol)
