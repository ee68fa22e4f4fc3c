"""Proof that the campaigns' judge finds fault where the contract does, and nowhere else."""

import os
import runpy
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import glprs as g
import numpy as np
import pytest

from fuzz.campaign import command, structured, trial
from fuzz.campaign.cases import FAMILIES, Case, Way, make_case
from fuzz.campaign.evidence import from_duals
from fuzz.campaign.exact import Truth, Unsettled, prove, search
from fuzz.campaign.judge import Verdict, is_feasible
from fuzz.campaign.problem import Problem
from fuzz.campaign.shrink import shrink
from fuzz.campaign.solve import Answer, Certificates, Run
from fuzz.campaign.variants import VARIANTS
from tests.support.mips import Mip, brute_force, random_mip
from tests.support.problems import INF, Lp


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
# The second row is a third of the first but for rounding. Taken at their word, the two force y = 0.
REDUNDANT = problem_of(
    Lp([[3, 1], [1, 0.33333333333333337]], [0, -1], [3, 1, 0, 0], [3, 1, INF, INF])
)
# The side of an empty row is what is left of 0.1 + 0.2 - 0.3.
EMPTY_ROW = problem_of(Lp([[0]], [1], [5.5e-17, 1], [5.5e-17, 2]))


@pytest.fixture(autouse=True)
def _quiet():
    g.glp_term_out(g.GLP_OFF)


def optimal(objective, *x):
    return Answer("optimal", np.array(x, dtype=float), objective)


def case_of(problem, draw=4, ideal=None):
    way = Way("glp_intopt" if problem.integer.any() else "glp_simplex")
    draws = np.ones(len(problem.lower), np.int64)
    return Case("plain", "default", way, (problem,), ideal=ideal, draw=draw, line_draws=draws)


def verdict(problem, answer, variant="base", ideal=None, **certificates):
    """The verdict on a solver that gives this answer to a variant of the problem."""
    offered = Certificates(**{name: np.array(it, dtype=float) for name, it in certificates.items()})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Run, "_solve", lambda *_: answer)
        patch.setattr(Run, "certificates", lambda _: offered)
        return trial.try_case(case_of(problem, ideal=ideal), [variant])[variant].verdict


def choice(*gains):
    """Take at most one item. The gains of all but the first two are there to be had anyway."""
    n = len(gains)
    row = [1, 1] + [0] * (n - 2)
    return problem_of(Lp([row], gains, [-INF] + [0] * n, [1] * (n + 1), maximize=True), True)


@pytest.mark.parametrize(
    ("problem", "answer", "reason"),
    [
        (BOUNDED, optimal(20, 4, 0), "worse than an exact solution"),
        (BOUNDED, optimal(20.99995, 2.99999, 1.5), "worse than an exact solution"),
        (
            BOUNDED,
            replace(optimal(20, 4, 0), duals=np.array([5 / 6, 0])),
            "worse than an exact solution",
        ),
        (BOUNDED, optimal(21.000005, 3.000001, 1.5), "the point is infeasible"),
        (BOUNDED, optimal(21, np.nan, 1.5), "the point is infeasible"),
        (BOUNDED, optimal(21, 0, 0), "the objective is not that of the point"),
        (BOUNDED, Answer("infeasible"), "infeasible, but there is an exact solution"),
        (BOUNDED, Answer("unbounded"), "unbounded, but has an optimum"),
        (BOUNDED, Answer("no optimum"), "no optimum, but there is an exact solution"),
        (WHOLE, optimal(21, 3, 1.5), "the point is fractional"),
        (WHOLE, optimal(19, 3, 1), "worse than an exact solution"),
        (WHOLE, Answer("stopped", np.array([4.0, 1]), 24), "the point is infeasible"),
        (WHOLE, Answer("stopped", bound=19.9999999), "the bound is beyond an exact solution"),
        (WHOLE, replace(optimal(20, 4, 0), bound=19), "the bound is beyond an exact solution"),
        (WHOLE, Answer("infeasible"), "infeasible, but there is an exact solution"),
        (BARELY_UNBOUNDED, optimal(0, 0), "optimal, but unbounded"),
        (BARELY_UNBOUNDED, Answer("infeasible"), "infeasible, but there is an exact solution"),
        (BARELY_INFEASIBLE, Answer("unbounded"), "unbounded, but infeasible"),
        (FAR_AWAY, Answer("infeasible"), "infeasible, but there is an exact solution"),
        (REDUNDANT, optimal(0, 1, 0), "worse than a solution but for rounding"),
        (choice(1e7 + 1, 1e7), optimal(1e7, 0, 1), "worse than an exact solution"),
        (choice(0.5, 0.25, 1e8), optimal(1e8 + 0.25, 0, 1, 1), "worse than an exact solution"),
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
        (REDUNDANT, optimal(-3, 0, 3), "right"),
        (choice(1e7 + 0.5, 1e7), optimal(1e7, 0, 1), "right"),
        (choice(3, 2, 1e17), optimal(1e17, 0, 1, 1), "right"),
        (WHOLE, Answer("stopped", bound=20), "stopped"),
        (BOUNDED, Answer("failed"), "failed"),
        (WHOLE, Answer("stopped", np.array([3.0, 1]), 19), "stopped"),
    ],
)
def test_other_answers_have_classes_of_their_own(problem, answer, name):
    assert verdict(problem, answer).name == name


