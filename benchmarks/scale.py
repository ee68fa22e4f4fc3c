"""The time and memory of a default solve of an energy model, at two sizes ten times apart."""

import time
from functools import partial

from .footprint import mebibytes
from .isolation import isolated

REGIONS = 8
HOURS = (8760, 87_600)


def _solve(hours: int) -> str:
    """A line of figures. The peak includes the making of the model."""
    import glprs
    from glprs._base import bulk

    from .checker import Answer, relative_error
    from .generated.lps import energy

    model, problem = energy(REGIONS, hours), glprs.glp_prob()
    bulk.load(problem, model)
    start = time.perf_counter()
    code = glprs.glp_simplex(problem, glprs.glp_smcp(msg_lev=glprs.GLP_MSG_OFF))
    seconds, peak = time.perf_counter() - start, mebibytes("VmHWM")
    found = glprs.get_solution(problem)
    if (code, found.status) != (0, glprs.GLP_OPT):
        return f"{len(model.values):12,} is not solved: code {code}, status {found.status}"
    error = relative_error(model, Answer("optimal", found.col_value, 0, duals=found.row_dual))
    return f"{len(model.values):12,}{seconds:12.1f}{peak:12.0f}{error:12.0e}"


def report(cpu: int, sizes: tuple[int, ...] = HOURS) -> list[str]:
    """A table with a line for each number of hours, each from a fresh process."""
    heading = "".join(f"{word:>12}" for word in ("nonzeros", "seconds", "peak MiB", "error"))
    return [heading, *(isolated(partial(_solve, hours), cpu, fresh=True) for hours in sizes)]
