"""The same calls to glprs and to GLPK give the same results."""

import fnmatch
import inspect
import re
from importlib import import_module

import glprs as g
import numpy as np
import pytest
import swiglpk

from tests.support.certificates import certify
from tests.support.paths import ROOT
from tests.support.problems import (
    as_lp,
    build,
    data_of,
    doubles,
    each,
    entries,
    ints,
    random_bounds,
    random_lp,
    solve,
    typed,
)

NOT_IN_SWIGLPK = {"GlpError", "glp_prob", "LPXKKT", "lpx_check_kkt"}
NOT_IN_SWIGLPK |= {name for name in g.__all__ if name.startswith("glp_exact_")}
NOT_IN_SWIGLPK |= {"glp_tran", "glp_tree", "glp_mip_obj_bound", "glp_mip_gap", "glp_mip_node_cnt"}
NOT_IN_SWIGLPK |= {"GLP_EMEMLIM", "GLP_BARRIER", "GLP_PDHG", "glp_ios_add_lazy"}
for topic in ("constraints", "piecewise", "objectives", "pool", "hints"):
    NOT_IN_SWIGLPK |= set(import_module(f"glprs._routines.{topic}").__all__)


def test_public_names_and_constants_are_those_of_swiglpk():
    assert {name for name in g.__all__ if not hasattr(swiglpk, name)} <= NOT_IN_SWIGLPK
    for name in g.__all__:
        if name.startswith("GLP_") and name not in NOT_IN_SWIGLPK:
            assert getattr(g, name) == getattr(swiglpk, name), name
    assert g.glp_version() == swiglpk.glp_version()


def test_the_names_that_we_lack_are_just_those_that_the_docs_list():
    page = (ROOT / "docs" / "reference" / "compatibility.md").read_text("utf-8")
    section = page.split("## What is missing")[1].split("\n## ")[0]
    table = "".join(line for line in section.splitlines() if line.startswith("|"))
    theirs = {name for name in dir(swiglpk) if not name.startswith("_")}
    listed = [fnmatch.filter(theirs, pattern) for pattern in re.findall("`(.+?)`", table)]
    assert all(listed)
    assert theirs - set(g.__all__) == set().union(*listed)


@pytest.mark.parametrize("name", ["smcp", "iptcp", "iocp", "bfcp", "mpscp", "attr"])
def test_a_parameter_class_has_swiglpks_fields(name):
    theirs = vars(getattr(swiglpk, f"glp_{name}"))
    fields = {field for field, member in theirs.items() if isinstance(member, property)}
    unused = {"msg_lev", "lu_size", "max_gro", "rs_size"} if name == "bfcp" else set()
    assert fields - set(dir(getattr(g, f"glp_{name}"))) == {"thisown", "foo_bar", *unused}


def test_routines_name_their_arguments_as_swiglpk_does():
    for name in set(g.__all__) - NOT_IN_SWIGLPK - {"glp_term_hook", "glp_printf"}:
        if inspect.isfunction(ours := getattr(g, name)):
            theirs = getattr(swiglpk, name)
            assert [*inspect.signature(ours).parameters] == [*inspect.signature(theirs).parameters]