def test_huge_duals_do_not_acquit_the_exact_optimum_of_rounded_data():
    duals = np.array([1, -3]) / (3 * Fraction(REDUNDANT.matrix[1, 1]) - 1)
    assert verdict(REDUNDANT, replace(optimal(0, 1, 0), duals=duals.astype(float))).name == "wrong"


def test_huge_duals_do_not_acquit_an_answer_whose_terms_are_all_zero():
    problem = replace(REDUNDANT, lower=np.array([0, 0, -1, 0.0]), upper=np.array([0, 0, INF, INF]))
    duals = np.array([1, -3]) / (3 * Fraction(REDUNDANT.matrix[1, 1]) - 1)
    assert from_duals(problem, np.zeros(2), duals.astype(float)) is None
    assert from_duals(BOUNDED, np.array([3, 1.5]), np.array([0.75, 0.5])).best == -21


def test_a_finished_exact_search_of_rounded_data_is_not_the_last_word():
    problem = replace(REDUNDANT, integer=np.array([False, True]))
    assert verdict(problem, optimal(0, 1, 0)) == ("wrong", "worse than a solution but for rounding")


def test_an_ideal_model_is_a_witness_only_if_the_data_stand_for_it():
    infeasible, ideal = Answer("infeasible"), EMPTY_ROW.bounded(0, 0, 0)
    reason = "infeasible, but there is the ideal model's solution"
    assert verdict(EMPTY_ROW, infeasible, ideal=ideal) == ("wrong", reason)
    assert verdict(EMPTY_ROW.bounded(0, 1e-9, 1e-9), infeasible, ideal=ideal).name == "right"


def test_a_big_m_opens_no_closed_switch():
    # Maximize x with x + 1e12 z <= 1e12 and z = 1.
    lp = Lp([[1, 1e12]], [1, 0], [-INF, 0, 1], [1e12, 1, 1], maximize=True)
    problem = problem_of(lp, [False, True])
    assert verdict(problem, optimal(0, 0, 1)).name == "right"
    assert verdict(problem, optimal(1e-4, 1e-4, 1)).name == "tolerance"


@pytest.mark.parametrize(
    ("variant", "scale", "constant", "shift"),
    [("constant", 1, 1e12, 0), ("tiny", 1e-9, 0, 0), ("huge", 1e9, 0, 0), ("shifted", 1, 9e9, 1e9)],
)
def test_the_tolerance_is_that_of_the_base_model(variant, scale, constant, shift):
    def answer(x, y):
        return optimal(scale * (5 * x + 4 * y) + constant, x + shift, y + shift)

    assert verdict(BOUNDED, answer(3, 1.5), variant).name == "right"
    assert verdict(BOUNDED, answer(3 - 2**-20, 1.5), variant).name == "right"
    assert verdict(BOUNDED, answer(3 - 2**-16, 1.5), variant).name == "wrong"


