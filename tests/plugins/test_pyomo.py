"""What is particular to Pyomo: following a model's changes, refusals, and the legacy interface."""

import io
from importlib import import_module

import glprs
import numpy as np
import pytest

pytest.importorskip("pyomo")

import pyomo.environ as pyo
from glprs.plugins.pyomo import GLPRS, _mirror
from pyomo import gdp
from pyomo.contrib.iis import write_iis
from pyomo.contrib.solver.common import factory
from pyomo.contrib.solver.common.util import IncompatibleModelError, NoDualsError

from tests.plugins.clients import pyomo_model
from tests.support import mips

LENIENT = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}


def workshop(domain=pyo.NonNegativeReals):
    """The optimum is 21 at (3, 1.5), or in whole numbers 20 at (4, 0)."""
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(domain=domain), pyo.Var(domain=domain)
    m.stock = pyo.Param(initialize=24, mutable=True)
    m.profit = pyo.Objective(expr=5 * m.x + 4 * m.y, sense=pyo.maximize)
    m.wood = pyo.Constraint(expr=6 * m.x + 4 * m.y <= m.stock)
    m.hours = pyo.Constraint(expr=m.x + 2 * m.y <= 6)
    return m


def test_both_factories_know_the_name():
    assert type(factory.SolverFactory("glprs")) is GLPRS
    assert pyo.SolverFactory("glprs").available()


class Editor:
    """A model with parameters, named expressions and products with a fixed variable."""

    def __init__(self, rng):
        self.rng, self.m = rng, (m := pyo.ConcreteModel())
        m.p = pyo.Param(range(3), initialize=1.5, mutable=True)
        m.x = pyo.Var(range(8), bounds=(-2, 3))
        m.factor = pyo.Var(initialize=2)
        m.factor.fix()
        m.e = pyo.Expression(range(2), initialize=lambda m, k: m.x[k] + m.p[k])
        m.rows, m.cost = pyo.ConstraintList(), pyo.Objective(expr=self.expression())
        self.add_row()

    def pick(self, items):
        items = list(items.values()) if hasattr(items, "values") else items
        return items[self.rng.integers(len(items))]

    def number(self):
        return int(self.rng.integers(-3, 4))

    def expression(self):
        m = self.m
        factors = [self.number(), self.number(), self.pick(m.p), m.factor, m.p[0] * m.p[1]]
        terms = [self.pick(factors) * self.pick(m.x) for _ in range(3)]
        return sum(terms) + self.pick([self.pick(m.e), m.x[7], m.factor + m.x[6]])

    def relation(self):
        body, side = self.expression(), self.pick([6, self.pick(self.m.p) + 5, self.m.factor + 5])
        return self.pick([body <= side, body >= -side, (-side, body, 8)])

    def add_row(self):
        self.m.rows.add(self.relation())

    def replace_objective(self):
        del self.m.cost
        self.m.cost = pyo.Objective(expr=self.expression())

    def edit(self):
        m, x, row = self.m, self.pick(self.m.x), self.pick(self.m.rows)
        self.pick(
            [
                self.add_row,
                self.add_row,
                self.replace_objective,
                row.deactivate,
                row.activate,
                lambda: row.set_value(self.relation()),
                lambda: self.pick(m.p).set_value(self.number()),
                lambda: self.pick(m.e).set_value(self.number() * x + self.pick(m.p)),
                lambda: m.factor.fix(self.number()),
                lambda: x.fix(self.number() / 2),
                lambda: m.x.unfix(),
                lambda: x.setub(self.pick([1, self.pick(m.p) + 2])),
                lambda: setattr(x, "domain", self.pick([pyo.Reals, pyo.Integers, pyo.Binary])),
                lambda: m.cost.set_value(self.expression()),
                lambda: m.cost.set_sense(-m.cost.sense),
            ]
        )()


