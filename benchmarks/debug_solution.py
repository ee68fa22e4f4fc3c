"""Checks that no reduction, cut or propagation removes a known solution of a MIP."""

from collections.abc import Iterator
from functools import partial

import glprs
import numpy as np
from glprs._base import bulk
from glprs._base.bulk import Model
from glprs._solvers.experiment import Experiment
from glprs._solvers.intopt import search

from .checker import is_worse
from .isolation import isolated
from .problems import Problem, ProblemSet
from .timing import Result


def _follow(model: Model, known: Result, limit: float, threads: int) -> str | None:
    glprs.glp_term_out(glprs.GLP_OFF)
    problem = glprs.glp_create_prob()
    bulk.load(problem, model)
    x = np.zeros(len(model.cost))
    for j, value in known.point:
        x[j] = value
    parm = glprs.glp_iocp(presolve=glprs.GLP_ON, tm_lim=int(1000 * limit), threads=threads)
    experiment = Experiment(debug_solution=x.tolist())
    search(problem, parm, experiment)
    return experiment.lost_by


def check(
    problem_set: ProblemSet,
    known: list[tuple[Problem, list[Result]]],
    seed: int,
    limit: float,
    cpu: int,
    threads: int = 1,
) -> Iterator[str]:
    """Search each problem again, watching the best solution among its known results."""
    watched = optimal = 0
    losses = []
    for problem, results in known:
        model, problem, _ = problem_set.load(problem, seed, is_mip=True)
        sign = -1 if model.maximize else 1
        points = [(sign * r.objective, r) for r in results if r.objective is not None]
        if not points or problem.optimum is None:
            continue
        objective, best = min(points, key=lambda point: point[0])
        watched += 1
        optimal += problem.is_proven and not is_worse(model, sign * objective, problem.optimum)
        if step := isolated(
            partial(_follow, model, best, limit, threads), cpu if threads == 1 else None
        ):
            losses.append(f"  {problem.name}: removed by {step}")
    yield (
        f"debug-solution on {problem_set.name} ({len(known)}): {watched} solutions from earlier "
        f"runs watched, {optimal} of them known to be optimal; {len(losses)} removed"
    )
    yield from losses
