"""The steps from which a sequence of calls is made. Each draws its own arguments."""

import copy
import inspect
import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import glprs as g

from . import answers, feature_steps
from .draws import TAME
from .model import CROSSING, Model, checked_name, read, require
from .session import MOST_LINES, REFUSED, Session

# A search among unbounded integers need not end.
_MOST_NODES = 40

_SWITCH = (g.GLP_OFF, g.GLP_ON)
_LIMITS: dict[str, Sequence[object]] = {"it_lim": range(4), "tm_lim": [0], "msg_lev": range(5)}
_SIMPLEX_FIELDS: dict[str, Sequence[object]] = {
    "meth": (g.GLP_PRIMAL, g.GLP_DUALP, g.GLP_DUAL),
    "pricing": (g.GLP_PT_STD, g.GLP_PT_PSE),
    "r_test": (g.GLP_RT_STD, g.GLP_RT_HAR, g.GLP_RT_FLIP),
    **dict.fromkeys(["presolve", "auto"], _SWITCH),
    **dict.fromkeys(["obj_ll", "obj_ul"], TAME),
    **dict.fromkeys(["tol_bnd", "tol_dj", "tol_piv"], (1e-300, 0.9)),
    "out_frq": [1],
    **_LIMITS,
}
_INTERIOR_FIELDS: dict[str, Sequence[object]] = {
    "ord_alg": range(4),
    **dict.fromkeys(["crossover", "auto"], _SWITCH),
    **_LIMITS,
}
_SEARCH_FIELDS: dict[str, Sequence[object]] = {
    "br_tech": range(1, 6),
    "bt_tech": range(1, 5),
    "pp_tech": range(3),
    **dict.fromkeys(["sr_heur", "fp_heur", "ps_heur", "presolve", "binarize", "flip"], _SWITCH),
    **dict.fromkeys(["gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts", "use_sol", "auto"], _SWITCH),
    **dict.fromkeys(["tol_int", "tol_obj", "mip_gap", "mip_abs_gap"], (1e-300, 0.9)),
    "start": ({1: 1.0}, {1: 0.5, 2: 1e300}, [0.0] * (MOST_LINES + 1)),
    "cb_size": [8],
    "pool_size": (1, 3),
    "pool_best": _SWITCH,
    "node_lim": range(3),
    "tm_lim": [0],
}
_FACTOR_FIELDS: dict[str, Sequence[object]] = {
    "type": range(1, 4),
    **dict.fromkeys(["piv_tol", "eps_tol", "upd_tol"], (1e-300, 0.9)),
    **dict.fromkeys(["piv_lim", "nfs_max", "nrs_max"], (1, 2, 2**31 - 1)),
}


def _axis(s: Session) -> str:
    return s.draw.pick(list(CROSSING))


def start(s: Session) -> None:
    """Begin with a problem that is likely to have a fractional optimum, or with none."""
    m, n = s.draw.below(6), s.draw.below(7)
    if m and n:
        signed: Callable[[float], float] = abs if s.draw.below(3) < 2 else float
        s.problem = g.from_arrays(
            [signed(s.draw.finite()) for _ in range(n)],
            [[signed(s.draw.finite()) for _ in range(n)] for _ in range(m)],
            row_upper=[s.draw.pick((7, 10, 12, 5)) for _ in range(m)],
            col_upper=10,
            integer=[s.draw.below(4) > 0 for _ in range(n)],
            maximize=True,
        )
        s.model = read(s.problem)
        s.log.append(("# from_arrays", [s.model.copy()]))
        for _ in range(s.draw.pick((0, 0, 2, 5))):
            _edit_features(s)
        # Most edits make a search short, so it gets a chance before them.
        s.draw.pick((step, _search, _search_with_callback, _search_with_callback))(s)


def _append(s: Session) -> None:
    axis, count = _axis(s), s.draw.ordinal(2)
    if s.count(axis) + 3 <= MOST_LINES:
        s.call(f"glp_add_{axis}s", s.problem, count, edit=lambda m: m.append(axis, count))


def _remove(s: Session) -> None:
    axis = _axis(s)
    numbers = s.draw.ordinals(s.count(axis))[: s.draw.pick((1, 1, 2, MOST_LINES))]
    arguments = len(numbers), s.draw.array(numbers, int)
    s.call(f"glp_del_{axis}s", s.problem, *arguments, edit=lambda m: m.remove(axis, numbers))


