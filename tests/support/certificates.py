"""Proofs, in dense NumPy, that a stored basic solution has the status that it claims.

The variables z are the rows' activities and then the columns' values, so that [I -A] z = 0.
"""

import glprs as g
import numpy as np
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from tests.support.problems import each

TOLERANCE = 1e-7


class Vertex:
    """The stored solution, checked to be the one that belongs to its basis."""

    def __init__(self, lp, p):
        m = len(lp.matrix)
        sign = -1 if lp.maximize else 1
        self.lower, self.upper = lp.lower, lp.upper
        self.status = np.array(each(p, "stat"), dtype=int)
        self.value = np.array(each(p, "prim"))
        self.dual = sign * np.array(each(p, "dual"))
        self.basic = np.flatnonzero(self.status == g.GLP_BS)

        system = np.hstack([np.eye(m), -lp.matrix])
        assert len(self.basic) == m
        assert m == 0 or np.linalg.cond(system[:, self.basic]) < 1e10
        self.tableau = np.linalg.solve(system[:, self.basic], system)

        for status, resting in [
            (g.GLP_NL, lp.lower),
            (g.GLP_NU, lp.upper),
            (g.GLP_NS, lp.lower),
            (g.GLP_NF, np.zeros_like(lp.lower)),
        ]:
            assert np.array_equal(self.value[self.status == status], resting[self.status == status])
        cost = sign * np.concatenate([np.zeros(m), lp.cost])
        assert_allclose(system @ self.value, 0, atol=TOLERANCE)
        assert_allclose(self.dual, cost - cost[self.basic] @ self.tableau, atol=TOLERANCE)
        objective = lp.cost @ self.value[m:] + lp.constant
        assert_allclose(g.glp_get_obj_val(p), objective, atol=TOLERANCE)

    def violations(self):
        """1 for each value above its bounds, and -1 for each below."""
        return 1.0 * (self.value > self.upper + TOLERANCE) - (self.value < self.lower - TOLERANCE)

    def improving(self):
        """1 for each variable that gains by rising, and -1 for each that gains by falling."""
        rises = np.isin(self.status, [g.GLP_NL, g.GLP_NF]) & (self.dual < -TOLERANCE)
        falls = np.isin(self.status, [g.GLP_NU, g.GLP_NF]) & (self.dual > TOLERANCE)
        return 1.0 * rises - falls

    def prove_unbounded(self, k):
        direction = np.zeros_like(self.value)
        direction[k] = self.improving()[k]
        assert direction[k] != 0
        direction[self.basic] = -direction[k] * self.tableau[:, k]
        assert np.all(self.upper[direction > TOLERANCE] == np.inf)
        assert np.all(self.lower[direction < -TOLERANCE] == -np.inf)

    def farkas_weights(self):
        """Weights that HiGHS finds as the duals of the least total error in the equations."""
        m, size = self.tableau.shape
        least = linprog(
            [0] * size + [1] * (2 * m),
            A_eq=np.hstack([self.tableau, np.eye(m), -np.eye(m)]),
            b_eq=np.zeros(m),
            bounds=[*zip(self.lower, self.upper, strict=True), *[(0, None)] * (2 * m)],
        )
        return least.eqlin.marginals

    def prove_infeasible(self, k):
        """Checks that a sum of the equations is negative all over the bounds: Farkas's lemma.

        It is the tableau's row of the violated variable `k`, if the solver has named one.
        """
        if k is None:
            weights = self.farkas_weights()
        else:
            weights = self.violations()[self.basic] * (self.basic == k)
        row = weights @ self.tableau
        used = np.abs(row) > TOLERANCE
        assert row[used] @ np.where(row > 0, self.upper, self.lower)[used] < -TOLERANCE


def certify(lp, p):
    """Proves all that the statuses of `p` say, and returns glp_get_status."""
    vertex = Vertex(lp, p)
    primal, dual = g.glp_get_prim_stat(p), g.glp_get_dual_stat(p)
    assert (primal == g.GLP_FEAS) == (not vertex.violations().any())
    assert (dual == g.GLP_FEAS) == (not vertex.improving().any())
    status, ray = g.glp_get_status(p), g.glp_get_unbnd_ray(p)
    if status == g.GLP_UNBND:
        assert ray > 0
        vertex.prove_unbounded(ray - 1)
    elif status == g.GLP_NOFEAS:
        vertex.prove_infeasible(ray - 1 if ray else None)
    else:
        assert ray == 0
    return status
