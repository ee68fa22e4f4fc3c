"""What the tests of the command share."""

import shutil
import subprocess
from pathlib import Path

import pytest
from glprs._command import main

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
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
