"""Input past a limit of docs/reference/limits.md is refused, also where memory is short."""

import bz2
import gzip
import lzma

import glprs
import pytest
from glprs._base import limits
from glprs._formats import compression

from tests.support.child_processes import lines_of_child, on_linux
from tests.support.problems import build, data_of, workshop

MEBIBYTE = 1 << 20
CHILD = """
import resource, sys
from glprs import *
from glprs import add_cols, add_rows, from_arrays, milp
from numpy import broadcast_to
from scipy.sparse import coo_array
from tests.support.problems import build, data_of, solve, workshop

P = build(workshop())
before = data_of(P)
with open("/proc/self/statm") as sizes:
    used = int(sizes.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (eval(sys.argv[1]),) * 2)
for call in sys.argv[2:]:
    lines = []
    glp_term_hook(lines.append)
    try:
        print(eval(call), lines[-1].strip())
    except (GlpError, MemoryError) as error:
        print(error)
    assert data_of(P) == before, call
assert solve(P) == 0 and glp_get_obj_val(P) == 37
"""


def assert_refused_under_cap(folder, cap, cases):
    """In a process of `cap` bytes, each call fails with its message, and the problem lives on."""
    assert lines_of_child(folder, "-c", CHILD, str(cap), *cases) == list(cases.values())