def _set_bounds(s: Session, axis: str = "", k: int = 0) -> None:
    axis = axis or _axis(s)
    k = k or s.draw.ordinal(s.count(axis))
    bounds = s.draw.bounds()
    s.call(
        f"glp_set_{axis}_bnds", s.problem, k, *bounds, edit=lambda m: m.line(axis, k).bound(*bounds)
    )


def _set_line(s: Session, axis: str = "", k: int = 0) -> None:
    axis = axis or _axis(s)
    k = k or s.draw.ordinal(s.count(axis))
    ind, val, terms = s.draw.terms(s.count(CROSSING[axis]))
    s.call(
        f"glp_set_mat_{axis}", s.problem, k, *terms, edit=lambda m: m.set_line(axis, k, ind, val)
    )


def _add_line(s: Session, axis: str = "") -> None:
    axis = axis or _axis(s)
    if s.count(axis) < MOST_LINES:
        k = s.call(f"glp_add_{axis}s", s.problem, 1, edit=lambda m: m.append(axis, 1))
        if k is not REFUSED:
            _set_line(s, axis, k)
            _set_bounds(s, axis, k)


def _load_matrix(s: Session) -> None:
    m, n = s.count("row"), s.count("col")
    pairs = [(i, j) for i in s.draw.ordinals(m) for j in s.draw.ordinals(n)]
    values = [s.draw.number() for _ in pairs]
    ia, ja = (s.draw.array([pair[side] for pair in pairs], int) for side in (0, 1))
    s.call("glp_check_dup", m, n, len(pairs), ia, ja)
    arguments = len(pairs), ia, ja, s.draw.array(values, float)
    s.call("glp_load_matrix", s.problem, *arguments, edit=lambda it: it.load(pairs, values))


def _set_objective(s: Session) -> None:
    if s.draw.below(4) == 3:
        sense = s.draw.ordinal(2)
        s.call("glp_set_obj_dir", s.problem, sense, edit=lambda m: m.set_direction(sense))
    else:
        j, cost = s.draw.ordinal(s.count("col") + 1) - 1, s.draw.number()
        s.call("glp_set_obj_coef", s.problem, j, cost, edit=lambda m: m.set_cost(j, cost))


def _set_kind(s: Session) -> None:
    j, kind = s.draw.ordinal(s.count("col")), s.draw.ordinal(3)
    s.call("glp_set_col_kind", s.problem, j, kind, edit=lambda m: m.line("col", j).set_kind(kind))


def _set_name(s: Session) -> None:
    what, name = s.draw.pick(("row", "col", "prob", "obj")), s.draw.name()
    where = [s.draw.ordinal(s.count(what))] if what in CROSSING else []

    def edit(model: Model) -> None:
        if where:
            model.line(what, *where).name = checked_name(name)
        else:
            setattr(model, f"{what}_name", checked_name(name))

    s.call(f"glp_set_{what}_name", s.problem, *where, name, edit=edit)


def _set_index(s: Session) -> None:
    wanted = s.draw.below(4) < 3
    routine = "glp_create_index" if wanted else "glp_delete_index"
    s.call(routine, s.problem, edit=lambda m: setattr(m, "is_indexed", wanted))


def _set_arrays(s: Session) -> None:
    key = s.draw.pick(("cost", "integer", "row_lower", "row_upper", "col_lower", "col_upper"))
    count = s.count("row" if key.startswith("row") else "col")
    values = [s.draw.below(2) if key == "integer" else s.draw.number() for _ in range(count)]
    s.call(
        "set_arrays", s.problem, keywords={key: values}, edit=lambda m: m.set_vector(key, values)
    )


def _set_statuses(s: Session) -> None:
    """Set two, so that the basis has a chance to stay one."""
    for status in (g.GLP_BS, s.draw.ordinal(5)):
        _set_status(s, status)


def _set_status(s: Session, status: int) -> None:
    axis = _axis(s)
    k = s.draw.ordinal(s.count(axis))
    s.call(
        f"glp_set_{axis}_stat",
        *(s.problem, k, status),
        edit=lambda m: require(m.line(axis, k) and 1 <= status <= 5),
    )


def _set_factor_rules(s: Session) -> None:
    s.call("glp_set_bfcp", s.problem, g.glp_bfcp(**s.draw.fields(_FACTOR_FIELDS)))


def _check_answer(s: Session, code: object, fields: dict[str, Any], kind: int) -> None:
    is_usual = not any(name.startswith(("tol_", "mip_")) for name in fields)
    if code == 0 and is_usual and s.is_checkable():
        answers.check_solution(s.model, s.problem, kind)


