"""The tests of ``pyomo.contrib.solver``, parameterized with our class alone."""

import ast
from importlib.util import find_spec
from pathlib import Path

import pytest

pytest.importorskip("pyomo")
pytest.importorskip("parameterized")

from glprs.plugins.pyomo import GLPRS
from pyomo.environ import SolverFactory

# The other lists are those of the solvers for quadratic and nonlinear models.
LISTS_THAT_WE_JOIN = {"all_solvers", "mip_solvers", "dual_solvers", "sos_solvers"}


def suite():
    """Run the module with other lists of solvers, and return its classes of tests."""
    path = Path(find_spec("pyomo.contrib.solver.tests.solvers.test_solvers").origin)
    # One test is for HiGHS alone, and differs only in the name of the option.
    source = path.read_text(encoding="utf-8").replace('[("highs", Highs)])', "mip_solvers)")
    module, joined = ast.parse(source.replace("mip_max_nodes", "node_lim")), set()
    for node in module.body:
        name = getattr(node.targets[0], "id", "") if isinstance(node, ast.Assign) else ""
        if name.endswith("_solvers"):
            joins = name in LISTS_THAT_WE_JOIN
            joined |= {name} if joins else set()
            node.value = ast.parse("[('glprs', GLPRS)]" if joins else "[]", mode="eval").body
    assert joined == LISTS_THAT_WE_JOIN
    # A test with an empty list is then skipped, and not an error.
    for node in ast.walk(module):
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "expand":
            node.keywords.append(ast.keyword("skip_on_empty", ast.Constant(True)))
    namespace = {"GLPRS": GLPRS, "__name__": __name__}
    exec(compile(ast.fix_missing_locations(module), path, "exec"), namespace)
    return {name: it for name, it in namespace.items() if name.startswith("Test")}


@pytest.fixture(autouse=True)
def _legacy_name():
    """The tests of the legacy interface append this to a solver's name."""
    SolverFactory.register("glprs_v2")(SolverFactory.get_class("glprs"))
    yield
    SolverFactory.unregister("glprs_v2")


globals().update(suite())
