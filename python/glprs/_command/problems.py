"""Reading and writing the command's problem, and the changes that the flags make to it."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._base.constants import GLP_MPS_DECK, GLP_MPS_FILE, GLP_OFF
from .._core import GlpError, glp_prob
from .._formats import (
    glp_cpxcp,
    glp_mpscp,
    glp_read_lp,
    glp_read_mps,
    glp_read_prob,
    glp_write_lp,
    glp_write_mps,
    glp_write_prob,
)
from .._formats.calls import say
from .._routines.problem import glp_copy_prob, glp_create_prob, glp_set_obj_dir, glp_set_prob_name
from .models import ModelRun
from .switches import LP_FIELDS, MPS_FIELDS, assigned


class _Format(NamedTuple):
    """The two routines of a format, given all but the name of the file."""

    read: Callable[[str], int]
    write: Callable[[str], int]


def _formats(problem: glp_prob, flags: Namespace) -> dict[str, _Format]:
    """Each format under the name of its flag for reading. With a "w", that flag writes."""
    mps = assigned(glp_mpscp(), flags, MPS_FIELDS)

    def bound(routines: tuple[Callable[..., int], ...], *arguments: object) -> _Format:
        return _Format(*(partial(routine, problem, *arguments) for routine in routines))

    return {
        "mps": bound((glp_read_mps, glp_write_mps), GLP_MPS_DECK, mps),
        "freemps": bound((glp_read_mps, glp_write_mps), GLP_MPS_FILE, mps),
        "lp": bound((glp_read_lp, glp_write_lp), assigned(glp_cpxcp(), flags, LP_FIELDS)),
        "glp": bound((glp_read_prob, glp_write_prob), 0),
    }


def read_problem(flags: Namespace, model: ModelRun) -> glp_prob | None:
    """Return the problem as the flags want it, or say what is wrong and return None."""
    problem = glp_create_prob()
    name = "lp" if flags.format == "cpxlp" else flags.format
    if (
        model.generate(problem)
        if name == "math"
        else _formats(problem, flags)[name].read(flags.file)
    ):
        return None
    if flags.hide:
        named, problem = problem, glp_create_prob()
        glp_copy_prob(problem, named, GLP_OFF)
    if flags.sense is not None:
        glp_set_obj_dir(problem, flags.sense)
    if flags.name is not None:
        try:
            glp_set_prob_name(problem, flags.name)
        except GlpError as error:
            say(str(error))
            return None
    return problem


def write_problem(problem: glp_prob, flags: Namespace) -> bool:
    """Write the problem in each format that the flags ask for, and return whether that worked."""
    for name, routines in _formats(problem, flags).items():
        path = getattr(flags, f"w{name}")
        if path is not None and routines.write(path):
            return False
    return True
