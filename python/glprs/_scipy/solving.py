"""Solves a problem under SciPy's options, and tells the ending by SciPy's status codes."""

import time
from enum import IntEnum
from math import inf
from typing import NamedTuple

from .. import _core
from .._base import checks, features
from .._base.constants import (
    GLP_BARRIER,
    GLP_DUAL,
    GLP_IPT,
    GLP_MIP,
    GLP_MSG_ALL,
    GLP_MSG_OFF,
    GLP_OFF,
    GLP_ON,
    GLP_OPT,
    GLP_PDHG,
    GLP_PRIMAL,
    GLP_PT_PSE,
    GLP_PT_STD,
    GLP_SOL,
)
from .._core import glp_prob
from .._params import values
from .._params.iocp import glp_iocp
from .._params.iptcp import glp_iptcp
from .._params.smcp import glp_smcp
from .._params.values import INT_MAX
from .._routines.interior_solution import glp_ipt_status, interior_iterations
from .._solvers import verdicts
from .._solvers.interior import glp_interior
from .._solvers.intopt import glp_intopt
from .._solvers.simplex import glp_simplex
from .._solvers.stopping import time_left
from .._solvers.verdicts import UNDECIDED
from .options import Options, warn

_INTERIOR_METHODS = {"highs-ipm": GLP_BARRIER, "interior-point": GLP_BARRIER, "pdhg": GLP_PDHG}
_SIMPLEX_METHODS = {"highs-ds": GLP_DUAL, "revised simplex": GLP_PRIMAL, "simplex": GLP_PRIMAL}
METHODS = ("highs", *_SIMPLEX_METHODS, *_INTERIOR_METHODS)

_TOLERANCES = {"primal_feasibility_tolerance": "tol_bnd", "dual_feasibility_tolerance": "tol_dj"}
_PRICING_OPTION = "simplex_dual_edge_weight_strategy"
_PRICING = {"dantzig": GLP_PT_STD, "steepest": GLP_PT_PSE, "steepest-devex": GLP_PT_PSE}
_NODE_OPTIONS = {"linprog": "mip_max_nodes", "milp": "node_limit"}


class Status(IntEnum):
    """SciPy's status codes."""

    OPTIMAL = 0
    LIMIT = 1
    INFEASIBLE = 2
    UNBOUNDED = 3
    OTHER = 4


class Ending(NamedTuple):
    """A status, and its cause in words."""

    status: Status
    message: str


OPTIMAL = Ending(Status.OPTIMAL, "Optimization terminated successfully.")
INFEASIBLE = Ending(Status.INFEASIBLE, "The problem is infeasible.")
_ENDINGS = {
    "optimal": OPTIMAL,
    "gap_limit": OPTIMAL,
    "infeasible": INFEASIBLE,
    "unbounded": Ending(Status.UNBOUNDED, "The problem is unbounded."),
    "node_limit": Ending(Status.LIMIT, "Node limit reached."),
    "iteration_limit": Ending(Status.LIMIT, "Iteration limit reached."),
    "time_limit": Ending(Status.LIMIT, "Time limit reached."),
    "memory_limit": Ending(Status.LIMIT, "Memory limit reached."),
    UNDECIDED: Ending(Status.OTHER, "The problem is unbounded or infeasible."),
    "failed": Ending(Status.OTHER, "Rounding errors kept the solver from an answer."),
}


def _flag(routine: str, name: str, value: object) -> bool:
    if value not in (False, True):
        raise checks.wrong_value(routine, name, value, "must be True or False")
    return bool(value)


def _pricing(routine: str, name: str, value: object) -> int:
    if not (isinstance(value, str) and value in _PRICING):
        raise checks.wrong_value(routine, name, value, f"must be one of {', '.join(_PRICING)}")
    return _PRICING[value]


