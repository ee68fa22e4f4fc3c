"""The branch-and-cut solver."""

import copy
import itertools
from collections.abc import Callable
from functools import partial

from .. import _core
from .._base import features
from .._base.c_types import COL
from .._base.constants import (
    GLP_EBOUND,
    GLP_EFAIL,
    GLP_EITLIM,
    GLP_EMIPGAP,
    GLP_ENODFS,
    GLP_ENOPFS,
    GLP_EROOT,
    GLP_ESTOP,
    GLP_ETMLIM,
    GLP_FEAS,
    GLP_MSG_ALL,
    GLP_MSG_OFF,
    GLP_NOFEAS,
    GLP_OPT,
)
from .._core import glp_prob
from .._output import terminal
from .._output.search_log import SearchLog
from .._output.wording import counted
from .._params import iocp
from .._params.fields import Settings
from .._params.iocp import glp_iocp
from .._routines.integer_solution import glp_mip_col_val, glp_mip_gap, glp_mip_status
from . import endings
from .experiment import Experiment
from .stopping import stoppable

__all__ = ["glp_intopt"]

_DEFAULT_SETTINGS = iocp.settings(glp_iocp())

# The return code and the closing message for each way in which a search ends.
_ENDINGS = {
    "complete": (0, "INTEGER OPTIMAL SOLUTION FOUND"),
    "empty": (0, "PROBLEM HAS NO INTEGER FEASIBLE SOLUTION"),
    "infeasible relaxation": (GLP_ENOPFS, "PROBLEM HAS NO PRIMAL FEASIBLE SOLUTION"),
    "unbounded relaxation": (GLP_ENODFS, "LP RELAXATION HAS NO DUAL FEASIBLE SOLUTION"),
    "gap": (GLP_EMIPGAP, "RELATIVE MIP GAP TOLERANCE REACHED; SEARCH TERMINATED"),
    "absolute gap": (GLP_EMIPGAP, "ABSOLUTE MIP GAP TOLERANCE REACHED; SEARCH TERMINATED"),
    "node limit": (GLP_EITLIM, "NODE LIMIT EXCEEDED; SEARCH TERMINATED"),
    "time limit": (GLP_ETMLIM, "TIME LIMIT EXCEEDED; SEARCH TERMINATED"),
    "terminated": (GLP_ESTOP, "SEARCH TERMINATED BY APPLICATION"),
}
_FAILURES = {
    "bounds": (GLP_EBOUND, "incorrect bounds"),
    "fractional bound": (GLP_EBOUND, "integer column has non-integer bound"),
    "not binary": (GLP_EBOUND, "the column of an indicator constraint is not binary"),
    "no root": (GLP_EROOT, "optimal basis to initial LP relaxation not provided"),
    "failed": (GLP_EFAIL, "cannot solve current LP relaxation"),
}
# Unless presolve is forced, the caller has solved the relaxation. It can lack an optimum only after
# a later edit, and these endings then have other names.
_WITHOUT_PRESOLVE = {"infeasible relaxation": "empty", "unbounded relaxation": "no root"}


def glp_intopt(P: glp_prob, parm: glp_iocp | None) -> int:
    """Solve the problem with its integer restrictions, by branch-and-cut.

    Solve the relaxation with `glp_simplex` first, or set ``presolve`` to ``GLP_ON``. `parm` may be
    None for the defaults. The basis and the basic solution stay as they are. The GIL is released
    meanwhile. However the search ends, its best solution is stored: also after Ctrl-C, which
    raises `KeyboardInterrupt`, and after an exception in the callback, which is passed on.

    A problem with special ordered sets, indicator constraints or semi-continuous columns needs no
    solved relaxation, and is treated as if ``presolve`` were on when that is unbounded.

    The result is 0 if the solver finished; `glp_mip_status` then tells whether there is a
    solution. Otherwise it is one of these.

    ===============  ======================================================================
    ``GLP_EBOUND``   bounds of type ``GLP_DB`` are not ``lb < ub``, an integer column has
                     a fractional bound, or an indicator's column is not binary
    ``GLP_EROOT``    the basic solution is not optimal, and ``presolve`` is not on
    ``GLP_ENOPFS``   the relaxation is infeasible, and ``presolve`` is ``GLP_ON``
    ``GLP_ENODFS``   the relaxation is unbounded, and ``presolve`` is ``GLP_ON``
    ``GLP_EFAIL``    rounding errors kept the solver from solving a node
    ``GLP_EMIPGAP``  ``mip_gap`` or ``mip_abs_gap`` was reached
    ``GLP_EITLIM``   ``node_lim`` was reached
    ``GLP_ETMLIM``   ``tm_lim`` was reached
    ``GLP_EMEMLIM``  memory ran short; see `glp_mem_limit`
    ``GLP_ESTOP``    the callback called `glp_ios_terminate`, or the token ``stop`` was set
    ===============  ======================================================================
    """
    return search(P, parm, None)