def test_the_padding_is_judged_too():
    def name(objective, *start):
        block = np.append(start, np.zeros(198 - len(start)))
        return verdict(WHOLE, replace(optimal(objective, 4, 0), of_padding=block), "padded").name

    assert [name(19, 1), name(18, 2), name(20, 0), name(20, 1)] == ["right", *["wrong"] * 3]


def test_only_a_certificate_that_holds_excuses_a_false_status():
    unbounded = Answer("unbounded")
    # Maximize y with x >= y and (1 + 1e-12) x - y <= 1, which meet at y = 1e12.
    wedge = Lp([[1, -1], [1.000000000001, -1]], [0, -1], [0, -INF, 0, 0], [INF, 1, INF, INF])
    assert verdict(problem_of(wedge), unbounded, ray=[1, 1], start=[0, 0]).name == "tolerance"
    assert verdict(problem_of(wedge), unbounded, ray=[1, 1], start=[0, 1]).name == "wrong"
    assert verdict(problem_of(wedge), unbounded, ray=[1, 2], start=[0, 0]).name == "wrong"
    # Minimize x - (1 + 1e-9) y with x >= y.
    tilted = problem_of(Lp([[1, -1]], [1, -1.000000001], [0, 0, 0], [INF, INF, INF]))
    assert verdict(tilted, optimal(0, 0, 0), duals=[1]).name == "wrong"
    level = replace(tilted, cost=np.array([1, -1.0000000000000002]))
    assert verdict(level, optimal(0, 0, 0), duals=[1]).name == "tolerance"
    assert verdict(level, optimal(0, 0, 0), duals=[0.999]).name == "wrong"
    assert verdict(level, unbounded, ray=[1, 1], start=[0, 0]).name == "right"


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
    monkeypatch.setattr(trial, "_ROUTINE_NODES", 0)
    monkeypatch.setattr(trial, "_DISPUTE_NODES", 0)
    assert verdict(WHOLE, optimal(19, 3, 1)) == ("wrong", "worse than an exact solution")
    assert verdict(WHOLE, optimal(20, 4, 0)).name == "agreed"


@pytest.mark.parametrize("family", structured.LP_FAMILIES)
def test_each_variant_stands_for_the_ideal_model(family):
    first, optima = FAMILIES["lp"].index(family), 0
    for case in (make_case("lp", first + k * len(FAMILIES["lp"])) for k in range(8)):
        truth = search(case.ideal, [], 0)
        if truth.best in (INF, -INF):
            continue
        optima += 1
        x = np.array(truth.point, float)
        for make in VARIANTS.values():
            variant = make(case)
            problem, moved = variant.case.problem, x + variant.shift
            assert (problem.misses(moved)[0] <= 1e-12 + 1e-15 * problem.terms(moved)).all()
            assert problem.cost == pytest.approx(variant.scale * case.problem.cost, 1e-15, 0)
    assert optima > 2


def test_the_variants_differ_from_the_base_as_their_names_say():
    case = make_case("lp", FAMILIES["lp"].index("tails"))
    base, moved = case.problem, VARIANTS["digit"](case).case.problem
    assert set(((moved.matrix - base.matrix) / np.spacing(base.matrix)).flat) == {-1, 0, 1}
    padded = Run(VARIANTS["padded"](case).case)
    lines = g.glp_get_num_rows(padded.problem) + g.glp_get_num_cols(padded.problem)
    assert lines == pytest.approx(100 * len(base.lower), abs=1)
    assert padded.answer.objective == pytest.approx(Run(case).answer.objective + 1)
    shifted = VARIANTS["shifted"](case_of(WHOLE)).case.problem
    assert shifted.upper[:2].tolist() == [24 + 1e10, 6 + 3e9]


