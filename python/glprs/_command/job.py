"""What the command does: read, adjust, write, solve and report."""

import time
from argparse import Namespace

from .._constants import (
    GLP_ENODFS,
    GLP_ENOPFS,
    GLP_ETMLIM,
    GLP_MPS_DECK,
    GLP_MPS_FILE,
    GLP_OFF,
    GLP_OPT,
    GLP_SF_AUTO,
)
from .._core import GlpError, glp_prob
from .._formats import glp_print_sol, glp_read_mps, glp_write_mps
from .._formats.calls import say
from .._formats.report import objective_line, status_line
from .._lines import glp_get_num_int
from .._problem import glp_copy_prob, glp_create_prob, glp_set_obj_dir, glp_set_prob_name
from .._scaling import glp_scale_prob
from .._smcp import glp_smcp
from .._solution import glp_get_it_cnt, glp_get_status
from .flags import SIMPLEX_FIELDS

# The return codes that tell something about the problem, or that the user has asked for.
_ANSWERS = (0, GLP_ENOPFS, GLP_ENODFS, GLP_ETMLIM)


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
    answered = _solve(problem, flags)
    reported = flags.output is None or not glp_print_sol(problem, flags.output)
    return answered and reported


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


def _solve(problem: glp_prob, flags: Namespace) -> bool:
    parm = glp_smcp()
    for field in SIMPLEX_FIELDS:
        if (value := getattr(flags, field)) is not None:
            setattr(parm, field, value)
    start = time.perf_counter()
    if flags.scale:
        glp_scale_prob(problem, GLP_SF_AUTO)
    elif flags.scale is not None:
        parm.auto = GLP_OFF
    if flags.basis is not None:
        flags.basis(problem)
    code = flags.solver(problem, parm)
    seconds = time.perf_counter() - start

    say(status_line(problem))
    if glp_get_status(problem) == GLP_OPT:
        say(objective_line(problem))
    say(f"Iterations: {glp_get_it_cnt(problem)}")
    say(f"Time used:  {seconds:.3f} secs")
    return code in _ANSWERS