@pytest.mark.parametrize("seed", range(8))
def test_after_random_edits_the_kept_problem_has_the_optimum_of_a_new_highs(seed):
    editor, solver, problems = Editor(np.random.default_rng(seed)), GLPRS(**LENIENT), set()
    for _ in range(25):
        for _ in range(3):
            editor.edit()
        # Pyomo's interface to HiGHS keeps a fixed variable integer, even at a fraction.
        twin = editor.m.clone()
        for it in twin.x.values():
            it.domain = pyo.Reals if it.fixed else it.domain
        theirs = factory.SolverFactory("highs").solve(twin, rel_gap=0, **LENIENT)
        ours = solver.solve(editor.m)
        assert ours.incumbent_objective == pytest.approx(theirs.incumbent_objective, abs=1e-5)
        problems.add(solver._mirror.problem)
    assert len(problems) == 1


def test_a_second_solve_translates_only_what_has_changed(monkeypatch):
    m, solver, translated = workshop(), GLPRS(), []
    solver.solve(m)
    translate = _mirror.row
    monkeypatch.setattr(_mirror, "row", lambda it: translated.append(it.name) or translate(it))
    assert solver.solve(m).extra_info.result.iterations == 0
    m.stock = 28
    results = solver.solve(m)
    assert (translated, results.extra_info.result.iterations) == (["wood"], 0)
    assert results.incumbent_objective == pytest.approx(24)


def test_without_automatic_updates_only_the_edits_that_are_sent_count():
    m, solver = workshop(), GLPRS()
    for name in solver.config.auto_updates:
        solver.config.auto_updates[name] = False
    solver.set_instance(m)
    m.stock = 28
    m.x.setub(1)
    m.extra = pyo.Block()
    m.extra.few = pyo.Constraint(expr=m.y <= 1)
    m.either = pyo.SOSConstraint(rule=lambda m: [m.x, m.y], sos=1)
    m.other = pyo.Objective(expr=-m.y)
    steps = [
        (lambda: None, 21),
        (solver.update_parameters, 24),
        (lambda: solver.update_variables([m.x]), 15),
        (lambda: solver.add_block(m.extra), 9),
        (lambda: solver.add_sos_constraints([m.either]), 5),
        (lambda: solver.remove_block(m.extra), 12),
        (lambda: solver.remove_sos_constraints([m.either]), 15),
        (lambda: solver.remove_constraints([m.hours]), 28),
        (lambda: solver.set_objective(m.other), -7),
    ]
    for step, optimum in steps:
        step()
        results = solver.solve(m, load_solutions=False)
        assert results.incumbent_objective == pytest.approx(optimum)


def test_results_stay_valid_after_the_next_solve():
    m, solver = workshop(), GLPRS()
    first = solver.solve(m).solution_loader
    m.wood.deactivate()
    solver.solve(m)
    assert (first.get_vars()[m.x], first.get_duals()[m.hours]) == pytest.approx((3, 0.5))


def test_fixing_the_integer_variables_gives_duals_and_their_reduced_costs():
    m, solver = workshop(), GLPRS()
    m.x.domain = pyo.NonNegativeIntegers
    with pytest.raises(NoDualsError):
        solver.solve(m).solution_loader.get_duals()
    m.x.fix(2)
    loader = solver.solve(m).solution_loader
    assert (loader.get_duals()[m.hours], loader.get_reduced_costs()[m.x]) == pytest.approx((2, 3))


def test_the_pool_gives_several_solutions():
    m = workshop(pyo.NonNegativeIntegers)
    loader = GLPRS().solve(m, solver_options={"pool_size": 3, "pool_best": 1}).solution_loader
    profits = []
    for number in loader.get_solution_ids():
        loader.solution(number).load_vars()
        profits.append(pyo.value(m.profit))
    assert profits == [20, 19, 18]


