"""What the callback of `glp_intopt` may ask and do.

Each routine takes the tree `T` that the callback was given, and raises ``GlpError`` outside a call
of the callback. A node is known by its reference number, which is 1 for the root. The number of a
node that has left the tree is used again.
"""

from dataclasses import dataclass

from .. import _core
from .._base import checks, pointers
from .._base.c_types import Array
from .._base.pointers import Pointer
from .._base.records import versioned
from .._core import glp_prob, glp_tree
from .._routines.integer_solution import glp_mip_gap

__all__ = [
    "glp_attr",
    "glp_ios_add_lazy",
    "glp_ios_add_row",
    "glp_ios_best_node",
    "glp_ios_branch_upon",
    "glp_ios_can_branch",
    "glp_ios_clear_pool",
    "glp_ios_curr_node",
    "glp_ios_del_row",
    "glp_ios_get_prob",
    "glp_ios_heur_sol",
    "glp_ios_mip_gap",
    "glp_ios_next_node",
    "glp_ios_node_bound",
    "glp_ios_node_data",
    "glp_ios_node_level",
    "glp_ios_pool_size",
    "glp_ios_prev_node",
    "glp_ios_reason",
    "glp_ios_row_attr",
    "glp_ios_select_node",
    "glp_ios_terminate",
    "glp_ios_tree_size",
    "glp_ios_up_node",
]

# GLPK leaves these classes of cuts to the caller.
_USER_CLASSES = range(101, 201)


@versioned
@dataclass(slots=True)
class glp_attr:
    """What `glp_ios_row_attr` tells of a row.

    Attributes:
        level: The level of the node that added the row; 0 also for the problem's own rows.
        origin: The problem's own (``GLP_RF_REG``), lazy (``GLP_RF_LAZY``) or a cut
            (``GLP_RF_CUT``).
        klass: The class given to `glp_ios_add_row`; for a cut of the solver's, ``GLP_RF_GMI``,
            ``GLP_RF_MIR``, ``GLP_RF_COV`` or ``GLP_RF_CLQ``; otherwise 0.
    """

    level: int = 0
    origin: int = 0
    klass: int = 0


def glp_ios_reason(T: glp_tree) -> int:
    """Return why the callback is called.

    ===============  ==================================================================
    ``GLP_ISELECT``  there is no current node: `glp_ios_select_node` may pick one
    ``GLP_IPREPRO``  the node's relaxation is about to be solved: bounds may be tightened
    ``GLP_IROWGEN``  it has an optimum: lazy rows may be added
    ``GLP_IHEUR``    that optimum is fractional: `glp_ios_heur_sol` may offer a solution
    ``GLP_ICUTGEN``  that optimum is fractional: cuts may be added, or put into the pool
    ``GLP_IBRANCH``  the node is about to be split: `glp_ios_branch_upon` may say how
    ``GLP_IBINGO``   there is a better integer solution
    ===============  ==================================================================
    """
    return _core.reason(T)


def glp_ios_get_prob(T: glp_tree) -> glp_prob:
    """Return the problem that `glp_intopt` was given. During the call it shows the current node."""
    return _core.tree_problem(T)


def glp_ios_row_attr(T: glp_tree, i: int, attr: glp_attr) -> None:
    """Fill in `attr` for row `i` of the current node."""
    checks.instance("glp_ios_row_attr", "attr", attr, glp_attr)
    attr.level, attr.origin, attr.klass = _core.row_attributes(T, i)


def glp_ios_mip_gap(T: glp_tree) -> float:
    """Return what `glp_mip_gap` would if the search stopped now."""
    return glp_mip_gap(_core.tree_problem(T))


def glp_ios_node_data(T: glp_tree, p: int) -> bytearray | None:
    """Return the ``cb_size`` bytes of node `p`, to read and write, or None if that size is 0.

    They are zero at first, and last as long as the node.
    """
    return _core.node_data(T, p)


def glp_ios_select_node(T: glp_tree, p: int) -> None:
    """Make the search go on at the active node `p`. The reason must be ``GLP_ISELECT``."""
    _core.select_node(T, p)


def glp_ios_heur_sol(T: glp_tree, x: Array) -> int:
    """Offer the solution in which column j is ``x[j]``. The reason must be ``GLP_IHEUR``.

    Return 0 if it becomes the best solution, and 1 if it is no better or not feasible. It is
    checked against the problem's own rows only, so you must make sure that it meets lazy ones.
    """
    return 0 if _core.offer_solution(T, x) else 1


def glp_ios_can_branch(T: glp_tree, j: int) -> int:
    """Return 1 if column `j` is an integer one with a fractional value, otherwise 0."""
    return int(_core.can_branch(T, j))


