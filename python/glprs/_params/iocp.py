"""The parameters of the branch-and-cut solver."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import inf, isfinite, isinf
from typing import Any

from .._base import checks
from .._base.c_types import Array
from .._base.checks import FileName
from .._base.constants import (
    GLP_BR_DTH,
    GLP_BR_FFV,
    GLP_BR_LFV,
    GLP_BR_MFV,
    GLP_BR_PCH,
    GLP_BT_BFS,
    GLP_BT_BLB,
    GLP_BT_BPH,
    GLP_BT_DFS,
    GLP_MSG_ALL,
    GLP_MSG_ON,
    GLP_OFF,
    GLP_ON,
    GLP_PP_ALL,
    GLP_PP_NONE,
    GLP_PP_ROOT,
)
from .._base.records import versioned
from .._base.stopping import Flag
from .._core import glp_tree
from .fields import Settings, Unassigned, checked, parameter, reset
from .values import (
    INT_MAX,
    anything,
    count,
    limit,
    message_level,
    non_negative,
    one_of,
    optional,
    positive_count,
    real,
    stop_token,
    switch,
    thread_count,
    tolerance,
)

__all__ = ["glp_init_iocp", "glp_iocp"]

CUT_FIELDS = ("gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts")
"""The switches of the cuts, in the order of their classes ``GLP_RF_GMI`` to ``GLP_RF_CLQ``."""

_ROUTINE = "glp_intopt"
_branching_rule = one_of(GLP_BR_FFV, GLP_BR_LFV, GLP_BR_MFV, GLP_BR_DTH, GLP_BR_PCH)
_backtracking_rule = one_of(GLP_BT_DFS, GLP_BT_BFS, GLP_BT_BLB, GLP_BT_BPH)
_propagation_level = one_of(GLP_PP_NONE, GLP_PP_ROOT, GLP_PP_ALL)
_node_data_size = partial(count, most=256)


def _callback(routine: str, name: str, value: object) -> object:
    if not (value is None or callable(value)):
        raise checks.wrong_type(routine, name, value, "callable or None")
    return value


def _no_other_solver(routine: str, name: str, value: object) -> bool:
    if switch(routine, name, value):
        raise checks.wrong_value(routine, name, value, "glprs has no other solver")
    return False


@versioned
@dataclass(slots=True, kw_only=True)
class glp_iocp:
    """The parameters of `glp_intopt`. A new instance has the defaults.

    A field that you assign is always obeyed. While `br_tech`, `bt_tech`, `pp_tech`,
    `presolve` or the switch of a heuristic or a cut is left alone it reads as GLPK's default, but
    the solver makes that choice itself. GLPK has the fields up to `alien`.

    Attributes:
        msg_lev: What to print, as in `glp_smcp`.
        br_tech: The fractional column to branch on: the first (``GLP_BR_FFV``), the last
            (``GLP_BR_LFV``), the one nearest to a half (``GLP_BR_MFV``), or that of Driebeek's and
            Tomlin's penalties (``GLP_BR_DTH``) or of pseudocosts (``GLP_BR_PCH``).
        bt_tech: The node to go back to: the newest (``GLP_BT_DFS``), the oldest (``GLP_BT_BFS``),
            or that with the best bound (``GLP_BT_BLB``) or projection (``GLP_BT_BPH``).
        pp_tech: Where to tighten bounds from the rows: nowhere (``GLP_PP_NONE``), at the root
            (``GLP_PP_ROOT``) or at every node (``GLP_PP_ALL``).
        sr_heur: Whether to round the solutions of relaxations where that violates no row.
        fp_heur: Whether to look for a first solution with the feasibility pump.
        ps_heur: Whether to improve the first solution by proximity search.
        ps_tm_lim: About the most milliseconds for that, measured in counted work.
        gmi_cuts: Whether to add Gomory's mixed-integer cuts.
        mir_cuts: Whether to add mixed-integer rounding cuts.
        cov_cuts: Whether to add cover cuts.
        clq_cuts: Whether to add clique cuts.
        tol_int: A value this near to an integer is rounded, provided that the point stays feasible.
        tol_obj: The relative amount by which a node must promise to beat the best solution. Up to
            the default value, it is only an upper limit on the solver's own tolerance.
        mip_gap: Stop once `glp_mip_gap` is at most this.
        tm_lim: The most milliseconds for one search.
        out_frq: The milliseconds between two progress lines.
        out_dly: The milliseconds before the root relaxation prints its progress.
        cb_func: None, or a function that the search calls as ``cb_func(tree, cb_info)``.
        cb_info: Any object.
        cb_size: The number of bytes, up to 256, that `glp_ios_node_data` keeps with each node.
        presolve: With ``GLP_ON`` the relaxation need not have been solved. ``GLP_OFF`` forbids
            presolve. With a callback, only the searches of heuristics are presolved.
        binarize: Whether presolve replaces bounded integer columns by their binary digits.
        flip: Whether the relaxations are solved with long steps that flip bounds.
        use_sol: Whether the stored integer solution, if there is one, serves as `start` does.
        save_sol: None, or a file to which `glp_write_mip` writes each better solution. The last
            ``*`` in its name stands for the solution's number: 001, 002 and so on.
        alien: Whether to hand the problem to another solver. There is none, so it must be off.
        start: None, or a point to begin with: an array with element 0 unused, or a mapping from
            column numbers to values. The solver completes or repairs it if it can, and otherwise
            goes on without it. Its values take the place of those from `use_sol`.
        mip_abs_gap: Stop once the best solution's objective is at most this far from the bound.
        node_lim: The most nodes for one search.
        auto: With ``GLP_OFF`` the solver chooses nothing: it uses GLPK's defaults, and runs no
            other heuristic.
        seed: Selects the random choices. Each seed gives the same search on every run; another one
            may take more or less time, and find another of several optima.
        threads: The most threads; 0 stands for every core that the process may use. Each number
            gives the same search on every run. With a `cb_func` the tree has one.
        pool_size: The most solutions to keep for `glp_mip_pool_size`.
        pool_best: With ``GLP_ON``, a second search fills the pool with the very best solutions, and
            proves that. Otherwise the pool has the best of those that the search has met.
        pool_gap: The pool has no solution that is worse than the best by more than this share of
            it.
        pool_abs_gap: The same, for the difference of the objectives.
        stop: A `StopToken`. Once it is set, the solver ends as at `tm_lim`, with ``GLP_ESTOP``.
    """

    msg_lev: int = parameter(GLP_MSG_ALL, message_level)
    br_tech: int = parameter(Unassigned(GLP_BR_DTH), _branching_rule)
    bt_tech: int = parameter(Unassigned(GLP_BT_BLB), _backtracking_rule)
    pp_tech: int = parameter(Unassigned(GLP_PP_ALL), _propagation_level)
    sr_heur: int = parameter(Unassigned(GLP_ON), switch)
    fp_heur: int = parameter(Unassigned(GLP_OFF), switch)
    ps_heur: int = parameter(Unassigned(GLP_OFF), switch)
    ps_tm_lim: int = parameter(60000, count)
    gmi_cuts: int = parameter(Unassigned(GLP_OFF), switch)
    mir_cuts: int = parameter(Unassigned(GLP_OFF), switch)
    cov_cuts: int = parameter(Unassigned(GLP_OFF), switch)
    clq_cuts: int = parameter(Unassigned(GLP_OFF), switch)
    tol_int: float = parameter(1e-5, tolerance)
    tol_obj: float = parameter(1e-7, tolerance)
    mip_gap: float = parameter(0.0, non_negative)
    tm_lim: int = parameter(INT_MAX, limit)
    out_frq: int = parameter(5000, count)
    out_dly: int = parameter(10000, count)
    cb_func: Callable[[glp_tree, Any], object] | None = parameter(None, _callback)
    cb_info: Any = parameter(None, anything)
    cb_size: int = parameter(0, _node_data_size)
    presolve: int = parameter(Unassigned(GLP_OFF), switch)
    binarize: int = parameter(GLP_OFF, switch)
    flip: int = parameter(GLP_ON, switch)
    use_sol: int = parameter(GLP_OFF, switch)
    save_sol: FileName | None = parameter(None, optional(checks.file_name))
    alien: int = parameter(GLP_OFF, _no_other_solver)
    # `start_values` checks this field, because that takes the number of columns.
    start: Array | Mapping[int, float] | None = parameter(None, anything)
    mip_abs_gap: float = parameter(0.0, non_negative)
    node_lim: int = parameter(INT_MAX, limit)
    auto: int = parameter(GLP_ON, switch)
    seed: int = parameter(0, count)
    threads: int = parameter(1, thread_count)
    pool_size: int = parameter(10, positive_count)
    pool_best: int = parameter(GLP_OFF, switch)
    pool_gap: float = parameter(inf, non_negative)
    pool_abs_gap: float = parameter(inf, non_negative)
    stop: Flag | None = parameter(None, stop_token)


def glp_init_iocp(parm: glp_iocp) -> None:
    """Give every field of `parm` its default, as if it had never been assigned."""
    reset("glp_init_iocp", parm, glp_iocp)


def settings(parm: glp_iocp) -> Settings:
    """Check `parm`, and work out what it leaves to the solver."""
    found = checked(_ROUTINE, parm, glp_iocp)
    if found.cb_func is not None and isinstance(parm.sr_heur, Unassigned):
        # With `auto` off, a callback sees rounded points only if the caller has asked for them.
        found.sr_heur = None
    if found.msg_lev < GLP_MSG_ON:
        found.out_frq = None
    return found


def start_values(start: Any, cols: int) -> dict[int, float]:
    """Check the field `start` of a problem with `cols` columns. Return its values by column."""
    if start is None:
        return {}
    if isinstance(start, Mapping):
        given = {count(_ROUTINE, "a column of start", j, 1, cols): start[j] for j in start}
    elif checks.length(_ROUTINE, "start", start, "an array, a mapping or None") <= cols:
        cause = f"too short: it needs {cols + 1} elements, as element 0 is unused"
        raise checks.wrong_value(_ROUTINE, "start", start, cause)
    else:
        given = {j: start[j] for j in range(1, cols + 1)}
    for j, value in given.items():
        is_plain = isinstance(value, float) and isfinite(value)
        if not is_plain and isinf(real(_ROUTINE, f"start[{j}]", value)):
            raise checks.wrong_value(_ROUTINE, f"start[{j}]", value, "not a finite number")
    return {j: float(value) for j, value in given.items()}
