"""The lines and fields that reports, the comments of solutions and the command's log share."""

from .. import _core
from .._base.c_types import COL, ROW
from .._base.constants import (
    GLP_FEAS,
    GLP_INFEAS,
    GLP_MAX,
    GLP_NOFEAS,
    GLP_OPT,
    GLP_UNBND,
    GLP_UNDEF,
)
from .._core import glp_prob
from .._routines.problem import glp_get_obj_dir, glp_get_obj_name, glp_get_prob_name
from .spelling import without_blanks

NAME_WIDTH = 12
# Values up to this size are rounding noise, which would only clutter a table for reading.
NOISE = 1e-9

_STATUSES = {
    GLP_OPT: "OPTIMAL",
    GLP_FEAS: "FEASIBLE",
    GLP_INFEAS: "INFEASIBLE (INTERMEDIATE)",
    GLP_NOFEAS: "INFEASIBLE (FINAL)",
    GLP_UNBND: "UNBOUNDED",
    GLP_UNDEF: "UNDEFINED",
}
_INTEGER_STATUSES = {
    GLP_OPT: "INTEGER OPTIMAL",
    GLP_FEAS: "INTEGER NON-OPTIMAL",
    GLP_NOFEAS: "INTEGER EMPTY",
    GLP_UNDEF: "INTEGER UNDEFINED",
}


def status_line(status: int) -> str:
    """Return the report's line on the status of a solution."""
    return f"Status:     {_STATUSES[status]}"


def integer_status_line(status: int) -> str:
    """Return the report's line on the status of an integer solution."""
    return f"Status:     {_INTEGER_STATUSES[status]}"


def objective_line(P: glp_prob, value: float) -> str:
    """Return the report's line on the objective's value."""
    name = word(glp_get_obj_name(P))
    sense = "MAX" if glp_get_obj_dir(P) == GLP_MAX else "MIN"
    return f"Objective:  {f'{name} = ' if name else ''}{value + 0.0:.10g} ({sense}imum)"


def title_line(P: glp_prob) -> str:
    """Return the report's line on the problem's name."""
    return f"Problem:    {word(glp_get_prob_name(P))}"


def size_lines(P: glp_prob, kinds: str = "") -> list[str]:
    """Return the report's lines on the problem's name and size."""
    return [
        title_line(P),
        f"Rows:       {_core.num_lines(P, ROW)}",
        f"Columns:    {_core.num_lines(P, COL)}{kinds}",
        f"Non-zeros:  {_core.nonzeros(P)}",
    ]


def word(name: str | None) -> str:
    """Return a name as one word, so that no part of it can pass for another field or line."""
    return without_blanks(name or "")


def name_field(name: str | None) -> str:
    """Return a name for its place in a table. A long one pushes the rest to the next line."""
    name = word(name)
    return f"{name:{NAME_WIDTH}} " if len(name) <= NAME_WIDTH else f"{name}\n{'':20}"
