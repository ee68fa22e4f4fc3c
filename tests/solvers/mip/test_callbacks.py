"""The callback of glp_intopt and the glp_ios_* routines."""

import math
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise, permutations

import glprs as g
import numpy as np
import pytest

from tests.support.mips import (
    BARE,
    Mip,
    assert_feasible,
    assert_solved,
    brute_force,
    col_values,
    integer_points,
    knapsack,
    on,
    random_mip,
    relaxed,
    search,
)
from tests.support.paths import EXAMPLES
from tests.support.problems import as_lp, data_of, each, entries, solution_of, solve, typed

SALESMAN = EXAMPLES / "travelling_salesman.py"
REASONS = range(g.GLP_IROWGEN, g.GLP_IPREPRO + 1)
HUGE = sys.float_info.max
MIP = knapsack()
ROWS, COLS = MIP.lp.matrix.shape
OPTIMUM = brute_force(MIP)


@pytest.fixture
def p():
    return relaxed(MIP)


def add_row(p, coefficients, lower, upper):
    i, n = g.glp_add_rows(p, 1), len(coefficients)
    g.glp_set_row_bnds(p, i, *typed(lower, upper))
    g.glp_set_mat_row(p, i, n, list(range(n + 1)), [0, *map(float, coefficients)])
    return i


def attributes(tree, i):
    g.glp_ios_row_attr(tree, i, attr := g.glp_attr())
    return attr


def level(tree):
    return g.glp_ios_node_level(tree, g.glp_ios_curr_node(tree))


def active_nodes(tree, step=g.glp_ios_next_node):
    nodes = [0]
    while node := step(tree, nodes[-1]):
        nodes.append(node)
    return nodes[1:]


def once(p, reason, action, **fields):
    """Runs `action` at the first call for `reason`, and ends the search."""
    callback = on(reason, lambda tree: (action(tree), g.glp_ios_terminate(tree)))
    assert search(p, **BARE | fields, cb_func=callback) == g.GLP_ESTOP


def test_every_reason_comes_with_the_problem_and_the_info(p):
    def note(tree, seen):
        assert isinstance(tree, g.glp_tree)
        assert g.glp_ios_get_prob(tree) is p
        seen.add(g.glp_ios_reason(tree))

    before, seen = (data_of(p), solution_of(p)), set()
    assert search(p, **BARE, cb_func=note, cb_info=seen) == 0
    assert seen == set(REASONS)
    assert_solved(p, MIP, OPTIMUM)
    assert (data_of(p), solution_of(p)) == before


@pytest.mark.parametrize(
    ("fields", "reason", "depth"), [({}, g.GLP_ICUTGEN, 1), (BARE, g.GLP_IROWGEN, 3)]
)
def test_the_problem_shows_the_optimum_of_the_current_node(p, fields, reason, depth):
    def check(tree):
        g.lpx_check_kkt(p, 0, kkt := g.LPXKKT())
        assert {kkt.pe_quality, kkt.pb_quality, kkt.de_quality, kkt.db_quality} <= {"H", "M"}
        assert g.glp_get_status(p) == g.GLP_OPT
        assert each(p, "stat").count(g.GLP_BS) == g.glp_get_num_rows(p)
        afresh = relaxed(Mip(as_lp(p), MIP.integer))
        assert g.glp_get_obj_val(p) == pytest.approx(g.glp_get_obj_val(afresh))
        x = col_values(p, g.glp_get_col_prim)
        can_branch = [g.glp_ios_can_branch(tree, j + 1) for j in range(COLS)]
        assert can_branch == list(abs(x - x.round()) > 1e-5)
        levels.add(level(tree))

    levels = set()
    assert search(p, **fields, cb_func=on(reason, check)) == 0
    assert len(levels) >= depth


