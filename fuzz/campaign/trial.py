"""One case from start to end: glprs answers its variants, and evidence is gathered to judge them.

The evidence is gathered in the order of its cost, and only until all answers are settled.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, isinf
from typing import NamedTuple

import numpy as np

from benchmarks.checker import Floats
from benchmarks.solvers import _highs

from .cases import Case
from .evidence import ROUNDING, Evidence, from_duals, from_farkas, shows_unbounded
from .exact import Truth, Unsettled, prove, search
from .judge import Hearing, Verdict, is_feasible, status
from .problem import Problem
from .solve import Answer, Run
from .variants import VARIANTS, Variant

# The exact search of a MIP with so few integer columns is tried before HiGHS, which takes longer.
_FEW_INTEGERS = 10
_ROUTINE_NODES = 25
_DISPUTE_NODES = 200

# The feasibility jump alone would take longer than the rest of most solves.
PEER = _highs(time_limit="0.5", mip_max_nodes="300", mip_heuristic_run_feasibility_jump="false")

_SOUND = ("right", "agreed")


class Outcome(NamedTuple):
    """The verdict on one variant, and what each party has said unless the verdict is sound."""

    verdict: Verdict
    account: str = ""


def try_case(
    case: Case, variants: Sequence[str] = tuple(VARIANTS), *, asks_peer: bool = True
) -> dict[str, Outcome]:
    """Solves the `variants` of `case` and judges the answers."""
    made = [VARIANTS[name](case) for name in variants]
    runs = [Run(variant.case) for variant in made]
    hearings = [
        Hearing(case.problem, variant, run.answer, run.certificates)
        for variant, run in zip(made, runs, strict=True)
    ]
    trial = _Trial(case, hearings, asks_peer)
    try:
        verdicts = trial.by_certificate(runs[0]) or trial.by_search()
    except Unsettled as complaint:
        return dict.fromkeys(variants, Outcome(Verdict("unsettled", str(complaint))))
    outcomes = {}
    for name, run, hearing, verdict in zip(variants, runs, hearings, verdicts, strict=True):
        if name == "base" and run.takes_singular_basis():
            verdict = Verdict("wrong", "a singular basis is accepted")
        outcomes[name] = Outcome(verdict, "" if verdict.name in _SOUND else trial.account(hearing))
    return outcomes


class _Trial:
    """The evidence on one base model, as it grows."""

    def __init__(self, case: Case, hearings: list[Hearing], asks_peer: bool) -> None:
        self._case, self._problem = case, case.problem
        self._hearings = hearings
        self._asks_peer = asks_peer
        self._peer: Hearing | None = None
        self._evidence = Evidence()
        self._truths: list[Truth] = []

    def by_certificate(self, run: Run) -> list[Verdict] | None:
        """The verdicts on an LP, if the first answer's certificate acquits all answers."""
        problem, first = self._problem, self._hearings[0]
        if problem.integer.any() or first.point is None:
            return None
        x, evidence = first.point, None
        if first.answer.claim == "optimal" and first.answer.duals is not None:
            evidence = from_duals(problem, x, first.answer.duals / first.variant.scale)
        elif first.answer.claim == "infeasible" and (farkas := run.farkas()) is not None:
            evidence = from_farkas(problem, x, farkas)
        elif first.answer.claim == "unbounded" and (ray := run.ray()) is not None:
            is_shown = shows_unbounded(problem, ray, ROUNDING) and is_feasible(problem, x)
            evidence = Evidence(-inf, True) if is_shown else None
        if evidence is None:
            return None
        verdicts = [hearing.verdict(evidence) for hearing in self._hearings]
        # Only duals rule out that a point within the tolerances is a witness against the others.
        acquitted = ("right",) if isinf(evidence.best) else ("right", "tolerance")
        if any(verdict.name not in acquitted for verdict in verdicts):
            return None
        self._evidence = evidence
        return verdicts

    def by_search(self) -> list[Verdict]:
        """The verdicts by exact arithmetic, and by HiGHS's point where that leaves doubt."""
        integers = int(self._problem.integer.sum())
        self._search(self._hearings, _ROUTINE_NODES if integers <= _FEW_INTEGERS else 0)
        # An exact search of rounded data may miss the best witness that HiGHS's tolerances reach.
        if self._asks_peer and not (self._case.ideal and self._evidence.is_complete):
            self._peer = Hearing(self._problem, Variant(self._case), _ask_peer(self._problem))
            if self._beats_evidence(self._peer):
                self._search([self._peer], 0)
        self._look_for_rounded_witnesses()
        verdicts = self._verdicts()
        if integers and not self._evidence.is_complete and Verdict("unrefuted") in verdicts:
            self._search(self._hearings, _DISPUTE_NODES)
            verdicts = self._verdicts()
        if any(verdict.name == "wrong" for verdict in verdicts):
            for truth in self._truths:
                prove(self._searched, replace(truth, is_complete=not integers))
        return verdicts

    def account(self, hearing: Hearing) -> str:
        """What glprs, HiGHS and the evidence say, in the base model's units."""
        evidence = self._evidence
        known = status(evidence)
        if not isinf(evidence.best):
            found = "optimal" if evidence.is_complete else "a witness with"
            known = f"{found} {self._problem.sense * evidence.best!r}"
        peer = f"; HiGHS: {_told(self._peer)}" if self._peer else ""
        return f"glprs: {_told(hearing)}{peer}; truly: {known}"

    @property
    def _searched(self) -> Problem:
        return self._case.ideal or self._problem

    def _search(self, hearings: list[Hearing], nodes: int) -> None:
        """Searches exactly, from the integer values of the answers."""
        problem, evidence = self._problem, self._evidence
        truth = search(self._searched, self._distinct_points(hearings), nodes)
        self._truths.append(truth)
        evidence.is_complete |= truth.is_complete
        if truth.best == inf:
            return
        x = np.array(truth.point, float)
        if truth.best == -inf:
            evidence.best = -inf
            if any(truth.point[j].denominator != 1 for j in np.flatnonzero(problem.integer)):
                return
        if self._searched.has_data_of(problem):
            evidence.add(problem, x, "an exact solution")
        else:
            evidence.try_ideal_point(problem, x)

    def _distinct_points(self, hearings: list[Hearing]) -> list[Floats]:
        """Of the points with the same integer values, the best."""
        found = sorted(filter(_has_solution, hearings), key=lambda it: -it.objective)
        integer = self._problem.integer
        points = [hearing.point for hearing in found if hearing.point is not None]
        return list({(x[integer].round() + 0.0).tobytes(): x for x in points}.values())

    def _beats_evidence(self, hearing: Hearing) -> bool:
        if hearing.point is None or not _has_solution(hearing):
            return False
        return hearing.objective < self._evidence.best - hearing.tolerance(hearing.point, 1e-9)

    def _look_for_rounded_witnesses(self) -> None:
        """Near the answers that beat all witnesses, or else near the best point."""
        problem, evidence = self._problem, self._evidence
        heard = self._hearings + ([self._peer] if self._peer else [])
        starts = self._distinct_points([it for it in heard if self._beats_evidence(it)])
        starts = [x for x in starts if not evidence.try_point(problem, x)]
        if not problem.integer.all() and not starts and evidence.best > -inf:
            known = sorted(evidence.witnesses, key=lambda it: it.objective)
            ends = [*(it.x for it in known), *(it.point for it in heard)]
            starts = [x for x in ends if x is not None][:1]
        evidence.search_near(problem, starts)

    def _verdicts(self) -> list[Verdict]:
        verdicts = [hearing.verdict(self._evidence) for hearing in self._hearings]
        return [
            Verdict("agreed") if verdict.name == "unrefuted" and self._agrees(it) else verdict
            for it, verdict in zip(self._hearings, verdicts, strict=True)
        ]

    def _agrees(self, ours: Hearing) -> bool:
        peer = self._peer
        if peer is None or peer.answer.claim != ours.answer.claim:
            return False
        if ours.answer.claim != "optimal":
            return True
        # HiGHS's point has wider tolerances, so that its objective may be a little too good.
        return peer.point is not None and (
            abs(ours.objective - peer.objective) <= 10 * ours.tolerance(peer.point)
        )


def _has_solution(hearing: Hearing) -> bool:
    return hearing.answer.claim in ("optimal", "stopped") and hearing.point is not None


def _ask_peer(problem: Problem) -> Answer:
    session = PEER.prepare(PEER.library(), problem.model)
    found = session.answer(session.solve())
    match found.claim:
        case None:
            return Answer("failed")
        case "feasible":
            return Answer("stopped", found.x)
        case "optimal":
            return Answer("optimal", found.x)
    return Answer(found.claim)


def _told(hearing: Hearing) -> str:
    claim = hearing.answer.claim
    return (
        f"{claim} {hearing.base.sense * hearing.objective!r}" if _has_solution(hearing) else claim
    )
