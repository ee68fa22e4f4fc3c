"""One case from start to end: glprs and HiGHS answer, and exact arithmetic decides."""

from copy import copy
from dataclasses import dataclass, replace

import glprs as g
import numpy as np

from benchmarks.checker import Floats
from benchmarks.solvers import SOLVERS

from .cases import Case
from .exact import Truth, Unsettled, prove, search
from .judge import LAZY, LP, MIP, PEER, Certificates, Verdict, differ, judge, status
from .problem import Problem
from .solve import Answer, Run

# The exact search of a small MIP is tried even if both solvers agree, for both may be wrong.
_SMALL = 10
_ROUTINE_NODES = 25
_DISPUTE_NODES = 500

_PEER_SECONDS = 0.5
# By default HiGHS takes such bounds for missing, and such coefficients for zero.
_PEER_INFINITY = 1e20
_PEER_ZERO = 1e-9


@dataclass(frozen=True)
class Outcome:
    """The verdicts on glprs and on HiGHS, and what each party has said."""

    ours: Verdict
    peer: Verdict | None = None
    account: str = ""


def try_case(case: Case, *, asks_peer: bool = True) -> Outcome:
    """Solves `case` and judges the answers."""
    run, problem = Run(case), case.problem
    if run.took_singular_basis:
        return Outcome(Verdict("wrong", "a singular basis is accepted"))
    ours = run.answer
    peer = _ask_peer(problem) if asks_peer else Answer("failed", remark="no answer")
    hints = [it.x for it in (ours, peer) if it.x is not None and np.isfinite(it.x).all()]
    tolerances = MIP if case.way.routine == "glp_intopt" else LP
    if case.way.callback == "lazy":
        tolerances = LAZY

    def verdicts(truth: Truth, offered: Certificates) -> tuple[Verdict, Verdict]:
        mine = judge(problem, ours, truth, tolerances, offered)
        other = judge(problem, peer, truth, PEER, offered)
        if mine.name == other.name == "unrefuted" and _agree(ours, peer):
            return Verdict("agreed"), Verdict("agreed")
        if other.name == "wrong" and _peer_reads_other_data(problem):
            other = Verdict("tolerance", "takes huge bounds for none, or tiny entries for zero")
        return mine, other

    try:
        truth = search(problem, hints, _ROUTINE_NODES if problem.cols <= _SMALL else 0)
        mine, other = verdicts(truth, Certificates())
        if {mine.name, other.name} - {"right", "agreed"}:
            is_disputed = not {mine.name, other.name} & {"failed", "stopped"}
            if not truth.is_complete and (is_disputed or mine.name == "tolerance"):
                truth = search(problem, hints, _DISPUTE_NODES)
            prove(problem, truth)
            mine, other = verdicts(truth, _certificates(run, problem))
    except Unsettled as complaint:
        return Outcome(Verdict("unsettled", str(complaint)))
    account = f"glprs: {_told(ours)}; HiGHS: {_told(peer)}; exactly: {_known(problem, truth)}"
    return Outcome(mine, other, account)


def _ask_peer(problem: Problem) -> Answer:
    highs = SOLVERS["highs"]
    session = highs.prepare(highs.library(), problem.model)
    if session.set_limit:
        session.set_limit(_PEER_SECONDS)
    found = session.answer(session.solve())
    match found.claim:
        case None:
            return Answer("failed", remark="no answer")
        case "feasible":
            return Answer("stopped", found.x, float(problem.cost @ found.x))
        case "optimal":
            return Answer("optimal", found.x, float(problem.cost @ found.x))
    return Answer(found.claim)


def _peer_reads_other_data(problem: Problem) -> bool:
    bounds, entries = np.abs(np.append(problem.lower, problem.upper)), np.abs(problem.matrix)
    has_huge_bound = (bounds[np.isfinite(bounds)] >= _PEER_INFINITY).any()
    return bool(has_huge_bound or (entries[entries > 0] <= _PEER_ZERO).any())


def _agree(ours: Answer, peer: Answer) -> bool:
    is_apart = ours.claim == "optimal" and differ(ours.objective, peer.objective)
    return ours.claim == peer.claim and not is_apart


def _certificates(run: Run, problem: Problem) -> Certificates:
    """Those of the run. A solver that stores none has them from the simplex method, as users do."""
    if run.answer.claim in ("stopped", "failed"):
        return Certificates()
    solved = copy(run.problem)
    if g.glp_get_status(solved) == g.GLP_UNDEF:
        g.glp_simplex(solved, None)
    solution = g.get_solution(solved, g.GLP_SOL)
    found = solution, g.get_solution(run.problem, g.GLP_IPT)
    duals = next((it.row_dual for it in found if it.status == g.GLP_OPT), None)
    farkas, ray = g.farkas_certificate(solved), g.unbounded_ray(solved)
    start = run.cols_in_order(solution.col_value)
    if ray is None:
        ray = g.unbounded_ray(run.problem)
    if ray is not None and solution.status != g.GLP_UNBND:
        start = _nearly_feasible_point(problem)
    return Certificates(
        None if farkas is None else run.rows_in_order(farkas),
        None if ray is None else run.cols_in_order(ray),
        start,
        None if duals is None else run.rows_in_order(duals),
    )


def _nearly_feasible_point(problem: Problem) -> Floats:
    """A start for a ray that came without one, for the judge to hold to the tolerances."""
    lower, upper = (
        bounds + sign * 0.99 * (LP.absolute + LP.of_bound * np.abs(bounds))
        for sign, bounds in ((-1, problem.lower), (1, problem.upper))
    )
    widened = replace(problem, cost=0 * problem.cost, lower=lower, upper=upper).build()
    g.glp_exact(widened, None)
    return g.get_solution(widened, g.GLP_SOL).col_value


def _told(answer: Answer) -> str:
    if answer.claim == "optimal" or (answer.claim == "stopped" and answer.x is not None):
        return f"{answer.claim} {answer.objective!r}"
    return answer.claim


def _known(problem: Problem, truth: Truth) -> str:
    if isinstance(truth.best, float):
        return status(truth)
    objective = float(problem.sense * truth.best)
    return f"{'optimal' if truth.is_complete else 'a solution with'} {objective!r}"