def glp_ios_branch_upon(T: glp_tree, j: int, sel: int) -> None:
    """Split the current node on column `j`. The reason must be ``GLP_IBRANCH``.

    The search goes on with the child in which the column is rounded down (``GLP_DN_BRNCH``) or up
    (``GLP_UP_BRNCH``), or selects a node as usual (``GLP_NO_BRNCH``).
    """
    _core.branch_upon(T, j, sel)


def glp_ios_terminate(T: glp_tree) -> None:
    """End the search when the callback returns. `glp_intopt` then returns ``GLP_ESTOP``."""
    _core.terminate(T)


def glp_ios_tree_size(
    T: glp_tree,
    a_cnt: Pointer | None = None,
    n_cnt: Pointer | None = None,
    t_cnt: Pointer | None = None,
) -> tuple[int, int, int]:
    """Return the numbers of active nodes, of nodes in the tree, and of nodes ever made.

    Each is also stored in element 0 of its array, if one is given in the place of C's pointer.
    """
    counts = _core.tree_size(T)
    pointers.store("glp_ios_tree_size", counts, a_cnt=a_cnt, n_cnt=n_cnt, t_cnt=t_cnt)
    return counts


def glp_ios_curr_node(T: glp_tree) -> int:
    """Return the node that is being processed, or 0 if there is none."""
    return _core.current_node(T)


def glp_ios_next_node(T: glp_tree, p: int) -> int:
    """Return the active node made after the active node `p`, or the oldest for 0; 0 if none."""
    return _core.neighbour_node(T, p, True)


def glp_ios_prev_node(T: glp_tree, p: int) -> int:
    """Return the active node made before the active node `p`, or the newest for 0; 0 if none."""
    return _core.neighbour_node(T, p, False)


def glp_ios_up_node(T: glp_tree, p: int) -> int:
    """Return the parent of node `p`, or 0 for the root."""
    return _core.parent_node(T, p)


def glp_ios_node_level(T: glp_tree, p: int) -> int:
    """Return how many branchings lie between the root and node `p`."""
    return _core.node_level(T, p)


def glp_ios_node_bound(T: glp_tree, p: int) -> float:
    """Return the objective that no solution within node `p` beats."""
    return _core.node_bound(T, p)


def glp_ios_best_node(T: glp_tree) -> int:
    """Return the active node with the best bound, or 0 if there is none."""
    return _core.best_node(T)


def glp_ios_pool_size(T: glp_tree) -> int:
    """Return how many cuts this call has put into the pool. The reason must be ``GLP_ICUTGEN``."""
    return _core.pool_size(T)


def glp_ios_add_row(
    T: glp_tree,
    name: str | None,
    klass: int,
    flags: int,
    len: int,
    ind: Array | None,
    val: Array | None,
    type: int,
    rhs: float,
) -> int:
    """Put a cut into the pool, and return its number there. The reason must be ``GLP_ICUTGEN``.

    The cut has ``val[k]`` in column ``ind[k]`` for k from 1 to `len`, and is at least (``GLP_LO``),
    at most (``GLP_UP``) or exactly (``GLP_FX``) `rhs`. `klass` is a label for `glp_ios_row_attr`:
    0, or from 101 to 200. `flags` must be 0. After the call the search adds the cuts that it finds
    worthwhile to the current node, and empties the pool.
    """
    label = checks.integer("glp_ios_add_row", "klass", klass)
    if label != 0 and label not in _USER_CLASSES:
        raise checks.wrong_value("glp_ios_add_row", "klass", klass, "must be 0, or 101 to 200")
    checks.constant("glp_ios_add_row", "flags", flags, (0,))
    return _core.add_to_pool(T, name, label, (len, ind, val), type, rhs)


def glp_ios_add_lazy(
    T: glp_tree,
    name: str | None,
    len: int,
    ind: Array | None,
    val: Array | None,
    type: int,
    rhs: float,
) -> None:
    """Add a lazy row that holds in the whole tree, for any reason. Not in GLPK.

    The arguments are as in `glp_ios_add_row`. The search keeps the row, and adds it to each node
    whose solution violates it. So the callback never sees such a solution again.
    """
    _core.add_to_tree(T, name, (len, ind, val), type, rhs)


def glp_ios_del_row(T: glp_tree, i: int) -> None:
    """Take cut `i` out of the pool; later ones move up. The reason must be ``GLP_ICUTGEN``."""
    _core.remove_from_pool(T, i)


def glp_ios_clear_pool(T: glp_tree) -> None:
    """Take all cuts out of the pool. The reason must be ``GLP_ICUTGEN``."""
    _core.clear_pool(T)
