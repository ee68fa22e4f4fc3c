"""The published MPS files: their sizes, GLPK's reading of them, and writing them again."""

import glprs
import numpy as np
import pytest
import swiglpk
from glprs._base import bulk

from tests.support.file_problems import AS_GLPK, FIXED, FREE, contents, read, references

# Above this, comparing entry by entry through both libraries' getters takes seconds a file.
MOST_NONZEROS_COMPARED = 60_000


def assert_same(problem, expected):
    for key, value in vars(bulk.export(problem)).items():
        assert np.array_equal(value, getattr(expected, key)), key


@pytest.mark.parametrize(
    ("path", "reference"), references("netlib", "infeasible", "large-lp", "miplib3", "everyday-mip")
)
def test_file_has_its_published_size_and_survives_writing(path, reference, tmp_path):
    problem = read(path, FIXED)
    getters = (glprs.glp_get_num_rows, glprs.glp_get_num_cols, glprs.glp_get_num_nz)
    sizes = [int(reference[key]) for key in ("rows", "columns", "nonzeros")]
    assert [get(problem) for get in getters] == sizes

    model, copy = bulk.export(problem), tmp_path / "copy.mps"
    assert glprs.glp_write_mps(problem, FREE, None, copy) == 0
    # In the free format a leading dollar sign starts a comment, so such a name is replaced.
    model.col_names = [
        f"C{j:07d}" if name.startswith("$") else name for j, name in enumerate(model.col_names, 1)
    ]
    assert_same(read(copy), model)

    if sizes[2] <= MOST_NONZEROS_COMPARED:
        theirs = swiglpk.glp_create_prob()
        # GLPK reads none of the files with a second BOUNDS vector, but it must read our copy.
        sources = ((FIXED, path), (FREE, path), (FREE, copy))
        assert any(swiglpk.glp_read_mps(theirs, fmt, None, str(f)) == 0 for fmt, f in sources)
        # GLPK cuts a title that overruns its field.
        ours = contents(read(path, FIXED, AS_GLPK))
        assert contents(theirs, swiglpk) | {"name": model.name} == ours
        swiglpk.glp_delete_prob(theirs)


@pytest.mark.parametrize(("path", "reference"), references("netlib"))
def test_fixed_file_survives_writing_in_the_fixed_format(path, reference, tmp_path, capsys):
    problem, copy = read(path, FIXED), tmp_path / "copy.mps"
    assert glprs.glp_write_mps(problem, FIXED, None, copy) == 0
    again = bulk.export(read(copy, FIXED))
    assert "warning" not in capsys.readouterr().out.lower()
    # The far end of a range is a sum, which may round otherwise when taken from the other end.
    model = bulk.export(problem)
    for key in ("row_lower", "row_upper"):
        np.testing.assert_allclose(getattr(again, key), getattr(model, key), rtol=1e-12)
        setattr(again, key, getattr(model, key))
    assert_same(problem, again)
