"""Runs the solvers that the flags ask for, and prints the verdict."""

import time
from argparse import Namespace
from collections.abc import Callable
from math import inf
from typing import NamedTuple, TypeVar

from .. import _core
from .._base import features, polling
from .._base.constants import (
    GLP_EBOUND,
    GLP_EITLIM,
    GLP_EMEMLIM,
    GLP_EMIPGAP,
    GLP_ENODFS,
    GLP_ENOPFS,
    GLP_ESTOP,
    GLP_ETMLIM,
    GLP_FEAS,
    GLP_NOFEAS,
    GLP_OFF,
    GLP_ON,
    GLP_OPT,
    GLP_SF_AUTO,
    GLP_UNBND,
    GLP_UNDEF,
)
from .._core import glp_prob
from .._formats import glp_read_mip
from .._formats.calls import say
from .._formats.phrases import integer_status_line, objective_line, status_line
from .._params.iocp import CUT_FIELDS, glp_iocp
from .._params.iptcp import glp_iptcp
from .._params.smcp import glp_smcp
from .._routines.basic_solution import glp_get_it_cnt, glp_get_status
from .._routines.integer_solution import glp_mip_node_cnt, glp_mip_obj_bound
from .._routines.interior_solution import interior_iterations
from .._routines.objectives import glp_eval_obj, glp_get_num_objs, glp_get_obj
from .._routines.scaling import glp_scale_prob
from .._routines.statistics import get_statistics
from .._solvers.bounds import has_crossed_bounds
from .._solvers.exact import glp_exact
from .._solvers.interior import glp_interior
from .._solvers.intopt import glp_intopt
from .._solvers.stopping import time_left
from .signals import Signals
from .solutions import BASIC, INTEGER, INTERIOR, Kind, set_status, wanted_kind
from .streams import answer
from .switches import INTERIOR_FIELDS, SEARCH_FIELDS, SIMPLEX_FIELDS, assigned

_P = TypeVar("_P")

# The return codes that tell something about the problem, or that the user has asked for.
_STOPS = (GLP_ETMLIM, GLP_EITLIM, GLP_EMEMLIM, GLP_ESTOP)
_ANSWERS = (0, GLP_EBOUND, GLP_ENOPFS, GLP_ENODFS, GLP_EMIPGAP, *_STOPS)
# Pyomo recognizes the closing messages of glpsol's presolver, but not those of its simplex method.
_NO_POINT = "PROBLEM HAS NO PRIMAL FEASIBLE SOLUTION"


class Outcome(NamedTuple):
    """The last solver's return code, the kind of its solution, and its iterations."""

    code: int
    kind: Kind
    iterations: int

    @property
    def is_answer(self) -> bool:
        """Whether the solver did not fail."""
        return self.code in _ANSWERS


def prepare(problem: glp_prob, flags: Namespace) -> bool:
    """Give the problem its scale factors, basis and incumbent, and return whether that worked."""
    is_mip = wanted_kind(problem, flags) is INTEGER
    if flags.solver is not glp_interior and not (is_mip and flags.intopt == GLP_ON):
        if flags.scale:
            glp_scale_prob(problem, GLP_SF_AUTO)
        # Only a basis from a file has a return code.
        if flags.basis is not None and flags.basis(problem):
            return False
    return not (is_mip and flags.use is not None and glp_read_mip(problem, flags.use))


def solve(problem: glp_prob, flags: Namespace, signals: Signals) -> Outcome:
    """Solve the problem, and print the verdict. A signal stops the solver as a limit does."""
    start = time.monotonic()
    deadline = start + (inf if flags.tm_lim is None else flags.tm_lim / 1000)
    is_mip = wanted_kind(problem, flags) is INTEGER
    with polling.checking(signals.check):
        outcome = (_search if is_mip else _relaxation)(problem, flags, deadline)
    if outcome.code == GLP_EBOUND and has_crossed_bounds(problem):
        say(_NO_POINT)
        set_status(problem, outcome.kind, GLP_NOFEAS)
    _summarize(problem, outcome, time.monotonic() - start)
    if flags.stats:
        _print_statistics(problem)
    return outcome


def _call(solver: Callable[[glp_prob, _P], int], problem: glp_prob, parm: _P) -> int:
    """Return the solver's code, also if Python has stopped it. Its best solution is stored."""
    try:
        return solver(problem, parm)
    except KeyboardInterrupt:
        say("SIGNAL RECEIVED; SEARCH TERMINATED")
        return GLP_ESTOP
    except MemoryError:
        say("MEMORY LIMIT EXCEEDED; SEARCH TERMINATED")
        return GLP_EMEMLIM


