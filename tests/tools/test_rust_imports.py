"""The check that imports in the Rust core run one way."""

import subprocess
import sys

import pytest

from tests.support.paths import ROOT


def complaints(tmp_path, name, text):
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_text(text)
    script = ROOT / "scripts" / "check_rust_imports.py"
    done = subprocess.run(
        [sys.executable, script, tmp_path], capture_output=True, text=True, check=False
    )
    assert done.returncode == bool(done.stderr)
    return done.stderr


@pytest.mark.parametrize(
    ("name", "text", "path"),
    [
        ("model/sum.rs", "use crate::lp::Solver;", "lp::Solver"),
        ("simplex/mod.rs", "use super::{model::Lp as Problem, lp::{self, Solver},};", "lp::Solver"),
        ("mip/cuts/gomory.rs", "fn f() { crate::mip::search::run() }", "mip::search::run"),
        ("mip/cuts/gomory.rs", "use super::super::search::*;", "mip::search::*"),
        ("mip/heuristics/mod.rs", "mod tests { use super::super::search; }", "mip::search"),
        ("mip/domain/rows.rs", "use crate::mip::{model::Model, Tree};", "mip::Tree"),
    ],
)
def test_an_import_from_a_later_folder_fails(tmp_path, name, text, path):
    assert f"{name} imports {path}, " in complaints(tmp_path, name, text).replace("\\", "/")


def test_a_new_folder_needs_a_place(tmp_path):
    assert "no folder that has a place" in complaints(tmp_path, "mip/magic/mod.rs", "")


def test_earlier_folders_comments_and_strings_pass(tmp_path):
    text = """
        //! See [`crate::mip::search`].
        use crate::{lp, mip::model::{Mip, fixture::*}};
        pub(in crate::mip) const NAME: &str = "crate::problem";
        mod tests { use super::*; use super::super::pool::Pool; }
    """
    assert complaints(tmp_path, "mip/cuts/gomory.rs", text) == ""
