"""Finds a shortest round trip, adding the rows that forbid subtours only as they are needed.

There is a binary column for each pair of cities, and a row for each city: two of its edges are
used. That still allows several separate loops. Forbidding them all would take a row for every set
of cities, so a callback looks at each relaxed solution and forbids just the loops that it has.
"""

import math
import random
from collections.abc import Sequence
from itertools import combinations

import glprs as glp

City = tuple[float, float]
Edge = tuple[int, int]


def add_row(problem: glp.glp_prob, columns: list[int], kind: int, bound: float) -> None:
    """Bound the sum of `columns`."""
    i = glp.glp_add_rows(problem, 1)
    glp.glp_set_row_bnds(problem, i, kind, bound, bound)
    glp.glp_set_mat_row(problem, i, len(columns), [0, *columns], [0] + [1] * len(columns))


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
    problem = glp.glp_ios_get_prob(tree)
    parts = components([e for e, j in columns.items() if glp.glp_get_col_prim(problem, j) > 1e-6])
    if len(parts) > 1:
        for part in parts:
            inner = [columns[edge] for edge in combinations(sorted(part), 2)]
            add_row(problem, inner, glp.GLP_UP, len(part) - 1)


def shortest_tour(cities: Sequence[City]) -> tuple[float, list[int]]:
    """Return the length of a shortest tour of three or more cities, and their order."""
    problem = glp.glp_create_prob()
    columns = {}
    for a, b in combinations(range(len(cities)), 2):
        j = columns[a, b] = glp.glp_add_cols(problem, 1)
        glp.glp_set_col_kind(problem, j, glp.GLP_BV)
        glp.glp_set_obj_coef(problem, j, math.dist(cities[a], cities[b]))
    for city in range(len(cities)):
        add_row(problem, [j for edge, j in columns.items() if city in edge], glp.GLP_FX, 2)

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
