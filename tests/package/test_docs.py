"""The examples in README.md and docs/ run, and print what their comments say.

The Python blocks of a page make one script. What a line with `print` prints is in its comment, or
in the comment lines right below it, where `...` stands for any text. The solvers' log is off.
"""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from functools import cache
from importlib.util import find_spec

import glprs
import pytest
from glprs._command import main

from tests.plugins.clients import plugin
from tests.support.paths import ROOT

PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}


def blocks(page, language):
    return "".join(re.findall(rf"(?ms)^```{language}\n(.*?)^```$", PAGES[page]))


@cache
def prose(page):
    return re.sub(r"(?ms)^```.*?^```$", "", PAGES[page])


def claimed_output(script):
    """A pattern for all that the script says it prints."""
    comments = re.findall(r"\bprint\(.*?((?:  # .*)?(?:\n *# .*)*)$", script, re.MULTILINE)
    lines = [line for comment in comments for line in re.findall("# (.*)", comment)]
    return "".join(re.escape(line).replace(r"\.\.\.", ".*") + "\n" for line in lines)


def commands():
    lines = (line for page in PAGES for line in blocks(page, "sh").splitlines())
    return [words for line in lines if (words := shlex.split(line, comments=True))]


@cache
def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """Work in a folder that has the examples, and may be written to."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_the_python_of_a_page_prints_what_it_says(page, capsys):
    script = blocks(page, "python")
    for package in re.findall(r"import (cobra|pypsa)", script):
        if not find_spec(package):
            pytest.skip(f"{package} is not installed")
    for client in re.findall(r"glprs\.plugins\.(\w+)", script):
        plugin(client)
    if "compat.install()" in script or "import pypsa" in script:
        # The switch cannot be undone and PyPSA sets up logging, so they get a process of their own.
        printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    else:
        glprs.glp_term_out(glprs.GLP_OFF)
        exec(compile(script, page, "exec"), {})
        printed = capsys.readouterr().out
    assert re.fullmatch(claimed_output(script), printed), printed


@pytest.mark.usefixtures("checkout")
@pytest.mark.parametrize(
    "words", [words for words in commands() if words[0] in ("glprs", "scripts/glprs")], ids=" ".join
)
def test_a_call_of_the_command_solves_its_problem(words, capsys):
    assert main(words[1:]) == 0
    assert "OPTIMAL" in capsys.readouterr().out


def test_the_files_that_the_pages_name_exist():
    words = {word for words in commands() for word in words}
    words |= {word for page in PAGES for word in re.findall(r"`([\w./-]+)[` ]", prose(page))}
    folders = (".ci/", "docs/", "examples/", "python/", "rust/", "scripts/", "tests/")
    paths = [word for word in words if word.startswith((*folders, "benchmarks/run"))]
    assert "scripts/test" in paths
    assert [path for path in paths if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_a_file_and_a_heading(page):
    for file, heading in re.findall(r"]\((?!\w+:)([^#)]*)#?([^)]*)\)", prose(page)):
        target = ((ROOT / page).parent / file).resolve() if file else ROOT / page
        assert target.exists(), file
        assert not heading or heading in anchors(target.relative_to(ROOT).as_posix()), heading


def test_the_routines_and_constants_that_the_pages_name_exist():
    # That page also names what glprs lacks.
    text = "".join(PAGES[page] for page in PAGES if page != "docs/reference/compatibility.md")
    names = set(re.findall(r"\b(?:glp|GLP)_\w*[^\W_]\b(?!\*)", text))
    assert "glp_simplex" in names
    assert names - set(glprs.__all__) == set()


def test_the_readme_links_to_every_page():
    assert [page for page in PAGES if f"]({page})" not in PAGES["README.md"]] == ["README.md"]


def test_the_reference_is_that_of_todays_docstrings():
    page = runpy.run_path(ROOT / "scripts" / "reference.py")["page"]()
    assert page == PAGES["docs/reference/api.md"], "run scripts/reference.py"
