"""What the adapters for PuLP 3 and 4 share: the options, and the meaning of a row."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from math import inf
from typing import Any

import pulp

from ..._core import glp_prob
from ..._solving.result import Result
from .._shared.building import Bounds
from .._shared.solving import refusing_as, run, start_of
from .._shared.subsets import Member, infeasible_subset

# PuLP's names for some arguments of `solve`.
_ARGUMENTS = {
    "timeLimit": "time_limit",
    "gapRel": "gap",
    "gapAbs": "mip_abs_gap",
    "maxNodes": "node_lim",
    "logPath": "log",
}


def row_bounds(sense: int, rhs: float) -> Bounds:
    """Return the bounds of a constraint with one of PuLP's senses."""
    return (
        -inf if sense == pulp.LpConstraintLE else rhs,
        inf if sense == pulp.LpConstraintGE else rhs,
    )


class Solver(pulp.LpSolver):
    """Solves a problem of PuLP's with glprs. ``lp.solverModel`` is then its `glp_prob`.

    Args:
        mip: With False the relaxation is solved.
        msg: Whether to print the log.
        timeLimit: The most seconds.
        gapRel: The relative gap at which to stop.
        gapAbs: The absolute gap at which to stop.
        maxNodes: The most nodes.
        threads: The most threads; by default one for each core.
        warmStart: Whether to start from the values that the variables have.
        logPath: A file to append the log to.
        options: Any further argument of `glprs.solve`, such as ``duals=True``.

    Attributes:
        result: The `Result` of the last solve, with its bound and its gap.
    """

    name = "GLPRS"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        maxNodes: int | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        logPath: str | None = None,
        **options: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        options |= {"gapRel": gapRel, "gapAbs": gapAbs, "maxNodes": maxNodes, "threads": threads}
        options |= {"warmStart": warmStart or None, "logPath": logPath}
        self.optionsDict = {name: it for name, it in options.items() if it is not None}
        self.result: Result | None = None

    def available(self) -> bool:
        """Return True, as the solver is part of this package."""
        return True

    def copy(self) -> "Solver":
        """Return a solver with the same options."""
        twin = copy(self)
        twin.optionsDict, twin.result = dict(self.optionsDict), None
        return twin

    def find_iis(self, lp: Any) -> list[Member]:
        """Return an irreducible infeasible subset of `lp`, or an empty list if that is feasible.

        A member is a constraint or a variable with its side, ``"lower"`` or ``"upper"``, or the
        key of a special ordered set with None.
        """
        with refusing_as(pulp.PulpSolverError):
            problem, objects = self._translate(lp, self.mip)
            return infeasible_subset(problem, **objects)

    def _translate(self, lp: Any, mip: bool) -> tuple[glp_prob, dict[str, Sequence[Any]]]:
        """Return a new problem, and PuLP's object for each "row", "column" and "set" of it."""
        raise NotImplementedError

    def _run(
        self, problem: glp_prob, values: Iterable[float | None], given: Mapping[str, Any]
    ) -> Result:
        """Solve with the options, and those `given` to this call. `values` serve a warm start."""
        merged = {"timeLimit": self.timeLimit, **self.optionsDict, **given}
        start = start_of(values) if merged.pop("warmStart", False) else None
        own = {"verbose": bool(self.msg), "relax": not self.mip, "start": start}
        self.result = None
        with refusing_as(pulp.PulpSolverError):
            self.result = run(problem, own, {_ARGUMENTS.get(k, k): it for k, it in merged.items()})
        return self.result
