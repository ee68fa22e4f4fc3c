"""Writes docs/reference/api.md from the docstrings. Run it with the Python that has glprs."""

import ast
import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import glprs
import glprs.compat
from glprs._base import constants

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "api.md"

# What each section holds: modules of glprs, and single classes of the extension.
TOPICS = {
    "Solving": "_solving.routines _solving.result _solving.reading _output.observing "
    "_base.stopping",
    "MathProg": "_mathprog.model _mathprog.routines",
    "Edits in bulk": "_arrays.edits",
    "The problem": "glp_prob GlpError _routines.problem",
    "Rows and columns": "_routines.rows_and_columns _routines.names",
    "The matrix": "_routines.matrix",
    "C arrays and lists": "intArray doubleArray _routines.lists",
    "The simplex solver": "_solvers.simplex _params.smcp",
    "The basic solution": "_routines.basic_solution",
    "The branch-and-cut solver": "_solvers.intopt _routines.integer_solution _params.iocp",
    "Sets, indicators and functions": "_routines.constraints _routines.piecewise _routines.hints",
    "Several objectives": "_routines.objectives",
    "The pool of solutions": "_routines.pool",
    "Callbacks": "glp_tree _solvers.callbacks",
    "The interior-point solver": "_solvers.interior _routines.interior_solution _params.iptcp",
    "The exact solver": "_solvers.exact",
    "Parameters left to the solver": "_params.fields",
    "Checking a solution": "_routines.kkt",
    "Scaling": "_routines.scaling",
    "The basis and its factors": "_routines.basis _routines.factorization _params.bfcp",
    "The tableau and sensitivity": "_routines.tableau _routines.sensitivity",
    "Files": "_formats.glpk.routines _formats.lp.routines _formats.mps.routines",
    "Reports": "_formats.ranges _formats.report",
    "Output and the environment": "_output.terminal _routines.environment _routines.memory",
    "NumPy arrays": "_arrays.routines _arrays.features _base.features",
    "SciPy's interface": "_scipy.routines",
    "Explanations": "_explanations.routines _explanations.relaxation _explanations.members",
    "Statistics": "_routines.statistics",
    "Many problems": "_batches.routines",
    "Switching from swiglpk": "compat",
}

PREFACE = """\
# Reference

Every public name of glprs. `scripts/reference.py` writes this page from the docstrings. The
[guide](../guide/basics.md) shows how the routines work together.

A name written with `glprs.` does not come with `from glprs import *`. A field whose default has a
† is [left to the solver](../guide/basics.md#parameters) until you assign it. These names are only
notation:

| Name | Stands for |
|---|---|
| `Array` | An `intArray` or `doubleArray`, a list or a NumPy vector, with element 0 unused |
| `Pointer` | The same, to take one result in element 0 |
| `FileName` | Text, bytes or a `pathlib` path |
| `Flag` | A `StopToken`, or anything else with the method `is_set`, such as a `threading.Event` |
| `Data` | A model's data: a file, a mapping or a list of both, as for [`MathProg`](#mathprog) |
| `Choice` | Some rows or columns with weights, as `feasibility_relaxation` describes |
| `Names` | A name or None for each row or column; or None for no names |
| `Floats` | A NumPy vector of doubles |
| `INT_MAX` | 2³¹ - 1, which as a limit means none |"""

PUBLIC: dict[str, Any] = {
    **{name: getattr(glprs, name) for name in sorted(dir(glprs)) if not name.startswith("_")},
    **{name: getattr(glprs.compat, name) for name in glprs.compat.__all__},
}
STARRED: list[str] = glprs.__all__  # type: ignore[attr-defined]  # It is made on first use.
DOCUMENTED = {name: value for name, value in PUBLIC.items() if callable(value)}


# None stands for a class of the extension, which has no source in Python.
Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | None


def members(source: str) -> dict[str, Definition]:
    """The public names that one word of `TOPICS` stands for, in the order of their source."""
    if source in DOCUMENTED:
        return {source: None}
    module = import_module(f"glprs.{source}")
    return {
        node.name: node
        for node in ast.parse(inspect.getsource(module)).body
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)
        and DOCUMENTED.get(node.name) is getattr(module, node.name)
    }


def anchor(heading: str) -> str:
    return "#" + re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def inline(text: str, owner: str) -> str:
    """Markdown for running text, with links to the public names other than `owner`."""

    def code(match: re.Match[str]) -> str:
        word = match[2]
        is_link = match[1] == "`" and word in DOCUMENTED and word != owner
        return f"[`{word}`]({anchor(word)})" if is_link else f"`{word}`"

    return re.sub(r"(``?)([^`]+)\1", code, text)


def table(head: list[str], rows: list[list[str]]) -> str:
    lines = [" | ".join(cell.replace("|", r"\|") for cell in row) for row in (head, *rows)]
    first, *rest = (f"| {line} |" for line in lines)
    return "\n".join([first, "|" + "---|" * len(head), *rest])


def entries(lines: list[str], separator: str) -> list[list[str]]:
    """Split each entry into its term and its text. An indented line continues an entry."""
    joined = re.sub(r"\n +", " ", textwrap.dedent("\n".join(lines)))
    return [re.split(separator, entry, maxsplit=1) for entry in joined.splitlines()]


