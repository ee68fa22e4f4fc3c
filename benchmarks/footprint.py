"""Peak memory and reading time. These functions run in a fresh process.

They import what they need only when called, so that the process holds nothing else.
"""

import importlib
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from glprs._base.bulk import Model

    from .checker import Answer


class Memory(NamedTuple):
    """The process's peak in MiB, and the part of it that came after the imports and the input."""

    peak: float
    growth: float


class Reading(NamedTuple):
    """The seconds for a first read, which pays for lazy imports, and for a second one."""

    first: float
    second: float
    memory: Memory


def mebibytes(field: str) -> float:
    """One of this process's sizes, by its name in Linux."""
    # getrusage would not do: its peak is inherited from the parent, even through exec.
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status[field].split()[0]) / 1024


def since(baseline: float) -> Memory:
    """The peak so far, and its growth from `baseline`."""
    peak = mebibytes("VmHWM")
    return Memory(peak, peak - baseline)


def solving(name: str, model: "Model", limit: float) -> "tuple[Memory, Answer | None]":
    """The memory that a solver takes to hold a problem and to solve it for at most `limit`.

    With it comes the answer, if the solve has ended.
    """
    from .solvers import SOLVERS

    library = SOLVERS[name].library()
    baseline = mebibytes("VmRSS")
    session = SOLVERS[name].prepare(library, model)
    solve = ThreadPoolExecutor().submit(session.solve)
    wait([solve], limit)
    return since(baseline), session.answer(solve.result()) if solve.done() else None


def reading(module: str, path: Path) -> Reading:
    """What `glp_read_mps` of glprs or of swiglpk takes for a file in the free format."""
    glp = importlib.import_module(module)
    glp.glp_term_out(glp.GLP_OFF)

    def read() -> float:
        problem = glp.glp_create_prob()
        start = time.perf_counter()
        if glp.glp_read_mps(problem, glp.GLP_MPS_FILE, None, str(path)):
            raise ValueError(f"{module} cannot read {path}")
        seconds = time.perf_counter() - start
        glp.glp_delete_prob(problem)
        return seconds

    baseline = mebibytes("VmRSS")
    first = read()
    memory = since(baseline)
    return Reading(first, read(), memory)
