"""What holds for the files of every format: the limits, and writes that fail."""

import gzip

import glprs
import pytest
from glprs._formats import files
from support import build, solve, workshop

WRITERS = {
    "lp": lambda p, path: glprs.glp_write_lp(p, None, path),
    "prob": lambda p, path: glprs.glp_write_prob(p, 0, path),
    "sol": glprs.glp_write_sol,
    "ipt": glprs.glp_write_ipt,
    "mip": glprs.glp_write_mip,
    "ranges": lambda p, path: glprs.glp_print_ranges(p, 0, None, 0, path),
}
TEXT = "min x\nst\n x >= 1\n" + "\\ twenty characters.\n" * 20_000 + "end\n"


@pytest.mark.parametrize(
    ("limit", "needed", "message"),
    [
        ("MOST_BYTES", len(TEXT), ": the text exceeds the limit of {} bytes"),
        ("MOST_LINES", TEXT.count("\n"), ": the text exceeds the limit of {} lines"),
        ("LONGEST_LINE", 600_000, ":20005: the line exceeds the limit of {} characters"),
    ],
)
def test_limit_holds_for_the_decompressed_text(
    tmp_path, monkeypatch, capsys, limit, needed, message
):
    path = tmp_path / "model.lp.gz"
    text = TEXT + "\\" * needed + "\n" if limit == "LONGEST_LINE" else TEXT
    path.write_bytes(gzip.compress(text.encode()))
    for allowed, code in ((needed, 0), (needed - 1, 1)):
        monkeypatch.setattr(files, limit, allowed)
        assert glprs.glp_read_lp(glprs.glp_create_prob(), None, path) == code
    assert capsys.readouterr().out.endswith(f"{path}{message.format(needed - 1)}\n")


@pytest.mark.parametrize("kind", WRITERS)
def test_failed_write_is_reported_and_the_old_file_stays(tmp_path, capsys, kind):
    resource = pytest.importorskip("resource")
    problem, path = build(workshop()), tmp_path / "old.txt"
    assert solve(problem) == 0
    path.write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, limits[1]))
    try:
        code = WRITERS[kind](problem, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert code == 1
    assert f"Unable to create '{path}' - File too large" in capsys.readouterr().out
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]
