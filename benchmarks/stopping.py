"""How soon Ctrl-C and a time limit end a solve, whatever it is doing."""

import signal
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import glprs
from glprs import glp_prob
from glprs._base import bulk
from glprs._base.bulk import Model

from .isolation import isolated
from .problems import Problem, load

PROBLEMS = (
    *("sing44-relaxed", "neos-827175-relaxed", "ken-11", "iis-hc-cov-relaxed", "dfl001"),
    *("flow-large", "planning-large", "covering-large", "fitting-large", "transport-large"),
    *("pds-100", "dbic1", "nemsemm1", "genx-1-relaxed", "pypsa-1n-8760h", "qap15"),
    *("nw04", "fast0507", "dano3mip", "air04", "seymour", "mitre", "mod011"),
    *("netdiversion", "commitment-rts", "satellites2-40", "neos-960392"),
)
"""The largest of the sets, by one measure or another."""

_WATCHED = 3000
"""The milliseconds for which a solve is watched."""
_LIMITS = (1, 30, 100, 300)

_Solve = Callable[[glp_prob, int], object]


def _exact(problem: glp_prob, limit: int) -> int:
    return glprs.glp_exact(problem, glprs.glp_smcp(tm_lim=limit))


_FOR_LPS: dict[str, _Solve] = {
    "simplex": lambda p, limit: glprs.glp_simplex(p, glprs.glp_smcp(tm_lim=limit)),
    "interior": lambda p, limit: glprs.glp_interior(
        p, glprs.glp_iptcp(tm_lim=limit, crossover=glprs.GLP_ON)
    ),
    "exact": _exact,
}
_FOR_MIPS: dict[str, _Solve] = {
    "intopt": lambda p, limit: glprs.glp_intopt(
        p, glprs.glp_iocp(tm_lim=limit, presolve=glprs.GLP_ON)
    )
}


def _delays(model: Model, solve: _Solve) -> list[float]:
    """The longest wait of a signal, and the most by which a limit was passed, in ms."""
    glprs.glp_term_out(glprs.GLP_OFF)
    handled: list[float] = []
    signal.signal(signal.SIGALRM, lambda *_: handled.append(time.perf_counter()))
    waits, excesses = [], []
    for limit in (*_LIMITS, _WATCHED):
        problem = glp_prob()
        bulk.load(problem, model)
        # A signal is always waiting, so its handler runs whenever the solver looks for one.
        signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
        handled[:] = [start := time.perf_counter()]
        solve(problem, limit)
        handled.append(end := time.perf_counter())
        signal.setitimer(signal.ITIMER_REAL, 0)
        excesses.append(1000 * (end - start) - limit)
        waits += [1000 * (later - earlier) for earlier, later in pairwise(handled)]
    return [max(waits), max(excesses)]


def measure(problems: list[tuple[Problem, bool]], cpu: int) -> Iterator[str]:
    """A line for each solver on each problem, which comes with whether it is a MIP."""
    yield f"{'longest delay, ms':32}{'Ctrl-C':>10}{'tm_lim':>10}"
    for problem, is_mip in problems:
        model = load(problem.source, is_mip=is_mip)
        for name, solve in (_FOR_MIPS if is_mip else _FOR_LPS).items():
            wait, excess = isolated(partial(_delays, model, solve), cpu)
            yield f"{f'{problem.name}, {name}':32}{wait:10.0f}{excess:10.0f}"
