"""Text that has passed a word processor or a web page is read right, or the cause is named."""

import re
from pathlib import Path

import glprs
import pytest

from tests.support.formats import assert_refused, read_as, save

STORED = Path(__file__).parents[1] / "samples" / "release-0.1.0"
READERS = {
    "fixed.mps": lambda p, path: glprs.glp_read_mps(p, glprs.GLP_MPS_DECK, None, path),
    "free.mps": lambda p, path: glprs.glp_read_mps(p, glprs.GLP_MPS_FILE, None, path),
    "problem.lp": lambda p, path: glprs.glp_read_lp(p, None, path),
    "problem.glp": lambda p, path: glprs.glp_read_prob(p, 0, path),
    "solution.sol": glprs.glp_read_sol,
}
SWAPS = [
    *((" ", odd) for odd in "\xa0\u202f\u3000"),
    *((r"(?=\n)", odd) for odd in "\xa0\u200b\u2060"),
    (r"(?<=\n)", "\ufeff"),
    *(("-", odd) for odd in "\u2212\u2013\uff0d"),
    (r"\+", "\uff0b"),
    (":", "\uff1a"),
    ("<=", "\u2264"),
    ("'", "\u2019"),
    ("(?<= )4", "\uff14"),
]


@pytest.mark.parametrize("sample", READERS)
def test_a_lookalike_anywhere_changes_nothing_or_is_named(tmp_path, capsys, sample):
    def outcome(text):
        problem = read_as("prob", STORED / "problem.glp")
        code = READERS[sample](problem, save(tmp_path / sample, text))
        said = capsys.readouterr().out
        glprs.glp_write_prob(problem, 0, "/dev/stdout")
        glprs.glp_write_sol(problem, "/dev/stdout")
        return (code, capsys.readouterr().out), said

    text = (STORED / sample).read_text(encoding="utf-8")
    clean, _ = outcome(text)
    comments = re.match(r"([*\\c].*\n)*", text).end()
    for pattern, odd in SWAPS:
        places = list(re.compile(pattern).finditer(text, comments + 1))
        for place in places[:: 1 + len(places) // 12]:
            found, said = outcome(text[: place.start()] + odd + text[place.end() :])
            named = f"U+{ord(odd):04X}" in said or ascii(odd)[1:-1] in said
            assert found == clean or named, (pattern, odd, place, said)


@pytest.mark.parametrize("twin", ["cafe\u0301", "caf\xad\xe9"])
def test_names_that_look_alike_stay_two_with_a_warning(tmp_path, capsys, twin):
    text = f"ROWS\n N z\n L r\nCOLUMNS\n caf\xe9 z 1\n {twin} r 1\nENDATA\n"
    problem = glprs.glp_create_prob()
    assert READERS["free.mps"](problem, save(tmp_path / "a", text)) == 0
    assert [glprs.glp_get_col_name(problem, j) for j in (1, 2)] == ["caf\xe9", twin]
    assert f":6: warning: 'caf\\xe9' and {twin!a} look alike" in capsys.readouterr().out


@pytest.mark.parametrize(
    "name", ["山田\u3000太郎", "\u0645\u06cc\u200c\u0631", "👩\u200d🎨", "l\u2019eau"]
)
def test_a_script_keeps_its_own_blanks_and_joiners(tmp_path, capsys, name):
    problem = read_as("lp", save(tmp_path / "a", f"min {name}\nst\n {name} >= 1\nend\n"))
    assert glprs.glp_get_col_name(problem, 1) == name
    assert "warning" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("card", "cause"),
    [
        (" x z $5", "'$' starts a comment"),
        (" M MARKER INTORG", "in straight single quotes"),
        (' M "MARKER" "INTORG"', "in straight single quotes"),
        ("    crème a   z                    1", "it counts bytes"),
    ],
)
def test_a_typed_card_gets_its_cause(tmp_path, capsys, card, cause):
    path = save(tmp_path / "a", f"ROWS\n N  z\nCOLUMNS\n{card}\nENDATA\n")
    reader = READERS["fixed.mps" if "bytes" in cause else "free.mps"]
    assert_refused(reader(glprs.glp_create_prob(), path), capsys, path, 4, cause)


@pytest.mark.parametrize("form", ["{}\xa0", "{} \u200b", "  {}"])
def test_an_unseen_character_does_not_hide_the_comment_that_maximizes(tmp_path, form):
    text = (STORED / "fixed.mps").read_text(encoding="utf-8")
    text = text.replace("*SENSE:Maximize", form.format("*SENSE:Maximize"))
    problem = glprs.glp_create_prob()
    assert READERS["fixed.mps"](problem, save(tmp_path / "a", text)) == 0
    assert glprs.glp_get_obj_dir(problem) == glprs.GLP_MAX
