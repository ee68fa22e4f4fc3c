"""Whatever its names are, each file of a problem says what it says with plain names."""

import random
import re

import glprs
import highspy
import pytest
import swiglpk

from tests.support.file_problems import FIXED, FREE, INF, build, contents
from tests.support.formats import AWKWARD_NAMES, unnamed
from tests.support.problems import solve

KEYWORDS = """
name objsense objname max min rows columns rhs ranges bounds endata quadobj qmatrix qsection
qcmatrix csection sos sets indicators marker maximize minimize subject to st such that general
binary semi free inf infinity inflow nan end e1 0x1 S1 FR UP N B NL OPTIMAL Status: Objective:
"""
BLANKS = " \xa0\x85\u2003\u2028\u2029\u3000"
PIECES = [*KEYWORDS.split(), *BLANKS, *"   *\\$#!/;:=<>+-^[]()'\"~.019eé", "\\*", "*\\", "e o f"]
PLAIN = ["P", "Z", "r1", "r2", "r3", "x1", "x2", "x3", "x4"]


def random_names(rng):
    def name():
        match rng.randrange(4):
            case 0:
                return rng.choice(list(filter(None, AWKWARD_NAMES)))
            case 1:
                return rng.choice([str.lower, str.upper])(rng.choice(KEYWORDS.split()))
            case _:
                return "".join(rng.choices(PIECES, k=rng.randint(1, 5)))

    return [name() for _ in PLAIN]


def named(names):
    """A problem in which names come in every section of each format."""
    title, objective, r1, r2, r3, x1, x2, x3, x4 = names
    rows = [(r1, 1, 5), (r2, 2, INF), (r3, 3, 3)]
    cols = [
        (x1, 0, 4, 1, False, {1: 2, 3: 1}),
        (x2, 1, 7, 2, True, {1: 1, 2: 3}),
        (x3, -INF, INF, 0, False, {2: 1, 3: 1}),
        (x4, 2, 2, -1, True, {}),
    ]
    return build(rows, cols, title, objective, constant=1.5)


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(path) != highspy.HighsStatus.kError
    lp = highs.getLp()
    bounds = (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_)
    matrix = (lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_)
    return lp.sense_, lp.offset_, [*map(list, (lp.col_cost_, lp.integrality_, *bounds, *matrix))]


@pytest.mark.parametrize(
    ("kind", "arguments"),
    [("mps", (FIXED, None)), ("mps", (FREE, None)), ("lp", (None,)), ("prob", (0,))],
    ids=["fixed", "free", "lp", "prob"],
)
def test_we_and_glpk_and_highs_read_the_same_problem(tmp_path, kind, arguments):
    path = str(tmp_path / f"model.{kind}")

    def readings(names):
        assert getattr(glprs, f"glp_write_{kind}")(named(names), *arguments, path) == 0
        found = [] if kind == "prob" else [by_highs(path)]
        for lib in (glprs, swiglpk):
            p = lib.glp_create_prob()
            assert getattr(lib, f"glp_read_{kind}")(p, *arguments, path) == 0, names
            found.append(unnamed(contents(p, lib)))
            lib.glp_delete_prob(p)
        return found

    rng, expected = random.Random(1), readings(PLAIN)
    assert expected[-2] == unnamed(contents(named(PLAIN)))
    for _ in range(40):
        names = random_names(rng)
        assert readings(names) == expected, names


WRITERS = {
    **{
        name: getattr(glprs, f"glp_{name}")
        for name in ("write_sol", "write_ipt", "write_mip", "print_sol", "print_ipt", "print_mip")
    },
    "print_ranges": lambda p, path: glprs.glp_print_ranges(p, 0, None, 0, path),
}


@pytest.mark.parametrize("routine", WRITERS)
def test_a_name_is_one_word_of_a_solution_or_a_report(tmp_path, routine):
    path, p = tmp_path / "solution.txt", named(PLAIN)
    assert solve(p) == glprs.glp_interior(p, None) == glprs.glp_intopt(p, None) == 0

    def words(names):
        glprs.glp_set_prob_name(p, names[0])
        glprs.glp_set_obj_name(p, names[1])
        for i, name in enumerate(names[2:5], 1):
            glprs.glp_set_row_name(p, i, name)
        for j, name in enumerate(names[5:], 1):
            glprs.glp_set_col_name(p, j, name)
        assert WRITERS[routine](p, path) == 0
        return [line.split() for line in path.read_text("utf-8").splitlines()]

    rng = random.Random(2)
    for _ in range(40):
        names = random_names(rng)
        # The layout depends on a name's length, so each harmless stand-in is as long.
        harmless = [chr(ord("\u4e00") + k) * len(name) for k, name in enumerate(names)]
        spelled = [re.sub(f"[{BLANKS}]", "_", name) for name in names]
        original = dict(zip(harmless, spelled, strict=True))
        expected = [[original.get(word, word) for word in line] for line in words(harmless)]
        assert words(names) == expected


@pytest.mark.parametrize("name", ["x\nENDATA", "x\rEnd", "x\t1", "x\ve o f", "x\f", "x\x1c", "x\0"])
def test_a_name_with_a_control_character_does_not_get_into_a_problem(name):
    for place in range(len(PLAIN)):
        with pytest.raises(glprs.GlpError, match="control character"):
            named([*PLAIN[:place], name, *PLAIN[place + 1 :]])
    for names in ({"name": name}, {"row_names": [name]}, {"col_names": [name]}):
        with pytest.raises(glprs.GlpError, match="control character"):
            glprs.from_arrays([1], [[1]], **names)
