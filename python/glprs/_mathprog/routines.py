"""GLPK's routines for MathProg models."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from .._base import checks
from .._base.checks import FileName
from .._base.constants import GLP_IPT, GLP_MIP, GLP_SOL
from .._core import glp_prob
from .._formats.calls import FAILURE, SUCCESS, file_name, say

if TYPE_CHECKING:
    from .workspace import Workspace

__all__ = [
    "glp_mpl_alloc_wksp",
    "glp_mpl_build_prob",
    "glp_mpl_free_wksp",
    "glp_mpl_generate",
    "glp_mpl_init_rand",
    "glp_mpl_postsolve",
    "glp_mpl_read_data",
    "glp_mpl_read_model",
    "glp_tran",
]

_KINDS = {GLP_SOL: "basic", GLP_IPT: "interior", GLP_MIP: "integer"}


class glp_tran:
    """The workspace for one MathProg model. Make one with `glp_mpl_alloc_wksp`.

    A routine that is called out of turn raises `GlpError`, and so does each after a failure to
    read or to generate the model.
    """

    __slots__ = ("_workspace",)

    def __init__(self) -> None:
        from .workspace import Workspace

        self._workspace = Workspace()


def _workspace(routine: str, tran: glp_tran) -> "Workspace":
    return checks.instance(routine, "tran", tran, glp_tran)._workspace


def _code(routine: str, step: Callable[..., None], *arguments: object) -> int:
    from .workspace import ModelFault

    try:
        step(routine, *arguments)
    except ModelFault as fault:
        say(str(fault))
        return FAILURE
    return SUCCESS


def glp_mpl_alloc_wksp() -> glp_tran:
    """Return a new workspace, into which one model can be read."""
    return glp_tran()


def glp_mpl_init_rand(tran: glp_tran, seed: int) -> None:
    """Select the model's random numbers by any integer, before it is read. The default is 1."""
    routine = "glp_mpl_init_rand"
    _workspace(routine, tran).seed(routine, checks.integer(routine, "seed", seed))


def glp_mpl_read_model(tran: glp_tran, fname: FileName, skip: int) -> int:
    """Read a model, and the data section in its file unless `skip` is not 0.

    The result is 0, or 1 after printing the fault with its file, line and column.
    """
    routine = "glp_mpl_read_model"
    arguments = file_name(routine, fname), bool(checks.integer(routine, "skip", skip))
    return _code(routine, _workspace(routine, tran).read_model, *arguments)


def glp_mpl_read_data(tran: glp_tran, fname: FileName) -> int:
    """Read one of the files with the model's data. The result is 0, or 1 for a fault."""
    routine = "glp_mpl_read_data"
    return _code(routine, _workspace(routine, tran).read_data, file_name(routine, fname))


def glp_mpl_generate(tran: glp_tran, fname: FileName | None) -> int:
    """Execute the model's statements up to ``solve``. The result is 0, or 1 for a fault.

    What the model prints, now and in `glp_mpl_postsolve`, goes to the file `fname`, or with None
    to the terminal. The GIL is released, and Ctrl-C raises `KeyboardInterrupt`.
    """
    routine = "glp_mpl_generate"
    path = None if fname is None else file_name(routine, fname)
    return _code(routine, _workspace(routine, tran).generate, path)


def glp_mpl_build_prob(tran: glp_tran, prob: glp_prob) -> None:
    """Replace all that `prob` holds by the generated problem, with each objective as a row too."""
    _workspace("glp_mpl_build_prob", tran).build("glp_mpl_build_prob", prob)


def glp_mpl_postsolve(tran: glp_tran, prob: glp_prob, sol: int) -> int:
    """Execute the model's statements after ``solve``. The result is 0, or 1 for a fault.

    `sol` names the solution of `prob` that they see: ``GLP_SOL``, ``GLP_IPT`` or ``GLP_MIP``. The
    call may be repeated after another solve.
    """
    routine = "glp_mpl_postsolve"
    kind = _KINDS[checks.constant(routine, "sol", sol, _KINDS)]
    return _code(routine, _workspace(routine, tran).postsolve, prob, kind)


def glp_mpl_free_wksp(tran: glp_tran) -> None:
    """Free the workspace's memory now, and not with the last reference to it."""
    _workspace("glp_mpl_free_wksp", tran).free("glp_mpl_free_wksp")
