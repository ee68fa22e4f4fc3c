"""Times one solver on one problem, and keeps the results between runs."""

import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from math import isfinite
from pathlib import Path
from typing import Literal

from glprs._base.bulk import Model

from .checker import Answer, find_fault, is_worse, primal_gap, relative_error
from .isolation import Died, isolated, time_limit
from .problems import Problem
from .solvers import Solver

REPEAT_BELOW = 0.3
REPEATS = 3

_GRACE = 2.0
"""The seconds past the limit in which a search that keeps its own may still give its answer."""


@dataclass(frozen=True)
class Result:
    """A verdict, the seconds charged for it, and what went wrong unless it is "solved"."""

    verdict: Literal["solved", "unsolved", "wrong"]
    seconds: float
    iterations: int = 0
    cause: str = ""
    objective: float | None = None
    """That of a feasible point, if the solver has given one."""
    point: Sequence[tuple[int, float]] = ()
    """For a MIP, the nonzeros of that point."""
    primal_gap: float | None = None
    """For a MIP that has a solution, how far the point is from the best one known."""
    critical_path: Sequence[float] | None = None
    """For a search of glprs, the figures of a `solvers.CriticalPath`."""


def measure(solver: Solver, model: Model, problem: Problem, limit: float, cpu: int) -> Result:
    """Time a solve, as the best of three if it is short. A failure is charged the whole limit."""
    library = solver.library()

    def solve() -> Result:
        session = solver.prepare(library, model)
        keeps_limit = session.set_limit is not None
        if session.set_limit is not None:
            session.set_limit(limit)
        if problem.gap and session.set_gap is not None:
            session.set_gap(problem.gap)
        if solver.threads > 1:
            assert session.set_threads is not None
            session.set_threads(solver.threads)
        with time_limit(limit + _GRACE * keeps_limit):
            start = time.perf_counter()
            returned = session.solve()
            seconds = time.perf_counter() - start
        answer = session.answer(returned)
        if solver.accuracy is not None:
            return _rough_result(model, answer, solver.accuracy, seconds, limit)
        if fault := find_fault(
            model, problem.optimum, answer, is_proven=problem.is_proven, gap=problem.gap
        ):
            return Result("wrong", limit, answer.iterations, fault)
        has_point = answer.claim in ("optimal", "feasible")
        objective = float(model.cost @ answer.x) if has_point else None
        nonzeros = answer.x.nonzero()[0].tolist() if has_point and model.integer.any() else []
        point = [(j, float(answer.x[j])) for j in nonzeros]
        if answer.claim in (None, "feasible") or seconds > limit:
            cause = "time limit" if seconds > 0.9 * limit else "gave up"
            if keeps_limit:
                cause += f", at {objective:.10g}" if has_point else ", without a solution"
            return Result("unsolved", limit, answer.iterations, cause, objective, point)
        path = session.critical_path() if session.critical_path else None
        return Result("solved", seconds, answer.iterations, "", objective, point, None, path)

    results = []
    for _ in range(REPEATS):
        try:
            result = isolated(solve, cpu if solver.threads == 1 else None)
        except Died as death:
            result = Result("unsolved", limit, cause=str(death))
        if result.verdict != "solved":
            return result
        results.append(result)
        if results[0].seconds >= REPEAT_BELOW:
            break
    return min(results, key=lambda result: result.seconds)


def _rough_result(
    model: Model, answer: Answer, accuracy: float, seconds: float, limit: float
) -> Result:
    """The result of a solver that is to stop at this `accuracy`."""
    if answer.claim != "optimal":
        return Result("unsolved", limit, answer.iterations, "gave up")
    error = relative_error(model, answer)
    if not error <= accuracy:
        cause = f"it stopped after {seconds:.2f} s with an error of {error:.1e}"
        return Result("unsolved", limit, answer.iterations, cause)
    return Result("solved", seconds, answer.iterations)


def _best_objective(results: Mapping[str, Result], model: Model) -> float:
    points = [result.objective for result in results.values() if result.objective is not None]
    return (max if model.maximize else min)(points, default=0.0)


def with_primal_gaps(
    results: Mapping[str, Result], model: Model, problem: Problem, constant: float
) -> dict[str, Result]:
    """The results with their primal gaps, which count the objective's `constant`."""
    if problem.optimum is None:
        return dict(results)
    best = problem.optimum if isfinite(problem.optimum) else _best_objective(results, model)

    def gap(result: Result) -> float:
        value = None if result.objective is None else result.objective + constant
        return primal_gap(value, best + constant)

    return {name: replace(result, primal_gap=gap(result)) for name, result in results.items()}


def reconciled(
    results: Mapping[str, Result], model: Model, limit: float, gap: float = 0.0
) -> dict[str, Result]:
    """The results, with each optimum called wrong that another solver's feasible point beats.

    That is the only reference for a problem without a published optimum.
    """
    best = _best_objective(results, model)

    def judged(result: Result) -> Result:
        claimed = result.objective if result.verdict == "solved" else None
        if claimed is None or not is_worse(model, claimed, best, gap):
            return result
        cause = f"the objective is {claimed:.10g}, not {best:.10g}"
        return replace(result, verdict="wrong", seconds=limit, cause=cause)

    return {name: judged(result) for name, result in results.items()}


class Archive:
    """The latest result for each key, in a file to which every new one is added as a line."""

    def __init__(self, path: Path) -> None:
        self._path = path
        lines = path.read_text().splitlines() if path.exists() else []
        self._results = {key: Result(**fields) for key, fields in map(json.loads, lines)}

    def get(self, key: str) -> Result | None:
        """The result that an earlier run left under this key."""
        return self._results.get(key)

    def starting_with(self, prefix: str) -> list[Result]:
        """The results that earlier runs left under keys with this beginning."""
        return [result for key, result in self._results.items() if key.startswith(prefix)]

    def add(self, key: str, result: Result) -> None:
        """Keep a result for later runs."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with open(self._path, "a") as file:
            print(json.dumps([key, asdict(result)]), file=file)
