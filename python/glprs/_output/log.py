"""The lines that the solvers print while they run. The core calls most of these methods.

On a terminal, the progress lines of a long solve replace each other instead of scrolling.
"""

import sys
import threading
import time
from math import inf
from typing import Any

from .. import _core
from .._base import features
from .._base.c_types import COL, ROW
from .._base.constants import (
    GLP_MAX,
    GLP_MSG_ALL,
    GLP_MSG_ERR,
    GLP_MSG_ON,
)
from . import observing, terminal
from .live import LiveLine, is_terminal
from .observing import Progress
from .wording import counted, describe_magnitudes

# A solve counts as long after this many milliseconds, and a search then reports this often.
LIVE_INTERVAL = 500

# After a silence of so many seconds, the log says that the solver is still at work.
_PATIENCE = 4.0

_ORDERINGS = {
    "natural": "Original ordering",
    "qmd": "Minimum degree ordering (QMD)",
    "amd": "Approximate minimum degree ordering (AMD)",
    "symamd": "Approximate minimum degree ordering (SYMAMD)",
    "amf": "Approximate minimum fill ordering",
    "nd": "Nested dissection ordering",
}


class Log:
    """Prints what the message level `level` asks for.

    If the log `chooses_timing`, the caller has not said when to print progress, so it may add lines
    of its own. If it `may_be_live`, progress lines replace each other on a terminal.
    """

    def __init__(self, level: int, chooses_timing: bool = True, may_be_live: bool = True) -> None:
        self._level, self._observer = level, observing.current.value
        self._started = self._spoke = self._reported = time.monotonic()
        self._patience = _PATIENCE if chooses_timing else inf
        self._maximizes = False
        self._phase, self._state = "the set-up", Progress(0, 0, None, -inf, inf, 0)
        is_live = chooses_timing and may_be_live and _has_the_terminal()
        self._live = LiveLine(sys.stdout) if is_live else None

    def begin(self, problem: _core.glp_prob, solver: str) -> None:
        """Print the name of the solver and the size of the problem."""
        self.say(GLP_MSG_ALL, f"glprs {solver} Optimizer {_core.__version__}")
        rows, cols = _core.num_lines(problem, ROW), _core.num_lines(problem, COL)
        self.size(rows, cols, _core.nonzeros(problem))
        self._maximizes = _core.sense(problem) == GLP_MAX
        if self._maximizes:
            self._state = self._state._replace(bound=inf)
        for line in self._observer.ranges(problem) if self._observer else ():
            self.say(GLP_MSG_ALL, line)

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
            self._spoke = time.monotonic()

    def tick(self) -> None:
        """Break a long silence. The solver calls this often, in every phase."""
        now = time.monotonic()
        if self._observer and 1000 * (now - self._reported) >= 2 * LIVE_INTERVAL:
            self._report()
        if now - self._spoke >= self._patience:
            line = f"Still in {self._phase}"
            self._progress(
                line if self._observer or self._live else f"{line} [{self._seconds:.1f} s]"
            )

    @property
    def _seconds(self) -> float:
        return self._observer.seconds if self._observer else time.monotonic() - self._started

    def _report(self, is_of_search: bool = False, **changes: Any) -> None:
        """Tell the observer the state of the solve, with these `changes`."""
        if self._observer:
            self._reported = time.monotonic()
            self._state = self._state._replace(seconds=self._seconds, **changes)
            self._observer.note(self._state, is_of_search)

    def close(self) -> None:
        """End the live line, however the solve has ended."""
        if self._live:
            self._live.keep()

    def _progress(self, line: str, brief: str | None = None, more: str = "") -> None:
        """Print a progress line, or show it live, in its `brief` form if it has one."""
        self._spoke, seconds = time.monotonic(), self._seconds
        if self._live and self._level >= GLP_MSG_ON and 1000 * seconds >= LIVE_INTERVAL:
            self._live.draw(f"{brief or line} [{seconds:.1f} s]")
        else:
            self.say(GLP_MSG_ON, self._timed(line, more))

    def _timed(self, line: str, more: str = "") -> str:
        """Return a progress line with the time and `more`, in the log of `solve` or the command."""
        return f"{line} [{self._seconds:.1f} s{more}]" if self._observer else line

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

    def __init__(
        self, level: int, done: int, chooses_timing: bool = True, may_be_live: bool = True
    ) -> None:
        super().__init__(level, chooses_timing, may_be_live)
        self._done = done

    def scaled(self, least: float, greatest: float) -> None:
        """Print the range of a matrix that the solver has scaled on its own."""
        self.say(GLP_MSG_ALL, f"Scaled to {describe_magnitudes(least, greatest)}")

    def chose(self, dual: bool) -> None:
        """Print the method that the solver has chosen."""
        self._phase = "the simplex method"
        self.say(GLP_MSG_ALL, f"Using the {'dual' if dual else 'primal'} simplex method")

    def switch_to_interior(self) -> None:
        """Print that the solver tries another way to the optimal basis."""
        self._phase = "the interior-point method or its crossover"
        self.say(GLP_MSG_ALL, "Trying the interior-point method and a crossover")

    def switch_to_first_order(self) -> None:
        """Print that the solver tries a way to the optimum that needs no large factor."""
        self._phase = "the first-order method or its crossover"
        self.say(GLP_MSG_ALL, "Trying the first-order method and a crossover")

    def concurrent(self, methods: int) -> None:
        """Print that so many `methods` now run at the same time."""
        self._phase = "the methods that run side by side"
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
        self._phase = "the simplex method"
        mark = ("|" if dual else "*") if optimizing else " "
        value = "" if objective is None else f"obj = {objective:17.9e}"
        state = f"infeas = {infeasibility:10.3e} ({fixed_basics})"
        self._progress(f"{mark}{self._done + count:6d}: {value:23}  {state}")
        self._iterated(count, objective)

    def _iterated(self, count: int, objective: float | None) -> None:
        self._report(iterations=count, objective=objective)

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
        self._phase = "the iterations"
        errors = f"rpi = {rpi:8.1e}; rdi = {rdi:8.1e}; gap = {gap:8.1e}"
        self._progress(f"{count:3d}: obj = {objective:17.9e}; {errors}")
        # The line shows the objective that the method minimizes, and a report the caller's own.
        self._report(iterations=count, objective=-objective if self._maximizes else objective)

    def crossing_over(self) -> None:
        """Print that the search for a basis begins."""
        self._phase = "the crossover"
        self.say(GLP_MSG_ALL, "Crossing over to a basic solution...")

    def falling_back(self, too_large: bool) -> None:
        """Warn that the answer will be the simplex method's."""
        cause = (
            "the factor does not fit in memory" if too_large else "the iterates make no progress"
        )
        self.say(GLP_MSG_ERR, f"Warning: {cause}; the simplex method takes over")


def _has_the_terminal() -> bool:
    # A hook gets plain lines, and two threads cannot share a live one.
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and terminal.is_direct() and is_terminal(sys.stdout)