def repeated(module, piece, mebibytes):
    """A compressed text of this size, made of many streams so that it takes no time."""
    return module.compress(piece * (MEBIBYTE // len(piece))) * mebibytes


@on_linux
def test_input_past_each_limit_is_refused_within_two_gigabytes(tmp_path):
    (tmp_path / "streams").write_bytes(gzip.compress(b"") * (2**16 + 1))
    (tmp_path / "text").write_bytes(repeated(gzip, b" " * 1023 + b"\n", 5000))
    with open(tmp_path / "file", "wb") as hollow:
        hollow.truncate(2**32 + 1)
    with open(tmp_path / "line", "wb") as hollow:
        hollow.write(b"minimize")
        hollow.truncate(2**32)
    for name, sizes in {"rows": "100000001 1 0", "nz": "1 1 500000001", "idle": "9 9e7 0"}.items():
        (tmp_path / name).write_text(f"p lp min {sizes}\ne\n")
    cases = {
        "glp_add_rows(P, 10**8 - 2)": (
            "glp_add_rows: nrs = 99999998; too many: the limit is 100000000"
        ),
        "glp_add_cols(P, 10**8 - 1)": (
            "glp_add_cols: ncs = 99999999; too many: the limit is 100000000"
        ),
        "glp_add_cols(P, 10**8 - 2)": "glp_add_cols: ncs = 99999998; not enough memory",
        "glp_load_matrix(P, 500_000_001, None, None, None)": (
            "glp_load_matrix: ne = 500000001; count out of range (0 to 500000000)"
        ),
        "from_arrays([1], coo_array((10**9, 1)))": (
            "from_arrays: 1000000000 rows exceed the limit of 100000000"
        ),
        "from_arrays(broadcast_to(1.0, 10**9))": (
            "from_arrays: 1000000000 columns exceed the limit of 100000000"
        ),
        "add_rows(P, coo_array((10**9, 2)))": (
            "add_rows: 1000000000 rows exceed the limit of 100000000"
        ),
        "add_cols(P, broadcast_to(1.0, 10**9))": (
            "add_cols: 1000000000 columns exceed the limit of 100000000"
        ),
        "milp(broadcast_to(1.0, 10**9))": "milp: 1000000000 columns exceed the limit of 100000000",
        "glp_add_pwl(P, None, 1, 0, 10**8 + 1, None, None)": (
            "glp_add_pwl: len = 100000001; out of range (0 to 100000000)"
        ),
        "glp_read_lp(P, None, '/dev/zero')": (
            "1 /dev/zero: the file exceeds the limit of 1073741824 bytes for a pipe or a device; "
            "save it to a file first"
        ),
        "glp_read_lp(P, None, 'line')": "1 line:1: the line exceeds the limit of 268435456 bytes",
        "glp_read_lp(P, None, 'streams')": "1 streams: the data exceeds the limit of 65536 streams",
        "glp_read_mps(P, GLP_MPS_FILE, None, 'text')": (
            "1 text: the data expands more than 200 times; if that is right, decompress it first"
        ),
        "glp_read_sol(P, 'file')": "1 file: the file exceeds the limit of 4294967296 bytes",
        "glp_read_prob(P, 0, 'rows')": (
            "1 rows:1: the number of rows must be a whole number from 0 to 100000000, "
            "not '100000001'"
        ),
        "glp_read_prob(P, 0, 'nz')": (
            "1 nz:1: the number of non-zeros must be a whole number from 0 to 500000000, "
            "not '500000001'"
        ),
        "glp_read_prob(P, 0, 'idle')": (
            "1 idle:1: 9 rows and 90000000 columns are too many for 2 lines"
        ),
    }
    assert_refused_under_cap(tmp_path, 2048 * MEBIBYTE, cases)


@on_linux
def test_a_size_within_the_limits_but_beyond_memory_is_refused(tmp_path):
    (tmp_path / "lines").write_bytes(repeated(gzip, b"\n", 60))
    cases = {
        # The rows' own records fit, but not with their place in the matrix.
        "glp_add_rows(P, 2_500_000)": "glp_add_rows: nrs = 2500000; not enough memory",
        "glp_load_matrix(P, 10**8, *[intArray(10**8 + 1)] * 2, None)": (
            "glp_load_matrix: not enough memory for 100000000 elements of ia"
        ),
        "glp_check_dup(1, 1, 10**7, *[intArray(10**7 + 1)] * 2)": (
            "glp_check_dup: ne = 10000000; not enough memory"
        ),
        "from_arrays([1], coo_array((2_000_000, 1)))": "from_arrays: not enough memory",
        "glp_read_lp(P, None, 'lines')": "1 lines: there is not enough memory to read the file",
    }
    assert_refused_under_cap(tmp_path, "used + 300_000_000", cases)


@on_linux
def test_work_on_a_whole_problem_is_done_or_refused_under_any_cap(tmp_path):
    calls = {
        "GlpError": [
            "glp_copy_prob(glp_create_prob(), P, GLP_ON)",
            "glp_load_matrix(P, len(ia) - 1, ia, ja, ar)",
            "glp_set_mat_row(P, 1, COLS, np.arange(COLS + 1), ar)",
            "glp_create_index(P)",
            "glp_sort_matrix(P)",
            "glp_scale_prob(P, GLP_SF_EQ)",
            "glp_adv_basis(P, 0)",
            "glp_cpx_basis(P)",
            "glp_check_kkt(P, GLP_SOL, GLP_KKT_PE)",
            "glp_warm_up(P)",
        ],
        "GLP_EMEMLIM": [
            "glp_simplex(P, glp_smcp(it_lim=5))",
            "glp_exact(P, glp_smcp(it_lim=0))",
            "glp_interior(P, glp_iptcp(it_lim=0))",
            "glp_intopt(P, glp_iocp(presolve=GLP_ON, tm_lim=0))",
        ],
        "MemoryError": [
            "copy.copy(P)",
            "pickle.dumps(P)",
            "pickle.loads(pickled)",
            "get_matrix(P)",
        ],
    }
    expected = {call: error for error in calls for call in calls[error]}
    found = lines_of_child(tmp_path, "-m", "tests.support.rising_caps", *expected)
    assert dict(zip(expected, found, strict=True)) == expected


@on_linux
def test_a_huge_word_in_the_place_of_a_number_does_not_end_the_process(tmp_path):
    script = """
import resource
import numpy
from glprs._core import Vocabulary

words = Vocabulary()
ids = numpy.array([words.intern(b"d" * (40 << 20))], numpy.int32)
with open("/proc/self/statm") as sizes:
    used = int(sizes.read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (10 << 20),) * 2)
try:
    words.numbers(ids)
except MemoryError:
    print("refused")
"""
    assert lines_of_child(tmp_path, "-c", script) == ["refused"]


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_the_rate_of_expansion_counts_only_for_a_long_text(tmp_path, monkeypatch, capsys, module):
    path, text = tmp_path / "model.lp", b"min x\nend\n" + b" " * 4 * MEBIBYTE
    path.write_bytes(module.compress(text))
    for free, code in ((len(text), 0), (len(text) - 1, 1)):
        monkeypatch.setattr(compression, "FREE_EXPANSION", free)
        assert glprs.glp_read_lp(glprs.glp_create_prob(), None, path) == code
    assert "the data expands more than" in capsys.readouterr().out


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz"])
def test_a_very_regular_model_is_within_the_rate(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(compression, "FREE_EXPANSION", 0)
    path, p = tmp_path / f"model.mps.{suffix}", glprs.glp_create_prob()
    glprs.glp_add_rows(p, 2000)
    for i in range(1, 2001):
        glprs.glp_set_row_name(p, i, f"{i:R>255}")
    assert glprs.glp_write_mps(p, glprs.GLP_MPS_FILE, None, path) == 0
    assert glprs.glp_read_mps(p, glprs.GLP_MPS_FILE, None, path) == 0


@pytest.mark.parametrize(
    ("limit", "text", "cause"),
    [
        ("MOST_ROWS_OR_COLUMNS", "min x\nst\nx > 1\nx > 2\nx > 3\nend", "3 rows"),
        ("MOST_ROWS_OR_COLUMNS", "min x + y + z\nend", "3 columns"),
        ("MOST_NONZEROS", "min x\nst\nx + y + z > 1\nend", "3 non-zeros"),
    ],
)
def test_a_file_of_too_large_a_problem_is_a_bad_file(
    tmp_path, monkeypatch, capsys, limit, text, cause
):
    path, p = tmp_path / "model.lp", build(workshop())
    path.write_text(text)
    monkeypatch.setattr(limits, limit, 2)
    assert glprs.glp_read_lp(p, None, path) == 1
    assert capsys.readouterr().out.endswith(f"{path}: {cause} exceed the limit of 2\n")
    assert data_of(p) == data_of(build(workshop()))
    monkeypatch.setattr(limits, limit, 3)
    assert glprs.glp_read_lp(p, None, path) == 0
