from pathlib import Path

import glprs
import highspy
import pytest
import swiglpk

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of the published test problems, which lies beside the repository."""
    if not DATA.is_dir():
        pytest.skip(f"no data sets in {DATA}")
    return DATA


@pytest.fixture(autouse=True)
def _restore_terminal():
    yield
    glprs.glp_term_hook(None)
    for lib in (glprs, swiglpk):
        lib.glp_term_out(glprs.GLP_ON)


@pytest.fixture(autouse=True)
def _end_threads_of_highs():
    """HiGHS refuses to run on one thread in a process where it has had more."""
    yield
    highspy.Highs.resetGlobalScheduler(True)