def test_a_lazy_row_has_a_tolerance_of_its_own():
    x = np.array([3.000001, 1.5])
    assert [is_feasible(BOUNDED, x, has_lazy_rows=it) for it in (False, True)] == [False, True]


def test_a_death_is_charged_to_its_seed_its_variant_and_its_solver(monkeypatch):
    def die(*_):
        os._exit(3)

    def verdicts(kind, *families):
        seeds = [FAMILIES[kind].index(family) for family in families]
        records = command.campaign(kind, seeds, ["base", "padded"], processes=2)
        return [outcome.verdict for record in records for outcome in record.outcomes.values()]

    monkeypatch.setattr(trial, "_ROUTINE_NODES", 0)
    monkeypatch.setattr(trial, "_ask_peer", die)
    assert {it.name for it in verdicts("mip", "knapsack")} <= {"right", "unrefuted"}
    monkeypatch.undo()
    right, death = Verdict("right"), Verdict("died", "crashed (3)")
    monkeypatch.setattr(g, "glp_set_col_stat", die)
    monkeypatch.setattr("fuzz.campaign.padding.Padding.holds", die)
    assert verdicts("lp", "plain", "singular") == [right, death, death, death]


@pytest.mark.parametrize(("kind", "rounds"), [("lp", 30), ("mip", 5)])
def test_no_answer_is_wrong_in_a_short_campaign(kind, rounds):
    records = command.campaign(kind, range(rounds * len(FAMILIES[kind])))
    verdicts = {
        (record.seed, variant): outcome.verdict
        for record in records
        for variant, outcome in record.outcomes.items()
    }
    assert {key: it for key, it in verdicts.items() if it.name in command.FAULTS} == {}
    counts = Counter(it.name for it in verdicts.values())
    assert counts["right"] + counts["agreed"] > 0.9 * len(verdicts)


def test_the_command_fails_on_a_wrong_answer_and_writes_its_script(monkeypatch, tmp_path, capsys):
    arguments = ["lp", "--count", "2", "--families", "free", "--variants", "base"]
    assert command.main(arguments) == 0
    monkeypatch.setattr(
        g, "get_solution", lambda p, sol, get=g.get_solution: replace(get(p, sol), objective=1e9)
    )
    assert command.main([*arguments, "--write", str(tmp_path), "--shrink"]) == 1
    line = "2 wrong | free | base | the objective is not that of the point | seeds 6 30"
    assert line in capsys.readouterr().out
    assert (tmp_path / "lp_6_base.py").read_text().startswith("# wrong: the objective is not")
    assert g.glp_read_lp(g.glp_create_prob(), None, str(tmp_path / "lp_6_base.lp")) == 0


@pytest.mark.parametrize("variant", ["shifted", "padded"])
@pytest.mark.parametrize(("kind", "family"), [("lp", "singular"), ("lp", "warm"), ("mip", "warm")])
def test_a_script_repeats_its_case(kind, family, variant, tmp_path):
    for seed in range(FAMILIES[kind].index(family), 100, len(FAMILIES[kind])):
        run = Run(VARIANTS[variant](make_case(kind, seed)).case)
        (path := tmp_path / f"{seed}.py").write_text(run.script())
        again, first = g.get_solution(runpy.run_path(str(path))["P"]), g.get_solution(run.problem)
        assert (again.status, again.col_value.tolist()) == (first.status, first.col_value.tolist())


def test_shrinking_leaves_only_what_the_fault_needs():
    case = make_case("lp", 0)
    entry = case.problem.matrix.max()
    small = shrink(case, lambda smaller: entry in smaller.problem.matrix).problem
    assert (small.matrix.tolist(), small.cost.tolist()) == ([[entry]], [0])
    assert np.isinf([small.lower, small.upper]).all()


@pytest.mark.parametrize("seed", [99600117, 99601284])
def test_solutions_that_need_a_polish_get_the_right_one(seed):
    [record] = command.campaign("mip", [seed], ["shifted"])
    assert record.outcomes["shifted"].verdict.name not in command.FAULTS