class Solver:
    """One solve for `routine`. It warns of each of `options` that it cannot obey."""

    def __init__(
        self, routine: str, method: str, options: object, threads: object, is_mip: bool
    ) -> None:
        given = Options(routine, options)
        self._method, self.is_mip = method, is_mip
        self._level = GLP_MSG_ALL if given.take("disp", _flag, False) else GLP_MSG_OFF
        self._presolves = given.take("presolve", _flag, True)
        self._deadline = time.monotonic() + given.take("time_limit", values.non_negative, inf)
        self._gap = given.take("mip_rel_gap", values.non_negative, 0.0)
        self._nodes = given.take(_NODE_OPTIONS[routine], values.non_negative, inf)
        self._threads = values.count(routine, "threads", threads)
        self._smcp = glp_smcp(msg_lev=self._level, threads=self._threads)
        self._kkt_tolerance = 0.0
        self.kind = GLP_MIP if is_mip else GLP_SOL
        """The kind of the solution that holds the result."""
        if not self._presolves:
            self._smcp.presolve = GLP_OFF
        if routine == "linprog" and not is_mip:
            self._take_lp_options(given)
        for complaint in given.complaints():
            warn(routine, complaint)

    def _take_lp_options(self, given: Options) -> None:
        parm = self._smcp
        parm.it_lim = int(min(given.take("maxiter", values.non_negative, inf), INT_MAX))
        parm.meth = _SIMPLEX_METHODS.get(self._method, parm.meth)
        parm.pricing = given.take(_PRICING_OPTION, _pricing, parm.pricing)
        if self._method in _INTERIOR_METHODS:
            self._kkt_tolerance = given.take("kkt_tolerance", values.fraction, 0.0)
        for name, field in _TOLERANCES.items():
            setattr(parm, field, given.take(name, values.tolerance, getattr(parm, field)))

    def solve(self, problem: glp_prob) -> Ending:
        """Solve `problem`, which then holds the solution."""
        if self.is_mip:
            if (verdict := self._search(problem, INT_MAX)) == UNDECIDED:
                verdict = verdicts.of_unbounded_relaxation(problem, self._search)
            return _ENDINGS[verdict]
        final = self._interior(problem) if self._method in _INTERIOR_METHODS else None
        return _ENDINGS[final or self._simplex(problem)]

    def iterations(self, problem: glp_prob) -> tuple[int, int]:
        """Return the method's iterations, and the pushes and iterations of its crossover."""
        if self._method in _INTERIOR_METHODS:
            steps = _core.crossover_pushes(problem) + _core.iterations(problem)
            return interior_iterations(problem), steps
        return _core.iterations(problem), 0

    def _simplex(self, problem: glp_prob) -> str:
        self._smcp.tm_lim = time_left(self._deadline)
        return verdicts.of_simplex(problem, glp_simplex(problem, self._smcp))

    def _interior(self, problem: glp_prob) -> str | None:
        """Return the verdict, unless the simplex method is to confirm it."""
        parm = glp_iptcp(msg_lev=self._level, tol_kkt=self._kkt_tolerance, auto=self._presolves)
        parm.it_lim, parm.tm_lim = self._smcp.it_lim, time_left(self._deadline)
        parm.crossover = GLP_OFF if self._kkt_tolerance else GLP_ON
        parm.meth, parm.threads = _INTERIOR_METHODS[self._method], self._threads
        code = glp_interior(problem, parm)
        if self._kkt_tolerance and code == 0 and glp_ipt_status(problem) == GLP_OPT:
            self.kind = GLP_IPT
            return "optimal"
        return verdicts.LIMITS.get(code)

    def _search(self, problem: glp_prob, most_nodes: int) -> str:
        needs_root = not (self._presolves or features.constraint_counts(problem))
        if needs_root and (root := self._simplex(problem)) != "optimal":
            return UNDECIDED if root == "unbounded" else root
        parm = glp_iocp(msg_lev=self._level, presolve=self._presolves, mip_gap=self._gap)
        parm.tm_lim, parm.threads = time_left(self._deadline), self._threads
        parm.node_lim = int(min(self._nodes, most_nodes))
        return verdicts.of_search(problem, glp_intopt(problem, parm))
