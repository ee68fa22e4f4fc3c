"""What must hold of our answer for one random model. A check fails by an assertion."""

import pickle
import random
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from math import inf, isclose
from pathlib import Path
from typing import Any

import glprs as g
import numpy as np
import pyscipopt

from .enumeration import Enumeration, disjunctions
from .models import Generator, Model
from .scip import Scip, write

# HiGHS's tolerances are relative to this bound where it binds, and say nothing there.
_FAR = 1e7
_POOL = 4


def _agree(ours: float, theirs: float) -> bool:
    return isclose(ours, theirs, rel_tol=2e-6, abs_tol=2e-5)


def _parameters(draw: random.Random, threads: int) -> g.glp_iocp:
    parm = g.glp_iocp(presolve=g.GLP_ON, threads=threads, tm_lim=30_000)
    if draw.random() < 0.3:
        parm.pp_tech = draw.choice([g.GLP_PP_NONE, g.GLP_PP_ROOT, g.GLP_PP_ALL])
        parm.br_tech = draw.choice([g.GLP_BR_DTH, g.GLP_BR_FFV, g.GLP_BR_PCH])
        parm.auto = draw.choice([g.GLP_ON, g.GLP_OFF])
    return parm


def _stored_and_restored(problem: g.glp_prob, draw: random.Random) -> g.glp_prob:
    """The problem itself, or what comes back from a pickle or a file."""
    way = draw.choice(["", "", "pickle", ".lp", ".mps"])
    if way == "pickle":
        copy: g.glp_prob = pickle.loads(pickle.dumps(problem))
        return copy
    if way:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"model{way}")
            assert write(problem, path) == 0
            is_lp = way == ".lp"
            code = (
                g.glp_read_lp(problem, None, path)
                if is_lp
                else g.glp_read_mps(problem, g.GLP_MPS_FILE, None, path)
            )
            assert code == 0, path.read_text()
    return problem


def _check_point(model: Model, x: np.ndarray) -> None:
    """The functions that are costs are checked through the objective."""
    tolerance = 1e-6 + 1e-12 * abs(x).max()
    activities = model.matrix @ x
    assert (activities >= model.row_lower - tolerance).all()
    assert (activities <= model.row_upper + tolerance).all()
    equations = [it for it in model.piecewise if it.result is not None]
    for alternatives in disjunctions(replace(model, piecewise=equations)):
        assert any(
            all(
                low - tolerance <= sum(a * x[j] for j, a in terms.items()) <= high + tolerance
                for terms, low, high in rows
            )
            for rows in alternatives
        ), alternatives


def _rows_from_callback(model: Model, parm: g.glp_iocp, draw: random.Random) -> Model:
    """The model without some rows, which the callback of `parm` adds when a point violates them."""
    is_lazy = np.array([draw.random() < 0.5 for _ in model.row_lower])
    is_for_tree = draw.random() < 0.6
    rows = [
        (sign * row, sign * side)
        for sign, sides in ((1, model.row_upper), (-1, model.row_lower))
        for row, side in zip(model.matrix[is_lazy], sides[is_lazy], strict=True)
    ]

    def add_violated(tree: g.glp_tree, _: object) -> None:
        problem, cols = g.glp_ios_get_prob(tree), list(range(len(model.cost) + 1))
        if g.glp_ios_reason(tree) == g.GLP_IROWGEN:
            x = g.get_solution(problem, g.GLP_SOL).col_value[: len(model.cost)]
            for row, side in (it for it in rows if it[0] @ x > it[1] + 1e-7):
                if is_for_tree:
                    g.glp_ios_add_lazy(tree, None, len(row), cols, [0, *row], g.GLP_UP, side)
                else:
                    i = g.glp_add_rows(problem, 1)
                    g.glp_set_mat_row(problem, i, len(row), cols, [0, *row])
                    g.glp_set_row_bnds(problem, i, g.GLP_UP, 0, side)

    parm.cb_func = add_violated
    kept = {key: getattr(model, key)[~is_lazy] for key in ("matrix", "row_lower", "row_upper")}
    return replace(model, **kept)


