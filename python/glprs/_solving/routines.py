"""`solve`, for LPs and MIPs alike."""

import inspect
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from math import inf
from sys import float_info
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._base import checks
from .._base.checks import FileName
from .._base.constants import GLP_FEAS, GLP_MAX, GLP_MSG_ALL, GLP_MSG_OFF, GLP_MSG_ON, GLP_OPT
from .._base.stopping import Flag, StopToken
from .._core import Snapshot, glp_prob
from .._mathprog.values import Data
from .._output import observing, terminal
from .._output.observing import Observer, Progress
from .._params import values
from .._routines.interior_solution import interior_iterations
from .._routines.statistics import get_statistics
from . import logs, stages, starts
from .request import INTERIOR_METHODS, Request, check_fields, check_method
from .result import Result, with_solution

if TYPE_CHECKING:
    from .._mathprog.model import MathProg

__all__ = ["Progress", "Result", "StopToken", "solve", "solve_async"]

_ROUTINE = "solve"


class _ChainedToken(StopToken):
    """A token that is also set if the caller's is."""

    def __init__(self, callers: Any) -> None:
        self._callers: Any = values.stop_token(_ROUTINE, "stop", callers)

    def is_set(self) -> bool:
        return super().is_set() or (self._callers is not None and self._callers.is_set())


def solve(
    problem: "glp_prob | MathProg | FileName",
    *,
    data: Data = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int = 0,
    seed: int = 0,
    method: str | None = None,
    start: Any = None,
    relax: bool = False,
    duals: bool = False,
    verbose: bool = False,
    log: Any = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: Flag | None = None,
    **fields: Any,
) -> Result:
    """Solve an LP or a MIP, a `MathProg` model or the problem in a file, and return the `Result`.

    An LP goes on from its basis, which is repaired if edits have made it invalid or singular. A MIP
    starts with the solution that it holds. Afterward the problem holds the new solution, and a
    model executes its statements after ``solve`` if there is one. Fractional bounds of integer
    columns count as rounded inward. Ctrl-C raises `KeyboardInterrupt`.

    ===============  ==============================================================================
    ``data``         for the file of a model, as for `MathProg`
    ``time_limit``   the most seconds
    ``gap``          stop a MIP at this relative gap, such as 0.01 for 1%
    ``threads``      the most threads; 0 stands for every core, and for one inside `solve_many`
    ``seed``         selects the random choices
    ``method``       for an LP or a MIP's root: ``"simplex"``, ``"primal"``, ``"dual"``,
                     ``"interior"`` or ``"pdhg"``; for an LP with one objective also ``"exact"``
    ``start``        an array of all columns, a mapping from the names or positions of some, or an
                     earlier `Result`, which is matched by name, or else by position
    ``relax``        solve the relaxation of a MIP
    ``duals``        give a MIP the dual values of the LP with its integer columns fixed
    ``verbose``      print the log
    ``log``          append the log to a path or an open file, or give each line to a callable or
                     to a ``logging.Logger``
    ``on_progress``  is called with a `Progress`, at least each second and for each better
                     solution. If it returns True, the solve stops.
    ``stop``         a `StopToken`
    ===============  ==============================================================================

    Any further argument is a field of `glp_smcp`, `glp_iptcp` or `glp_iocp`, such as ``node_lim``.
    """
    began = time.monotonic()
    if given := list(fields):
        check_fields(given, tuple(inspect.signature(solve).parameters))
    if not (on_progress is None or callable(on_progress)):
        raise checks.wrong_type(_ROUTINE, "on_progress", on_progress, "callable or None")
    limit = inf if time_limit is None else values.non_negative(_ROUTINE, "time_limit", time_limit)
    fields["mip_gap"] = values.non_negative(_ROUTINE, "gap", gap)
    fields["threads"] = values.count(_ROUTINE, "threads", threads)
    fields["seed"] = values.count(_ROUTINE, "seed", seed)
    fields["stop"], tell = values.stop_token(_ROUTINE, "stop", stop), None
    if on_progress is not None:
        fields["stop"] = _ChainedToken(stop)
        tell = partial(_tell, on_progress, fields["stop"])
    source = None
    if not isinstance(problem, glp_prob) or data is not None:
        # The readers and MathProg take longer to import than a small problem takes to solve.
        from .sources import Source

        source = Source(problem, data, verbose)
        problem = source.problem
    is_mip, has_log = not relax and _core.is_mip(problem), bool(verbose) or log is not None
    # The log also feeds the history and `on_progress`.
    is_watched = has_log or is_mip or on_progress is not None
    fields["msg_lev"] = GLP_MSG_ALL if has_log else GLP_MSG_ON if is_watched else GLP_MSG_OFF
    request = Request(check_method(method, problem, is_mip), fields, began + limit, has_log)
    if given:
        request.check(given, is_mip)
    if fields.get("cb_func") is not None:
        fields["cb_func"] = _unwatched(fields["cb_func"])
    run: Callable[..., Result] = partial(_integer, duals=duals) if is_mip else _linear
    if source is not None:
        source.begin()
    if is_watched:
        observer = Observer(has_log, tell)
        with ExitStack() as stack:
            sink = logs.sink(log, verbose and terminal.is_shown(), stack)
            stack.enter_context(terminal.redirected(sink))
            stack.enter_context(observing.observed(observer))
            result = run(problem, request, start, observer)
    else:
        result = run(problem, request, start, Observer(False))
    if source is not None:
        source.finish(result, is_mip)
    return result


