"""What ships besides the code: licences and examples. scripts/check-distribution builds it all."""

import re
import runpy
import sys

import pytest

from tests.support.paths import ROOT


def test_the_licence_notices_name_each_locked_crate():
    lock = (ROOT / "Cargo.lock").read_text()
    notices = (ROOT / "LICENSE-THIRD-PARTY").read_text(encoding="utf-8")
    locked = set(re.findall(r'name = "(.+)"\nversion = "(.+)"\nsource', lock))
    named = set(re.findall(r"(?:^|, )([\w-]+) v(\d+\.\d+\.[^\s,]+)(?=,|$)", notices, re.MULTILINE))
    assert ("pyo3" in dict(locked), named) == (True, locked), "run scripts/licences"


# The figures are worked out by hand.
@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("arrays", r"mix \[8\. 3\. 0\.] and shadow prices \[0\.3 1\.1].*optimal at 42>"),
        ("scipy_interface", r"earn 21; marginals \[-0\.75 -0\.5 ]\n\[4\. 0\.] earn 20"),
        (
            "why_infeasible",
            "demand >= 10\n  row oven <= 5\n  column bought <= 4\n  column cakes >= 0",
        ),
        ("mathprog_from_python", "A press of 30 t costs 13110, with 20 t from the hill"),
        ("many_scenarios", "200 mixes cost from 15 to 40"),
        ("live_progress", "TIME LIMIT"),
    ],
)
def test_the_examples_print_their_answers(example, expected, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [example, "0.05"])
    runpy.run_path(ROOT / "examples" / f"{example}.py", run_name="__main__")
    assert re.search(expected, capsys.readouterr().out, re.DOTALL)