def _solve_lp(s: Session) -> None:
    routine = s.draw.pick(("glp_simplex", "glp_simplex", "glp_exact", "glp_interior"))
    if routine == "glp_interior":
        fields = s.draw.fields(_INTERIOR_FIELDS)
        _check_answer(s, s.call(routine, s.problem, g.glp_iptcp(**fields)), fields, g.GLP_IPT)
    else:
        fields = s.draw.fields(_SIMPLEX_FIELDS)
        _check_answer(s, s.call(routine, s.problem, g.glp_smcp(**fields)), fields, g.GLP_SOL)


def _search(s: Session) -> None:
    fields: dict[str, Any] = {"node_lim": _MOST_NODES} | s.draw.fields(_SEARCH_FIELDS)
    s.call("glp_simplex", s.problem, None)
    _check_answer(s, s.call("glp_intopt", s.problem, g.glp_iocp(**fields)), fields, g.GLP_MIP)


class _Raised(Exception):
    """From a callback."""


def _callback(tree: g.glp_tree, s: Session) -> None:
    s.tree, s.is_in_callback = tree, True
    try:
        for _ in range(s.draw.pick((0, 0, 1, 1, 3))):
            s.draw.pick((_steer, _steer, _ask_tree, _ask_tableau, _ask, step))(s)
        if s.draw.rarely() and s.draw.below(2):
            raise _Raised
    finally:
        s.is_in_callback = False


def _search_with_callback(s: Session) -> None:
    fields: dict[str, Any] = {"node_lim": _MOST_NODES} | s.draw.fields(_SEARCH_FIELDS)
    # The solver's own cuts leave little to branch on.
    fields.setdefault("auto", s.draw.pick(_SWITCH))
    s.call("glp_simplex", s.problem, None)
    with suppress(_Raised):
        s.call("glp_intopt", s.problem, g.glp_iocp(cb_func=_callback, cb_info=s, **fields))
    if not s.is_in_callback:
        s.check_model()


def _check_factors(s: Session) -> None:
    if s.is_checkable() and s.count("row") and g.glp_bf_exists(s.problem):
        answers.check_factors(s.model, s.problem)


def _routines(*prefixes: str) -> list[str]:
    return sorted(name for name in dir(g) if name.startswith(prefixes))


_TREE_ROUTINES = _routines("glp_ios_")
_STEERING = {
    g.GLP_ISELECT: ["glp_ios_select_node"],
    g.GLP_IBRANCH: ["glp_ios_branch_upon"],
    g.GLP_ICUTGEN: [*["glp_ios_add_row"] * 4, "glp_ios_del_row", "glp_ios_clear_pool"],
}
_BASIS_ROUTINES = _routines(
    *("glp_std_", "glp_adv_", "glp_cpx_basis", "glp_factorize", "glp_warm_up", "glp_sort_"),
    *("glp_scale_", "glp_unscale_", "glp_set_rii", "glp_set_sjj", "glp_set_it_cnt"),
)
_TABLEAU_ROUTINES = _routines(
    *("glp_eval_", "glp_transform_", "glp_prim_rtest", "glp_dual_rtest", "glp_analyze_"),
    *("glp_ftran", "glp_btran", "glp_bf_"),
)
_QUESTIONS = _routines(
    *("glp_get_", "glp_ipt_", "glp_mip_", "glp_exact_", "glp_find_", "glp_check_kkt", "lpx_"),
    *("get_", "farkas_", "unbounded_ray", "find_iis"),
)


def _call_by_signature(s: Session, routines: list[str]) -> None:
    """Call one of `routines`, which leave the model alone, with arguments to suit their names."""
    routine, draw = s.draw.pick(routines), s.draw
    m, n = s.count("row"), s.count("col")
    if "rtest" in routine:
        terms = s.draw.terms(m + n)[2]
    else:
        terms = s.draw.terms(m if routine.endswith("col") else n, draw.pick((m + n, 0)))[2]
    makers: dict[str, Callable[[], object]] = {
        **dict.fromkeys(["P", "lp"], lambda: s.problem),
        **dict.fromkeys(["rii", "sjj", "rhs"], draw.number),
        **dict.fromkeys(["sol", "cond", "type", "p", "it_cnt"], lambda: draw.ordinal(5)),
        **dict.fromkeys(["sel", "scaled"], lambda: draw.ordinal(3) - 1),
        "T": lambda: s.tree,
        "i": lambda: draw.ordinal(m),
        "j": lambda: draw.ordinal(n),
        "k": lambda: draw.ordinal(m + n),
        "len": lambda: terms[0],
        "ind": lambda: terms[1],
        "val": lambda: terms[2],
        "x": lambda: draw.array([draw.number() for _ in range(max(m, n))], float),
        "dir": lambda: draw.pick((1, -1)),
        "eps": lambda: draw.pick((1e-9, 0.5)),
        "flags": lambda: draw.below(256) & 0xF1 if "scale" in routine else 0,
        "klass": lambda: draw.pick((0, 101)),
        "name": draw.name,
        "parm": g.glp_bfcp,
        "attr": g.glp_attr,
        "kkt": g.LPXKKT,
    }
    if routine == "glp_exact_number":
        makers["x"] = draw.number
    # What is left is an array in the place of one of C's pointers.
    arguments = [
        makers.get(name, lambda: draw.pick((None, draw.array([], float))))()
        for name, parameter in inspect.signature(getattr(g, routine)).parameters.items()
        if parameter.kind != parameter.KEYWORD_ONLY
    ]
    s.call(routine, *arguments)


