"""A short part of the campaigns against HiGHS, and proof that their judge can find fault."""

import os
import runpy
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import glprs as g
import numpy as np
import pytest
from mip_support import Mip, brute_force, random_mip
from support import INF, Lp

from fuzz.campaign import command, trial
from fuzz.campaign.cases import FAMILIES, Case, Way, make_case
from fuzz.campaign.exact import Truth, Unsettled, prove, search
from fuzz.campaign.judge import LP, MIP, Certificates, Verdict, judge
from fuzz.campaign.problem import Problem
from fuzz.campaign.shrink import shrink
from fuzz.campaign.solve import Answer, Run

CPU = max(os.sched_getaffinity(0))


def problem_of(lp, integer=False):
    marks = np.full(len(lp.cost), integer)
    return Problem(lp.matrix, lp.cost, lp.lower, lp.upper, marks, lp.maximize)


# Maximize 5x + 4y with 6x + 4y <= 24, x + 2y <= 6: 21 at (3, 1.5), and in integers 20 at (4, 0).
_SMALL = Lp([[6, 4], [1, 2]], [5, 4], [-INF, -INF, 0, 0], [24, 6, INF, INF], maximize=True)
BOUNDED, WHOLE = problem_of(_SMALL), problem_of(_SMALL, integer=True)
# 1 <= x <= 1 - 1e-8
BARELY_INFEASIBLE = problem_of(Lp([[1]], [1], [1, 0], [INF, 0.99999999]))
# Minimize -1e-9 x over x >= 0.
BARELY_UNBOUNDED = problem_of(Lp([[1]], [-1e-9], [0, 0], [INF, INF]))
# x - y >= 1 and x - (1 + 1e-12) y <= 0 meet at y = 1e12.
FAR_AWAY = problem_of(
    Lp([[1, -1], [1, -1.000000000001]], [0, 0], [1, -INF, 0, 0], [INF, 0, INF, INF])
)


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def optimal(objective, *x):
    return Answer("optimal", np.array(x, dtype=float), objective)


def verdict(problem, answer, **certificates):
    truth = search(problem, [], 100)
    prove(problem, truth)
    offered = Certificates(**{name: np.array(it, dtype=float) for name, it in certificates.items()})
    return judge(problem, answer, truth, MIP if problem.integer.any() else LP, offered)


@pytest.mark.parametrize(
    ("problem", "answer", "reason"),
    [
        (BOUNDED, optimal(20, 4, 0), "worse than the optimum"),
        (BOUNDED, optimal(20.99995, 2.99999, 1.5), "worse than the optimum"),
        (BOUNDED, optimal(21.000005, 3.000001, 1.5), "the point is infeasible"),
        (BOUNDED, optimal(21, np.nan, 1.5), "the point is infeasible"),
        (BOUNDED, optimal(21, 0, 0), "the objective is not that of the point"),
        (BOUNDED, Answer("infeasible"), "infeasible, but has an optimum"),
        (BOUNDED, Answer("unbounded"), "unbounded, but has an optimum"),
        (BOUNDED, Answer("no optimum"), "no optimum, but has an optimum"),
        (WHOLE, optimal(21, 3, 1.5), "the point is fractional"),
        (WHOLE, optimal(19, 3, 1), "worse than the optimum"),
        (WHOLE, Answer("stopped", np.array([4.0, 1]), 24), "the point is infeasible"),
        (WHOLE, Answer("infeasible"), "infeasible, but has an optimum"),
        (BARELY_UNBOUNDED, optimal(0, 0), "optimal, but unbounded"),
        (BARELY_UNBOUNDED, Answer("infeasible"), "infeasible, but unbounded"),
        (BARELY_INFEASIBLE, Answer("unbounded"), "unbounded, but infeasible"),
    ],
)
def test_a_planted_wrong_answer_is_caught(problem, answer, reason):
    assert verdict(problem, answer) == ("wrong", reason)


@pytest.mark.parametrize(
    ("problem", "answer", "name"),
    [
        (BOUNDED, optimal(21, 3, 1.5), "right"),
        (WHOLE, optimal(20, 4, 0), "right"),
        (BARELY_INFEASIBLE, Answer("infeasible"), "right"),
        (BARELY_UNBOUNDED, Answer("no optimum"), "right"),
        (BARELY_INFEASIBLE, optimal(1, 1), "tolerance"),
        (BOUNDED, Answer("failed"), "failed"),
        (WHOLE, Answer("stopped", np.array([3.0, 1]), 19), "stopped"),
    ],
)
def test_other_answers_have_classes_of_their_own(problem, answer, name):
    assert verdict(problem, answer).name == name


