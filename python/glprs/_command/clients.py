"""Which statuses the files may hold, so that the programs that run glpsol read them rightly.

Unless it is told not to presolve, glpsol calls an LP's solution undefined if it is not optimal, and
its clients know little else:

- linopy reads the report. It knows "unbounded", and takes any other new status for success.
- Pyomo reads the file of -w and the log. In the file it takes "infeasible" for unbounded, an
  infeasible point for an infeasible problem, and a feasible one for optimal unless time was up.
- PuLP reads both files. It knows "infeasible", and fails on the others.
"""

from argparse import Namespace

from .._base.constants import (
    GLP_EBOUND,
    GLP_ESTOP,
    GLP_ETMLIM,
    GLP_FEAS,
    GLP_NOFEAS,
    GLP_OFF,
    GLP_OPT,
    GLP_UNBND,
    GLP_UNDEF,
)
from .._core import glp_prob
from .._routines.basic_solution import glp_get_status
from .solutions import BASIC, INTEGER, INTERIOR
from .solving import Outcome


def would_mislead(problem: glp_prob, outcome: Outcome, flags: Namespace) -> bool:
    """Return whether the solution's status must give way to "undefined" in the files."""
    status = outcome.kind.status(problem)
    if status in (GLP_OPT, GLP_UNDEF):
        return False
    is_literal = outcome.kind is BASIC and flags.presolve == GLP_OFF
    if status == GLP_NOFEAS:
        if _is_called_as_by_pulp(flags):
            return False
        # Where it has not even begun to solve, glpsol says "undefined" whatever the flags are.
        if outcome.code == GLP_EBOUND:
            return True
        if outcome.kind is INTEGER:
            return flags.intopt == GLP_OFF and glp_get_status(problem) != GLP_OPT
        return flags.output is not None if outcome.kind is INTERIOR else not is_literal
    if status == GLP_UNBND:
        return flags.write is not None and not is_literal
    if status == GLP_FEAS:
        is_told_stopped = is_literal and outcome.code in (GLP_ETMLIM, GLP_ESTOP)
        return not (outcome.kind is INTEGER or is_told_stopped)
    return True


def _is_called_as_by_pulp(flags: Namespace) -> bool:
    """linopy may ask for both files too, but it does not use the old spelling of --lp."""
    return flags.format == "cpxlp" and None not in (flags.output, flags.write)