class Twins:
    """One problem in both libraries, and the random edits that can be made to it."""

    def __init__(self, rng):
        self.rng = rng
        lp = random_lp(rng)
        self.ours, self.theirs = build(lp), build(lp, swiglpk)
        self.names_made = 0
        self.call("create_index")

    def call(self, routine, *arguments):
        """Calls both. An integer or float ndarray becomes that library's array."""
        results = []
        for lib, p in ((g, self.ours), (swiglpk, self.theirs)):
            converted = [
                (ints if a.dtype.kind == "i" else doubles)(a, lib) if type(a) is np.ndarray else a
                for a in arguments
            ]
            results.append(getattr(lib, f"glp_{routine}")(p, *converted))
        assert results[0] == results[1]
        return results[0]

    def pick(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def subset(self, count, size):
        return self.rng.permutation(count)[:size] + 1

    def coefficients(self, size):
        return self.rng.integers(-3, 4, size).astype(float)

    def edit(self):
        axis, other = self.rng.permutation(["row", "col"])
        count = self.call(f"get_num_{axis}s")
        if count == 0 or self.rng.random() < 0.08:
            self.call(f"add_{axis}s", self.pick(1, 2))
        elif self.rng.random() < 0.12:
            self.edit_whole()
        else:
            self.edit_line(axis, count, self.call(f"get_num_{other}s"))

    def edit_line(self, axis, count, width):
        k = self.pick(1, count)
        match self.pick(0, 11):
            case 0:
                size = self.pick(1, min(2, count))
                self.call(f"del_{axis}s", size, self.subset(count, size))
            case 1 | 2:
                size = self.pick(0, width)
                arrays = self.subset(width, size), self.coefficients(size)
                self.call(f"set_mat_{axis}", k, size, *arrays)
            case 3:
                self.names_made += 1
                self.call(
                    f"set_{axis}_name", k, [None, "", f"n{self.names_made}"][self.pick(-2, 2)]
                )
            case 4:
                self.call(f"set_{axis}_stat", k, self.pick(g.GLP_BS, g.GLP_NS))
            case 5:
                self.call("set_rii" if axis == "row" else "set_sjj", k, self.pick(1, 8) / 4)
            case 6 if axis == "col":
                self.call("set_col_kind", k, self.pick(g.GLP_CV, g.GLP_BV))
            case 7 | 8 if axis == "col":
                self.call("set_obj_coef", self.pick(0, count), float(self.pick(-4, 4)))
            case _:
                bounds = random_bounds(self.rng, self.pick(-1, 1))
                self.call(f"set_{axis}_bnds", k, *typed(*bounds))

    def edit_whole(self):
        m, n = self.call("get_num_rows"), self.call("get_num_cols")
        match self.pick(0, 6):
            case 0:
                self.call("set_obj_dir", self.pick(g.GLP_MIN, g.GLP_MAX))
            case 1:
                self.call(["set_prob_name", "set_obj_name"][self.pick(0, 1)], "x" * self.pick(0, 2))
            case 2:
                self.call("std_basis")
            case 3:
                self.call("unscale_prob")
            case 4 if m * n:
                rows, cols = np.divmod(self.subset(m * n, self.pick(0, m * n)) - 1, n)
                self.call(
                    "load_matrix", len(rows), rows + 1, cols + 1, self.coefficients(len(rows))
                )
            case 5:
                self.replace_by_copies(self.pick(g.GLP_OFF, g.GLP_ON))
            case _:
                self.call("sort_matrix")
                for axis, count in (("row", m), ("col", n)):
                    for k in range(1, count + 1):
                        assert entries(self.ours, axis, k) == entries(self.theirs, axis, k, swiglpk)

    def replace_by_copies(self, names):
        ours, theirs = g.glp_create_prob(), swiglpk.glp_create_prob()
        g.glp_copy_prob(ours, self.ours, names)
        swiglpk.glp_copy_prob(theirs, self.theirs, names)
        self.call("delete_prob")
        self.ours, self.theirs = ours, theirs
        self.call("create_index")

    def compare(self):
        assert data_of(self.ours) == data_of(self.theirs, swiglpk)
        self.call("get_status")
        for number in range(1, self.names_made + 1):
            self.call("find_row", f"n{number}")
            self.call("find_col", f"n{number}")

    def solve(self):
        """Ours starts from the edited basis if that is valid. GLPK may abort if it is not."""
        lp = as_lp(self.ours)
        m = len(lp.matrix)
        basis = np.hstack([np.eye(m), lp.matrix])[:, np.equal(each(self.ours, "stat"), g.GLP_BS)]
        fields = [{}, {}, {"meth": g.GLP_PRIMAL}, {"meth": g.GLP_DUALP}][self.pick(0, 3)]
        if basis.shape[1] != m or (m and np.linalg.matrix_rank(basis) < m):
            expected = g.GLP_ESING if basis.shape[1] == m else g.GLP_EBADB
            assert solve(self.ours, **fields) == expected
            g.glp_std_basis(self.ours)
        assert solve(self.ours, **fields) == 0
        swiglpk.glp_std_basis(self.theirs)
        assert swiglpk.glp_simplex(self.theirs, None) == 0

        status = certify(lp, self.ours)
        assert status == swiglpk.glp_get_status(self.theirs)
        if status == g.GLP_OPT:
            objective = swiglpk.glp_get_obj_val(self.theirs)
            assert g.glp_get_obj_val(self.ours) == pytest.approx(objective, abs=1e-7)
        self.compare_at_our_basis()

    def compare_at_our_basis(self):
        """An optimum need not be unique, but a basis determines every value."""
        m = self.call("get_num_rows")
        for k, status in enumerate(each(self.ours, "stat"), 1):
            if k <= m:
                swiglpk.glp_set_row_stat(self.theirs, k, status)
            else:
                swiglpk.glp_set_col_stat(self.theirs, k - m, status)
        if g.glp_get_status(self.ours) == g.GLP_OPT:
            assert swiglpk.glp_warm_up(self.theirs) == 0
            for what in ("prim", "dual"):
                theirs = each(self.theirs, what, swiglpk)
                assert each(self.ours, what) == pytest.approx(theirs, abs=1e-7)


@pytest.fixture
def _quiet_swiglpk():
    previous = swiglpk.glp_term_out(g.GLP_OFF)
    yield
    swiglpk.glp_term_out(previous)


@pytest.mark.usefixtures("_quiet_swiglpk")
@pytest.mark.parametrize("seed", range(100))
def test_random_edits_and_solves_agree(seed):
    twins = Twins(np.random.default_rng(seed))
    for _ in range(25):
        for _ in range(twins.pick(1, 4)):
            twins.edit()
            twins.compare()
        twins.solve()
    twins.call("erase_prob")
    assert data_of(twins.ours) == data_of(twins.theirs, swiglpk)
    twins.call("delete_prob")


def test_check_dup_finds_the_same_kind_of_fault():
    rng = np.random.default_rng(0)
    signs = set()
    for _ in range(300):
        ia, ja = rng.integers(1, [[4], [rng.choice([5, 6])]], (2, rng.integers(0, 7)))
        ours, theirs = (
            lib.glp_check_dup(3, 4, len(ia), ints(ia, lib), ints(ja, lib)) for lib in (g, swiglpk)
        )
        signs.add(np.sign(ours))
        if theirs <= 0:
            assert ours == theirs
        else:
            pairs = list(zip(ia, ja, strict=True))
            assert ours == 1 + min(k for k, pair in enumerate(pairs) if pair in pairs[:k])
    assert signs == {-1, 0, 1}
