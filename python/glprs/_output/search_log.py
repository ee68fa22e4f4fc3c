"""The lines that the branch-and-cut solver prints while it runs."""

import time
from math import inf, isinf

from .. import _core
from .._base.c_types import COL, ROW
from .._base.constants import GLP_MAX, GLP_MSG_ALL, GLP_MSG_ON
from .log import LIVE_INTERVAL, SimplexLog
from .observing import relative_gap
from .wording import counted

# The seconds between two progress lines of `solve` or the command.
_LINE_INTERVAL = 2.5
# A plain search prints a line every 5 s, so the log breaks its silence only when one is overdue.
_TREE_PATIENCE = 5.2


class SearchLog(SimplexLog):
    """The log of the branch-and-cut solver."""

    def __init__(
        self, level: int, problem: _core.glp_prob, chooses_timing: bool, may_be_live: bool
    ) -> None:
        super().__init__(level, _core.iterations(problem), chooses_timing, may_be_live)
        self._relation = "<=" if _core.sense(problem) == GLP_MAX else ">="
        self._has_own_interval = chooses_timing and bool(self._live or self._observer)
        self._next_line = 0.0
        self._start_fault: tuple[str, str] | None = None

    @property
    def interval(self) -> int | None:
        """The milliseconds after which the log wants the next report, if it sets that."""
        return LIVE_INTERVAL if self._has_own_interval else None

    def integers(self, count: int, binaries: int) -> None:
        """Print how many columns are integer, and how many of those are binary."""
        share = {0: "none", 1: "one"}.get(binaries, str(binaries))
        which = f"{share} of which {'is' if binaries == 1 else 'are'}"
        if count == binaries:
            which = {0: "none of which are", 1: "which is"}.get(count, "all of which are")
        self.say(GLP_MSG_ALL, f"{counted(count, 'integer variable')}, {which} binary")

    def examined(self, problem: _core.glp_prob, verdict: str, place: int, size: float) -> None:
        """Print that the start is feasible, or keep its fault until the solver has tried it."""
        if verdict == "feasible":
            self.say(GLP_MSG_ALL, f"The start is accepted, with the objective {size:.10g}")
        elif verdict == "missing":
            self._start_fault = "completed", f"it has no value for {counted(place, 'column')}"
        elif verdict == "constraint":
            self._start_fault = "repaired", "it violates a set, an indicator or a threshold"
        else:
            axis, noun = (ROW, "row") if verdict == "row" else (COL, "column")
            line = f"{noun} {_core.line_name(problem, axis, place + 1) or f'#{place + 1}'}"
            missed = "a whole number" if verdict == "fraction" else "its bound"
            self._start_fault = "repaired", f"its {line} misses {missed} by {size:.3g}"

    def started(self, has_solution: bool) -> None:
        """Print what has become of a start with a fault."""
        if self._start_fault:
            (remedy, fault), self._start_fault = self._start_fault, None
            failure = f"rejected: {fault}, and no solution was found with its integer values"
            self.say(
                GLP_MSG_ALL, f"The start is {f'{remedy}: {fault}' if has_solution else failure}"
            )

    def close(self) -> None:
        """End the log, however the solve has ended."""
        super().close()
        if self._start_fault:
            (_, fault), self._start_fault = self._start_fault, None
            self.say(GLP_MSG_ALL, f"The start is not used: {fault}, and the search has ended first")

    def _iterated(self, count: int, objective: float | None) -> None:
        self._report(iterations=count)

    def searched(
        self,
        count: int,
        incumbent: float | None,
        bound: float,
        active: int,
        fathomed: int,
        improved: bool,
    ) -> None:
        """Print a progress line."""
        self._phase = "the search"
        if not self._has_own_interval:
            self._patience = max(self._patience, _TREE_PATIENCE)
        proved = bound if active or incumbent is None else incumbent
        gap = relative_gap(incumbent, proved)
        self._report(
            True, iterations=count, objective=incumbent, bound=proved, gap=gap, nodes=fathomed
        )
        is_news, now = improved or not active, time.monotonic()
        if self._has_own_interval and not (self._live or is_news or now >= self._next_line):
            return
        self._next_line = now + _LINE_INTERVAL
        best = "not found yet" if incumbent is None else f"{incumbent + 0.0:.9e}"
        limit = f"{bound:+}" if isinf(bound) else f"{bound + 0.0:.9e}"
        coarse, fine = (
            _percentage(gap),
            "open" if gap == inf else f"{100 * gap:.{1 if gap >= 0.1 else 4}f}%",
        )
        state = (
            f"{best:>17} {self._relation} {limit if active else 'tree is empty':>17} {coarse:>6}"
        )
        start = f"+{self._done + count:6d}: {'>>>>>' if improved else 'mip ='}"
        line, more = f"{start} {state} ({active}; {fathomed})", f", gap {fine}"
        if is_news:
            # Pyomo takes the count of nodes from the end of the last line.
            self.say(GLP_MSG_ON, self._timed(line, more) if active else line)
        else:
            found = "none" if incumbent is None else f"{incumbent + 0.0:.7g}"
            figures = f"incumbent {found}, bound {bound + 0.0:.7g}, gap {fine}"
            self._progress(line, f"{figures}, {active} nodes left", more)


def _percentage(gap: float) -> str:
    if 0 < 100 * gap < 0.1:
        return "< 0.1%"
    return f"{100 * gap:.1f}%" if 100 * gap <= 999.9 else ""
