"""The benchmark of the plug-ins runs, on small models."""

from math import inf

import pytest

from benchmarks import plugins
from tests.plugins.clients import plugin


@pytest.mark.parametrize("client", plugins.CLIENTS)
def test_both_solvers_are_timed_and_agree(client):
    plugin(client)
    seconds = plugins.measure(client, solves=2, huge=(30, 20, 4), patience=0)
    for name in plugins.SOLVERS:
        assert 0 < seconds["handing over"][name] < seconds["whole call"][name] < inf
        assert seconds["tiny solves"][name] > 0
