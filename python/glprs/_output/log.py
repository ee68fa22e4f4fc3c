"""The lines that the solvers print while they run. The core calls most of these methods.

On a terminal, the progress lines of a long solve replace each other instead of scrolling.
"""

import sys
import threading
import time
from math import isinf

from .. import _core
from .._base import features
from .._base.c_types import COL, ROW
from .._base.constants import (
    GLP_MAX,
    GLP_MSG_ALL,
    GLP_MSG_ERR,
    GLP_MSG_ON,
)
from . import terminal
from .live import LiveLine, is_terminal
from .wording import counted, describe_magnitudes

# A solve counts as long after this many milliseconds, and a search then reports this often.
_LIVE_INTERVAL = 500

_ORDERINGS = {
    "natural": "Original ordering",
    "qmd": "Minimum degree ordering (QMD)",
    "amd": "Approximate minimum degree ordering (AMD)",
    "symamd": "Approximate minimum degree ordering (SYMAMD)",
    "amf": "Approximate minimum fill ordering",
    "nd": "Nested dissection ordering",
}


class Log:
    """Prints what the message level `level` asks for. Unless `may_be_live`, every line stays."""

    def __init__(self, level: int, may_be_live: bool = True) -> None:
        self._level = level
        self._started = time.monotonic()
        self._live = LiveLine(sys.stdout) if may_be_live and _has_the_terminal() else None

    @property
    def live_interval(self) -> int | None:
        """The milliseconds between two drawings of the live line, or None if there is none."""
        return _LIVE_INTERVAL if self._live else None

    def begin(self, problem: _core.glp_prob, solver: str) -> None:
        """Print the name of the solver and the size of the problem."""
        self.say(GLP_MSG_ALL, f"glprs {solver} Optimizer {_core.__version__}")
        rows, cols = _core.num_lines(problem, ROW), _core.num_lines(problem, COL)
        self.size(rows, cols, _core.nonzeros(problem))

    def left_out(
        self, problem: _core.glp_prob, routine: str, further_objectives: bool = False
    ) -> None:
        """Warn of what a solver of linear programs leaves out, besides integrality."""
        counts = features.constraint_counts(problem)
        if further_objectives:
            counts["further objective"] = _core.feature_counts(problem)[features.OBJECTIVES]
        if parts := [counted(count, noun) for noun, count in counts.items() if count]:
            self.say(
                GLP_MSG_ERR, f"{routine}: warning: the relaxation leaves out {', '.join(parts)}"
            )

    def say(self, level: int, line: str) -> None:
        """Print `line`, unless `level` is more detailed than was asked for."""
        if level <= self._level:
            if self._live:
                self._live.erase()
            terminal.write(line + "\n")

    def close(self) -> None:
        """End the live line, however the solve has ended."""
        if self._live:
            self._live.keep()

    def _progress(self, line: str, brief: str | None = None) -> None:
        """Print a progress line, or show it live, in its `brief` form if it has one."""
        seconds = time.monotonic() - self._started
        if self._live and self._level >= GLP_MSG_ON and 1000 * seconds >= _LIVE_INTERVAL:
            self._live.draw(f"{brief or line} [{seconds:.1f} s]")
        else:
            self.say(GLP_MSG_ON, line)

    def size(self, rows: int, cols: int, nonzeros: int, prefix: str = "") -> None:
        """Print the size of a problem."""
        counts = (counted(rows, "row"), counted(cols, "column"), counted(nonzeros, "non-zero"))
        self.say(GLP_MSG_ALL, prefix + ", ".join(counts))

    def presolved(self, rows: int, cols: int, nonzeros: int) -> None:
        """Print what presolve has left."""
        self.size(rows, cols, nonzeros, prefix="Presolved to ")

    def folded(self, rows: int, cols: int, nonzeros: int) -> None:
        """Print what is left when one row or column stands for all that are like it."""
        self.size(rows, cols, nonzeros, prefix="Folded by symmetry to ")


