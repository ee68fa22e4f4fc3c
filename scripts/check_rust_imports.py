"""Fails unless the folders of the Rust core, and those of its mip/, import only from earlier ones.

So they form no circle, and no technique imports the search. A path counts wherever it stands, in a
`use` or in an expression, and in tests too.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# For each module, its folders from the bottom up.
ORDERS: dict[tuple[str, ...], list[str]] = {
    (): [
        "runtime",
        "sparse",
        "model",
        "linalg",
        "presolve",
        "simplex",
        "ipm",
        "pdhg",
        "exact",
        "lp",
        "mip",
        "problem",
        "tests",
    ],
    ("mip",): [
        "model",
        "domain",
        "constraints",
        "relaxation",
        "symmetry",
        "presolve",
        "lattice",
        "cuts",
        "heuristics",
        "branching",
        "search",
        "driver",
    ],
}

_TOKEN = re.compile(r"\w+|::|\S")
_NOT_CODE = re.compile(r'"(?:\\.|[^"\\])*"|//.*|pub\((?:crate|super|in [\w:]+)\)')


def _tree(tokens: list[str], prefix: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Take a path from the end of `tokens`, which are reversed. One with braces gives several."""
    while tokens[-1] != "{":
        prefix += (tokens.pop(),)
        if tokens[-1] != "::":
            yield prefix
            return
        tokens.pop()
    while tokens.pop() != "}":
        if tokens[-1] != "}":
            yield from _tree(tokens, prefix)
        while tokens[-1] not in ",}":
            tokens.pop()


def paths(text: str, module: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """The paths from the crate's root that the source `text` of `module` names."""
    tokens = ["", *reversed(_TOKEN.findall(_NOT_CODE.sub("", text)))]
    # For each open brace, the module that the code inside it belongs to.
    scopes = [module]
    while len(tokens) > 1:
        if tokens[-1] in ("crate", "super") and tokens[-2] == "::":
            for path in _tree(tokens, ()):
                ups = path.count("super")
                yield scopes[-1][:-ups] + path[ups:] if ups else path[1:]
        elif tokens[-1] == "mod" and tokens[-3] == "{":
            scopes.append((*scopes[-1], tokens[-2]))
            del tokens[-3:]
        elif (token := tokens.pop()) == "{":
            scopes.append(scopes[-1])
        elif token == "}":
            scopes.pop()


def faults(source: Path) -> Iterator[str]:
    """A line for each path in the crate at `source` that goes against `ORDERS`."""
    for file in sorted(source.rglob("*.rs")):
        name = file.relative_to(source)
        module = tuple(part for part in name.with_suffix("").parts if part not in ("mod", "lib"))
        for parent, order in ORDERS.items():
            depth = len(parent)
            if module[:depth] != parent or len(module) == depth:
                continue
            if module[depth] not in order:
                yield f"{name} is in no folder that has a place in the order"
                continue
            allowed = order[: order.index(module[depth]) + 1]
            for path in paths(file.read_text(encoding="utf-8"), module):
                if path[:depth] == parent and "".join(path[depth : depth + 1]) not in allowed:
                    yield f"{name} imports {'::'.join(path)}, which is not below it"


if __name__ == "__main__":
    default = Path(__file__).parents[1] / "rust" / "core" / "src"
    sys.exit("\n".join(faults(Path(sys.argv[1]) if sys.argv[1:] else default)) or None)