def test_only_a_certificate_that_holds_excuses_a_false_status():
    infeasible, unbounded = Answer("infeasible"), Answer("unbounded")
    assert verdict(FAR_AWAY, infeasible, farkas=[1, -1]).name == "tolerance"
    assert verdict(FAR_AWAY, infeasible, farkas=[1, -0.999]).name == "wrong"
    # Maximize y with x >= y and (1 + 1e-12) x - y <= 1, which meet at y = 1e12.
    wedge = Lp([[1, -1], [1.000000000001, -1]], [0, -1], [0, -INF, 0, 0], [INF, 1, INF, INF])
    assert verdict(problem_of(wedge), unbounded, ray=[1, 1], start=[0, 0]).name == "tolerance"
    assert verdict(problem_of(wedge), unbounded, ray=[1, 1], start=[0, 1]).name == "wrong"
    assert verdict(problem_of(wedge), unbounded, ray=[1, 2], start=[0, 0]).name == "wrong"
    # Minimize x - (1 + 1e-9) y with x >= y.
    tilted = problem_of(Lp([[1, -1]], [1, -1.000000001], [0, 0, 0], [INF, INF, INF]))
    assert verdict(tilted, optimal(0, 0, 0), duals=[1]).name == "tolerance"
    assert verdict(tilted, optimal(0, 0, 0), duals=[0.999]).name == "wrong"
    assert verdict(BARELY_UNBOUNDED, optimal(0, 0), duals=[0]).name == "wrong"


@pytest.mark.parametrize(
    ("problem", "best", "point"),
    [
        (BOUNDED, Fraction(-20), [4, 0]),
        (BOUNDED, Fraction(-24), [4, 1]),
        (BOUNDED, Fraction(-22), [3, 1.5]),
        (BOUNDED, INF, []),
        (BOUNDED, -INF, [0, 0]),
        (WHOLE, Fraction(-21), [3, 1.5]),
    ],
)
def test_a_false_exact_answer_is_not_believed(problem, best, point):
    with pytest.raises(Unsettled):
        prove(problem, Truth(best, [*map(Fraction, point)], True, [problem]))


def test_the_exact_search_agrees_with_enumeration():
    rng, optima = np.random.default_rng(0), []
    for mip in filter(lambda mip: mip.lp.matrix.size, (random_mip(rng) for _ in range(100))):
        problem = problem_of(mip.lp, mip.integer)
        truth = search(problem, [], 10_000)
        prove(problem, truth)
        if truth.best != -INF:
            optima.append(brute_force(Mip(replace(mip.lp, constant=0), mip.integer)))
            expected = INF if optima[-1] is None else problem.sense * optima[-1]
            assert (truth.is_complete, float(truth.best)) == (True, pytest.approx(expected))
    assert 5 < optima.count(None) < len(optima) - 20


def test_a_point_of_highs_shows_up_a_search_that_ends_too_soon(monkeypatch):
    case = Case("plain", "default", Way("glp_intopt"), (WHOLE,))
    monkeypatch.setattr(Run, "_solve", lambda *_: optimal(19, 3, 1))
    monkeypatch.setattr(trial, "_ROUTINE_NODES", 0)
    monkeypatch.setattr(trial, "_DISPUTE_NODES", 0)
    assert trial.try_case(case).ours == ("wrong", "worse than the optimum")


def test_a_death_is_charged_to_its_seed_and_its_solver(monkeypatch):
    def die(*_):
        os._exit(3)

    death = Verdict("died", "crashed (3)")
    monkeypatch.setattr(trial, "_ask_peer", die)
    ((_, _, _, outcome),) = command.campaign("lp", [0], CPU)
    assert (outcome.ours.name, outcome.peer) == ("right", death)
    monkeypatch.undo()
    monkeypatch.setattr(g, "glp_set_col_stat", die)
    records = command.campaign("lp", [0, FAMILIES["lp"].index("singular")], CPU)
    assert [record.outcome.ours for record in records] == [Verdict("right"), death]


@pytest.mark.parametrize(("kind", "rounds"), [("lp", 30), ("mip", 4)])
def test_no_answer_is_wrong_in_a_short_campaign(kind, rounds):
    seeds = range(rounds * len(FAMILIES[kind]))
    records = list(command.campaign(kind, seeds, CPU))
    assert [record for record in records if record.outcome.ours.name in command.FAULTS] == []
    counts = Counter(record.outcome.ours.name for record in records)
    assert counts["right"] + counts["agreed"] > 0.9 * len(seeds)


def test_the_command_fails_on_a_wrong_answer_and_writes_its_script(monkeypatch, tmp_path, capsys):
    assert command.main(["lp", "--count", "2"]) == 0
    monkeypatch.setattr(
        g, "get_solution", lambda p, sol, get=g.get_solution: replace(get(p, sol), objective=1e9)
    )
    assert command.main(["lp", "--count", "1", "--write", str(tmp_path)]) == 1
    assert "1 wrong: the objective is not that of the point (seeds 0)" in capsys.readouterr().out
    assert (tmp_path / "lp_0.py").read_text().startswith("# wrong: the objective is not")


@pytest.mark.parametrize(("kind", "family"), [("lp", "singular"), ("lp", "warm"), ("mip", "warm")])
def test_a_script_repeats_its_case(kind, family, tmp_path):
    for seed in range(FAMILIES[kind].index(family), 60, len(FAMILIES[kind])):
        run = Run(make_case(kind, seed))
        (path := tmp_path / f"{seed}.py").write_text(run.script())
        again, first = g.get_solution(runpy.run_path(str(path))["P"]), g.get_solution(run.problem)
        assert (again.status, again.col_value.tolist()) == (first.status, first.col_value.tolist())


def test_shrinking_leaves_only_what_the_fault_needs():
    case = make_case("lp", 0)
    entry = case.problem.matrix.max()
    small = shrink(case, lambda smaller: entry in smaller.problem.matrix).problem
    assert (small.matrix.tolist(), small.cost.tolist()) == ([[entry]], [0])
    assert np.isinf([small.lower, small.upper]).all()