def test_a_piecewise_function_is_solved_through_its_set():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 3)), pyo.Var()
    points = {"pw_pts": [0, 1, 2, 3], "f_rule": [0, 4, 1, 6]}
    m.curve = pyo.Piecewise(m.y, m.x, pw_constr_type="EQ", pw_repn="SOS2", **points)
    m.place, m.height = pyo.Constraint(expr=m.x == 1.5), pyo.Objective(expr=m.y)
    assert GLPRS().solve(m).incumbent_objective == pytest.approx(2.5)


@pytest.mark.parametrize(
    ("component", "cause"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y <= 1), "wrong is not"),
        (lambda m: pyo.Constraint(expr=pyo.exp(m.x) <= 9), "wrong is not"),
        (lambda m: pyo.SOSConstraint(rule=lambda _: [m.x, m.y], sos=3), "wrong has 3"),
        (lambda m: pyo.LogicalConstraint(expr=m.flag), "LogicalConstraint"),
        (lambda m: gdp.Disjunction(expr=[[m.x == 0], [m.y == 0]]), "Disjunct"),
        (lambda m: pyo.Constraint(expr=m.x <= m.odd), "odd is neither"),
    ],
)
@pytest.mark.parametrize("is_first", [True, False])
def test_what_we_cannot_solve_is_refused_and_leaves_the_solver_usable(component, cause, is_first):
    m, solver = workshop(), GLPRS()
    m.flag, m.odd = pyo.BooleanVar(), pyo.Var(domain=pyo.RangeSet(1, 9, 2))
    if not is_first:
        solver.solve(m)
    m.part = pyo.Block()
    m.part.wrong = component(m)
    with pytest.raises(IncompatibleModelError, match=cause):
        solver.solve(m)
    m.part.deactivate()
    assert solver.solve(m).incumbent_objective == pytest.approx(21)


def test_a_quadratic_objective_is_refused():
    m = workshop()
    m.profit.expr = -(m.x**2)
    with pytest.raises(IncompatibleModelError, match="profit is not"):
        pyo.SolverFactory("glprs").solve(m)


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({"rel_gap": 0.2}, "gap_limit"),
        ({"abs_gap": 500}, "gap_limit"),
        ({"time_limit": 0}, "time_limit"),
    ],
)
def test_the_limits_and_the_threads_of_the_config_hold(settings, status, calls):
    results = GLPRS(threads=1).solve(pyomo_model(mips.knapsack(10, 100)), **settings, **LENIENT)
    assert (results.extra_info.result.status, calls[-1]["threads"]) == (status, 1)


@pytest.mark.parametrize(
    ("settings", "line"),
    [
        ({"warmstart": True}, "accepted, with the objective 13"),
        ({"warmstart_discrete_vars": True}, "completed"),
    ],
)
def test_the_values_are_a_start_on_request_and_tee_gets_the_log(settings, line):
    m, stream = workshop(), io.StringIO()
    m.x.domain, m.x.value, m.y.value = pyo.NonNegativeIntegers, 1, 2
    assert "start" not in GLPRS().solve(m, load_solutions=False).solver_log
    results = GLPRS().solve(m, tee=stream, **settings)
    assert f"The start is {line}" in results.solver_log == stream.getvalue()


def test_the_values_start_an_lp_only_until_it_has_a_basis():
    m, solver = workshop(), GLPRS(warmstart=True)
    m.x.value, m.y.value = 0, 3
    assert ["The start" in solver.solve(m).solver_log for _ in range(2)] == [True, False]


def test_the_legacy_arguments_hold_for_one_call(tmp_path, capsys, calls):
    m, solver = workshop(pyo.NonNegativeIntegers), pyo.SolverFactory("glprs")
    m.x.value, m.y.value = 1, 2
    solver.options["seed"] = 5
    given = {"options": {"threads": 1}, "options_string": "gap=0.5", "timelimit": 9}
    solver.solve(m, tee=True, warmstart=True, logfile=tmp_path / "log", **given)
    assert "The start is accepted" in capsys.readouterr().out == (tmp_path / "log").read_text()
    assert calls[0].items() >= {"seed": 5, "threads": 1, "gap": 0.5, "time_limit": 9}.items()
    solver.solve(m, symbolic_solver_labels=True, keepfiles=False)
    assert (calls[1].keys() - {"log", "duals"}, capsys.readouterr().out) == ({"seed"}, "")


