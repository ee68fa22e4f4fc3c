"""Checks of an exact answer in `Fraction`, which share no arithmetic with the solver."""

import math
from fractions import Fraction
from functools import cache

import glprs as g

from tests.support.problems import data_of, each


def exact(p, **fields):
    """Solves exactly, and quietly unless `fields` say otherwise."""
    return g.glp_exact(p, g.glp_smcp(**{"msg_lev": g.GLP_MSG_OFF, **fields}))


def exact_values(p, what):
    """The results of glp_exact_row_<what> for all rows, then of glp_exact_col_<what>."""
    row, col = getattr(g, f"glp_exact_row_{what}"), getattr(g, f"glp_exact_col_{what}")
    rows = [row(p, i + 1) for i in range(g.glp_get_num_rows(p))]
    return rows + [col(p, j + 1) for j in range(g.glp_get_num_cols(p))]


def _simplest(low, high):
    """The fraction with the least denominator strictly between two positive ones."""
    whole = math.floor(low)
    if whole + 1 < high:
        return Fraction(whole + 1)
    if low == whole:
        return whole + Fraction(1, math.floor(1 / (high - whole)) + 1)
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


@cache
def meant(x):
    """The documented rule for the number that a double stands for."""
    x = float(x)
    if x < 0:
        return -meant(-x)
    if float(f"{x:.14e}") == x:
        return Fraction(repr(x))
    if x.is_integer():
        return Fraction(x)
    ends = [(Fraction(x) + Fraction(math.nextafter(x, side))) / 2 for side in (0, math.inf)]
    return _simplest(*ends)


def solve_linear(matrix, right):
    """Gauss-Jordan elimination."""
    rows = [[*map(Fraction, row), Fraction(b)] for row, b in zip(matrix, right, strict=True)]
    for k in range(len(rows)):
        pivot = rows.pop(next(i for i in range(k, len(rows)) if rows[i][k]))
        pivot = [a / pivot[k] for a in pivot]
        rows = [[a - row[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows.insert(k, pivot)
    return [row[-1] for row in rows]


def _rounded(value):
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _dot(column, dense):
    return sum(a * dense[i] for i, a in column.items() if dense[i])


class _Claims:
    """A problem as `columns z = 0`, with the rows' activities first in `z`, and its solution."""

    def __init__(self, p):
        data = data_of(p)
        self.m, self.status = len(data["rows"]), data["stat"]
        self.columns = [{i: -1} for i in range(self.m)]
        self.columns += [{i - 1: meant(a) for i, a in col} for col in data["cols"]]
        self.lower, self.upper = (
            [meant(b) if abs(b) < 1e308 else b * math.inf for b in data[side]]
            for side in ("lb", "ub")
        )
        self.constant, *cost = map(meant, data["cost"])
        self.cost = [0] * self.m + cost
        self.sense = -1 if data["obj_dir"] == g.GLP_MAX else 1
        self.z, self.d = exact_values(p, "prim"), exact_values(p, "dual")
        self.all = range(len(self.z))
        self.basics = [k for k in self.all if self.status[k] == g.GLP_BS]

    def assert_basic(self):
        sums = [0] * self.m
        for k in self.all:
            for i, a in self.columns[k].items():
                sums[i] += a * self.z[k]
            assert self.d[k] == self.cost[k] - _dot(self.columns[k], self.d)
            if self.status[k] == g.GLP_BS:
                assert self.d[k] == 0
            else:
                resting = {g.GLP_NU: self.upper[k], g.GLP_NF: 0}
                assert self.z[k] == resting.get(self.status[k], self.lower[k])
        assert not any(sums)

    def side(self, k):
        """1 above the bounds, -1 below them, 0 within."""
        return (self.z[k] > self.upper[k]) - (self.z[k] < self.lower[k])

    def improves(self, k):
        slope = self.sense * self.d[k]
        return slope != 0 and self.z[k] != (self.lower[k] if slope > 0 else self.upper[k])

    def basis_columns(self):
        return [[self.columns[k].get(i, 0) for i in range(self.m)] for k in self.basics]

    def assert_infeasible(self, ray):
        """Farkas's lemma: a combination of the equations is positive everywhere in the bounds."""
        weights = [-self.side(k) * (ray in (0, k + 1)) for k in self.basics]
        y = solve_linear(self.basis_columns(), weights)
        slopes = [(k, _dot(self.columns[k], y)) for k in self.all]
        ends = [(a, self.lower[k] if a > 0 else self.upper[k]) for k, a in slopes if a]
        assert all(isinstance(end, Fraction) for _, end in ends)
        assert sum(a * end for a, end in ends) > 0

    def assert_unbounded(self, ray):
        k = ray - 1
        assert self.improves(k)
        step = -self.sense * self.d[k]
        right = [-step * self.columns[k].get(i, 0) for i in range(self.m)]
        changes = solve_linear(zip(*self.basis_columns(), strict=True), right)
        for moving, change in [(k, step), *zip(self.basics, changes, strict=True)]:
            assert change <= 0 or self.upper[moving] == math.inf
            assert change >= 0 or self.lower[moving] == -math.inf


def certify_exactly(p):
    """Proves all that glp_exact has stored in `p`, and returns its status."""
    claims, status = _Claims(p), g.glp_get_status(p)
    claims.assert_basic()
    objective = claims.constant + _dot(dict(enumerate(claims.cost)), claims.z)
    assert (g.glp_exact_obj_val(p), g.glp_get_obj_val(p)) == (objective, _rounded(objective))
    assert each(p, "prim") + each(p, "dual") == [*map(_rounded, claims.z + claims.d)]
    assert (g.glp_get_prim_stat(p) == g.GLP_FEAS) == (not any(map(claims.side, claims.all)))
    assert (g.glp_get_dual_stat(p) == g.GLP_FEAS) == (not any(map(claims.improves, claims.all)))
    if status == g.GLP_NOFEAS:
        claims.assert_infeasible(g.glp_get_unbnd_ray(p))
    if status == g.GLP_UNBND:
        claims.assert_unbounded(g.glp_get_unbnd_ray(p))
    return status
