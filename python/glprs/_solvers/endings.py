"""The messages and return codes of a solve that has failed or has run short of memory."""

from .. import _core
from .._base.c_types import COL
from .._base.constants import GLP_EMEMLIM, GLP_MSG_ALL, GLP_MSG_ERR
from .._core import glp_prob
from .._output.log import Log
from .._routines.memory import MEGABYTE

# The cause to give for each way in which a solve runs short.
SHORTAGES = {
    "memory limit": "the limit is {} MB",
    "container's memory": "the container is at its limit",
    "system's memory": "the system gives the process no more",
}


def out_of_memory(routine: str, shortage: str, log: Log | None) -> int:
    """Log the end of a solve by one of the `SHORTAGES`, and return its code."""
    if log:
        cause = SHORTAGES[shortage].format(_core.memory_limit() // MEGABYTE)
        log.say(GLP_MSG_ERR, f"{routine}: not enough memory; {cause}")
        log.say(GLP_MSG_ALL, "MEMORY LIMIT EXCEEDED; SEARCH TERMINATED")
    return GLP_EMEMLIM


def fail(
    routine: str,
    problem: glp_prob,
    failure: tuple[int, str],
    culprit: tuple[bool, int] | None,
    log: Log | None,
) -> int:
    """Log the message of `failure`, with the row or column to blame, and return its code."""
    code, message = failure
    if log:
        log.say(GLP_MSG_ERR, f"{routine}: {_describe_bounds(problem, culprit)}{message}")
    return code


def _describe_bounds(problem: glp_prob, line: tuple[bool, int] | None) -> str:
    if line is None:
        return ""
    axis, number = line
    lower, upper = _core.lower(problem, axis, number), _core.upper(problem, axis, number)
    return f"{'column' if axis == COL else 'row'} {number}: lb = {lower:g}, ub = {upper:g}; "
