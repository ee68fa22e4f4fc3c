"""What each technique of a search has cost and achieved."""

from .. import _core
from .._base import checks
from .._core import glp_prob

__all__ = ["get_statistics"]

_FIGURES = ("calls", "work", "time", "cuts", "solutions", "bounds")


def get_statistics(P: glp_prob) -> dict[str, dict[str, float]]:
    """Return the figures of each technique that ran in the last `glp_intopt`, by its name.

    What a technique does inside another, as in a heuristic's own search, counts for that one. The
    names may change from one release to the next. Copies and pickles of `P` have no statistics.

    The figures are sums over all threads. The ``work`` of ``critical_path`` is what the search
    would take if each thread had a core. The ``work`` of ``waiting`` is what the threads have spent
    with nothing to do, and its ``time`` also counts their waits for each other.

    =============  =====================================================================
    ``calls``      how often it ran
    ``work``       its counted work, which is the same on every run
    ``time``       its seconds
    ``cuts``       its cuts that entered the relaxation
    ``solutions``  its solutions that were the best so far
    ``bounds``     the bounds that it tightened; for presolve, the columns it removed
    =============  =====================================================================
    """
    records = _core.statistics(checks.instance("get_statistics", "P", P, glp_prob))
    return {name: dict(zip(_FIGURES, figures, strict=True)) for name, *figures in records}
