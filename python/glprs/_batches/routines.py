"""Many separate problems, solved side by side on an executor."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from copy import copy
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any, NamedTuple

from .. import _core
from .._base import checks, cores, polling
from .._base.constants import GLP_MSG_OFF, GLP_ON
from .._base.records import versioned
from .._core import GlpError, glp_prob
from .._params.iocp import glp_iocp
from .._params.smcp import glp_smcp
from .._solvers.intopt import glp_intopt
from .._solvers.simplex import glp_simplex
from .stopping import Stop

__all__ = ["Outcome", "solve_many"]

# On Windows, Ctrl-C does not interrupt a wait, so no wait is longer than this many seconds.
_LONGEST_WAIT = 0.1


@versioned
class Outcome(NamedTuple):
    """The result of `solve_many` for one problem.

    Attributes:
        problem: The caller's own problem, which now holds its solution.
        result: What the solve returned, by default the solver's return code; None after an error.
        error: What the solve or the executor raised, or None. The traceback of another process is
            its ``__cause__``.
    """

    problem: glp_prob
    result: Any
    error: BaseException | None


def solve_many(
    problems: Iterable[glp_prob],
    solve: Callable[[glp_prob], object] | None = None,
    *,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Outcome]:
    """Call ``solve(problem)`` for all `problems` side by side, and return the outcomes in order.

    The default `solve` prints nothing. It runs `glp_intopt`, with presolve, on a problem that has
    integer columns, and `glp_simplex` on any other.

    The default `executor` has a thread for each core, so inside `solve`, ``threads=0`` means one
    thread. Your executor is not shut down. If it runs in other processes, `solve` must be
    picklable, and what it does to its copy of a problem is brought back into the original.
    `progress` shows tqdm's bar on ``sys.stderr``.

    An exception in one solve ends up in its outcome, and the others go on. Ctrl-C stops the solvers
    that are running, drops the problems that have not begun and raises `KeyboardInterrupt`. The
    problems that were finished keep their solutions.
    """
    problems = [checks.instance("solve_many", "problem", p, glp_prob) for p in problems]
    if len(set(map(id, problems))) < len(problems):
        raise GlpError("solve_many: a problem is listed twice; solve a copy of it")
    if not (solve is None or callable(solve)):
        raise checks.wrong_type("solve_many", "solve", solve, "callable or None")
    with ExitStack() as stack:
        # Our threads all start before a solve can take their memory: Python waits for ever for a
        # thread that fails as it starts.
        have_started = Event()
        if executor is None:
            pool = ThreadPoolExecutor(_core.cores(), "glprs", have_started.wait)
            executor = stack.enter_context(pool)
        executor = checks.instance("solve_many", "executor", executor, Executor)
        stop = Stop(is_shared=not isinstance(executor, ThreadPoolExecutor))
        stack.callback(stop.clear)
        batch = _Batch(problems)
        try:
            try:
                batch.submit(executor, partial(_task, solve or _solve_quietly, stop))
            finally:
                have_started.set()
            count = stack.enter_context(_bar(len(problems))) if progress and problems else None
            while batch.running:
                outcome = batch.collect()
                polling.poll()
                if count and outcome:
                    count(outcome)
        except BaseException:
            stop.set()
            batch.cancel()
            raise
    return batch.outcomes


@contextmanager
def _bar(total: int) -> Iterator[Callable[[Outcome], None]]:
    """Show a progress bar, and yield the function that advances it by one outcome."""
    from tqdm import tqdm

    failed = 0

    def count(outcome: Outcome) -> None:
        nonlocal failed
        if outcome.error is not None:
            failed += 1
            bar.set_postfix_str(f"{failed} failed", refresh=False)
        bar.update()

    with tqdm(total=total, unit="problem") as bar:
        yield count


def _solve_quietly(problem: glp_prob) -> int:
    if _core.is_mip(problem):
        return glp_intopt(problem, glp_iocp(msg_lev=GLP_MSG_OFF, presolve=GLP_ON))
    return glp_simplex(problem, glp_smcp(msg_lev=GLP_MSG_OFF))


def _task(
    solve: Callable[[glp_prob], object], stop: Stop, problem: glp_prob, _position: int
) -> Outcome:
    """The position sets the tasks of equal problems apart: Dask would run only one of them."""
    try:
        stop.check()
        with polling.checking(stop.check), cores.sharing():
            return Outcome(problem, solve(problem), None)
    except BaseException as error:
        if stop.is_shared:
            # A pickle has no traceback, so its text takes the place of the result.
            return Outcome(problem, "".join(traceback.format_exception(error)), _picklable(error))
        return Outcome(problem, None, error)


class WorkerTraceback(Exception):
    """The cause of an error that another process has raised: its traceback there, as text."""


def _picklable(error: BaseException) -> BaseException:
    """An exception that cannot be built again from its arguments would break a process pool."""
    try:
        return copy(error)
    except Exception:
        return RuntimeError(f"{type(error).__name__}: {error}")


class _Batch:
    """The futures of one call, and the outcomes that have come in."""

    def __init__(self, problems: list[glp_prob]) -> None:
        self.outcomes = [Outcome(problem, None, None) for problem in problems]
        self.running: dict[Future[Outcome], int] = {}
        self._done: SimpleQueue[Future[Outcome]] = SimpleQueue()

    def submit(self, executor: Executor, task: Callable[[glp_prob, int], Outcome]) -> None:
        for position, outcome in enumerate(self.outcomes):
            try:
                future = executor.submit(task, outcome.problem, position)
            except Exception as error:
                future = Future()
                future.set_exception(error)
            self.running[future] = position
            future.add_done_callback(self._done.put)

    def collect(self) -> Outcome | None:
        """Store and return the next outcome, unless there is none for a moment."""
        with suppress(Empty):
            return self._store(self._done.get(timeout=_LONGEST_WAIT))
        return None

    def cancel(self) -> None:
        """Drop what has not begun, and wait for the rest, so that no problem is left in use."""
        # From the end, so that no waiting task takes the place of one that has been stopped.
        for future in reversed(self.running):
            future.cancel()
        # Ctrl-C may have come between two steps of the queue, which is therefore not used here.
        for future in list(self.running):
            self._store(future)

    def _store(self, future: Future[Outcome]) -> Outcome:
        position = self.running[future]
        problem = self.outcomes[position].problem
        try:
            solved, result, error = future.result()
            if error is not None and result is not None:
                result, error.__cause__ = None, WorkerTraceback(f"\n{result}")
            if solved is not problem:
                _core.replicate(problem, solved)
        except Exception as failure:
            result, error = None, failure
        self.outcomes[position] = Outcome(problem, result, error)
        del self.running[future]
        return self.outcomes[position]