class SimplexLog(Log):
    """The log of the simplex solver, which counts iterations on from `done`."""

    def __init__(self, level: int, done: int, may_be_live: bool = True) -> None:
        super().__init__(level, may_be_live)
        self._done = done

    def scaled(self, least: float, greatest: float) -> None:
        """Print the range of a matrix that the solver has scaled on its own."""
        self.say(GLP_MSG_ALL, f"Scaled to {describe_magnitudes(least, greatest)}")

    def chose(self, dual: bool) -> None:
        """Print the method that the solver has chosen."""
        self.say(GLP_MSG_ALL, f"Using the {'dual' if dual else 'primal'} simplex method")

    def switch_to_interior(self) -> None:
        """Print that the solver tries another way to the optimal basis."""
        self.say(GLP_MSG_ALL, "Trying the interior-point method and a crossover")

    def switch_to_first_order(self) -> None:
        """Print that the solver tries a way to the optimum that needs no large factor."""
        self.say(GLP_MSG_ALL, "Trying the first-order method and a crossover")

    def concurrent(self, methods: int) -> None:
        """Print that so many `methods` now run at the same time."""
        self.say(GLP_MSG_ALL, f"Running up to {methods} methods side by side")

    def won(self, method: str) -> None:
        """Print which of those has led to the answer."""
        self.say(GLP_MSG_ALL, f"The {method} has needed the least work")

    def iteration(
        self,
        count: int,
        dual: bool,
        optimizing: bool,
        objective: float | None,
        infeasibility: float,
        fixed_basics: int,
    ) -> None:
        """Print a progress line."""
        mark = ("|" if dual else "*") if optimizing else " "
        value = "" if objective is None else f"obj = {objective:17.9e}"
        state = f"infeas = {infeasibility:10.3e} ({fixed_basics})"
        self._progress(f"{mark}{self._done + count:6d}: {value:23}  {state}")

    def repaired(self, columns: int) -> None:
        """Warn that the basis had become singular."""
        self.say(GLP_MSG_ERR, f"Warning: singular basis; {counted(columns, 'column')} replaced")


class InteriorLog(Log):
    """The log of the interior-point solver."""

    def ordered(self, ordering: str, dense_columns: int, nonzeros: int) -> None:
        """Print how the linear system has been arranged."""
        if dense_columns:
            count = counted(dense_columns, "dense column")
            self.say(GLP_MSG_ALL, f"Keeping {count} out of the normal equations")
        self.say(GLP_MSG_ALL, _ORDERINGS[ordering])
        self.say(GLP_MSG_ALL, f"Matrix L has {counted(nonzeros, 'non-zero')}")

    def iteration(self, count: int, objective: float, rpi: float, rdi: float, gap: float) -> None:
        """Print a progress line."""
        errors = f"rpi = {rpi:8.1e}; rdi = {rdi:8.1e}; gap = {gap:8.1e}"
        self._progress(f"{count:3d}: obj = {objective:17.9e}; {errors}")

    def crossing_over(self) -> None:
        """Print that the search for a basis begins."""
        self.say(GLP_MSG_ALL, "Crossing over to a basic solution...")

    def falling_back(self, too_large: bool) -> None:
        """Warn that the answer will be the simplex method's."""
        cause = (
            "the factor does not fit in memory" if too_large else "the iterates make no progress"
        )
        self.say(GLP_MSG_ERR, f"Warning: {cause}; the simplex method takes over")


class SearchLog(SimplexLog):
    """The log of the branch-and-cut solver."""

    def __init__(self, level: int, problem: _core.glp_prob, may_be_live: bool) -> None:
        super().__init__(level, _core.iterations(problem), may_be_live)
        self._relation = "<=" if _core.sense(problem) == GLP_MAX else ">="

    def integers(self, count: int, binaries: int) -> None:
        """Print how many columns are integer, and how many of those are binary."""
        share = {0: "none", 1: "one"}.get(binaries, str(binaries))
        which = f"{share} of which {'is' if binaries == 1 else 'are'}"
        if count == binaries:
            which = {0: "none of which are", 1: "which is"}.get(count, "all of which are")
        self.say(GLP_MSG_ALL, f"{counted(count, 'integer variable')}, {which} binary")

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
        best = "not found yet" if incumbent is None else f"{incumbent + 0.0:.9e}"
        limit = f"{bound:+}" if isinf(bound) else f"{bound + 0.0:.9e}"
        gap = "" if incumbent is None else _percentage(incumbent, bound if active else incumbent)
        state = f"{best:>17} {self._relation} {limit if active else 'tree is empty':>17} {gap:>6}"
        start = f"+{self._done + count:6d}: {'>>>>>' if improved else 'mip ='}"
        line = f"{start} {state} ({active}; {fathomed})"
        if improved or not active:
            self.say(GLP_MSG_ON, line)
        else:
            found = "none" if incumbent is None else f"{incumbent + 0.0:.7g}"
            figures = f"incumbent {found}, bound {bound + 0.0:.7g}, gap {gap or 'open'}"
            self._progress(line, f"{figures}, {active} nodes left")


def _has_the_terminal() -> bool:
    # A hook gets plain lines, and two threads cannot share a live one.
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and terminal.is_direct() and is_terminal(sys.stdout)


def _percentage(incumbent: float, bound: float) -> str:
    gap = 100 * abs(incumbent - bound) / (abs(incumbent) + sys.float_info.epsilon)
    if 0 < gap < 0.1:
        return "< 0.1%"
    return f"{gap:.1f}%" if gap <= 999.9 else ""
