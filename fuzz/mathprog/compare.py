"""Runs a model in glprs and in glpsol, and tells how their problems and their output differ."""

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from random import Random
from typing import NamedTuple

import glprs as g
import numpy as np
from glprs._base import bulk

# glpsol writes its problem with 15 digits.
RELATIVE_ERROR = 1e-14
_NUMBERS = ("cost", "row_lower", "row_upper", "col_lower", "col_upper", "values", "constant")
_EXACT = ("name", "objective_name", "maximize", "row_names", "col_names", "integer")
_CONSTANT = re.compile(r"   -?[\d.]+(e[-+]\d+)?")
_PATTERN = ("starts", "indices")


class Run(NamedTuple):
    """What a translator has made of a model."""

    problem: g.glp_prob | None
    """None if it has found a fault."""
    output: str
    log: str


@contextmanager
def _captured(folder: Path, log: list[str]) -> Iterator[None]:
    before = os.getcwd()
    os.chdir(folder)
    g.glp_term_hook(log.append)
    try:
        yield
    finally:
        g.glp_term_hook(None)
        os.chdir(before)


def _any_solution(problem: g.glp_prob, random: Random) -> str:
    """Return a file for -r. Both translators only show a solution, so it need not be one."""
    rows, cols = g.glp_get_num_rows(problem), g.glp_get_num_cols(problem)
    is_mip = g.glp_get_num_int(problem) > 0
    lines = [f"s mip {rows} {cols} o 0" if is_mip else f"s bas {rows} {cols} f f 0"]
    for letter, count, kind in (("i", rows, g.glp_get_row_type), ("j", cols, g.glp_get_col_type)):
        for k in range(1, count + 1):
            value, dual = (
                random.choice((0, 0, 1, 1e-10, random.randint(-40, 40) / 8)) for _ in "vd"
            )
            status = random.choice(("b", "?fluls"[kind(problem, k)]))
            lines.append(f"{letter} {k} " + (f"{value}" if is_mip else f"{status} {value} {dual}"))
    return "\n".join([*lines, "e o f\n"])


def ours(folder: Path, model: str, data: Sequence[str], solution: Path | Random | None) -> Run:
    """Run a model in `folder`, after ``solve`` with a solution from a file or a random one."""
    log, tran, problem = list[str](), g.glp_mpl_alloc_wksp(), g.glp_create_prob()
    with _captured(folder, log):
        failed = (
            g.glp_mpl_read_model(tran, model, bool(data))
            or any(g.glp_mpl_read_data(tran, path) for path in data)
            or g.glp_mpl_generate(tran, "ours.txt")
        )
        if not failed:
            g.glp_mpl_build_prob(tran, problem)
        if not failed and solution is not None:
            if isinstance(solution, Random):
                text, solution = _any_solution(problem, solution), Path("solution.txt")
                solution.write_text(text)
            is_mip = g.glp_get_num_int(problem) > 0
            failed = (g.glp_read_mip if is_mip else g.glp_read_sol)(problem, solution)
            failed = failed or g.glp_mpl_postsolve(
                tran, problem, g.GLP_MIP if is_mip else g.GLP_SOL
            )
    return Run(None if failed else problem, _taken(folder / "ours.txt"), "".join(log))


def theirs(folder: Path, model: str, data: Sequence[str], *flags: str) -> Run:
    """Run a model in glpsol, in `folder`."""
    command = ["glpsol", "-m", model, *(word for path in data for word in ("-d", path))]
    command += ["-y", "theirs.txt", "--wglp", "theirs.glp", *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    problem = None if done.returncode else g.read(folder / "theirs.glp")
    return Run(problem, _taken(folder / "theirs.txt"), done.stdout)


def _taken(path: Path) -> str:
    text = path.read_text(errors="replace") if path.exists() else ""
    path.unlink(missing_ok=True)
    return text


def problem_difference(first: g.glp_prob, second: g.glp_prob) -> str | None:
    """Return the first attribute in which two problems differ."""
    for problem in (first, second):
        g.glp_sort_matrix(problem)
    both = vars(bulk.export(first)), vars(bulk.export(second))
    for name in (*_EXACT, *_PATTERN, *_NUMBERS):
        a, b = (np.asarray(fields[name]) for fields in both)
        if a.shape != b.shape:
            return f"{name}: {a.shape} against {b.shape}"
        same = np.isclose(a, b, RELATIVE_ERROR, 0) if name in _NUMBERS else np.asarray(a == b)
        if not same.all():
            k = np.flatnonzero(~same)[0]
            return f"{name}[{k}]: {a.flat[k]!r} against {b.flat[k]!r}"
    return None


def difference(our: Run, their: Run) -> str | None:
    """Return how our run differs from one of glpsol's that has found no fault."""
    assert their.problem is not None, their.log
    if our.problem is None:
        return f"refused: {our.log[-600:]}"
    if found := problem_difference(our.problem, their.problem):
        return found
    pairs = enumerate(zip_longest(our.output.split("\n"), their.output.split("\n")), 1)
    return next((f"line {k}: {a!r} against {b!r}" for k, (a, b) in pairs if not _same(a, b)), None)


def _same(our: str | None, their: str | None) -> bool:
    """glpsol shows the constant of a linear form with one digit, where we show all."""
    near = (
        (float(our) * (1 + it) for it in (-1e-14, 1e-14))
        if our and _CONSTANT.fullmatch(our)
        else ()
    )
    return our == their or any(f"   {number:.0g}" == their for number in near)
