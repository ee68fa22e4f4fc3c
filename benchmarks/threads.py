"""The gain from a second thread, on copies of one problem."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from pathlib import Path
from threading import Thread

import glprs
from glprs import glp_prob
from glprs._base import bulk

from . import tables
from .problems import load
from .timing import REPEATS

COPIES = 24


def _through_solve_many(problems: list[glp_prob], count: int) -> None:
    with ThreadPoolExecutor(count) as pool:
        glprs.solve_many(problems, executor=pool)


def _through_plain_threads(problems: list[glp_prob], count: int) -> None:
    def solve(share: list[glp_prob]) -> None:
        for problem in share:
            glprs.glp_simplex(problem, glprs.glp_smcp(msg_lev=glprs.GLP_MSG_OFF))

    threads = [Thread(target=solve, args=(problems[k::count],)) for k in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()


def _bits(problem: glp_prob) -> tuple[int, bytes, bytes]:
    solution = glprs.get_solution(problem)
    assert solution.row_dual is not None
    return solution.status, solution.col_value.tobytes(), solution.row_dual.tobytes()


def speed_up(name: str, path: Path, seed: int) -> list[str]:
    """A table of the best times of one and of two threads. Its ratio is the speed-up."""
    if len(os.sched_getaffinity(0)) < 2:
        return ["threads: not measured, there is only one core"]
    original = glp_prob()
    bulk.load(original, load(path, seed))
    answers: set[tuple[int, bytes, bytes]] = set()

    def milliseconds(solve: Callable[[list[glp_prob], int], None], count: int) -> float:
        problems = [copy(original) for _ in range(COPIES)]
        start = time.perf_counter()
        solve(problems, count)
        seconds = time.perf_counter() - start
        answers.update(map(_bits, problems))
        return 1000 * seconds

    ways = (_through_solve_many, _through_plain_threads)
    rows = {
        label: [min(milliseconds(way, count) for _ in range(REPEATS)) for way in ways]
        for label, count in (("one thread", 1), ("two threads", 2))
    }
    if [status for status, _, _ in answers] != [glprs.GLP_OPT]:
        return [f"threads on {name}: wrong, the copies have not the same optimal bits"]
    return list(tables.figures(f"{COPIES} copies of {name}, ms", ["solve_many", "plain"], rows))
