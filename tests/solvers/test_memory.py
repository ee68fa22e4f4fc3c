"""A solve that runs short of memory stops, and keeps its problem and its best solution."""

import gc
import re
from ast import literal_eval
from copy import copy

import glprs as g
import pytest
from scipy.optimize import linprog

from tests.support import memory_sweep as models
from tests.support.child_processes import lines_of_child, on_linux
from tests.support.memory_sweep import MEGABYTE
from tests.support.problems import build, workshop

SOLVERS = {
    "glp_simplex": (lambda p: g.glp_simplex(p, None), g.glp_get_status, g.glp_get_obj_val),
    "glp_exact": (lambda p: g.glp_exact(p, None), g.glp_get_status, g.glp_get_obj_val),
    "glp_interior": (lambda p: g.glp_interior(p, None), g.glp_ipt_status, g.glp_ipt_obj_val),
    "glp_intopt": (models.search, g.glp_mip_status, g.glp_mip_obj_val),
}
PRELUDE = """
import os, threading
import glprs as g
from glprs import *
from tests.support.memory_sweep import *
glp_term_out(GLP_OFF)
"""


@pytest.fixture(autouse=True)
def _no_limit_and_no_garbage():
    gc.collect()
    yield
    g.glp_free_env()


def chain_optimum(size):
    """Each column of `models.chain` exceeds the one before by 1, and the first is 0."""
    return sum(k * (1 + k % 7) for k in range(size + 1))


def optimum_of_highs(p):
    data = g.get_arrays(p)
    return linprog(data.cost, -g.get_matrix(p), -data.row_lower, integrality=data.integer).fun


def printed_by(folder, script):
    return lines_of_child(folder, "-c", PRELUDE + script)


def test_the_usage_follows_a_problem_that_another_thread_has_made(tmp_path):
    script = """
def make_and_solve():
    made.append(chain(5000))
    glp_simplex(made[0], None)
# The first round allocates what the extension keeps for good.
for _ in range(2):
    made, before = [], glp_mem_usage()
    thread = threading.Thread(target=make_and_solve)
    thread.start(), thread.join()
    during = glp_mem_usage()
    glp_delete_prob(made[0])
print(before, during, glp_mem_usage(), sep="\\n")
"""
    before, during, after = map(literal_eval, printed_by(tmp_path, script))
    assert during[0] > before[0]
    # A nonzero takes a double at least.
    assert 8 * 10_000 < during[2] - before[2] < 20 * MEGABYTE
    assert after[::2] == before[::2]
    assert after[1] >= during[0]
    assert after[3] >= during[2]


def test_the_usage_is_stored_in_the_place_of_cs_pointers():
    _kept, count, tpeak = build(workshop()), g.intArray(1), g.doubleArray(1)
    usage = g.glp_mem_usage(count, None, None, tpeak)
    assert (count[0], tpeak[0]) == (usage[0], usage[3])
    assert min(usage) > 0


def test_the_limit_is_a_positive_whole_number():
    for limit in (0, -1, 2**31):
        with pytest.raises(g.GlpError, match=f"glp_mem_limit: limit = {limit}; must be from 1"):
            g.glp_mem_limit(limit)
    with pytest.raises(TypeError, match=r"glp_mem_limit: limit = 1\.5"):
        g.glp_mem_limit(1.5)


@pytest.mark.parametrize("routine", SOLVERS)
def test_a_solve_stops_at_the_limit_and_finishes_without_it(routine, capsys):
    solve, status, objective = SOLVERS[routine]
    p = models.chain(10_000)
    limit = g.glp_mem_usage()[2] // MEGABYTE + 3
    g.glp_mem_limit(limit)
    assert solve(p) == g.GLP_EMEMLIM
    assert status(p) != g.GLP_OPT
    assert g.glp_mem_usage()[2] < limit * MEGABYTE
    assert capsys.readouterr().out.endswith(
        f"{routine}: not enough memory; the limit is {limit} MB\n"
        "MEMORY LIMIT EXCEEDED; SEARCH TERMINATED\n"
    )
    g.glp_free_env()
    assert (solve(p), status(p)) == (0, g.GLP_OPT)
    assert objective(p) == pytest.approx(chain_optimum(10_000), rel=1e-7)


@pytest.mark.parametrize("routine", SOLVERS)
def test_a_solve_that_cannot_begin_leaves_no_old_optimum(routine):
    solve, status, _ = SOLVERS[routine]
    p, _ballast = models.chain(5), models.chain(10_000)
    assert (solve(p), status(p)) == (0, g.GLP_OPT)
    g.glp_set_col_bnds(p, 1, g.GLP_LO, 5, 0)
    g.glp_mem_limit(1)
    assert (solve(p), status(p)) == (g.GLP_EMEMLIM, g.GLP_UNDEF)


