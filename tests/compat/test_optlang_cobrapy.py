"""optlang and cobrapy, unchanged, through `python -m glprs.compat`."""

import json
import multiprocessing
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

pytestmark = pytest.mark.needs("optlang", "cobra")

SCRIPT = Path(__file__).with_name("cobrapy_analyses.py")
SWITCH = ["-m", "glprs.compat"]
# The first fails on a flux that rounding has put outside its bounds, as swiglpk's are later on.
ANALYSES = (
    "loopless_variability strictly_loopless_variability loopless_optimization optimization pfba "
    "variability parallel_variability gene_deletions double_gene_deletions minimal_medium "
    "fewest_nutrients sampling copies exact"
)


def python(*arguments, cwd=None):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_optlang_passes_its_own_tests(data, tmp_path):
    shutil.copytree(Path(find_spec("optlang").origin).parent, tmp_path / "optlang")
    tests = tmp_path / "optlang" / "tests"
    shutil.copytree(data / "optlang", tests / "data", dirs_exist_ok=True)
    (tests / "conftest.py").write_text("import glprs, swiglpk\nassert swiglpk is glprs\n")
    files = [tests / f"test_{name}_interface.py" for name in ("glpk", "glpk_exact")]
    out = python(*SWITCH, "-m", "pytest", "-q", "--assert=plain", *files, cwd=tmp_path)
    assert "187 passed, 10 skipped" in out


def analyse(switch, arguments):
    results = json.loads(python(*switch, SCRIPT, *arguments.split()))
    assert results.pop("solver") == ("glprs" if switch else "another")
    return results


def test_cobrapy_agrees_with_swiglpk_on_textbook_and_in_its_workers():
    ours, theirs = (
        analyse(SWITCH, f"textbook {ANALYSES} workers"),
        analyse([], f"textbook {ANALYSES}"),
    )
    theirs["workers"] = theirs["optimization"][:1] * len(multiprocessing.get_all_start_methods())
    for name, numbers in theirs.items():
        assert ours[name] == pytest.approx(numbers, rel=1e-6, abs=1e-6, nan_ok=True), name


def test_cobrapy_agrees_with_swiglpk_on_a_part_of_salmonella():
    # The sums of the sizes of what the same script gives on swiglpk 5.0.13 and cobrapy 0.32.
    expected = {
        "optimization": 0.488455,
        "variability": 1000.437031,
        "gene_deletions": 8.303728,
        "minimal_medium": 11.853403,
    }
    results = analyse(SWITCH, f"salmonella --every 100 {' '.join(expected)}")
    sums = {name: sum(map(abs, numbers)) for name, numbers in results.items()}
    assert sums == pytest.approx(expected, abs=1e-5)


PARALLEL_REACTIONS = """
import cobra
model, a, b = cobra.Model(), cobra.Metabolite("a"), cobra.Metabolite("b")
reactions = dict.fromkeys("xyz", {a: -1, b: 1}) | {"feed": {a: 1}, "drain": {b: -1}}
for name, changes in reactions.items():
    model.add_reactions([cobra.Reaction(name, upper_bound=10 if name == "feed" else 1000)])
    model.reactions.get_by_id(name).add_metabolites(changes)
model.objective, model.tolerance = "drain", 1e-5
print(cobra.flux_analysis.geometric_fba(model, processes=1).fluxes[list("xyz")].tolist())
"""


def test_geometric_fba_shares_a_flux_equally_under_a_loose_tolerance(tmp_path):
    script = tmp_path / "parallel.py"
    script.write_text(PARALLEL_REACTIONS)
    assert json.loads(python(*SWITCH, script)) == pytest.approx([10 / 3] * 3, abs=1e-4)