def test_each_better_solution_is_shown_with_its_gap(p):
    def note(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_IBINGO:
            assert g.glp_mip_status(p) == g.GLP_FEAS
            assert_feasible(p, MIP)
            found.append(g.glp_mip_obj_val(p))
        bound = max([g.glp_ios_node_bound(tree, g.glp_ios_best_node(tree)), *found])
        assert bound >= OPTIMUM - 1e-9
        gap = (bound - found[-1]) / found[-1] if found else HUGE
        assert g.glp_ios_mip_gap(tree) == pytest.approx(gap)

    found = []
    assert search(p, **BARE, bt_tech=g.GLP_BT_DFS, cb_func=note) == 0
    assert len(found) > 1
    assert found == sorted(set(found))
    assert found[-1] == pytest.approx(OPTIMUM)


@pytest.mark.parametrize("fields", [{}, BARE, {"presolve": g.GLP_ON, "fp_heur": g.GLP_ON}])
def test_lazy_rows_give_the_optimum_of_the_whole_problem(fields):
    def add_violated(tree):
        activities = mip.lp.matrix @ col_values(p, g.glp_get_col_prim)
        for row, activity, low, high in zip(
            mip.lp.matrix, activities, mip.lp.lower, mip.lp.upper, strict=False
        ):
            if not low - 1e-6 <= activity <= high + 1e-6:
                added.append(add_row(p, row, low, high))

    rng, added = np.random.default_rng(1), []
    for _ in range(300):
        mip = random_mip(rng)
        m = len(mip.lp.matrix)
        lp = replace(
            mip.lp, matrix=mip.lp.matrix[:0], lower=mip.lp.lower[m:], upper=mip.lp.upper[m:]
        )
        p = relaxed(Mip(lp, mip.integer))
        if g.glp_get_status(p) != g.GLP_OPT:
            continue
        assert search(p, **fields, cb_func=on(g.GLP_IROWGEN, add_violated)) == 0, mip
        assert g.glp_get_num_rows(p) == 0
        assert_solved(p, Mip(lp, mip.integer), brute_force(mip))
    assert len(added) > 200


def test_an_added_row_keeps_its_name_origin_and_level_in_its_subtree_only(p):
    def visit(tree, _):
        node, reason = g.glp_ios_curr_node(tree), g.glp_ios_reason(tree)
        if not node:
            return
        if reason in origins and not g.glp_find_row(p, f"{reason} {level(tree)}"):
            i = add_row(p, np.ones(COLS), 0, COLS)
            g.glp_set_row_name(p, i, f"{reason} {level(tree)}")
        for i in range(ROWS + 1, g.glp_get_num_rows(p) + 1):
            why, depth = map(int, g.glp_get_row_name(p, i).split())
            assert attributes(tree, i) == g.glp_attr(depth, origins[why], 0)
            assert depth <= level(tree)
            assert len(entries(p, "row", i)) == COLS
        assert attributes(tree, ROWS) == g.glp_attr(0, g.GLP_RF_REG, 0)
        if reason == g.GLP_IBRANCH:
            counts.add((level(tree), g.glp_get_num_rows(p) - ROWS))

    origins, counts = {g.GLP_IROWGEN: g.GLP_RF_LAZY, g.GLP_ICUTGEN: g.GLP_RF_CUT}, set()
    g.glp_create_index(p)
    assert search(p, **BARE, cb_func=visit) == 0
    assert counts == {(depth, 2 * depth + 2) for depth in range(len(counts))}
    assert_solved(p, MIP, OPTIMUM)


@pytest.mark.parametrize(
    ("reason", "edit", "optimum"),
    [
        (g.GLP_IROWGEN, lambda p: add_row(p, [], 1, 2), None),
        (g.GLP_ICUTGEN, lambda p: add_row(p, np.ones(COLS), COLS, COLS), None),
        (g.GLP_IPREPRO, lambda p: add_row(p, np.ones(COLS), 0, 0), 0),
        (g.GLP_IPREPRO, lambda p: g.glp_set_col_bnds(p, 1, g.GLP_DB, 0.2, 0.8), None),
        (g.GLP_IROWGEN, lambda p: g.glp_add_rows(p, 2), OPTIMUM),
        (g.GLP_IROWGEN, lambda p: g.glp_del_rows(p, 1, [0, add_row(p, [], 1, 2)]), OPTIMUM),
    ],
)
def test_unusual_edits_at_the_root(p, reason, edit, optimum):
    assert search(p, **BARE, cb_func=on(reason, lambda tree: level(tree) or edit(p))) == 0
    assert_solved(p, MIP, optimum)


def test_the_pool_passes_on_the_cuts_that_are_left_in_it_and_cut(p):
    def visit(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_ICUTGEN and g.glp_get_num_rows(p) == ROWS:
            assert g.glp_ios_pool_size(tree) == 0
            assert add(tree, "cleared", 101, g.GLP_UP, 0) == 1
            g.glp_ios_clear_pool(tree)
            assert add(tree, "deleted", 102, g.GLP_FX, 0) == 1
            assert add(tree, "kept", 150, g.GLP_UP, OPTIMUM + 0.5) == 2
            assert add(tree, "slack", 0, g.GLP_LO, 0) == 3
            g.glp_ios_del_row(tree, 1)
            assert g.glp_ios_pool_size(tree) == 2
        for i in range(ROWS + 1, g.glp_get_num_rows(p) + 1):
            assert attributes(tree, i) == g.glp_attr(0, g.GLP_RF_CUT, 150)
            seen.add((g.glp_get_row_name(p, i), g.glp_get_row_ub(p, i)))

    def add(tree, name, klass, kind, rhs):
        terms = COLS, np.arange(COLS + 1), np.append(0, MIP.lp.cost)
        return g.glp_ios_add_row(tree, name, klass, 0, *terms, kind, rhs)

    seen = set()
    assert search(p, **BARE, cb_func=visit) == 0
    assert seen == {("kept", OPTIMUM + 0.5)}
    assert_solved(p, MIP, OPTIMUM)


def test_bounds_tightened_before_a_node_hold_and_loosened_ones_do_not(p):
    def tighten(tree):
        if level(tree) == 0:
            assert g.glp_get_status(p) == g.GLP_UNDEF
            g.glp_set_col_bnds(p, banned + 1, g.GLP_DB, 0, 0.5)
            g.glp_set_row_bnds(p, 1, g.GLP_UP, 0, room)
        g.glp_set_row_bnds(p, 2, g.GLP_FR, 0, 0)

    def allowed(points):
        return (points[:, banned] == 0) & (points @ MIP.lp.matrix[0] <= room)

    search(p)
    banned, room = int(col_values(p).argmax()), MIP.lp.upper[0] - 40
    assert search(p, cb_func=on(g.GLP_IPREPRO, tighten)) == 0
    assert_solved(p, MIP, brute_force(MIP, allowed))
    assert g.glp_get_col_ub(p, banned + 1) == 1


def test_a_heuristic_solution_is_taken_only_if_it_is_feasible_and_better(p):
    def offer(tree):
        if g.glp_mip_status(p) == g.GLP_UNDEF:
            for x in (np.ones(COLS), np.zeros(COLS), np.zeros(COLS), best, np.zeros(COLS)):
                answers.append(g.glp_ios_heur_sol(tree, np.append(0, x)))
            assert list(col_values(p)) == list(best)

    points = integer_points(MIP)
    best = points[abs(points @ MIP.lp.cost - OPTIMUM).argmin()]
    answers = []
    assert search(p, **BARE, cb_func=on(g.GLP_IHEUR, offer)) == 0
    assert answers == [1, 0, 1, 0, 1]
    assert_solved(p, MIP, OPTIMUM)
    once(p, g.GLP_IHEUR, offer)
    assert (g.glp_mip_status(p), list(col_values(p))) == (g.GLP_FEAS, list(best))


@pytest.mark.parametrize(("side", "value"), [(g.GLP_DN_BRNCH, 0), (g.GLP_UP_BRNCH, 1)])
def test_the_search_branches_where_it_is_told_and_goes_on_with_that_child(p, side, value):
    def visit(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_IBRANCH:
            j = max(j for j in range(1, COLS + 1) if g.glp_ios_can_branch(tree, j))
            g.glp_ios_branch_upon(tree, j, side)
            pending.append((j, g.glp_ios_curr_node(tree)))
        elif pending:
            j, parent = pending.pop()
            assert g.glp_ios_up_node(tree, g.glp_ios_curr_node(tree)) == parent
            values.add((g.glp_get_col_lb(p, j), g.glp_get_col_ub(p, j)))

    pending, values = [], set()
    assert search(p, **BARE, cb_func=visit) == 0
    assert values == {(value, value)}
    assert_solved(p, MIP, OPTIMUM)


def test_the_search_takes_the_node_that_it_is_told(p):
    def visit(tree, _):
        if g.glp_ios_reason(tree) == g.GLP_ISELECT:
            assert g.glp_ios_curr_node(tree) == 0
            chosen.append(int(rng.choice(active_nodes(tree))))
            g.glp_ios_select_node(tree, chosen[-1])
        elif g.glp_ios_reason(tree) == g.GLP_IPREPRO:
            taken.append(g.glp_ios_curr_node(tree))

    rng, chosen, taken = np.random.default_rng(0), [], []
    assert search(p, **BARE, cb_func=visit) == 0
    assert len(taken) == g.glp_mip_node_cnt(p) > 5
    assert taken == chosen
    assert_solved(p, MIP, OPTIMUM)


def test_the_queries_describe_one_tree(p):
    def visit(tree, _):
        active = active_nodes(tree)
        assert active_nodes(tree, g.glp_ios_prev_node) == active[::-1]
        bounds = {}
        for node in active:
            path = [node]
            while parent := g.glp_ios_up_node(tree, path[-1]):
                path.append(parent)
            assert (path[-1], g.glp_ios_node_level(tree, node)) == (1, len(path) - 1)
            bounds |= {node: g.glp_ios_node_bound(tree, node) for node in path}
            assert all(bounds[child] <= bounds[parent] for child, parent in pairwise(path))
        assert bounds[g.glp_ios_best_node(tree)] == max(bounds[node] for node in active)
        a_cnt, t_cnt = g.intArray(1), [0]
        sizes = g.glp_ios_tree_size(tree, a_cnt, None, t_cnt)
        assert sizes == (len(active), len(bounds), 1 + 2 * reasons.count(g.GLP_IBRANCH))
        assert (a_cnt[0], t_cnt[0]) == sizes[::2]
        reasons.append(g.glp_ios_reason(tree))
        roots.append(bounds[1])

    reasons, roots = [], []
    assert search(p, **BARE, cb_func=visit) == 0
    assert (roots[0], roots[-1]) == (HUGE, pytest.approx(g.glp_get_obj_val(p)))


def test_each_node_has_its_own_bytes(p):
    def visit(tree):
        node = g.glp_ios_curr_node(tree)
        data = g.glp_ios_node_data(tree, node)
        assert data == bytes(3)
        parent = g.glp_ios_up_node(tree, node)
        data[2] = 1 + (parent and g.glp_ios_node_data(tree, parent)[2])
        depths.append((data[2], level(tree) + 1))

    depths = []
    assert search(p, **BARE, cb_size=3, cb_func=on(g.GLP_IPREPRO, visit)) == 0
    assert len(depths) > 5
    assert all(counted == depth for counted, depth in depths)
    once(p, g.GLP_IPREPRO, lambda tree: depths.append(g.glp_ios_node_data(tree, 1)))
    assert depths[-1] is None


@pytest.mark.parametrize("reason", REASONS)
def test_an_exception_ends_the_search_and_leaves_the_problem_as_it_was(p, reason):
    def visit(tree, _):
        calls.append(g.glp_ios_reason(tree))
        if calls[-1] == g.GLP_IROWGEN:
            add_row(p, np.ones(COLS), 0, COLS)
        if calls[-1] == reason:
            raise KeyError(reason)

    before, calls = (data_of(p), solution_of(p)), []
    with pytest.raises(KeyError):
        search(p, **BARE, cb_func=visit)
    assert calls.index(reason) == len(calls) - 1
    assert g.glp_mip_status(p) == (g.GLP_FEAS if reason == g.GLP_IBINGO else g.GLP_UNDEF)
    assert (data_of(p), solution_of(p)) == before
    assert search(p) == 0
    assert_solved(p, MIP, OPTIMUM)


def test_a_point_that_the_callback_has_not_passed_is_not_kept():
    def fail_if_integral(tree):
        if abs((x := col_values(p, g.glp_get_col_prim)) - x.round()).max() < 1e-5:
            raise KeyboardInterrupt

    p = relaxed(MIP)
    with pytest.raises(KeyboardInterrupt):
        search(p, cb_func=on(g.GLP_IROWGEN, fail_if_integral))
    assert g.glp_mip_status(p) == g.GLP_UNDEF


def test_a_tree_serves_only_its_own_call_and_thread(p):
    def visit(tree):
        trees.append(tree)
        with ThreadPoolExecutor(1) as pool:
            assert "outside" in str(pool.submit(g.glp_ios_reason, tree).exception())
            assert "another thread" in str(pool.submit(g.glp_add_rows, p, 1).exception())

    trees = []
    once(p, g.GLP_IROWGEN, visit)
    for use in (g.glp_ios_reason, g.glp_ios_get_prob, g.glp_ios_terminate, g.glp_ios_mip_gap):
        with pytest.raises(g.GlpError, match=f"{use.__name__}: the tree is used outside"):
            use(trees[0])
    with pytest.raises(TypeError, match="must be a glp_tree"):
        g.glp_ios_reason(p)


def test_a_callback_may_search_a_copy_of_its_node(p):
    def visit(_):
        g.glp_copy_prob(copy, p, g.GLP_OFF)
        assert search(copy, cb_func=lambda *_: None) == 0

    copy = g.glp_create_prob()
    once(p, g.GLP_IHEUR, visit)
    assert_solved(copy, MIP, OPTIMUM)


def cut(tree, klass=0, flags=0, ind=(1, 2), val=(1, 1), kind=g.GLP_UP, rhs=1):
    return g.glp_ios_add_row(tree, None, klass, flags, 2, [0, *ind], [0, *val], kind, rhs)


def first_column(tree, fractional):
    return next(j for j in range(1, COLS + 1) if g.glp_ios_can_branch(tree, j) == fractional)


@pytest.mark.parametrize(
    ("reason", "call", "message"),
    [
        (g.GLP_IHEUR, lambda t, p: g.glp_ios_select_node(t, 1), "only for GLP_ISELECT, .*IHEUR"),
        (g.GLP_IROWGEN, lambda t, p: g.glp_ios_heur_sol(t, [0] * 13), "only for GLP_IHEUR"),
        (g.GLP_IHEUR, lambda t, p: g.glp_ios_branch_upon(t, 1, 0), "only for GLP_IBRANCH"),
        (g.GLP_IROWGEN, lambda t, p: cut(t), "glp_ios_add_row: allowed only for GLP_ICUTGEN"),
        (g.GLP_IROWGEN, lambda t, p: g.glp_ios_pool_size(t), "only for GLP_ICUTGEN"),
        (g.GLP_IROWGEN, lambda t, p: g.glp_ios_clear_pool(t), "only for GLP_ICUTGEN"),
        (g.GLP_ISELECT, lambda t, p: g.glp_ios_select_node(t, 2), "p = 2; .* no such node"),
        (g.GLP_ISELECT, lambda t, p: [g.glp_ios_select_node(t, 1) for _ in "12"], "already"),
        (g.GLP_ISELECT, lambda t, p: g.glp_ios_node_level(t, 0), "p = 0; .* no such node"),
        (g.GLP_IBINGO, lambda t, p: g.glp_ios_next_node(t, 1), "p = 1; the node is not active"),
        (g.GLP_IHEUR, lambda t, p: g.glp_ios_heur_sol(t, [0] * 12), "glp_ios_heur_sol: x"),
        (g.GLP_IHEUR, lambda t, p: g.glp_ios_heur_sol(t, [math.nan] * 13), r"x\[1\] = nan"),
        (g.GLP_IHEUR, lambda t, p: g.glp_ios_can_branch(t, 13), "j = 13; column number"),
        (g.GLP_IHEUR, lambda t, p: attributes(t, 4), "i = 4; row number"),
        (g.GLP_IHEUR, lambda t, p: g.glp_ios_tree_size(t, []), "a_cnt"),
        (g.GLP_IBRANCH, lambda t, p: g.glp_ios_branch_upon(t, first_column(t, 0), 0), "cannot"),
        (g.GLP_IBRANCH, lambda t, p: g.glp_ios_branch_upon(t, first_column(t, 1), 3), "sel = 3"),
        (g.GLP_ICUTGEN, lambda t, p: cut(t, klass=100), "klass = 100"),
        (g.GLP_ICUTGEN, lambda t, p: cut(t, flags=1), "flags = 1"),
        (g.GLP_ICUTGEN, lambda t, p: cut(t, ind=(2, 2)), r"ind\[2\] = 2; duplicate"),
        (g.GLP_ICUTGEN, lambda t, p: cut(t, ind=(2, 13)), r"ind\[2\] = 13; column number"),
        (g.GLP_ICUTGEN, lambda t, p: cut(t, val=(1, math.inf)), r"val\[2\] = inf"),
        (g.GLP_ICUTGEN, lambda t, p: cut(t, kind=g.GLP_DB), "type = 4"),
        (g.GLP_ICUTGEN, lambda t, p: cut(t, rhs=math.nan), "rhs = nan"),
        (g.GLP_ICUTGEN, lambda t, p: g.glp_ios_del_row(t, 1), "i = 1; out of range"),
        (g.GLP_IBINGO, lambda t, p: g.glp_add_rows(p, 1), "glp_add_rows: the callback may not"),
        (g.GLP_IROWGEN, lambda t, p: g.glp_add_cols(p, 1), "may not"),
        (g.GLP_IROWGEN, lambda t, p: g.glp_del_rows(p, 1, [0, 1]), "may not"),
        (g.GLP_IROWGEN, lambda t, p: g.glp_set_mat_row(p, 1, 0, None, None), "may not"),
        (g.GLP_IROWGEN, lambda t, p: g.glp_set_col_bnds(p, 1, g.GLP_FX, 0, 0), "may not"),
        (g.GLP_IPREPRO, lambda t, p: g.glp_set_obj_coef(p, 1, 0), "being solved"),
        (g.GLP_IPREPRO, lambda t, p: g.glp_delete_prob(p), "being solved"),
        (g.GLP_IROWGEN, lambda t, p: solve(p), "being solved"),
        (g.GLP_IROWGEN, lambda t, p: search(p), "being solved"),
        (g.GLP_IROWGEN, lambda t, p: add_row(p, [1], 2, 1), "glp_intopt: .* row 4 incorrect"),
    ],
)
def test_a_wrong_call_is_refused(p, reason, call, message):
    with pytest.raises(g.GlpError, match=message):
        search(p, **BARE, cb_func=on(reason, lambda tree: call(tree, p)))


@pytest.mark.parametrize("size", [3, 6, 7, 8])
def test_the_salesman_agrees_with_brute_force(size):
    def length(tour):
        return sum(distances[a][b] for a, b in pairwise([*tour, tour[0]]))

    shortest_tour = runpy.run_path(str(SALESMAN))["shortest_tour"]
    rng = np.random.default_rng(size)
    g.glp_term_out(g.GLP_OFF)
    for apart in (0, 0, 1, 3, 3):
        # Two groups of cities that lie apart make subtours tempting.
        cities = (rng.random((size, 2)) + apart * (np.arange(size) % 2)[:, None]).tolist()
        distances = [[math.dist(a, b) for b in cities] for a in cities]
        shortest = min(length([0, *rest]) for rest in permutations(range(1, size)))
        claimed, tour = shortest_tour(cities)
        assert sorted(tour) == list(range(size))
        assert [claimed, length(tour)] == pytest.approx([shortest] * 2)
