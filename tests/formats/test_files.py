"""What holds for the files of every format: the limits, and writes that fail."""

import bz2
import gzip
import lzma
import os
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from itertools import chain, repeat

import glprs
import pytest
from glprs._formats import compression, source

from tests.support.child_processes import on_posix
from tests.support.formats import assert_refused, save
from tests.support.problems import build, solve, workshop

WRITERS = {
    "lp": lambda p, path: glprs.glp_write_lp(p, None, path),
    "prob": lambda p, path: glprs.glp_write_prob(p, 0, path),
    "sol": glprs.glp_write_sol,
    "ipt": glprs.glp_write_ipt,
    "mip": glprs.glp_write_mip,
    "ranges": lambda p, path: glprs.glp_print_ranges(p, 0, None, 0, path),
}
TEXT = "min x\nst\n x >= 1\n" + "\\ twenty characters.\n" * 20_000 + "end\n"


def read(path):
    return glprs.glp_read_lp(glprs.glp_create_prob(), None, path)


@contextmanager
def piped(pieces):
    """The name of a pipe through which these pieces come."""
    outlet, inlet = os.pipe()

    def pour():
        with suppress(BrokenPipeError), open(inlet, "wb", buffering=0) as stream:
            for piece in pieces:
                stream.write(piece)

    thread = threading.Thread(target=pour)
    thread.start()
    try:
        yield f"/dev/fd/{outlet}"
    finally:
        os.close(outlet)
        thread.join()


@pytest.mark.parametrize(
    ("limit", "needed", "message"),
    [
        ("MOST_BYTES", len(TEXT), ": the file exceeds the limit of {} bytes"),
        ("MOST_LINES", TEXT.count("\n"), ": the file exceeds the limit of {} lines"),
        ("LONGEST_LINE", 600_000, ":20005: the line exceeds the limit of {} bytes"),
    ],
)
@pytest.mark.parametrize("ending", ["\n", ""])
def test_limit_is_exact(tmp_path, monkeypatch, capsys, limit, needed, message, ending):
    text = TEXT + "\\" * needed + "\n" if limit == "LONGEST_LINE" else TEXT
    path = save(tmp_path / "model.lp", text[:-1] + (ending or " " * (limit == "MOST_BYTES")))
    for allowed, code in ((needed, 0), (needed - 1, 1)):
        monkeypatch.setattr(source, limit, allowed)
        assert read(path) == code
    assert capsys.readouterr().out.endswith(f"{path}{message.format(needed - 1)}\n")


@pytest.mark.parametrize(("module", "name"), [(gzip, "gzip"), (bz2, "bzip2"), (lzma, "xz")])
def test_compressed_text_has_a_limit_of_its_own(tmp_path, monkeypatch, capsys, module, name):
    path = save(tmp_path / "model", module.compress(TEXT.encode()))
    for allowed, code in ((len(TEXT), 0), (len(TEXT) - 1, 1)):
        kinds = [kind._replace(most_bytes=allowed) for kind in compression.COMPRESSIONS]
        monkeypatch.setattr(source, "COMPRESSIONS", kinds)
        assert read(path) == code
    assert capsys.readouterr().out.endswith(f"{allowed} bytes for {name}; decompress it first\n")


@on_posix
@pytest.mark.parametrize(
    ("first", "again", "cause"),
    [
        (b"min x\n", b" \n" * 999, "1048576 bytes for a pipe or a device; save it to a file first"),
        (b"", gzip.compress(b" \n" * 2**19), "the data expands more than 200 times"),
        (b"", bz2.compress(b"") * 999, "the data exceeds the limit of 65536 streams"),
        (gzip.compress(b"min x\n"), bytes(999), "the limit of 4194304 bytes for gzip"),
    ],
    ids=["text", "repetition", "empty streams", "padding"],
)
def test_an_endless_pipe_is_refused(monkeypatch, capsys, first, again, cause):
    kinds = [kind._replace(most_bytes=2**22) for kind in compression.COMPRESSIONS]
    monkeypatch.setattr(source, "COMPRESSIONS", kinds)
    monkeypatch.setattr(source, "MOST_PIPED_BYTES", 2**20)
    monkeypatch.setattr(compression, "FREE_EXPANSION", 0)
    with piped(chain([first], repeat(again))) as path:
        assert read(path) == 1
    assert cause in capsys.readouterr().out


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_streams_may_divide_a_mark_or_a_line_end(tmp_path, capsys, module):
    text = "min x\r\nst\r\n é >= 1\r\n x >=\r\n".encode("utf-16")
    streams = [module.compress(bytes([byte])) for byte in text]
    path = save(tmp_path / "model", bytes(4).join(streams))
    assert_refused(read(path), capsys, path, 4, "missing right-hand side")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_damaged_second_stream_is_not_taken_for_the_end(tmp_path, capsys, module):
    second = b"?" + module.compress(b" x <= 2\nend\n")[1:]
    assert read(save(tmp_path / "model", module.compress(b"min x\nst\n x >= 1\n") + second)) == 1
    assert "the compressed data is damaged" in capsys.readouterr().out


def test_a_python_without_the_compression_modules_handles_plain_files(tmp_path):
    save(tmp_path / "plain", TEXT)
    for module in (gzip, bz2, lzma):
        save(tmp_path / module.__name__, module.compress(TEXT.encode()))
    script = """
import sys
sys.modules.update(dict.fromkeys(["bz2", "_bz2", "lzma", "_lzma"]))
from glprs import *
p = glp_create_prob()
codes = [glp_read_lp(p, None, name) for name in ("plain", "gzip", "bz2", "lzma")]
print(codes + [glp_write_lp(p, None, name) for name in ("a.lp", "a.gz", "a.bz2", "a.xz")])
"""
    out = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=tmp_path)
    assert out.endswith("[0, 0, 1, 1, 0, 0, 1, 1]\n")
    assert out.count("xz needs the module lzma, which this Python lacks") == 2
    assert sorted(file.name for file in tmp_path.glob("*.*")) == ["a.gz", "a.lp"]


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