def test_a_search_that_cannot_begin_keeps_its_start_while_that_is_feasible():
    p, _ballast = models.chain(5), models.chain(10_000)
    assert models.search(p) == 0
    g.glp_mem_limit(1)
    g.glp_set_obj_coef(p, 0, 100)
    assert models.search(p, use_sol=g.GLP_ON) == g.GLP_EMEMLIM
    assert (g.glp_mip_status(p), g.glp_mip_obj_val(p)) == (g.GLP_FEAS, 100 + chain_optimum(5))
    g.glp_set_row_bnds(p, 1, g.GLP_LO, 2, 0)
    assert models.search(p, use_sol=g.GLP_ON) == g.GLP_EMEMLIM
    assert g.glp_mip_status(p) == g.GLP_UNDEF


@pytest.mark.parametrize("routine", SOLVERS)
def test_a_limit_that_leaves_room_changes_nothing(routine):
    solve, _, objective = SOLVERS[routine]
    free, limited = models.covering(150), models.covering(150)
    assert solve(free) == 0
    g.glp_mem_limit(2 * g.glp_mem_usage()[2] // MEGABYTE + 8)
    assert solve(limited) == 0
    assert objective(limited) == objective(free)
    assert g.glp_get_it_cnt(limited) == g.glp_get_it_cnt(free)


@pytest.mark.parametrize("routine", SOLVERS)
def test_a_solve_that_is_stopped_anywhere_claims_nothing_false(routine):
    solve, status, objective = SOLVERS[routine]
    is_mip, codes = routine == "glp_intopt", []
    original = models.covering(25 if is_mip else 300, integer=is_mip)
    optimum = optimum_of_highs(original)
    while 0 not in codes:
        with copy(original) as p:
            # Megabytes would be too coarse for so small a problem.
            g._core.set_memory_limit(g.glp_mem_usage()[2] + 30_000 * len(codes))
            codes.append(solve(p))
            g._core.set_memory_limit(None)
            if status(p) == g.GLP_OPT:
                assert objective(p) == pytest.approx(optimum)
            else:
                assert codes[-1] == g.GLP_EMEMLIM
                assert status(p) in (g.GLP_UNDEF, g.GLP_INFEAS, g.GLP_FEAS)
            assert g.glp_mip_obj_bound(p) <= optimum + 1e-6
            assert (solve(p), objective(p)) == (0, pytest.approx(optimum))
    assert len(codes) > 1


def test_the_simplex_method_takes_over_from_a_factor_beyond_the_limit(tmp_path):
    script = """
P = covering(2500)
glp_term_out(GLP_ON), glp_mem_limit(12)
for auto in (GLP_OFF, GLP_ON):
    print(glp_interior(P, glp_iptcp(auto=auto, ord_alg=GLP_ORD_NONE, msg_lev=GLP_MSG_ERR)))
print(glp_ipt_obj_val(P))
"""
    *lines, objective = printed_by(tmp_path, script)
    assert lines == [
        "glp_interior: the factor does not fit in memory",
        str(g.GLP_EMEMLIM),
        "Warning: the factor does not fit in memory; the simplex method takes over",
        "0",
    ]
    assert float(objective) == pytest.approx(optimum_of_highs(models.covering(2500)))


def test_a_growing_tree_stays_within_the_limit_and_keeps_its_best_solution(tmp_path):
    script = """
P = market_split(300)
glp_mem_limit(8)
print(SOLVERS["tree"](P) == GLP_EMEMLIM, glp_mip_status(P) == GLP_FEAS)
print(glp_mip_node_cnt(P) > 1000, 4 * MEGABYTE < glp_mem_usage()[3] <= 8 * MEGABYTE)
print(glp_check_kkt(P, GLP_MIP, GLP_KKT_PB)[0] < 1e-9, glp_mip_obj_bound(P) < glp_mip_obj_val(P))
print(glp_mem_usage()[2] < MEGABYTE / 2)
"""
    assert printed_by(tmp_path, script) == ["True True"] * 3 + ["True"]


@on_linux
@pytest.mark.parametrize("limit", ["as", "glp"])
def test_small_solves_go_on_beside_one_that_runs_short(tmp_path, limit):
    script = f"""
hog, small, codes, is_capped = market_split(300), chain(50), [], threading.Event()
def solve_small():
    is_capped.wait()
    while is_capped.is_set():
        glp_std_basis(small)
        codes.append(glp_simplex(small, None))
thread = threading.Thread(target=solve_small)
thread.start()
impose({limit!r}, {14 if limit == "as" else 4} * MEGABYTE)
is_capped.set()
code = SOLVERS["tree"](hog)
is_capped.clear()
thread.join()
print(code == GLP_EMEMLIM, glp_mip_status(hog) == GLP_FEAS)
# Only a solve that has waited a second in vain may have failed.
print(len(codes) > 100, sum(map(bool, codes)) < 10)
"""
    assert printed_by(tmp_path, script) == ["True True"] * 2


@on_linux
def test_the_child_of_a_fork_has_the_room_that_another_threads_solve_has_claimed(tmp_path):
    script = """
large, small = knapsack(30_000), chain(50)
is_solving, is_forked = threading.Event(), threading.Event()
def wait_for_fork(tree, info):
    is_solving.set()
    is_forked.wait()
    glp_ios_terminate(tree)
thread = threading.Thread(target=lambda: search(large, cb_func=wait_for_fork))
thread.start()
is_solving.wait()
if os.fork() == 0:
    # The first solve gives back the parent's reserve, and the second must not ask for it again.
    glp_simplex(small, None)
    impose("as", 10 * MEGABYTE)
    os._exit(glp_simplex(small, None))
print(os.wait()[1])
is_forked.set()
"""
    assert printed_by(tmp_path, script) == ["0"]


@on_linux
def test_a_basis_whose_factors_do_not_fit_is_kept_and_not_called_singular(tmp_path):
    script = """
P = filling_basis(2000)
impose("as", 20 * MEGABYTE)
print(glp_simplex(P, None) == GLP_EMEMLIM)
try:
    glp_factorize(P)
except GlpError as error:
    print(error)
print({glp_get_col_stat(P, j) for j in range(1, 2001)} == {GLP_BS})
"""
    assert printed_by(tmp_path, script) == ["True", "glp_factorize: not enough memory", "True"]


@on_linux
def test_the_interior_point_method_needs_no_room_for_threads_or_work_buffers(tmp_path):
    script = """
P = covering(1200)
impose("as", 16 * MEGABYTE)
assert SOLVERS["threads"](P) == 0
print(glp_ipt_obj_val(P))
"""
    [objective] = printed_by(tmp_path, script)
    assert float(objective) == pytest.approx(optimum_of_highs(models.covering(1200)))


@on_linux
@pytest.mark.parametrize(
    ("membership", "limit", "fields"),
    [
        ("0::/jobs/7", "jobs/memory.max", ("anon", "file")),
        ("4:memory:/unseen", "memory/memory.limit_in_bytes", ("total_rss", "total_cache")),
    ],
)
def test_a_solve_stops_near_the_limit_of_its_container(tmp_path, membership, limit, fields):
    limit = tmp_path / "sys/fs/cgroup" / limit
    files = {"proc/self/cgroup": f"9:cpu:/\n{membership}", limit: 1000 * MEGABYTE}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(f"{text}\n")
    script = f"""
g._core.set_system_root(".")
P, lines = chain(10_000), []
glp_term_out(GLP_ON), glp_term_hook(lines.append)
# The group is nearly full, first of the processes' own pages and then of cached files.
for field in {fields}:
    Path({str(limit.with_name("memory.stat"))!r}).write_text(f"{{field}} {995 * MEGABYTE}\\n")
    print(glp_simplex(P, glp_smcp(msg_lev=GLP_MSG_ERR)))
print(*lines, end="")
"""
    message = "glp_simplex: not enough memory; the container is at its limit"
    assert printed_by(tmp_path, script) == [str(g.GLP_EMEMLIM), "0", message]


@on_linux
def test_find_iis_does_without_a_dense_inverse_that_has_no_room(tmp_path):
    script = """
from glprs import find_iis
P = chain(500, last=499)
impose("as", 20 * MEGABYTE)
print(len(find_iis(P)))
"""
    assert printed_by(tmp_path, script) == ["502"]


def test_a_log_that_lacks_memory_stops_the_solve_like_a_limit():
    def hook(line):
        if "obj =" in line:
            raise MemoryError

    g.glp_term_hook(hook)
    parm = g.glp_smcp(out_frq=1, presolve=g.GLP_OFF)
    assert g.glp_simplex(models.covering(100), parm) == g.GLP_EMEMLIM


def swept(folder, flags):
    """The results of each case. The sweep fails if a child dies or leaves something wrong."""
    lines = lines_of_child(folder, "-m", "tests.support.memory_sweep", *flags.split(), timeout=3000)
    return {line.split()[0]: re.findall(r":(\w+)", line) for line in lines}


@on_linux
@pytest.mark.parametrize(
    "flags",
    [
        "--scale 0.3 simplex fill interior threads exact find_iis linprog",
        "--scale 0.3 --step 10 knapsack callback",
        "--scale 0.2 --limit data dual crossover",
        "--scale 0.1 --step 20 solve_many",
        "--scale 0.4 --step 30 concurrent team",
    ],
)
def test_no_cap_ends_the_process(tmp_path, flags):
    for case, results in swept(tmp_path, flags).items():
        assert (results[0], results[-1]) == ("short", "done"), case


@on_linux
@pytest.mark.slow
@pytest.mark.parametrize("flags", ["", "--in-thread", "--limit data", "--limit glp"])
def test_no_cap_ends_the_process_with_any_solver_or_a_growing_tree(tmp_path, flags):
    last = {case: results[-1] for case, results in swept(tmp_path, flags).items()}
    assert last == dict.fromkeys(models.CASES, "done") | {"tree": "short"}
