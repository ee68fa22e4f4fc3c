"""The checked options of one `solve`, and the parameters that they give to each solver."""

from dataclasses import dataclass, fields
from math import inf
from typing import Any, TypeVar

from .._base import checks
from .._base.constants import GLP_BARRIER, GLP_DUAL, GLP_DUALP, GLP_PDHG, GLP_PRIMAL
from .._base.warning import warn
from .._core import GlpError, glp_prob
from .._params import smcp
from .._params.fields import checked
from .._params.iocp import glp_iocp
from .._params.iptcp import glp_iptcp
from .._params.smcp import glp_smcp
from .._routines.objectives import glp_get_num_objs
from .._solvers.stopping import time_left

SIMPLEX_METHODS = {"simplex": GLP_DUALP, "primal": GLP_PRIMAL, "dual": GLP_DUAL}
INTERIOR_METHODS = {"interior": GLP_BARRIER, "pdhg": GLP_PDHG}
METHODS = ("auto", *SIMPLEX_METHODS, *INTERIOR_METHODS, "exact")

# The fields that `solve` sets itself, and the argument to use for each.
_REPLACED = {
    **dict.fromkeys(["meth", "crossover", "tol_kkt"], "method"),
    "msg_lev": "verbose",
    "tm_lim": "time_limit",
    "mip_gap": "gap",
    "use_sol": "start",
}
# Other solvers' names for the relative gap. By their spelling the hint would be mip_abs_gap.
_FOREIGN = dict.fromkeys(["mip_rel_gap", "MIPGap"], "gap")

_P = TypeVar("_P", glp_smcp, glp_iptcp, glp_iocp)

_FIELDS: dict[type, set[str]] = {
    kind: {it.name for it in fields(kind)} for kind in (glp_smcp, glp_iptcp, glp_iocp)
}


def check_fields(given: list[str], arguments: tuple[str, ...]) -> None:
    """Refuse a name in `given` that is no field for the caller to set."""
    known = set[str]().union(*_FIELDS.values())
    for name in given:
        if name in _REPLACED or name not in known:
            from difflib import get_close_matches

            near = "".join(get_close_matches(name, [*arguments, *known, *_FOREIGN], 1))
            meant = (_REPLACED | _FOREIGN).get(near, near)
            hint = f"; did you mean {meant!r}?" if meant else ""
            raise TypeError(f"solve: there is no argument {name!r}{hint}")


def check_method(method: object, problem: glp_prob, is_mip: bool) -> str:
    """Return the name of the `method`, of which None is "auto"."""
    if (name := "auto" if method is None else method) not in METHODS:
        raise checks.wrong_value("solve", "method", method, f"must be one of {', '.join(METHODS)}")
    if is_mip and name == "exact":
        raise GlpError(
            "solve: method = 'exact' is for LPs; with relax=True it solves the relaxation"
        )
    if name == "exact" and glp_get_num_objs(problem):
        raise GlpError("solve: method = 'exact' is for a problem with only one objective")
    return str(name)


@dataclass
class Request:
    """What the caller of `solve` has asked for.

    Attributes:
        method: One of `METHODS`.
        fields: The values for whichever of the parameter classes have such a field.
        deadline: The end of the time limit, as a time of `time.monotonic`.
        has_log: Whether the log is printed or kept.
    """

    method: str
    fields: dict[str, Any]
    deadline: float
    has_log: bool

    def check(self, given: list[str], is_mip: bool) -> None:
        """Check the fields that the caller has `given`, and warn of those that no solver reads."""
        checked("solve", self.parameters(glp_smcp), glp_smcp)
        checked("solve", self.parameters(glp_iptcp), glp_iptcp)
        search = checked("solve", self.parameters(glp_iocp), glp_iocp)
        runs = {
            glp_iocp: is_mip,
            glp_smcp: not is_mip or self.method != "auto" or search.presolve is False,
            glp_iptcp: self.method in INTERIOR_METHODS,
        }
        meth = {"meth": SIMPLEX_METHODS[self.method]} if self.method in SIMPLEX_METHODS else {}
        idle = smcp.settings(self.parameters(glp_smcp, **meth)).idle
        idle += [] if self.has_log else ["out_frq", "out_dly"]
        idle += [] if search.cb_func else ["cb_info", "cb_size"]
        for name in given:
            if name in idle or not any(name in _FIELDS[kind] for kind in runs if runs[kind]):
                warn(f"solve: {name} has no effect on this solve")

    def parameters(self, kind: type[_P], **own: Any) -> _P:
        """Return the parameters for a solver that starts now. `fields` take the place of `own`."""
        given = own | {name: it for name, it in self.fields.items() if name in _FIELDS[kind]}
        if self.deadline < inf:
            given["tm_lim"] = time_left(self.deadline)
        return kind(**given)