def _ask_tree(s: Session) -> None:
    _call_by_signature(s, _TREE_ROUTINES)


def _steer(s: Session) -> None:
    """Do what the callback's reason allows."""
    assert s.tree
    reason = g.glp_ios_reason(s.tree)
    if reason == g.GLP_IPREPRO and s.draw.below(2):
        _set_bounds(s)
    elif reason in (g.GLP_IPREPRO, g.GLP_IROWGEN) or (reason == g.GLP_ICUTGEN and s.draw.below(2)):
        _add_line(s, "row")
    elif reason == g.GLP_IHEUR:
        values = [g.glp_get_col_prim(s.problem, j + 1) for j in range(s.count("col"))]
        s.call("glp_ios_heur_sol", s.tree, s.draw.array([it // 1 for it in values], float))
    else:
        _call_by_signature(s, _STEERING.get(reason, _TREE_ROUTINES))


def _set_basis_or_scale(s: Session) -> None:
    _call_by_signature(s, _BASIS_ROUTINES)


def _ask_tableau(s: Session) -> None:
    _call_by_signature(s, _TABLEAU_ROUTINES)


def _ask(s: Session) -> None:
    _call_by_signature(s, _QUESTIONS)
    assert repr(s.problem).startswith("<glp_prob")


def _go_on_with_twin(s: Session) -> None:
    state = pickle.dumps(s.problem)
    twin = pickle.loads(state) if s.draw.below(2) else copy.copy(s.problem)
    s.log.append(("# copy or pickle", []))
    assert pickle.dumps(twin) == state, "a copy must hold all that its original does"
    if not s.is_in_callback:
        s.problem = twin
        s.check_model()


def _go_on_with_copy(s: Session) -> None:
    twin = g.glp_create_prob()
    g.glp_copy_prob(twin, s.problem, g.GLP_ON)
    s.log.append(("# glp_copy_prob", []))
    if s.is_in_callback:
        g.glp_simplex(twin, None)
        return
    old, s.problem, s.model.is_indexed = s.problem, twin, False
    g.glp_delete_prob(old)
    assert s.call("glp_simplex", old, None) is REFUSED
    s.check_model()


def _build_from_arrays(s: Session) -> None:
    """Make another problem, which is there to be refused."""
    cost, matrix = [s.draw.number(), 1.0], [[s.draw.number(), 1.0]]
    extras = {"integer": [0, 1], "maximize": True, "constant": 1, "name": "a", "row_names": ["a"]}
    bounds = [s.draw.number() for _ in range(4)]
    s.call("from_arrays", cost, matrix, *bounds, keywords=extras if s.draw.below(2) else None)


def _edit_features(s: Session) -> None:
    s.draw.pick(feature_steps.STEPS)(s)


def _erase(s: Session) -> None:
    if s.is_in_callback:
        assert s.call("glp_delete_prob", s.problem) is REFUSED
    elif s.draw.rarely():
        s.call("glp_erase_prob", s.problem, edit=lambda m: vars(m).update(vars(Model())))


_STEPS: tuple[Callable[[Session], None], ...] = (
    *(_append, _add_line, _remove, _set_bounds, _set_line, _load_matrix, _set_objective),
    *(_set_kind, _set_name, _set_index, _set_arrays, _set_statuses, _set_factor_rules),
    *(_set_basis_or_scale, _solve_lp, _solve_lp, _solve_lp, _search, _search_with_callback),
    *(_check_factors, _ask_tableau, _ask_tableau, _ask, _ask_tree),
    *(_go_on_with_twin, _go_on_with_copy, _build_from_arrays, _erase),
    *(_edit_features, _edit_features, _edit_features, _edit_features),
)


def step(s: Session) -> None:
    """Take any step."""
    s.draw.pick(_STEPS)(s)
