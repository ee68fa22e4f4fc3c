"""What the command does: read and write the problem, then solve, check or explain it."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from .. import _core
from .._base.constants import GLP_UNDEF
from .._core import GlpError, glp_prob
from .._formats.calls import say
from .._output import observing
from .._params.values import INT_MAX
from .._routines.memory import glp_mem_limit
from .._solvers.bounds import round_integer_bounds
from . import effects
from .clients import would_mislead
from .models import ModelRun
from .problems import read_problem, write_problem
from .signals import Signals
from .solutions import INTEGER, Kind, set_status, wanted_kind, write_solution
from .solving import prepare, solve


def run(flags: Namespace, signals: Signals) -> bool:
    """Do what the flags ask, and return whether all of it succeeded."""
    problem = read_problem(flags, model := ModelRun(flags, signals))
    if problem is None or not write_problem(problem, flags):
        return False
    kind = wanted_kind(problem, flags)
    for line in effects.warnings(flags, kind):
        say(line)
    if flags.task:
        from .inquiries import inquire

        return inquire(problem, flags)
    if kind is INTEGER:
        round_integer_bounds(problem)
    if flags.read is not None:
        is_read = _read_solution(problem, kind, flags)
        return (
            is_read and write_solution(problem, kind, flags) and not model.postsolve(problem, kind)
        )
    if not prepare(problem, flags):
        return False
    if draws := flags.plot is not None and kind is INTEGER:
        # A missing library or an unknown format shows before the solve.
        _draw([], flags.plot)
    signals.defer()
    with observing.observed(observer := observing.Observer(prints=True)):
        outcome = solve(problem, flags, signals)
    if would_mislead(problem, outcome, flags):
        set_status(problem, outcome.kind, GLP_UNDEF)
    is_written = write_solution(problem, outcome.kind, flags)
    if draws:
        _draw(observer.history, flags.plot)
    return not model.postsolve(problem, outcome.kind) and is_written and outcome.is_answer


def _draw(history: list[observing.Progress], path: str) -> None:
    from .._output import plotting

    try:
        plotting.save(history, path)
    except ValueError as error:
        raise GlpError(f"--plot {path}: {error}") from None


@contextmanager
def memory_limit(megabytes: int | None) -> Iterator[None]:
    """Limit the memory meanwhile. The limit is the process's, so a caller gets its own back."""
    previous = _core.memory_limit()
    if megabytes is not None:
        glp_mem_limit(megabytes)
    try:
        yield
    finally:
        _core.set_memory_limit(previous)


def _read_solution(problem: glp_prob, kind: Kind, flags: Namespace) -> bool:
    from .verification import verify

    tm_lim = INT_MAX if flags.tm_lim is None else flags.tm_lim
    return not kind.read(problem, flags.read) and verify(problem, kind, flags.read, tm_lim)
