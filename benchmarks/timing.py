"""Times one solver on one problem, and keeps the results between runs."""

import json
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

from glprs._bulk import Model

from .checker import find_fault
from .isolation import Died, isolated, time_limit
from .problems import Problem
from .solvers import Solver

REPEAT_BELOW = 0.3
REPEATS = 3


@dataclass(frozen=True)
class Result:
    """A verdict, the seconds charged for it, and what went wrong unless it is "solved"."""

    verdict: Literal["solved", "unsolved", "wrong"]
    seconds: float
    iterations: int = 0
    cause: str = ""


def measure(solver: Solver, model: Model, problem: Problem, limit: float, cpu: int) -> Result:
    """Time a solve, as the best of three if it is short. A failure is charged the whole limit."""
    library = solver.library()

    def solve() -> Result:
        session = solver.prepare(library, model)
        with time_limit(limit):
            start = time.perf_counter()
            returned = session.solve()
            seconds = time.perf_counter() - start
        answer = session.answer(returned)
        if answer.claim is None:
            return Result("unsolved", limit, answer.iterations, "gave up")
        if fault := find_fault(model, problem.optimum, answer, is_proven=problem.is_proven):
            return Result("wrong", limit, answer.iterations, fault)
        return Result("solved", seconds, answer.iterations)

    results = []
    for _ in range(REPEATS):
        try:
            result = isolated(solve, cpu)
        except Died as death:
            result = Result("unsolved", limit, cause=str(death))
        if result.verdict != "solved":
            return result
        results.append(result)
        if results[0].seconds >= REPEAT_BELOW:
            break
    return min(results, key=lambda result: result.seconds)


class Archive:
    """The latest result for each key, in a file to which every new one is added as a line."""

    def __init__(self, path: Path) -> None:
        self._path = path
        lines = path.read_text().splitlines() if path.exists() else []
        self._results = {key: Result(**fields) for key, fields in map(json.loads, lines)}

    def get(self, key: str) -> Result | None:
        """The result that an earlier run left under this key."""
        return self._results.get(key)

    def add(self, key: str, result: Result) -> None:
        """Keep a result for later runs."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with open(self._path, "a") as file:
            print(json.dumps([key, asdict(result)]), file=file)
