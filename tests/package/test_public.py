"""The public names and their signatures are those in samples/public.txt.

A line of that file may gain an argument with a default, or an attribute. It never loses anything.
"""

import dataclasses
import inspect
import re
import subprocess
import sys
from pathlib import Path

import glprs
import glprs.compat

from tests.support.paths import SAMPLES

PINNED = SAMPLES / "public.txt"


def is_public(name):
    return not name.startswith("_")


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return re.sub(r"<object object at \w+>", "...", str(bare))


def described(name, value):
    if not callable(value):
        return f"{name} = {value!r}"
    if not inspect.isclass(value):
        return name + arguments(value)
    fields = getattr(value, "_fields", ())
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value)]
    others = sorted(set(filter(is_public, vars(value))).difference(fields))
    base = "" if value.__base__ is object else f", a {value.__base__.__name__}"
    extras = f", with {' '.join(others)}" if others else ""
    is_made_by_call = fields or (value.__base__ is object and value.__text_signature__)
    return f"class {name}{arguments(value) if is_made_by_call else ''}{base}{extras}"


def surface():
    """A line for each public name. One that `import *` does not bring has its module in front."""
    public = set(filter(is_public, dir(glprs))) - {"compat", "plugins"}
    names = {name: getattr(glprs, name) for name in public}
    spelled = {name if name in glprs.__all__ else f"glprs.{name}": names[name] for name in names}
    spelled |= {f"glprs.compat.{name}": vars(glprs.compat)[name] for name in glprs.compat.__all__}
    return [described(name, spelled[name]) for name in sorted(spelled)]


def test_the_public_names_and_signatures_are_the_pinned_ones():
    pinned, today = set(PINNED.read_text(encoding="utf-8").splitlines()), set(surface())
    changes = [f"-{line}" for line in pinned - today] + [f"+{line}" for line in today - pinned]
    assert not changes, "\n".join([f"{PINNED.name} differs:", *sorted(changes)])


def test_all_lists_each_name_once_and_none_with_an_underscore():
    assert sorted(glprs.__all__) == sorted(set(filter(is_public, glprs.__all__)))


def test_compat_and_plugins_are_the_only_modules_without_an_underscore():
    folder = Path(glprs.__file__).parent
    modules = [*folder.glob("*.py"), *(path.parent for path in folder.glob("*/__init__.py"))]
    assert {path.name for path in modules if is_public(path.name)} == {"compat", "plugins"}
    clients = {path.stem for path in (folder / "plugins").iterdir() if is_public(path.name)}
    assert clients == {"cvxpy", "linopy", "pulp", "pyomo"}


def test_a_problem_and_a_tree_have_no_attributes_to_rely_on():
    problem, seen = glprs.from_arrays([1], [[2]], 1, integer=True), set()
    parm = glprs.glp_iocp(presolve=glprs.GLP_ON, cb_func=lambda tree, _: seen.update(dir(tree)))
    assert glprs.glp_intopt(problem, parm) == 0
    assert "__class__" in seen
    assert list(filter(is_public, [*seen, *dir(problem)])) == []


def test_a_patched_routine_survives_the_loading_of_others():
    script = "import glprs as g; g.glp_simplex = 7; g.glp_exact; print(g.glp_simplex)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "7\n"
