"""The benchmark: its checker, its shuffle, its mean, and whole runs on a set of our own."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import glprs
import numpy as np
import pytest

from benchmarks.checker import Answer, find_fault, is_worse, primal_gap
from benchmarks.generated import LPS
from benchmarks.problems import entry_columns, load
from benchmarks.profiles import factors
from benchmarks.solvers import SOLVERS
from benchmarks.tables import shifted_geometric_mean, summary
from benchmarks.timing import Result, reconciled
from tests.support.file_problems import FREE, INF, build
from tests.support.paths import ROOT

BAKERY = ROOT / "examples" / "bakery.mps"
# The bakery's optimum without its constant, and the plan that reaches it.
OPTIMUM = 1240.0
PLAN = [20, 10, 8, 0]


@pytest.mark.parametrize(
    ("claim", "x", "optimum", "fault"),
    [
        ("optimal", PLAN, OPTIMUM, None),
        ("optimal", [20.00001, 10, 8, -1e-6], OPTIMUM, None),
        ("infeasible", [], None, None),
        ("infeasible", PLAN, OPTIMUM, "called infeasible, but is optimal"),
        ("unbounded", PLAN, None, "called unbounded, but is infeasible"),
        ("optimal", PLAN, None, "called optimal, but is infeasible"),
        ("optimal", [20, 10, 8, -1e-4], OPTIMUM, "a column is infeasible by 1.0e-04"),
        ("optimal", [20.006, 9.993, 8, 0], OPTIMUM, "a row is infeasible by 6.0e-05"),
        ("optimal", [19.9999, 10, 8, 0], OPTIMUM, "the objective is 1239.9972, not 1240"),
        ("optimal", [20, 10, 8, np.nan], OPTIMUM, "the point is not one of this problem"),
        ("optimal", [20, 10, 8], OPTIMUM, "the point is not one of this problem"),
    ],
)
def test_checker(claim, x, optimum, fault):
    assert find_fault(load(BAKERY), optimum, Answer(claim, np.array(x, float), 0)) == fault


def test_checker_sees_a_lower_bound_of_a_row():
    model = replace(load(BAKERY), row_lower=np.array([-INF, -INF, -INF, 33]))
    answer = Answer("optimal", np.array(PLAN, float), 0)
    assert find_fault(model, OPTIMUM, answer) == "a row is infeasible by 1.0e-01"


def test_checker_judges_a_search_that_was_stopped():
    def fault(claim, x, bound):
        return find_fault(load(BAKERY), OPTIMUM, Answer(claim, np.array(x, float), 0, bound))

    assert fault("feasible", [20, 10, 7, 0], 1300.0) is None
    assert fault(None, [], OPTIMUM) is None
    assert fault(None, [], 1239.0) == "the bound 1239 is beyond the optimum 1240"
    assert fault("feasible", [20, 10, 8, -1], 1300.0) == "a column is infeasible by 1.0e+00"


def test_without_a_reference_a_better_point_refutes_an_optimum():
    results = {
        "right": Result("solved", 1.0, objective=1240.0),
        "hasty": Result("solved", 0.1, objective=1230.0),
        "slow": Result("unsolved", 20.0, objective=1200.0),
    }
    judged = reconciled(results, load(BAKERY), 20.0)
    assert [(r.verdict, r.seconds) for r in judged.values()] == [
        ("solved", 1.0),
        ("wrong", 20.0),
        ("unsolved", 20.0),
    ]


@pytest.mark.parametrize("family", [name for name in LPS if name.endswith("-small")])
def test_generated_lps_have_the_optimum_that_highs_finds(family):
    model = load(LPS[family])
    sessions = [SOLVERS[n].prepare(SOLVERS[n].library(), model) for n in ("glprs", "highs")]
    ours, theirs = (session.answer(session.solve()) for session in sessions)
    assert find_fault(model, float(model.cost @ theirs.x), ours) is None


def test_shuffle_changes_the_order_and_nothing_else():
    def entries(model):
        rows, cols = model.indices, entry_columns(model)
        facts = (
            model.row_lower[rows],
            model.row_upper[rows],
            model.cost[cols],
            model.col_upper[cols],
        )
        return list(zip(*facts, model.values, strict=True))

    plain, shuffled = load(BAKERY), load(BAKERY, 3)
    assert list(shuffled.cost) != list(plain.cost)
    assert list(shuffled.row_upper) != list(plain.row_upper)
    assert sorted(entries(shuffled)) == sorted(entries(plain))
    assert entries(load(BAKERY, 3)) == entries(shuffled)


@pytest.mark.parametrize(
    ("value", "reference", "gap"),
    [(125, 100, 0.2), (-80, -100, 0.2), (3, -1, 1), (0, 0, 0), (None, 5, 1)],
)
def test_primal_gap(value, reference, gap):
    assert primal_gap(value, reference) == pytest.approx(gap)


def test_a_set_with_a_gap_allows_that_much_and_no_more():
    model = load(BAKERY)
    assert not is_worse(model, 1239.9, OPTIMUM, gap=1e-4)
    assert is_worse(model, 1239.8, OPTIMUM, gap=1e-4)


def test_shifted_geometric_mean():
    assert shifted_geometric_mean([1, 7], shift=1) == pytest.approx(3)


def test_profile_and_heavy_losses_compare_with_the_fastest():
    rows = {
        "won": {"a": Result("solved", 1.0), "b": Result("solved", 4.0)},
        "lost": {"a": Result("solved", 3.0), "b": Result("solved", 1.0)},
        "trifle": {"a": Result("solved", 0.005), "b": Result("solved", 0.001)},
        "failed": {"a": Result("unsolved", 20.0, cause="gave up"), "b": Result("solved", 2.0)},
    }
    assert factors(rows, "a") == [1, 3, 5]
    assert factors(rows, "b") == [1, 1, 1, 4]
    assert list(summary("set", rows, 1.0))[3:] == [
        "  a on lost: 3.0 times b",
        "  a on failed: unsolved, gave up",
    ]


@pytest.fixture
def bench(tmp_path):
    """Runs the benchmark on the bakery, an infeasible LP, and the bakery with a false optimum."""
    folder = tmp_path / "netlib"
    folder.mkdir()
    for name in ("bakery", "false"):
        (folder / f"{name}.mps.gz").write_bytes(BAKERY.read_bytes())
    hopeless = build(rows=[("r", 5, INF)], cols=[("x", 0, 1, 1, False, {1: 1})])
    assert glprs.glp_write_mps(hopeless, FREE, None, folder / "hopeless.mps.gz") == 0
    (folder / "reference.tsv").write_text(
        "name\tstatus\tobjective\nbakery\toptimal\t1240\nfalse\toptimal\t1241\nhopeless\tinfeasible\t\n"
    )

    def run(arguments):
        places = ["--data", tmp_path, "--archive", tmp_path / "times.jsonl"]
        command = [sys.executable, "-m", "benchmarks", *places, *arguments.split()]
        return subprocess.check_output(command, cwd=ROOT, text=True)

    return run


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmark needs Linux")
class TestRuns:
    @pytest.mark.parametrize("solver", [name for name in SOLVERS if not SOLVERS[name].accuracy])
    def test_right_answers_count_and_a_wrong_one_is_charged_the_limit(
        self, bench, tmp_path, solver
    ):
        try:
            SOLVERS[solver].library()
        except ImportError as error:
            pytest.skip(str(error))
        out = bench(f"netlib --solvers {solver} --seed 2")
        assert re.search(rf"\n{solver} +2 +1 ", out)
        found = re.search(rf"{solver} on false: wrong, the objective is (\S+), not 1241", out)
        assert float(found[1]) == pytest.approx(1240, rel=1e-8)
        results = [
            json.loads(line)[1] for line in (tmp_path / "times.jsonl").read_text().splitlines()
        ]
        assert [result["seconds"] == 20 for result in results] == [False, True, False]

    def test_a_first_order_method_counts_where_it_reaches_its_accuracy(self, bench):
        out = bench("netlib --solvers glprs-pdhg,highs-pdlp --only bakery,hopeless")
        assert re.search(r"\nglprs-pdhg +1 +0 ", out)
        assert "glprs-pdhg on hopeless: unsolved" in out

    def test_a_solve_past_the_limit_is_ended(self, bench):
        out = bench("netlib --solvers highs --only bakery --limit 0.000001")
        assert "highs on bakery: unsolved, time limit" in out

    def test_only_peers_are_kept_and_only_for_the_same_seed(self, bench, tmp_path):
        for arguments in ("", "--keep-peers", "--keep-peers --seed 1"):
            bench(f"netlib --solvers glprs,highs --only bakery {arguments}")
        keys = [json.loads(line)[0] for line in (tmp_path / "times.jsonl").read_text().splitlines()]
        assert [key.split()[-1] for key in keys] == ["glprs", "highs", "glprs", "glprs", "highs"]

    def test_a_run_resumes_where_another_has_left_problems_out(self, bench, tmp_path):
        for arguments in ("--every 2", "--resume"):
            bench(f"netlib --solvers glprs {arguments}")
        keys = [json.loads(line)[0] for line in (tmp_path / "times.jsonl").read_text().splitlines()]
        assert [key.split()[0] for key in keys] == [
            "netlib/bakery",
            "netlib/hopeless",
            "netlib/false",
        ]

    def test_a_set_of_mips_needs_no_reference_and_runs_without_a_family(self, bench, tmp_path):
        (tmp_path / "energy-mip").mkdir()
        (tmp_path / "energy-mip" / "bakery.mps.gz").write_bytes(BAKERY.read_bytes())
        out = bench("energy-mip --solvers glprs --without rins+rens")
        assert re.search(r"\nno-rins\+rens +1 +0 .* 1 +0\.0000\n", out)

    @pytest.mark.needs("swiglpk")
    def test_memory_and_reading_are_measured_for_both_sides(self, bench):
        out = bench("memory reading --solvers glprs --memory-of bakery --reading-of hopeless")
        assert re.findall(r"(?m)^([\w-]+) +\d+\.\d\d ", out) == [
            *("glprs-dual", "highs", "ratio"),
            *("glprs-crossover", "highs-hipo", "ratio"),
            *("glprs-pdhg", "highs-pdlp", "ratio"),
            *("glprs", "swiglpk", "ratio"),
        ]
