"""What the tests of MathProg share."""

import glprs
import pytest


def printed(text, data=None, **options):
    """What a model prints before ``solve``, without the headings of its displays."""
    said = []
    glprs.glp_term_hook(said.append)
    try:
        glprs.MathProg(text=text, data=data, **options)
    finally:
        glprs.glp_term_hook(None)
    lines = "".join(said).splitlines()
    return [line.strip() for line in lines if not line.startswith("Display statement")]


def fault(text, data=None):
    """The message for a model with a fault."""
    with pytest.raises(glprs.GlpError) as raised:
        printed(text, data)
    return str(raised.value)


def column_names(problem):
    count = glprs.glp_get_num_cols(problem)
    return [glprs.glp_get_col_name(problem, j) for j in range(1, count + 1)]
