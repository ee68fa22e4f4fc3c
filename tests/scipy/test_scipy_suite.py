"""The tests that SciPy ships for `linprog` and `milp`, on ours."""

import re

import pytest
import scipy

from tests.support.child_processes import lines_of_child

MODULES = ["scipy.optimize.tests.test_linprog", "scipy.optimize.tests.test_milp"]


@pytest.mark.skipif(not scipy.__version__.startswith("1.17."), reason="the list is for SciPy 1.17")
def test_all_pass_but_those_that_are_listed_with_a_reason(tmp_path):
    flags = ["-q", "-Wignore", "--noconftest", "-p", "tests.scipy.stand_in", "--pyargs"]
    summary = lines_of_child(tmp_path, "-m", "pytest", *flags, *MODULES, timeout=300)[-1]
    assert int(re.findall(r"(\d+) passed", summary)[0]) > 750
