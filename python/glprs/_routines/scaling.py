"""Scale factors. The solver sees ``rii * aij * sjj``; callers always see unscaled numbers."""

from .. import _core
from .._base import checks
from .._base.c_types import COL, ROW
from .._base.constants import GLP_SF_2N, GLP_SF_AUTO, GLP_SF_EQ, GLP_SF_GM, GLP_SF_SKIP
from .._core import glp_prob
from .._output import terminal
from .._output.wording import describe_magnitudes

__all__ = [
    "glp_get_rii",
    "glp_get_sjj",
    "glp_scale_prob",
    "glp_set_rii",
    "glp_set_sjj",
    "glp_unscale_prob",
]

_ALL_FLAGS = GLP_SF_GM | GLP_SF_EQ | GLP_SF_2N | GLP_SF_SKIP | GLP_SF_AUTO
_AUTOMATIC = GLP_SF_GM | GLP_SF_EQ | GLP_SF_SKIP


def glp_set_rii(P: glp_prob, i: int, rii: float) -> None:
    """Set the scale factor of row `i`, which must be positive."""
    _core.set_scale_factor(P, ROW, i, rii)


def glp_set_sjj(P: glp_prob, j: int, sjj: float) -> None:
    """Set the scale factor of column `j`, which must be positive."""
    _core.set_scale_factor(P, COL, j, sjj)


def glp_get_rii(P: glp_prob, i: int) -> float:
    """Return the scale factor of row `i`."""
    return _core.scale_factor(P, ROW, i)


def glp_get_sjj(P: glp_prob, j: int) -> float:
    """Return the scale factor of column `j`."""
    return _core.scale_factor(P, COL, j)


def glp_scale_prob(P: glp_prob, flags: int) -> None:
    """Compute new scale factors. `flags` joins any of these with ``|``; they apply in this order.

    ===============  ==========================================================================
    ``GLP_SF_SKIP``  leave the factors at 1 if all magnitudes lie between 0.1 and 10
    ``GLP_SF_GM``    bring the geometric mean of each row's and column's extremes near 1
    ``GLP_SF_EQ``    make the greatest magnitude of each row and column 1
    ``GLP_SF_2N``    round the factors to powers of two
    ``GLP_SF_AUTO``  ignore the other flags, and use the first three
    ===============  ==========================================================================

    This is optional: `glp_simplex` scales a problem whose factors are all 1 on its own.
    """
    flags = checks.integer("glp_scale_prob", "flags", flags)
    if flags & ~_ALL_FLAGS:
        raise checks.wrong_value("glp_scale_prob", "flags", flags, "invalid scaling options")
    if flags & GLP_SF_AUTO:
        flags = _AUTOMATIC
    steps, skipped = _core.scale(
        P,
        skip_if_well_scaled=bool(flags & GLP_SF_SKIP),
        geometric_mean=bool(flags & GLP_SF_GM),
        equilibrate=bool(flags & GLP_SF_EQ),
        round=bool(flags & GLP_SF_2N),
    )
    if not terminal.is_enabled():
        return
    terminal.write("Scaling...\n")
    for label, magnitudes in zip((" A", "GM", "EQ", "2N"), steps, strict=True):
        if magnitudes is not None:
            terminal.write(f"{label}: {describe_magnitudes(*magnitudes)}\n")
    if skipped:
        terminal.write("Problem data seem to be well scaled\n")


def glp_unscale_prob(P: glp_prob) -> None:
    """Set every scale factor to 1."""
    _core.unscale(P)
