"""The switch from swiglpk. It cannot be undone, so each test has a process of its own."""

import multiprocessing
import os
import shutil
import subprocess
import sys
from pathlib import Path

import glprs
import pytest

INSTALL = "import glprs.compat; glprs.compat.install()\n"
EVERY_SPELLING = """
import swiglpk.swiglpk
from swiglpk import swiglpk as inner
from swiglpk.swiglpk import glp_simplex
from swiglpk import *
import glprs
print(swiglpk is swiglpk.swiglpk is inner is glprs, glp_simplex is glprs.glp_simplex, GLP_OPT)
"""
WORKERS = """
import multiprocessing, subprocess, sys

def solver(_):
    import swiglpk
    return swiglpk.__name__

if __name__ == "__main__":
    {prelude}
    multiprocessing.set_forkserver_preload(["swiglpk"])
    for method in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context(method).Pool(1) as pool:
            print(*pool.map(solver, [0]), flush=True)
    subprocess.run([sys.executable, "-c", "import swiglpk; print(swiglpk.__name__)"])
"""


@pytest.fixture
def python(tmp_path):
    def run(*arguments, status=0, **variables):
        environment = os.environ | {name: str(value) for name, value in variables.items()}
        command = [sys.executable, *arguments]
        done = subprocess.run(
            command, capture_output=True, text=True, cwd=tmp_path, env=environment
        )
        assert done.returncode == status, done.stderr
        return done.stderr if status else done.stdout

    return run


def test_glprs_takes_the_place_of_an_installed_swiglpk(python):
    assert python("-c", INSTALL * 2 + EVERY_SPELLING) == "True True 5\n"


def test_swiglpk_need_not_be_installed(python, tmp_path):
    shutil.copytree(Path(glprs.__file__).parent, tmp_path / "glprs")
    assert "No module named 'swiglpk'" in python("-S", "-c", "import swiglpk", status=1)
    assert python("-S", "-c", INSTALL + EVERY_SPELLING) == "True True 5\n"


@pytest.mark.needs("swiglpk")
def test_importing_compat_switches_nothing(python):
    assert python("-c", "import glprs.compat, swiglpk; print(swiglpk.__name__)") == "swiglpk\n"


@pytest.mark.parametrize(
    "name", [pytest.param("swiglpk", marks=pytest.mark.needs("swiglpk")), "optlang"]
)
def test_a_late_switch_is_refused_and_an_early_one_may_be_repeated(python, tmp_path, name):
    (tmp_path / "optlang.py").touch()
    errors = python("-c", f"import {name}; {INSTALL}", status=1)
    assert f"ImportError: too late to switch to glprs: {name} is imported already" in errors
    assert python("-c", f"{INSTALL}import {name}; {INSTALL}{EVERY_SPELLING}") == "True True 5\n"


@pytest.mark.parametrize(("prelude", "runner"), [(INSTALL, []), ("", ["-m", "glprs.compat"])])
def test_the_switch_holds_in_every_kind_of_child(python, tmp_path, prelude, runner):
    (tmp_path / "script.py").write_text(WORKERS.format(prelude=prelude))
    children = len(multiprocessing.get_all_start_methods()) + 1
    assert python(*runner, "script.py").split() == ["glprs"] * children


def test_a_child_that_lacks_glprs_keeps_its_own_swiglpk(python, tmp_path):
    (folder := tmp_path / "other").mkdir()
    (folder / "swiglpk.py").write_text("print('its own')")
    child = "import subprocess, sys; subprocess.run([sys.executable, '-Sc', 'import swiglpk'])"
    assert python("-c", INSTALL + child, PYTHONPATH=folder) == "its own\n"


@pytest.mark.needs("swiglpk")
@pytest.mark.parametrize("target", [["tools/script.py"], ["-m", "tools.script"]])
def test_a_program_runs_as_python_would_run_it(python, tmp_path, target):
    (folder := tmp_path / "tools").mkdir()
    (folder / "script.py").write_text(
        "import swiglpk, sys\n"
        "path = [entry for entry in sys.path if 'compat' not in entry]\n"
        "print(swiglpk.__name__, __name__, __file__, sys.argv[1:], path, file=sys.stderr)\n"
        "sys.exit(7)"
    )
    arguments = [*target, "-h", "two words", "-m"]
    expected = python(*arguments, status=7).replace("swiglpk", "glprs", 1)
    assert python("-m", "glprs.compat", *arguments, status=7) == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "usage:"),
        ("-m", "usage:"),
        ("none.py", "there is no file 'none.py'"),
        ("-m json.none.script", "there is no module 'json.none.script'"),
        ("-m math.none", "there is no module 'math.none'"),
        ("-m none.script", "there is no module 'none.script'"),
    ],
)
def test_a_wrong_command_line_gives_one_line(python, arguments, cause):
    (line,) = python("-m", "glprs.compat", *arguments.split(), status=2).splitlines()
    assert cause in line
