"""What `solve` and the command add to GLPK's log: ranges, advice, times and progress reports."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from math import inf, isinf
from typing import NamedTuple

from .. import _core
from .._base.records import versioned
from .._base.thread_local import ThreadLocal

__all__ = ["Progress"]

# With numbers beyond these sizes, or this far apart, a tolerance of 1e-7 begins to hide violations,
# or to take rounding errors for violations.
_SMALL, _LARGE, _SPREAD = 1e-7, 1e9, 1e10
# The advice for each kind of number, in the order of `_core.magnitudes`.
_RANGES = {
    "coefficients": "scale rows and columns, and state a big M as an indicator constraint",
    "costs": "change the objective's unit, or use several objectives by priority",
    "bounds": "change the units of those columns, and leave out a bound that stands for infinity",
    "row bounds": "change the units of those rows, and leave out a bound that stands for infinity",
}


@versioned
class Progress(NamedTuple):
    """The state of a running `solve`.

    Attributes:
        seconds: The time since it began.
        iterations: The iterations of the method at work.
        objective: The objective of a MIP's best solution or of an LP's present point, or None.
        bound: No solution of a MIP is better. It is infinite until one is proved, and for an LP.
        gap: The distance of the bound from the objective, relative to the objective.
        nodes: The nodes that are done.
    """

    seconds: float
    iterations: int
    objective: float | None
    bound: float
    gap: float
    nodes: int


class Observer:
    """Watches all the solvers of one solve. `tell` gets each report.

    Attributes:
        history: The reports of a search at which its objective or its bound has moved.
        prints: Whether anybody reads the log.
    """

    def __init__(self, prints: bool, tell: Callable[[Progress], object] | None = None) -> None:
        self.history: list[Progress] = []
        self.prints, self._tell = prints, tell
        self._started, self._has_ranges = time.monotonic(), False

    @property
    def seconds(self) -> float:
        """The time since the solve began."""
        return time.monotonic() - self._started

    def ranges(self, problem: _core.glp_prob) -> Iterator[str]:
        """The lines on the sizes of the problem's numbers, for the first solver only."""
        if self._has_ranges or not self.prints:
            return
        self._has_ranges = True
        found, advice = zip(_RANGES, _core.magnitudes(problem), strict=True), []
        for noun, (least, greatest) in ((noun, sizes) for noun, sizes in found if sizes):
            yield f"Range of {noun + ':':14}{least:.0e} to {greatest:.0e}"
            if least < _SMALL or greatest > _LARGE or greatest > _SPREAD * least:
                advice.append(f"Advice: the {noun} are extreme; {_RANGES[noun]}")
        yield from advice

    def note(self, progress: Progress, is_of_search: bool) -> None:
        """Take a report."""
        if is_of_search:
            # Of a stretch without a change, the first and the last report are enough.
            last = [(it.objective, it.bound) for it in self.history[-2:]]
            if last == [(progress.objective, progress.bound)] * 2:
                self.history.pop()
            self.history.append(progress)
        if self._tell is not None:
            self._tell(progress)


current: ThreadLocal[Observer | None] = ThreadLocal(None)


def observed(observer: Observer | None) -> AbstractContextManager[None]:
    """Have the logs of this thread's solvers report to `observer`."""
    return current.set_to(observer)


def relative_gap(objective: float | None, bound: float) -> float:
    """Return the distance of the two as `glp_mip_gap` measures it, or infinity."""
    if objective is None or isinf(bound):
        return inf
    return abs(objective - bound) / (abs(objective) + sys.float_info.epsilon)
