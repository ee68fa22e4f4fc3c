"""The parameters of the branch-and-cut solver."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import _checks
from ._constants import (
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
from ._core import glp_tree
from ._parameters import (
    INT_MAX,
    Unassigned,
    count,
    limit,
    message_level,
    real,
    reset,
    strategy,
    tolerance,
)

__all__ = ["glp_init_iocp", "glp_iocp"]

CUT_FIELDS = ("gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts")
"""The switches of the cuts, in the order of their classes ``GLP_RF_GMI`` to ``GLP_RF_CLQ``."""

_ROUTINE = "glp_intopt"
_BRANCHING_RULES = (GLP_BR_FFV, GLP_BR_LFV, GLP_BR_MFV, GLP_BR_DTH, GLP_BR_PCH)
_BACKTRACKING_RULES = (GLP_BT_DFS, GLP_BT_BFS, GLP_BT_BLB, GLP_BT_BPH)
_PROPAGATION_LEVELS = (GLP_PP_NONE, GLP_PP_ROOT, GLP_PP_ALL)
_MAX_NODE_DATA = 256


@dataclass(slots=True, kw_only=True)
class glp_iocp:
    """The parameters of `glp_intopt`. A new instance has the defaults.

    A field that you assign is obeyed to the letter. While `br_tech`, `bt_tech`, `pp_tech`,
    `fp_heur`, `presolve` or the switch of a cut is left alone it reads as GLPK's default, but the
    solver makes that choice itself.

    Attributes:
        msg_lev: What to print, as in `glp_smcp`.
        br_tech: The fractional column to branch on: the first (``GLP_BR_FFV``), the last
            (``GLP_BR_LFV``), the one nearest to a half (``GLP_BR_MFV``), or that of Driebeek's and
            Tomlin's penalties (``GLP_BR_DTH``) or of pseudocosts (``GLP_BR_PCH``).
        bt_tech: The node to go back to: the newest (``GLP_BT_DFS``), the oldest (``GLP_BT_BFS``),
            or that with the best bound (``GLP_BT_BLB``) or projection (``GLP_BT_BPH``).
        pp_tech: Where to tighten bounds from the rows: nowhere (``GLP_PP_NONE``), at the root
            (``GLP_PP_ROOT``) or at every node (``GLP_PP_ALL``).
        fp_heur: Whether to look for a first solution with the feasibility pump.
        gmi_cuts: Whether to add Gomory's mixed-integer cuts.
        mir_cuts: Whether to add mixed-integer rounding cuts.
        cov_cuts: Whether to add cover cuts.
        clq_cuts: Whether to add clique cuts.
        tol_int: A value this near to an integer is rounded, provided that the point stays feasible.
        tol_obj: The relative amount by which a node must promise to beat the best solution.
        mip_gap: Stop once `glp_mip_gap` is at most this.
        tm_lim: The most milliseconds for one search.
        out_frq: The milliseconds between two progress lines.
        out_dly: The milliseconds before the root relaxation prints its progress.
        cb_func: None, or a function that the search calls as ``cb_func(tree, cb_info)``.
        cb_info: Any object.
        cb_size: The number of bytes, up to 256, that `glp_ios_node_data` keeps with each node.
        presolve: With ``GLP_ON`` the relaxation need not have been solved. ``GLP_OFF`` forbids
            presolve, and so does a callback.
        binarize: Whether presolve replaces bounded integer columns by their binary digits.
        auto: With ``GLP_OFF`` the solver chooses nothing: every default means what it says, and no
            heuristic runs unasked. GLPK does not have this field.
    """

    msg_lev: int = GLP_MSG_ALL
    br_tech: int = Unassigned(GLP_BR_DTH)
    bt_tech: int = Unassigned(GLP_BT_BLB)
    pp_tech: int = Unassigned(GLP_PP_ALL)
    fp_heur: int = Unassigned(GLP_OFF)
    gmi_cuts: int = Unassigned(GLP_OFF)
    mir_cuts: int = Unassigned(GLP_OFF)
    cov_cuts: int = Unassigned(GLP_OFF)
    clq_cuts: int = Unassigned(GLP_OFF)
    tol_int: float = 1e-5
    tol_obj: float = 1e-7
    mip_gap: float = 0.0
    tm_lim: int = INT_MAX
    out_frq: int = 5000
    out_dly: int = 10000
    cb_func: Callable[[glp_tree, Any], object] | None = None
    cb_info: Any = None
    cb_size: int = 0
    presolve: int = Unassigned(GLP_OFF)
    binarize: int = GLP_OFF
    auto: int = GLP_ON


def glp_init_iocp(parm: glp_iocp) -> None:
    """Give every field of `parm` its default, as if it had never been assigned."""
    reset("glp_init_iocp", parm, glp_iocp)


class Settings(NamedTuple):
    """Checked parameters, as the core takes them. None is the solver's choice, or never."""

    msg_lev: int
    br_tech: int | None
    bt_tech: int | None
    pp_tech: int | None
    fp_heur: bool | None
    cuts: tuple[bool | None, ...]
    presolve: bool | None
    binarize: bool
    auto: bool
    tol_int: float
    tol_obj: float
    mip_gap: float
    tm_lim: int | None
    out_frq: int | None
    out_dly: int
    cb_func: Callable[[glp_tree, Any], object] | None
    cb_info: object
    cb_size: int