def default(value: ast.expr) -> str:
    if isinstance(value, ast.Call) and ast.unparse(value.func) == "parameter":
        value = value.args[0]
    text = ast.unparse(value)
    marked = re.fullmatch(r"Unassigned\w*\((.+)\)", text)
    return f"`{marked[1]}` †" if marked else f"`{text}`"


def field_table(node: ast.ClassDef, meanings: dict[str, str]) -> str:
    """The fields of a class, with their defaults and meanings if it has any."""
    fields = [field for field in node.body if isinstance(field, ast.AnnAssign)]
    fields = [field for field in fields if not ast.unparse(field.target).startswith("_")]
    names = [ast.unparse(field.target) for field in fields]
    columns = {
        "Field": [f"`{name}`" for name in names],
        "Type": [f"`{ast.unparse(field.annotation)}`" for field in fields],
        "Default": [default(field.value) if field.value else "" for field in fields],
        "Meaning": [meanings.get(name, "") for name in names],
    }
    if not fields:
        return ""
    columns = {head: cells for head, cells in columns.items() if any(cells)}
    return table(list(columns), [list(row) for row in zip(*columns.values(), strict=True)])


def parameters(node: ast.FunctionDef | ast.AsyncFunctionDef) -> str:
    # A private default only marks an argument that was left out.
    listed = re.sub(r"=_\w+", "=...", ast.unparse(node.args)).replace("=", " = ")
    return re.sub(r"^self(, )?", "", re.sub(r": '([^']+)'", r": \1", listed))


def signature(node: ast.FunctionDef | ast.AsyncFunctionDef) -> str:
    return f"({parameters(node)}) -> {ast.unparse(node.returns) if node.returns else None}"


def constructor(node: ast.ClassDef) -> str:
    """The arguments of a class's own ``__init__``, if it takes any."""
    for method in node.body:
        if isinstance(method, ast.FunctionDef) and method.name == "__init__" and parameters(method):
            return f"({parameters(method)})"
    return ""


def methods(extension_class: type) -> Iterator[str]:
    for name in sorted(vars(extension_class)):
        if not name.startswith("_"):
            method = getattr(extension_class, name)
            arguments = ", ".join(inspect.signature(method).parameters)
            yield f"`{name}({arguments})`: {inspect.getdoc(method)}"


def entry(name: str, node: Definition) -> Iterator[str]:
    """The paragraphs about one function or class."""
    value = DOCUMENTED[name]
    package = "glprs." if hasattr(glprs, name) else "glprs.compat."
    spelled = name if name in STARRED else package + name
    yield f"### {name}"
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
        yield f"`{'async ' * isinstance(node, ast.AsyncFunctionDef)}{spelled}{signature(node)}`"
    else:
        arguments = value.__text_signature__ if node is None else constructor(node)
        base = "" if value.__base__ is object else f", a `{value.__base__.__name__}`"
        yield f"`class {spelled}{arguments or ''}`{base}"

    text = inline(inspect.getdoc(value) or "", name)
    for paragraph in text.replace(" ::\n", "\n").split("\n\n"):
        first, *rest = paragraph.splitlines()
        if first.startswith("=="):
            yield table(["Value", "Meaning"], entries(rest[:-1], " {2,}"))
        elif first == "Attributes:" and isinstance(node, ast.ClassDef):
            yield field_table(node, dict(entries(rest, ": ")))
        elif first == "Raises:":
            yield from (f"Raises `{error}`: {cause}" for error, cause in entries(rest, ": "))
        else:
            yield paragraph
    is_unlisted = dataclasses.is_dataclass(value) and "Attributes:" not in text
    if is_unlisted and isinstance(node, ast.ClassDef):
        yield field_table(node, {})
    if node is None:
        yield from methods(value)


def constant_table() -> str:
    """One row for each group of constants, with the comment that stands above it."""
    rows = []
    for group in inspect.getsource(constants).split("\n\n"):
        if names := re.findall(r"^GLP_\w+", group, re.MULTILINE):
            meaning = " ".join(re.findall(r"^# (.+)", group, re.MULTILINE))
            rows.append([", ".join(f"`{name}` = {PUBLIC[name]}" for name in names), meaning])
    return table(["Constants", "Meaning"], rows)


def page() -> str:
    """The text of docs/reference/api.md."""
    sections = {
        title: {name: node for source in sources.split() for name, node in members(source).items()}
        for title, sources in TOPICS.items()
    }
    if missing := set(DOCUMENTED).difference(*sections.values()):
        raise LookupError(f"TOPICS has no place for {', '.join(sorted(missing))}")
    contents = "\n".join(f"- [{title}]({anchor(title)})" for title in [*sections, "Constants"])
    parts = [PREFACE, contents]
    for title, nodes in sections.items():
        parts += [
            f"## {title}",
            *(paragraph for name in nodes for paragraph in entry(name, nodes[name])),
        ]
    return "\n\n".join([*filter(None, parts), "## Constants", constant_table()]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