def _tell(on_progress: Callable[[Progress], object], stop: StopToken, progress: Progress) -> None:
    answer = _unwatched(on_progress)(progress)
    # Only True asks to stop. The count that a file's `write` returns does not.
    if isinstance(answer, bool | np.bool_) and answer:
        stop.set()


async def solve_async(problem: "glp_prob | MathProg | FileName", **options: Any) -> Result:
    """Run `solve` with these options on a thread, so that the event loop goes on.

    If the task is cancelled, the solve is stopped first. The problem then holds its best solution.
    """
    import asyncio

    stop = options["stop"] = _ChainedToken(options.get("stop"))
    running = asyncio.ensure_future(asyncio.to_thread(solve, problem, **options))
    try:
        return await asyncio.shield(running)
    except asyncio.CancelledError:
        stop.set()
        with suppress(Exception):
            await running
        raise


def _unwatched(function: Callable[..., object]) -> Callable[..., object]:
    """Return `function`, such that the solvers that it calls stay out of this solve's log."""

    def call(*arguments: object) -> object:
        with terminal.redirected(None), observing.observed(None):
            return function(*arguments)

    return call


def _no_bound(problem: glp_prob, status: str) -> float:
    """Return the bound of a solve that has proved none, or that no point is feasible."""
    return inf if (_core.sense(problem) == GLP_MAX) != (status == "infeasible") else -inf


def _linear(problem: glp_prob, request: Request, start: Any, observer: Observer) -> Result:
    if start is not None:
        line = starts.start_lp(problem, start)
        if request.has_log:
            terminal.write(line + "\n")
    before = _core.iterations(problem)
    status = stages.linear(problem, request)
    is_optimal, objective = status == "optimal", _core.objective(problem)
    has_solution = status != "unbounded" and _core.basic_states(problem)[0] == GLP_FEAS
    interior = interior_iterations(problem) if request.method in INTERIOR_METHODS else 0
    parts = ("names", "value", "dual", "status") if is_optimal else ("names", "value")
    result = Result(
        status=status,
        has_solution=has_solution,
        bound=objective if is_optimal else _no_bound(problem, status),
        gap=0.0 if is_optimal else inf,
        iterations=_core.iterations(problem) - before + interior,
        nodes=0,
        seconds=observer.seconds,
        statistics={},
        history=[],
    )
    sources = dict.fromkeys(parts, Snapshot(problem, False)) if has_solution else {}
    return with_solution(result, objective, sources)


def _integer(
    problem: glp_prob, request: Request, start: Any, observer: Observer, duals: bool
) -> Result:
    before = _core.iterations(problem)
    status = stages.integer(
        problem, request, None if start is None else starts.values(problem, start)
    )
    found, objective, bound, _, nodes = _core.integer_summary(problem)
    has_solution = status != "unbounded" and found in (GLP_FEAS, GLP_OPT)
    bound = _no_bound(problem, status) if abs(bound) == float_info.max else bound
    best, iterations = objective if has_solution else None, _core.iterations(problem) - before
    last = Progress(
        observer.seconds, iterations, best, bound, observing.relative_gap(best, bound), nodes
    )
    sources = dict.fromkeys(("names", "value"), Snapshot(problem, True)) if has_solution else {}
    if duals and has_solution and (fixed := stages.fixed_duals(problem, request)):
        sources["dual"] = fixed
    result = Result(
        status=status,
        has_solution=has_solution,
        bound=bound,
        gap=last.gap,
        iterations=iterations,
        nodes=nodes,
        seconds=observer.seconds,
        statistics=get_statistics(problem),
        history=[*observer.history, last],
    )
    return with_solution(result, objective, sources)
