"""Run a MathProg model for several sizes of the press, and read its results by their indices."""

from pathlib import Path

import glprs

FOLDER = Path(__file__).parent / "mathprog"

glprs.glp_term_out(glprs.GLP_OFF)
for press in (28, 30, 35):
    model = glprs.MathProg(FOLDER / "cider.mod", [FOLDER / "cider.dat", {"press": press}])
    result = glprs.solve(model)
    first = model["buy"]["hill", 1]
    print(
        f"A press of {press} t costs {result.objective:g}, with {first:g} t from the hill at first"
    )
