"""One basis in glprs and in swiglpk, and its algebra in dense NumPy."""

import glprs as g
import numpy as np
import swiglpk

from tests.support.problems import Lp, build, doubles, each, ints, random_bounds, solve


def generic_lp(rng):
    """A feasible LP in odd units, so that it gets scaled, and in which ties are unlikely."""
    m, n = rng.integers(1, 9, 2)
    matrix = rng.normal(size=(m, n)) * (rng.random((m, n)) < 0.7)
    matrix *= 10.0 ** rng.integers(-1, 2, (m, 1))
    point = rng.normal(size=n)
    bounds = np.array([random_bounds(rng, centre) for centre in [*matrix @ point, *point]])
    slack = rng.uniform(0.1, 1, bounds.shape) * [-1, 1]
    bounds[m:] += slack[m:]
    bounds[:m] += slack[:m] * (bounds[:m, :1] < bounds[:m, 1:])
    return Lp(matrix, rng.normal(size=n), *bounds.T, 2.0, rng.random() < 0.5)


def optima(count):
    """That many generic LPs, each with the problem on which glprs has found its optimum."""
    rng = np.random.default_rng(count)
    while count:
        p = build(lp := generic_lp(rng))
        if count % 3 == 0:
            g.glp_term_out(g.GLP_OFF)
            g.glp_scale_prob(p, g.GLP_SF_GM)
        if solve(p) == 0 and g.glp_get_status(p) == g.GLP_OPT:
            count -= 1
            yield lp, p


def set_statuses(p, statuses, lib=g):
    m = lib.glp_get_num_rows(p)
    for k, status in enumerate(statuses, 1):
        if k <= m:
            lib.glp_set_row_stat(p, k, int(status))
        else:
            lib.glp_set_col_stat(p, k - m, int(status))


def twin(lp, p):
    """The problem in swiglpk, at the basis of `p`."""
    theirs = build(lp, swiglpk)
    set_statuses(theirs, each(p, "stat"), swiglpk)
    assert swiglpk.glp_warm_up(theirs) == 0
    return theirs


def system(lp):
    """The matrix [I -A]."""
    return np.hstack([np.eye(len(lp.matrix)), -lp.matrix])


def header(p, lib=g):
    """The basic variables, numbered from 0."""
    return [lib.glp_get_bhead(p, k + 1) - 1 for k in range(lib.glp_get_num_rows(p))]


def tableau(lp, p):
    """The dense square matrix of how each variable changes with each nonbasic one."""
    basic, whole = header(p), system(lp)
    rates = np.zeros((whole.shape[1],) * 2)
    rates[basic] = -np.linalg.solve(whole[:, basic], whole)
    rates[:, basic] = 0
    return rates


def sparse(vector, room, lib=g):
    """The arguments `len`, `ind` and `val` for `vector`, in arrays with `room` more elements."""
    (places,) = np.nonzero(vector)
    padding = [0] * room
    return (
        len(places),
        ints([*places + 1, *padding], lib),
        doubles([*vector[places], *padding], lib),
    )


def dense(size, count, ind, val):
    vector = np.zeros(size)
    for t in range(1, count + 1):
        assert vector[ind[t] - 1] == 0
        assert val[t] != 0
        vector[ind[t] - 1] = val[t]
    return vector


def tableau_line(p, axis, k, lib=g):
    """The tableau's "row" or "col" of the variable `k`, numbered from 0, as a dense vector."""
    size = lib.glp_get_num_rows(p) + lib.glp_get_num_cols(p)
    ind, val = lib.intArray(size + 1), lib.doubleArray(size + 1)
    return dense(size, getattr(lib, f"glp_eval_tab_{axis}")(p, k + 1, ind, val), ind, val)
