"""Finds a shortest round trip, adding the rows that forbid subtours only as they are needed.

There is a binary column for each pair of cities, and a row for each city: two of its edges are
used. That still allows several separate loops. Forbidding them all would take a row for every set
of cities, so a callback looks at each relaxed solution and forbids just the loops that it has.
"""

import math
import random
from collections.abc import Sequence
from itertools import combinations, compress

import glprs as glp
import numpy as np

City = tuple[float, float]
Edge = tuple[int, int]


def components(edges: list[Edge]) -> list[set[int]]:
    """Return the sets of cities that `edges` connect."""
    groups: list[set[int]] = []
    for edge in edges:
        touched = [group for group in groups if not group.isdisjoint(edge)]
        groups = [group for group in groups if group not in touched] + [set(edge).union(*touched)]
    return groups


def forbid_subtours(tree: glp.glp_tree, columns: dict[Edge, int]) -> None:
    """The callback. If the edges in use fall apart, each part must have fewer edges than cities."""
    if glp.glp_ios_reason(tree) != glp.GLP_IROWGEN:
        return
    x = glp.get_solution(glp.glp_ios_get_prob(tree), glp.GLP_SOL).col_value
    parts = components(list(compress(columns, (x > 1e-6).tolist())))
    # Once the other parts are joined to the rest, the largest is too.
    for part in sorted(parts, key=len)[:-1]:
        inner = [0, *(columns[edge] for edge in combinations(sorted(part), 2))]
        ones = [1] * len(inner)
        glp.glp_ios_add_lazy(tree, None, len(inner) - 1, inner, ones, glp.GLP_UP, len(part) - 1)


def shortest_tour(cities: Sequence[City]) -> tuple[float, list[int]]:
    """Return the length of a shortest tour of three or more cities, and their order."""
    columns = {edge: j for j, edge in enumerate(combinations(range(len(cities)), 2), 1)}
    lengths = [math.dist(cities[a], cities[b]) for a, b in columns]
    ends = np.array(list(columns))
    touches = [(ends == city).any(axis=1) for city in range(len(cities))]
    problem = glp.from_arrays(lengths, touches, 2, 2, col_upper=1, integer=True)

    glp.glp_simplex(problem, None)
    code = glp.glp_intopt(problem, glp.glp_iocp(cb_func=forbid_subtours, cb_info=columns))
    if code != 0 or glp.glp_mip_status(problem) != glp.GLP_OPT:
        raise SystemExit("no tour was found")

    edges = [edge for edge, j in columns.items() if glp.glp_mip_col_val(problem, j) == 1]
    tour = [0]
    while len(tour) < len(cities):
        neighbours = (city for edge in edges if tour[-1] in edge for city in edge)
        tour.append(next(city for city in neighbours if city not in tour))
    return glp.glp_mip_obj_val(problem), tour


if __name__ == "__main__":
    generator = random.Random(1)
    length, order = shortest_tour([(generator.random(), generator.random()) for _ in range(40)])
    print(f"The shortest tour has the length {length:.4f}:", *order)
