"""Fails if the imports of the Python package do not run one way. It imports none of the package.

Imports inside functions and for type checkers count too.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import grimp

PACKAGE = "glprs"

# A subpackage may import those that stand after it.
LAYERS = (
    "compat",
    "plugins",
    "_command",
    "_batches",
    "_explanations",
    "_scipy",
    "_solving",
    "_arrays",
    "_solvers",
    "_mathprog",
    "_formats",
    "_routines",
    "_params",
    "_output",
    "_base",
)


def imports() -> Iterator[tuple[str, str]]:
    """Each pair of modules of which the first imports the second."""
    graph = grimp.build_graph(PACKAGE, cache_dir=None)
    for importer in sorted(graph.modules):
        for imported in sorted(graph.find_modules_directly_imported_by(importer)):
            details = graph.get_import_details(importer=importer, imported=imported)
            # grimp does not see the extension, and takes its import for one of the package.
            if not all(each["line_contents"].endswith(". import _core") for each in details):
                yield importer, imported


def faults(pairs: list[tuple[str, str]]) -> Iterator[str]:
    """A line for each import against `LAYERS`, and for a circle of modules or of subpackages."""
    # For the modules, and for the children of each package: who imports whom.
    graphs: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    ranks = {f"{PACKAGE}.{layer}": rank for rank, layer in enumerate(("__main__", *LAYERS))}
    for importer, imported in pairs:
        graphs["modules"][imported].add(importer)
        for first, second in zip(ancestry(importer), ancestry(imported), strict=False):
            if first != second:
                parent = first.rpartition(".")[0]
                graphs[f"the parts of {parent}"][second].add(first)
                if parent == PACKAGE and not {first, second} <= set(ranks):
                    yield f"{importer} imports {imported}, and LAYERS lacks one of the two"
                elif parent == PACKAGE and ranks[first] > ranks[second]:
                    yield f"{importer} imports {imported}, which is in a higher layer"
                break
    for level, graph in graphs.items():
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as circle:
            yield f"a circle of {level}: {' -> '.join(circle.args[1])}"


def ancestry(module: str) -> list[str]:
    """The packages that hold `module`, outermost first, and the module itself."""
    parts = module.split(".")
    return [".".join(parts[:end]) for end in range(1, len(parts) + 1)]


if __name__ == "__main__":
    # The argument is the folder that holds the package.
    sys.path.insert(0, sys.argv[1] if sys.argv[1:] else str(Path(__file__).parents[1] / "python"))
    sys.exit("\n".join(faults(list(imports()))) or None)