def _lexicographic(model: Model, peer: Enumeration | Scip, problem: g.glp_prob, sol: int) -> float:
    """Check each level of the solution `sol`. Returns the least value of the last one."""
    sign, costs, least = -1 if model.maximize else 1, [peer.cost], inf
    for it in model.objectives:
        costs.append(np.zeros(len(peer.cost)))
        costs[-1][list(it.cols)] = it.values
    ranks = [model.rank, *(it.rank for it in model.objectives)]
    constants = [0, *(it.constant for it in model.objectives)]
    priorities = sorted({rank.priority for rank in ranks}, reverse=True)
    for priority in priorities:
        parts = [k for k, rank in enumerate(ranks) if rank.priority == priority]
        cost = sign * np.sum([ranks[k].weight * costs[k] for k in parts], axis=0)
        constant = sign * sum(ranks[k].weight * constants[k] for k in parts)
        if abs(least := min(peer.minima(cost).values(), default=inf)) > _FAR:
            return least
        slack = max(max(ranks[k].abs_tol, ranks[k].rel_tol * abs(least + constant)) for k in parts)
        ours = (
            sign * sum(ranks[k].weight * g.glp_eval_obj(problem, k, sol) for k in parts) - constant
        )
        allowed = least + slack * (priority != priorities[-1])
        is_optimal = g.get_solution(problem, sol).status == g.GLP_OPT
        assert not is_optimal or _agree(ours, np.clip(ours, least, allowed)), (
            priority,
            ours,
            least,
        )
        peer.add_row((dict(enumerate(cost)), -inf, least + slack + 1e-8))
    return least


def _check_subset(model: Model, problem: g.glp_prob, large: bool) -> None:
    """The subset is infeasible, and feasible without any one member, in the eyes of SCIP."""
    members, whole, arrays = g.find_iis(problem), g.get_features(problem), g.get_arrays(problem)
    assert members
    for left_out in [None, *members[: 3 if large else None]]:
        assert _is_feasible(problem, whole, arrays, [it for it in members if it != left_out]) == (
            left_out is not None
        ), left_out
    relaxation = g.feasibility_relaxation(problem, rows=range(len(model.row_lower)))
    if relaxation is not None:
        activities = model.matrix @ relaxation.col_value[: len(model.cost)]
        misses = np.maximum(model.row_lower - activities, activities - model.row_upper).clip(min=0)
        assert _agree(relaxation.total, misses.sum())
        count, cols = model.matrix.shape
        elastic = replace(
            model,
            matrix=np.hstack([model.matrix, np.eye(count), -np.eye(count)]),
            cost=np.append(np.zeros(cols), np.ones(2 * count)),
            col_lower=np.append(model.col_lower, np.zeros(2 * count)),
            col_upper=np.append(model.col_upper, np.full(2 * count, inf)),
            integer=np.append(model.integer, np.full(2 * count, False)),
            semi=np.append(model.semi, np.full(2 * count, False)),
        )
        peer = Scip(elastic, ".mps", 1) if large else Enumeration(elastic)
        cost = np.append(elastic.cost, np.zeros(len(peer.cost) - len(elastic.cost)))
        assert _agree(relaxation.total, min(peer.minima(cost).values()))


def _is_feasible(
    problem: g.glp_prob, whole: g.Features, arrays: g.Arrays, members: list[g.Bound | g.Constraint]
) -> bool:
    scip, matrix = pyscipopt.Model(), g.get_matrix(problem, dense=True)
    scip.hideOutput()
    # A far box keeps the search finite, and costs the peer no solution of these models.
    x = [scip.addVar(vtype="I" if it else "C", lb=-1e4, ub=1e4) for it in arrays.integer]

    def total(cols: Iterable[int], values: Iterable[float]) -> Any:
        return pyscipopt.quicksum(float(a) * x[j] for j, a in zip(cols, values, strict=True))

    for it in members:
        if isinstance(it, g.Bound):
            term = total(range(len(x)), matrix[it.index]) if it.kind == "row" else 1.0 * x[it.index]
            scip.addCons(term >= it.value if it.side == "lower" else term <= it.value)
        elif it.kind == "set":
            sos = whole.sets[it.index]
            add = scip.addConsSOS1 if sos.type == 1 else scip.addConsSOS2
            add([x[j] for j in sos.cols], list(range(len(sos.cols))))
        elif it.kind == "threshold":
            least, up, down = (
                whole.thresholds[it.index],
                scip.addVar(vtype="B"),
                scip.addVar(vtype="B"),
            )
            scip.addCons(up + down <= 1)
            scip.addCons(x[it.index] <= 1e4 * up - least * down)
            scip.addCons(x[it.index] >= least * up - 1e4 * down)
        else:
            indicator, is_on = whole.indicators[it.index], scip.addVar(vtype="B")
            scip.addCons(x[indicator.col] == (is_on if indicator.value else 1 - is_on))
            for sign, side in ((1, indicator.upper), (-1, indicator.lower)):
                if abs(side) < inf:
                    scip.addConsIndicator(
                        sign * total(indicator.cols, indicator.values) <= sign * side, is_on
                    )
    scip.optimize()
    return bool(scip.getStatus() == "optimal")


