"""Problems as a whole: creating and deleting them, their names and their objective."""

from .. import _core
from .._base import checks
from .._core import glp_prob

__all__ = [
    "glp_copy_prob",
    "glp_create_prob",
    "glp_delete_prob",
    "glp_erase_prob",
    "glp_get_obj_coef",
    "glp_get_obj_dir",
    "glp_get_obj_name",
    "glp_get_prob_name",
    "glp_set_obj_coef",
    "glp_set_obj_dir",
    "glp_set_obj_name",
    "glp_set_prob_name",
]


def glp_create_prob() -> glp_prob:
    """Return a new problem: a minimization without rows or columns."""
    return glp_prob()


def glp_copy_prob(dest: glp_prob, prob: glp_prob, names: int) -> None:
    """Replace the contents of `dest` by those of `prob`, with its basis and solution.

    Names are copied if `names` is ``GLP_ON``, and left out if it is ``GLP_OFF``.
    """
    if dest is prob:
        raise checks.wrong_value("glp_copy_prob", "dest", dest, "a problem cannot be its own copy")
    _core.copy(dest, prob, checks.switch("glp_copy_prob", "names", names))


def glp_erase_prob(P: glp_prob) -> None:
    """Make the problem as it was when new."""
    _core.erase(P)


def glp_delete_prob(P: glp_prob) -> None:
    """Free the problem's memory now. Any later use of it raises `GlpError`."""
    _core.delete(P)


def glp_set_prob_name(P: glp_prob, name: str | None) -> None:
    """Name the problem, in at most 255 characters. None or ``""`` removes the name."""
    _core.set_problem_name(P, name)


def glp_get_prob_name(P: glp_prob) -> str | None:
    """Return the problem's name, or None."""
    return _core.names(P)[0]


def glp_set_obj_name(P: glp_prob, name: str | None) -> None:
    """Name the objective, in at most 255 characters. None or ``""`` removes the name."""
    _core.set_objective_name(P, name)


def glp_get_obj_name(P: glp_prob) -> str | None:
    """Return the objective's name, or None."""
    return _core.names(P)[1]


def glp_set_obj_dir(P: glp_prob, dir: int) -> None:
    """Choose between minimizing (``GLP_MIN``) and maximizing (``GLP_MAX``)."""
    _core.set_sense(P, dir)


def glp_get_obj_dir(P: glp_prob) -> int:
    """Return ``GLP_MIN`` or ``GLP_MAX``."""
    return _core.sense(P)


def glp_set_obj_coef(P: glp_prob, j: int, coef: float) -> None:
    """Set the objective's coefficient of column `j`, or its constant if `j` is 0."""
    _core.set_cost(P, j, coef)


def glp_get_obj_coef(P: glp_prob, j: int) -> float:
    """Return the objective's coefficient of column `j`, or its constant if `j` is 0."""
    return _core.cost(P, j)
