"""Makes an LP from arrays, reads its solution as arrays, and keeps it in a pickle.

Three feeds have a price, and a content of energy and of protein. What is the cheapest mix?
"""

import pickle

import glprs
import numpy as np

glprs.glp_term_out(glprs.GLP_OFF)
price = np.array([2, 5, 4])
content = np.array([[3, 2, 1], [1, 4, 2]])  # or a sparse array of SciPy's

with glprs.from_arrays(price, content, row_lower=[30, 20], name="feed") as problem:
    glprs.glp_simplex(problem, None)
    solution = glprs.get_solution(problem)
    print("mix", solution.col_value, "and shadow prices", solution.row_dual)
    stored = pickle.dumps(problem)

# The pickle has the basis, so this solve starts where the last one ended.
problem = pickle.loads(stored)
glprs.set_arrays(problem, col_upper=6)
glprs.glp_simplex(problem, None)
print(problem)