def check(kind: str, seed: int, large: bool, threads: int = 1) -> str:
    """Solve one model, and return what it has turned out to be."""
    try:
        return _check(kind, seed, large, threads)
    except ArithmeticError:
        return "the peer has failed"


def _check(kind: str, seed: int, large: bool, threads: int) -> str:
    model, draw = Generator(seed, large).model(kind), random.Random(-seed)
    parm, sign = _parameters(draw, threads), -1 if model.maximize else 1
    peer = (
        Scip(model, draw.choice([".lp", ".mps"]), _POOL if kind == "pool" else 1)
        if large
        else Enumeration(model)
    )
    if kind == "callback":
        model.col_lower, model.col_upper = (
            model.col_lower.clip(min=-20),
            model.col_upper.clip(max=20),
        )
        peer = peer if large else Enumeration(model)
    if kind == "pool":
        parm.pool_best, parm.pool_size = g.GLP_ON, _POOL if large else draw.randint(1, 12)
        parm.pool_abs_gap = inf if large else draw.choice([inf, inf, 0, 4])
    problem = (_rows_from_callback(model, parm, draw) if kind == "callback" else model).problem()
    problem = _stored_and_restored(problem, draw)
    is_linear = kind in ("objectives", "piecewise") and not g._core.is_mip(problem)
    sol, code = (
        (g.GLP_SOL, g.glp_simplex(problem, None))
        if is_linear
        else (g.GLP_MIP, g.glp_intopt(problem, parm))
    )
    solution = g.get_solution(problem, sol)

    minima = {} if model.objectives else peer.minima(sign * peer.cost)
    least = (
        _lexicographic(model, peer, problem, sol)
        if model.objectives
        else min(minima.values(), default=inf)
    )
    if least == -inf:
        assert code == g.GLP_ENODFS or solution.status == g.GLP_UNBND, (code, solution.status)
        return "unbounded"
    if least == inf:
        is_undecided = code == g.GLP_ENODFS and solution.status == g.GLP_UNDEF
        assert solution.status == g.GLP_NOFEAS or is_undecided, (code, solution.status)
        if kind == "infeasible":
            _check_subset(model, problem, large)
        return "infeasible"
    if abs(least) > _FAR or abs(solution.col_value).max() > _FAR:
        return "at a far bound"
    assert (code, solution.status) == (0, g.GLP_OPT), (code, solution.status, least)
    _check_point(model, solution.col_value[: len(model.cost)])
    assert model.objectives or _agree(sign * solution.objective, least), (solution.objective, least)
    if kind == "infeasible":
        assert g.find_iis(problem) == []
    if kind == "pool":
        pool, ranked = g.get_pool(problem), sorted(minima.values())
        wanted = [it for it in ranked if it <= least + parm.pool_abs_gap + 1e-9][: parm.pool_size]
        assert len(pool.objective) == len(wanted), (pool.objective, ranked)
        assert all(map(_agree, sign * pool.objective, wanted)), (pool.objective, ranked)
        assert len({tuple(x[: len(model.cost)][model.integer]) for x in pool.col_value}) == len(
            wanted
        )
        assert all(sign * pool.bound <= it + 1e-5 + 1e-9 * abs(it) for it in ranked[len(wanted) :])
        assert sign * pool.bound >= wanted[-1] - 1e-5 - 1e-9 * abs(wanted[-1])
        for x in pool.col_value:
            _check_point(model, x[: len(model.cost)])
    return "optimal"