def search(P: glp_prob, parm: glp_iocp | None, experiment: Experiment | None) -> int:
    """Do what `glp_intopt` does, as changed by the `experiment`."""
    settings = _DEFAULT_SETTINGS if parm is None else iocp.settings(parm)
    solve = partial(_search, P, experiment)
    if _core.feature_counts(P)[features.OBJECTIVES]:
        from .levels import solve_integer

        # A wrong start must be refused before the first level changes the problem.
        _start(P, settings)
        solve = partial(solve_integer, P, solve=solve)
    return stoppable(solve, settings)


def _search(P: glp_prob, experiment: Experiment | None, settings: Settings) -> int:
    start = _start(P, settings)
    log = None
    if settings.msg_lev != GLP_MSG_OFF and terminal.is_enabled():
        timing = (settings.out_frq, settings.out_dly)
        chooses_timing = timing == (_DEFAULT_SETTINGS.out_frq, _DEFAULT_SETTINGS.out_dly)
        # A callback may print, and would break a live line.
        log = SearchLog(settings.msg_lev, P, chooses_timing, settings.cb_func is None)
        if log.interval is not None:
            settings = copy.copy(settings)
            settings.out_frq = settings.out_dly = log.interval
        log.begin(P, "Integer")
        log.integers(_core.num_integers(P), _core.num_binaries(P))
        for noun, count in features.constraint_counts(P).items():
            log.say(GLP_MSG_ALL, counted(count, noun))
        if start is not None and settings.msg_lev >= GLP_MSG_ALL:
            log.examined(P, *_core.examine(P, start))

    saver = None if settings.save_sol is None else _saver(P, settings.save_sol, log)
    (ending, culprit), lost_by = _core.intopt(P, settings, log, saver, start, experiment)
    if experiment is not None:
        experiment.lost_by = lost_by

    if ending in endings.SHORTAGES:
        return endings.out_of_memory("glp_intopt", ending, log)
    if ending == "complete" and glp_mip_status(P) == GLP_NOFEAS:
        ending = "empty"
    elif ending == "gap" and glp_mip_gap(P) > settings.mip_gap and settings.mip_abs_gap > 0:
        ending = "absolute gap"
    elif not settings.presolve and (
        ending == "infeasible relaxation" or not features.constraint_counts(P)
    ):
        ending = _WITHOUT_PRESOLVE.get(ending, ending)
    if ending in _FAILURES:
        return endings.fail("glp_intopt", P, _FAILURES[ending], culprit, log)
    code, message = _ENDINGS[ending]
    if log:
        log.say(GLP_MSG_ALL, message)
    return code


def _start(P: glp_prob, settings: Settings) -> list[float | None] | None:
    """Return the value that each column is to begin with, if any has one."""
    cols = range(1, _core.num_lines(P, COL) + 1)
    values = iocp.start_values(settings.start, len(cols))
    if settings.use_sol and glp_mip_status(P) in (GLP_FEAS, GLP_OPT):
        values = {j: glp_mip_col_val(P, j) for j in cols} | values
    return [values.get(j) for j in cols] if values else None


def _saver(P: glp_prob, name: str, log: SearchLog | None) -> Callable[[list[float]], None]:
    """Return a function that writes a point of `P` to the file, or the next file, of `name`."""
    from .._formats import glp_write_mip

    holder, numbers = copy.copy(P), itertools.count(1)

    def save(point: list[float]) -> None:
        _core.store_point(holder, point)
        if log:
            log.close()
        glp_write_mip(holder, saved_name(name, next(numbers)))

    return save


def saved_name(name: str, number: int) -> str:
    """Return the file that ``save_sol = name`` gives to the solution with this number."""
    head, star, tail = name.rpartition("*")
    return f"{head}{number:03}{tail}" if star else name
