"""glpsol's problem and output: for random models, GLPK's examples and OSeMOSYS."""

import csv
import re
import shutil
from pathlib import Path
from random import Random

import glprs
import pytest

from benchmarks.mathprog import with_more_regions
from fuzz.mathprog.__main__ import REFUSED, SAME, verdict
from fuzz.mathprog.compare import difference, ours, theirs
from tests.support.command import command_runner, needs_glpsol

pytestmark = needs_glpsol

INSTALLED = Path("/usr/share/doc/glpk-utils/examples")
# Their statements after solve fail unless the solution is a true one.
NEED_AN_OPTIMUM = ("food2", "graceful", "tas")
ONCE_DIFFERENT = (10641, 13120, 14270, 20602)
slow = pytest.mark.slow


def examples():
    for model in sorted(INSTALLED.rglob("*.mod")):
        data = [[path.name] for path in sorted(model.parent.glob(f"{model.stem}*.dat"))]
        data = (
            [[path.name] for path in sorted(model.parent.glob("*.dat"))]
            if model.stem == "pbn"
            else [[], *data]
        )
        for k, names in enumerate(data if model.parent.name != "sql" else ()):
            is_slow = model.stem in ("huge", "tas", "tiling") or (model.stem == "pbn" and k > 1)
            name = "+".join([model.name, *names])
            yield pytest.param(model, names, id=name, marks=[slow] * is_slow)


def written(folder):
    """The files in a folder that are not the comparison's own."""
    own = ("solution.txt", "theirs.glp")
    return {
        it.name: it.read_bytes() for it in folder.iterdir() if it.is_file() and it.name not in own
    }


def test_random_models(tmp_path):
    verdicts = {seed: verdict(seed, tmp_path) for seed in [*range(100), *ONCE_DIFFERENT]}
    assert {seed: it for seed, it in verdicts.items() if it not in (SAME, REFUSED)} == {}
    assert list(verdicts.values()).count(SAME) > 80


@pytest.mark.parametrize(("model", "data"), list(examples()))
def test_an_example_of_glpk(model, data, tmp_path):
    folders = tmp_path / "ours", tmp_path / "theirs"
    for folder in folders:
        folder.mkdir()
        for path in [model, *map(model.with_name, data), *model.parent.glob("*.[cd][sb][vf]")]:
            shutil.copy(path, folder)
    solution = Random(1)
    if model.stem in NEED_AN_OPTIMUM:
        solution = folders[0] / "solution.txt"
        theirs(folders[1], model.name, data, "-w", str(solution))
    our = ours(folders[0], model.name, data, solution)
    their = theirs(folders[1], model.name, data, "-r", str(folders[0] / "solution.txt"))
    if re.search(r"(Uniform|Normal)\w*\(", model.read_text(errors="replace")):
        sizes = (glprs.glp_get_num_rows, glprs.glp_get_num_cols, glprs.glp_get_num_int)
        assert [size(our.problem) for size in sizes] == [size(their.problem) for size in sizes]
    else:
        assert difference(our, their) is None
        assert written(folders[0]) == written(folders[1])


@pytest.mark.parametrize(
    ("model", "scenario", "optimum"),
    [
        ("osemosys_fast", "utopia", 29446.86269),
        ("osemosys_fast", "simplicity", 4483.969322),
        pytest.param("osemosys", "utopia", 29446.86269, marks=slow),
        pytest.param("osemosys", "simplicity", 4483.969322, marks=slow),
    ],
)
def test_osemosys_has_glpsols_problem_optimum_and_tables(
    model, scenario, optimum, data, tmp_path, capsys
):
    model, scenario = (str(data / "osemosys" / f"{name}.txt") for name in (model, scenario))
    folders = tmp_path / "ours", tmp_path / "theirs"
    for folder in (tmp_path, *folders):
        (folder / "results").mkdir(parents=True)
    log = command_runner(capsys)("-m", model, "-d", scenario, "-w", "solution.txt")
    assert float(re.findall(r"Objective:  cost = (\S+)", log)[0]) == pytest.approx(
        optimum, rel=1e-8
    )
    with open("results/TotalCapacityAnnual.csv") as file:
        assert sum(float(row["VALUE"]) for row in csv.DictReader(file)) > 0
    our = ours(folders[0], model, [scenario], tmp_path / "solution.txt")
    their = theirs(folders[1], model, [scenario], "-r", str(tmp_path / "solution.txt"))
    assert difference(our, their) is None
    assert written(folders[0] / "results") == written(folders[1] / "results")


@pytest.mark.parametrize("model", ["osemosys", "osemosys_fast"])
def test_osemosys_fails_the_checks_that_it_fails_in_glpsol(model, data, tmp_path):
    model = str(data / "osemosys" / f"{model}.txt")
    for scenario in sorted((data / "osemosys" / "failing-checks").iterdir()):
        our, their = (
            ours(tmp_path, model, [scenario], None),
            theirs(tmp_path, model, [scenario], "--check"),
        )
        assert our.problem is their.problem is None
        pattern = r"\.txt:(\d+):\S* (check\S* failed)"
        assert re.findall(pattern, our.log) == re.findall(pattern, their.log) != []


def test_the_benchmarks_regions_multiply_the_rows(data):
    model, scenario = (
        data / "osemosys" / f"{name}.txt" for name in ("osemosys_fast", "simplicity")
    )
    Path("two.dat").write_text(with_more_regions(scenario.read_text(), 2))
    one, two = (glprs.glp_get_num_rows(glprs.read(model, it)) - 1 for it in (scenario, "two.dat"))
    assert two == 2 * one