def test_the_habits_of_programs_for_the_older_solvers_work(calls):
    m, solver = workshop(), pyo.SolverFactory("glprs", solver_io="python")
    solver.set_options("seed=3 threads=1")
    m.x.fix(3)
    results = solver.solve(m)
    assert (calls[0]["seed"], calls[0]["threads"], len(results.solution)) == (3, 1, 0)
    m.solutions.store_to(results)
    assert results.solution(0).variable["y"]["Value"] == pytest.approx(1.5)
    m.part = pyo.Block()
    m.part.aim = pyo.Objective(expr=m.y)
    solver.solve(m.part)
    assert m.y.value == 0


def test_a_model_of_the_kernel_is_refused():
    with pytest.raises(IncompatibleModelError, match="kernel"):
        pyo.SolverFactory("glprs").solve(import_module("pyomo.kernel").block())


def test_legacy_results_are_loaded_later_even_without_an_objective():
    m = workshop()
    m.profit.deactivate()
    m.y.setlb(3)
    results = pyo.SolverFactory("glprs").solve(m, load_solutions=False)
    assert m.y.value is None
    m.solutions.load_from(results)
    assert (m.x.value, m.y.value) == pytest.approx((0, 3))


def test_legacy_results_carry_the_suffixes_that_are_asked_for(capsys):
    m, solver = workshop(), pyo.SolverFactory("glprs")
    results = solver.solve(m, load_solutions=False, suffixes=["dual"], report_timing=True)
    duals = [it["Dual"] for it in results.solution(0).constraint.values()]
    assert duals == pytest.approx([0.75, 0.5])
    assert "optimize" in capsys.readouterr().out


def test_an_infeasible_subset_has_the_components_and_can_be_written(tmp_path):
    m = workshop()
    assert GLPRS().find_iis(m) == []
    m.many = pyo.Constraint(expr=m.y >= 4)
    subset = [(it.name, side) for it, side in GLPRS().find_iis(m)]
    assert subset == [("hours", "upper"), ("many", "lower"), ("x", "lower")]
    written = glprs.read(write_iis(m, str(tmp_path / "subset.lp"), solver="glprs"))
    assert glprs.glp_get_num_rows(written) == 2
    assert [(it.name, it.side) for it in glprs.find_iis(written)] == subset


def test_a_written_subset_has_its_set(tmp_path):
    m = workshop()
    m.x.setlb(1)
    m.y.setlb(1)
    m.either = pyo.SOSConstraint(rule=lambda m: [m.x, m.y], sos=1)
    written = glprs.read(write_iis(m, str(tmp_path / "subset.lp"), solver="glprs"))
    assert [it.name for it in glprs.find_iis(written)] == ["x", "y", "either"]


@pytest.mark.parametrize(
    "option", [{"keepfiles": True}, {"working_dir": "."}, {"suffixes": ["slack"]}], ids=str
)
def test_an_option_without_effect_is_logged(option, caplog):
    pyo.SolverFactory("glprs").solve(workshop(), **option)
    assert caplog.text.count("has no effect with glprs") == 1


def test_symbolic_labels_name_the_legacy_results_and_nothing_else(caplog):
    given = {"symbolic_solver_labels": True, "load_solutions": False}
    results = pyo.SolverFactory("glprs").solve(workshop(), **given)
    assert (set(results.solution(0).variable), caplog.text) == ({"x", "y"}, "")
    GLPRS().solve(workshop(), **given)
    assert "symbolic_solver_labels has no effect" in caplog.text
