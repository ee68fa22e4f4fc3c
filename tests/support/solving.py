"""Problems for the tests of solve."""

import glprs as g

from tests.support.mips import build, endless


def workshop(**more):
    """The LP has the optimum 21 at (3, 1.5), and the MIP 20 at (4, 0)."""
    names = {"row_names": ["wood", "hours"], "col_names": ["chairs", "tables"]}
    return g.from_arrays([5, 4], [[6, 4], [1, 2]], row_upper=[24, 6], maximize=True, **names | more)


def hard():
    return build(endless())


def logged(problem, **options):
    """The result, and the log as one text."""
    lines = []
    return g.solve(problem, log=lines.append, **options), "\n".join(lines)