def settings(parm: glp_iocp) -> Settings:
    """Check `parm`, and work out what it leaves to the solver."""
    _checks.instance(_ROUTINE, "parm", parm, glp_iocp)
    auto = _checks.switch(_ROUTINE, "auto", parm.auto)

    def switch(name: str) -> bool | None:
        code = strategy(_ROUTINE, name, getattr(parm, name), (GLP_OFF, GLP_ON), auto)
        return None if code is None else code == GLP_ON

    msg_lev = message_level(_ROUTINE, parm.msg_lev)
    out_frq = count(_ROUTINE, "out_frq", parm.out_frq)
    mip_gap = real(_ROUTINE, "mip_gap", parm.mip_gap)
    if mip_gap < 0:
        raise _checks.wrong_value(_ROUTINE, "mip_gap", parm.mip_gap, "must not be negative")
    if not (parm.cb_func is None or callable(parm.cb_func)):
        raise _checks.wrong_type(_ROUTINE, "cb_func", parm.cb_func, "callable or None")
    return Settings(
        msg_lev=msg_lev,
        br_tech=strategy(_ROUTINE, "br_tech", parm.br_tech, _BRANCHING_RULES, auto),
        bt_tech=strategy(_ROUTINE, "bt_tech", parm.bt_tech, _BACKTRACKING_RULES, auto),
        pp_tech=strategy(_ROUTINE, "pp_tech", parm.pp_tech, _PROPAGATION_LEVELS, auto),
        fp_heur=switch("fp_heur"),
        cuts=tuple(map(switch, CUT_FIELDS)),
        presolve=switch("presolve"),
        binarize=_checks.switch(_ROUTINE, "binarize", parm.binarize),
        auto=auto,
        tol_int=tolerance(_ROUTINE, "tol_int", parm.tol_int),
        tol_obj=tolerance(_ROUTINE, "tol_obj", parm.tol_obj),
        mip_gap=mip_gap,
        tm_lim=limit(_ROUTINE, "tm_lim", parm.tm_lim),
        out_frq=out_frq if msg_lev >= GLP_MSG_ON else None,
        out_dly=count(_ROUTINE, "out_dly", parm.out_dly),
        cb_func=parm.cb_func,
        cb_info=parm.cb_info,
        cb_size=count(_ROUTINE, "cb_size", parm.cb_size, most=_MAX_NODE_DATA),
    )
