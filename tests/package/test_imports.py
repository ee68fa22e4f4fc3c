"""The package's imports run one way, and scripts/check_imports.py notices when they do not."""

import shutil
import subprocess
import sys

import pytest

from tests.support.paths import ROOT

pytestmark = pytest.mark.needs("grimp")


def check(*arguments):
    command = [sys.executable, ROOT / "scripts" / "check_imports.py", *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stderr


def test_the_package_passes():
    assert check() == (0, "")


@pytest.mark.parametrize(
    ("module", "statement", "complaint"),
    [
        ("_solvers/simplex", "from . import exact", "a circle of modules"),
        ("_formats/report", "from .._solvers import intopt", "a circle of the parts of glprs:"),
        ("_formats/words", "from .mps import options", "a circle of the parts of glprs._formats"),
        ("_formats/calls", "from . import glp_read_lp", "a circle of modules"),
        ("_base/checks", "from .. import glp_simplex", "a circle of modules"),
        ("_arrays/labels", "from .._batches import stopping", "which is in a higher layer"),
        ("_loose", "from ._base import checks", "LAYERS lacks"),
    ],
)
def test_a_wrong_import_fails_even_inside_a_function(tmp_path, module, statement, complaint):
    binaries = shutil.ignore_patterns("*.so", "__pycache__")
    shutil.copytree(ROOT / "python" / "glprs", tmp_path / "glprs", ignore=binaries)
    with (tmp_path / "glprs" / f"{module}.py").open("a") as source:
        source.write(f"def late():\n    {statement}\n")
    status, printed = check(tmp_path)
    assert status == 1
    assert complaint in printed
