import glprs
import pytest
from glprs.plugins._shared import solving


@pytest.fixture
def calls(monkeypatch):
    """The options of each call of `solve` by a plug-in."""
    seen = []

    def solve(problem, **options):
        seen.append(options)
        return glprs.solve(problem, **options)

    monkeypatch.setattr(solving, "solve", solve)
    return seen
