"""What the tests of several formats share: random problems, ways to save a file, and glpsol."""

import bz2
import gzip
import lzma
import shutil
import subprocess
import textwrap

import glprs
import pytest

from tests.support.problems import INF

AWKWARD_NAMES = [
    *(None, "a b", "a_b", "ab", " ", "$x", "x $y", "*", "'MARKER'", "'marker'", "'INTORG'"),
    *("RHS", "ENDATA", "MAX", "N", "1", "1e5", "inf", "R0000001", "R0000002", "C0000001"),
    *("V0000001", "M0000001", "nine_long", "ééééé", "é", "é" * 255, "a\xa0b", "a\u2028b", "\x85"),
    *(
        "end",
        "End",
        "st",
        "s.t.",
        "subject",
        "to",
        "bounds",
        "bin",
        "free",
        "b",
        "e1",
        "e",
        "c",
        "obj",
    ),
    *(
        "\\x",
        "a\\b",
        "x:",
        "-x",
        "x+y",
        "2x",
        ".5",
        "x<=1",
        "x[1]",
        "x(1)",
        "x^2",
        "*\\",
        "r_1",
        "x_1",
    ),
    *("~r_1", "-r_2", "~constant", "~empty", "x" * 255, "1" * 255, "*SENSE:Maximize"),
]
WAYS_TO_SAVE = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no final newline": str.rstrip,
    "ctrl-z": lambda text: text.rstrip() + "\x1a",
    "filled block": lambda text: text + "\0" * 99,
    "indented": lambda text: textwrap.indent(text, "    "),
    "trailing blanks and empty lines": lambda text: text.replace("\n", " \t\n\n"),
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le")
    },
    **{
        module.__name__: lambda text, module=module: module.compress(text.encode())
        for module in (gzip, bz2, lzma)
    },
}


def save(path, text):
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def assert_refused(code, capsys, path, line, cause):
    """A routine has failed, and its last words give the place and the cause."""
    assert code == 1
    message = capsys.readouterr().out.splitlines()[-1]
    assert message.startswith(f"{path}:{line}: "), message
    assert cause in message


def read_as(suffix, path, parm=None, lib=glprs):
    """A new problem from a readable file; `suffix` is that of the routine, "lp" or "prob"."""
    problem = lib.glp_create_prob()
    second = 0 if suffix == "prob" else parm
    assert getattr(lib, f"glp_read_{suffix}")(problem, second, str(path)) == 0
    return problem


def mutated(rng, text, pieces):
    """The text with one or two of these pieces put in, or in the place of something."""
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 1, 1, 9]) :]
    return text


def glpsol(*arguments):
    """What glpsol prints in a run that must succeed."""
    if not shutil.which("glpsol"):
        pytest.skip("glpsol is not on the PATH")
    return subprocess.check_output(["glpsol", *arguments], text=True)


def any_double(rng):
    return rng.uniform(-2, 2) * 10.0 ** rng.choice([0, 0, 0, 1, rng.randint(-320, 300)])


def eighths(rng):
    """A number that the 15 digits of GLPK's files hold exactly, as they do its sums."""
    return rng.randint(-40, 40) / 8


def random_contents(rng, number):
    """A small problem for `file_problems.build`, without free rows, of numbers from `number`."""

    def bounds(is_row):
        low, high = sorted([number(rng), number(rng)])
        kinds = [(low, high), (low, high), (low, low), (low, INF), (-INF, high), (0, INF)]
        return rng.choice(kinds if is_row else [*kinds, (-INF, INF), (0, 1), (0, low), (high, low)])

    def entries():
        return {i: number(rng) or 1 for i in range(1, m + 1) if rng.random() < 0.5}

    m = rng.randrange(6)
    return {
        "name": "P",
        "objective": "Z",
        "maximize": False,
        "constant": rng.choice([0, number(rng)]),
        "rows": [(f"r{i}", *bounds(True)) for i in range(m)],
        "cols": [
            (f"c{j}", *bounds(False), rng.choice([0, number(rng)]), rng.random() < 0.4, entries())
            for j in range(rng.randrange(6))
        ],
    }


def awkward_contents(rng):
    data = random_contents(rng, eighths)
    data["name"], data["objective"] = rng.choices(AWKWARD_NAMES, k=2)
    for key in ("rows", "cols"):
        data[key] = [(rng.choice(AWKWARD_NAMES), *item[1:]) for item in data[key]]
    return data


def unnamed(data):
    rows, cols = ([item[1:] for item in data[key]] for key in ("rows", "cols"))
    return rows, cols, data["constant"], data["maximize"]
