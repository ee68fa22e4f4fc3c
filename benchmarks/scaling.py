"""What several threads gain in a search: as measured, and as simulated by counted work.

The simulation takes the search to be shorter than on one thread as its critical path is. It counts
the relaxation, which is solved before the search, at its time on one thread.
"""

from collections.abc import Iterator, Sequence
from statistics import fmean, geometric_mean

from .solvers import SOLVERS, CriticalPath
from .tables import Row
from .timing import Result

LEAST_SECONDS = 5.0
"""Only problems that take longer than this on one thread count."""


def _figures(one: Result, several: Result, threads: int) -> tuple[float, float, float]:
    """The measured and the simulated ratio of the times, and the share spent waiting."""
    assert one.critical_path
    assert several.critical_path
    alone, shared = CriticalPath(*one.critical_path), CriticalPath(*several.critical_path)
    saved = alone.seconds * (1 - shared.work / alone.work)
    waiting = shared.waiting / (threads * shared.work)
    return several.seconds / one.seconds, 1 - saved / one.seconds, waiting


def summary(rows: Sequence[Row]) -> Iterator[str]:
    """A line for each ``glprs:N`` against ``glprs``, over the problems that both have solved."""
    long = [row for row in rows if "glprs" in row and row["glprs"].seconds > LEAST_SECONDS]
    for name in (name for row in long[:1] for name in row if name.startswith("glprs:")):
        pairs = [(row["glprs"], row[name]) for row in long]
        solved = [pair for pair in pairs if all(result.critical_path for result in pair)]
        if solved:
            each = (_figures(*pair, SOLVERS[name].threads) for pair in solved)
            measured, simulated, waiting = zip(*each, strict=True)
            yield (
                f"{name} over glprs, on {len(solved)} problems of over {LEAST_SECONDS:g} s: "
                f"measured {geometric_mean(measured):.2f}, "
                f"simulated {geometric_mean(simulated):.2f}, "
                f"{fmean(waiting):.0%} of the threads' work spent waiting"
            )