def _summarize(problem: glp_prob, outcome: Outcome, seconds: float) -> None:
    is_mip = outcome.kind is INTEGER
    status = outcome.kind.status(problem)
    is_incumbent = is_mip and status == GLP_FEAS
    say((integer_status_line if is_mip else status_line)(status))
    if status == GLP_OPT or is_incumbent:
        say(objective_line(problem, outcome.kind.objective(problem)))
        for k in range(1, glp_get_num_objs(problem) + 1):
            name = glp_get_obj(problem, k)[0] or f"objective {k}"
            say(f"            {name} = {glp_eval_obj(problem, k, outcome.kind.code):.10g}")
    if is_incumbent:
        say(f"Bound:      {glp_mip_obj_bound(problem):.10g}")
    say(f"Iterations: {outcome.iterations}")
    if is_mip:
        say(f"Nodes:      {glp_mip_node_cnt(problem)}")
    say(f"Time used:  {seconds:.3f} secs")


def _print_statistics(problem: glp_prob) -> None:
    statistics = get_statistics(problem)
    if not statistics:
        answer("No technique of the integer search has run")
        return
    line = "{:<20} {calls:>9} {work:>14} {time:>9} {cuts:>8} {solutions:>9} {bounds:>10}".format
    answer(line("Technique", **{figure: figure for figure in next(iter(statistics.values()))}))
    for name, figures in statistics.items():
        answer(line(name, **{**figures, "time": f"{figures['time']:.3f}"}))


def _is_infeasible(problem: glp_prob, code: int) -> bool:
    return code == GLP_ENOPFS or (code == 0 and glp_get_status(problem) == GLP_NOFEAS)


def _is_unbounded(problem: glp_prob, code: int) -> bool:
    return code == GLP_ENODFS or (code == 0 and glp_get_status(problem) == GLP_UNBND)


def _relaxation(problem: glp_prob, flags: Namespace, deadline: float) -> Outcome:
    outcome = (_interior if flags.solver is glp_interior else _simplex)(problem, flags)
    if flags.xcheck and outcome.code not in _STOPS:
        code = _call(glp_exact, problem, glp_smcp(tm_lim=time_left(deadline)))
        outcome = Outcome(code, BASIC, glp_get_it_cnt(problem))
    if _is_infeasible(problem, outcome.code):
        say(_NO_POINT)
    elif _is_unbounded(problem, outcome.code):
        subject = "LP RELAXATION" if wanted_kind(problem, flags) is INTEGER else "PROBLEM"
        say(f"{subject} HAS NO DUAL FEASIBLE SOLUTION")
    return outcome


def _interior(problem: glp_prob, flags: Namespace) -> Outcome:
    parm = assigned(glp_iptcp(threads=0), flags, INTERIOR_FIELDS)
    if flags.interior_meth is not None:
        parm.meth = flags.interior_meth
    if flags.xcheck:
        parm.crossover = GLP_ON
    code = _call(glp_interior, problem, parm)
    kind = BASIC if glp_get_status(problem) == GLP_OPT else INTERIOR
    return Outcome(code, kind, interior_iterations(problem))


def _simplex(problem: glp_prob, flags: Namespace) -> Outcome:
    parm = assigned(glp_smcp(threads=0), flags, SIMPLEX_FIELDS)
    if flags.scale is False:
        parm.auto = GLP_OFF
    return Outcome(_call(flags.solver, problem, parm), BASIC, glp_get_it_cnt(problem))


def _search(problem: glp_prob, flags: Namespace, deadline: float) -> Outcome:
    from .._base import bulk

    given = bulk.integer_solution(problem)
    # The relaxation would leave sets and indicators out, and a search with those does not need it.
    skips_root = flags.intopt == GLP_ON or features.constraint_counts(problem)
    code = 0 if skips_root else _relaxation(problem, flags, deadline).code
    if skips_root or (code == 0 and glp_get_status(problem) == GLP_OPT):
        parm = _search_parameters(flags)
        parm.tm_lim = time_left(deadline)
        code = _call(glp_intopt, problem, parm)
    else:
        set_status(problem, INTEGER, GLP_NOFEAS if _is_infeasible(problem, code) else GLP_UNDEF)
    has_start = given.status in (GLP_OPT, GLP_FEAS)
    if has_start and code in _STOPS and INTEGER.status(problem) == GLP_UNDEF:
        # The search has been stopped before it has read the solution of --use.
        _core.keep_if_better(problem, given.col_value.tolist())
    return Outcome(code, INTEGER, glp_get_it_cnt(problem))


def _search_parameters(flags: Namespace) -> glp_iocp:
    parm = glp_iocp(threads=0)
    if flags.cuts or any(getattr(flags, field) for field in CUT_FIELDS):
        for field in CUT_FIELDS:
            setattr(parm, field, GLP_ON if flags.cuts else GLP_OFF)
    if flags.intopt is not None:
        parm.presolve = flags.intopt
    if flags.ps_tm_lim is not None:
        parm.ps_heur, parm.ps_tm_lim = GLP_ON, flags.ps_tm_lim
    if flags.use is not None:
        parm.use_sol = GLP_ON
    return assigned(parm, flags, SEARCH_FIELDS)
