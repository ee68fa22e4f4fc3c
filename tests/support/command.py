"""What the tests of the command share."""

import random
import shutil
import subprocess
import sys

import pytest
from glprs._command import main

from tests.support.file_problems import INF
from tests.support.paths import EXAMPLES

COMMAND = [sys.executable, "-m", "glprs"]
BAKERY = EXAMPLES / "bakery.mps"
OPTIMUM = "Objective:  PROFIT = 1090 (MAXimum)"

needs_glpsol = pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")


def glpsol(*arguments):
    """What GLPK's own command prints. It must succeed."""
    return subprocess.check_output(["glpsol", *arguments], text=True)


def command_runner(capsys):
    """A function that runs our command in this process, checks its status, and returns its text."""

    def run(*arguments, status=0):
        capsys.readouterr()
        assert main([str(argument) for argument in arguments]) == status
        return capsys.readouterr().out

    return run


def packing(size):
    """A random LP that presolve cannot finish."""
    rng = random.Random(1)

    def entries():
        return {i: rng.uniform(1, 9) for i in rng.sample(range(1, size + 1), 12)}

    return {
        "rows": [(None, -INF, rng.uniform(50, 99)) for _ in range(size)],
        "cols": [(None, 0, INF, -rng.uniform(8, 9), False, entries()) for _ in range(2 * size)],
    }
