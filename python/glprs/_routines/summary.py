"""The ``repr`` of a problem. Error messages use it, so it must not need NumPy."""

from .. import _core
from .._base.c_types import COL, ROW
from .._base.constants import GLP_FEAS, GLP_INFEAS, GLP_NOFEAS, GLP_OPT, GLP_UNBND, GLP_UNDEF
from .._core import glp_prob
from .._output.wording import counted
from .basic_solution import glp_get_obj_val, glp_get_status
from .integer_solution import glp_mip_obj_val, glp_mip_status
from .interior_solution import glp_ipt_obj_val, glp_ipt_status
from .problem import glp_get_prob_name

_STATES = {
    GLP_OPT: "optimal at {:.10g}",
    GLP_FEAS: "feasible at {:.10g}",
    GLP_INFEAS: "unfinished",
    GLP_NOFEAS: "infeasible",
    GLP_UNBND: "unbounded",
}


def describe(problem: glp_prob) -> str:
    """Return the name and the size of `problem`, and what the solvers have found."""
    name, integers = glp_get_prob_name(problem), _core.num_integers(problem)
    title = "glp_prob" if name is None else f'glp_prob "{name}"'
    rows = counted(_core.num_lines(problem, ROW), "row")
    cols = counted(_core.num_lines(problem, COL), "column")
    if integers:
        cols += f" ({integers} integer)"
    size = f"{rows}, {cols}, {counted(_core.nonzeros(problem), 'non-zero')}"
    state = _state(problem, is_mip=_core.is_mip(problem))
    return f"<{title}: {size}; {state}>" if state else f"<{title}: {size}>"


def _state(problem: glp_prob, is_mip: bool) -> str | None:
    if (status := glp_mip_status(problem)) != GLP_UNDEF:
        return _STATES[status].format(glp_mip_obj_val(problem))
    subject = "relaxation " if is_mip else ""
    if (status := glp_get_status(problem)) != GLP_UNDEF:
        return subject + _STATES[status].format(glp_get_obj_val(problem))
    if (status := glp_ipt_status(problem)) == GLP_NOFEAS:
        return subject + "infeasible or unbounded"
    if status != GLP_UNDEF:
        return subject + _STATES[status].format(glp_ipt_obj_val(problem))
    return None
