"""Builds a small LP call by call, solves it, changes a bound and solves it again.

What is the cheapest mix of oats and soy with at least 30 units of energy and 20 of protein?
"""

import glprs as glp

glp.glp_term_out(glp.GLP_OFF)
problem = glp.glp_create_prob()

for name, least in (("energy", 30), ("protein", 20)):
    i = glp.glp_add_rows(problem, 1)
    glp.glp_set_row_name(problem, i, name)
    glp.glp_set_row_bnds(problem, i, glp.GLP_LO, least, 0)

for name, price, energy, protein in (("oats", 2, 3, 1), ("soy", 5, 2, 4)):
    j = glp.glp_add_cols(problem, 1)
    glp.glp_set_col_name(problem, j, name)
    glp.glp_set_col_bnds(problem, j, glp.GLP_LO, 0, 0)
    glp.glp_set_obj_coef(problem, j, price)
    # As in GLPK, rows and columns count from 1, and element 0 of an array is not used.
    glp.glp_set_mat_col(problem, j, 2, [0, 1, 2], [0, energy, protein])


def solve() -> None:
    """Print the best mix."""
    if glp.glp_simplex(problem, None) != 0 or glp.glp_get_status(problem) != glp.GLP_OPT:
        raise SystemExit("no optimum was found")
    oats, soy = (glp.glp_get_col_prim(problem, j) for j in (1, 2))
    print(f"{oats:g} oats and {soy:g} soy cost {glp.glp_get_obj_val(problem):g}")


solve()
# Oats run short. This solve starts from the basis that the first one left.
glp.glp_set_col_bnds(problem, 1, glp.GLP_DB, 0, 6)
solve()
