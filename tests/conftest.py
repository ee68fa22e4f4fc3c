import signal
import sys
from importlib import import_module
from importlib.machinery import PathFinder
from types import ModuleType

import glprs
import highspy
import pytest

from tests.support.paths import DATA


def is_installed(package):
    return PathFinder.find_spec(package) is not None


class AbsentOracle(ModuleType):
    """Stands in for swiglpk on a Python that it has no wheel for. A test ends where it uses it."""

    def __getattr__(self, name):
        if name.startswith(("glp_", "GLP_")) or name.endswith("Array"):
            pytest.skip("swiglpk is not installed")
        raise AttributeError(name)

    def __dir__(self):
        pytest.skip("swiglpk is not installed")


HAS_SWIGLPK = is_installed("swiglpk")
if not HAS_SWIGLPK:
    sys.modules["swiglpk"] = AbsentOracle("swiglpk")


def pytest_sessionstart():
    """A process that was started in the background ignores Ctrl-C, which some tests wait for."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """Only the tests' modules get the stand-in. The code under test is told the truth."""
    if not HAS_SWIGLPK:
        del sys.modules["swiglpk"]


def pytest_runtest_setup(item):
    for mark in item.iter_markers("needs"):
        if missing := [package for package in mark.args if not is_installed(package)]:
            pytest.skip(f"{missing[0]} is not installed")


@pytest.fixture(scope="session")
def data():
    """The folder of the published test problems, which lies beside the repository."""
    if not DATA.is_dir():
        pytest.skip(f"no data sets in {DATA}")
    return DATA


@pytest.fixture
def eager_threads():
    """Solves start the threads that they may use, however small they are."""
    glprs._core.set_eager_threads(True)
    yield
    glprs._core.set_eager_threads(False)


@pytest.fixture
def frequent_switches():
    """Threads take the GIL from each other as often as they can."""
    previous = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(previous)


@pytest.fixture(autouse=True)
def _restore_terminal():
    yield
    glprs.glp_term_hook(None)
    glprs.glp_term_out(glprs.GLP_ON)
    if HAS_SWIGLPK:
        import_module("swiglpk").glp_term_out(glprs.GLP_ON)


@pytest.fixture(autouse=True)
def _end_threads_of_highs():
    """HiGHS refuses to run on one thread in a process where it has had more."""
    yield
    highspy.Highs.resetGlobalScheduler(True)
