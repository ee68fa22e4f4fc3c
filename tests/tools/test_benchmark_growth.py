"""The benchmark of growth runs, at a small size."""

import gc
import os
import sys

import glprs as g
import pytest

from benchmarks import growth, scale

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads the sizes in /proc")


def test_the_report_has_six_figures_for_each_task(monkeypatch):
    monkeypatch.setattr(growth, "isolated", lambda work, _: work())
    _, *tasks, cycles = growth.report(0, periods=30, cycles=40)
    assert [line.rsplit(maxsplit=6)[0] for line in tasks] == list(growth.TASKS)
    assert cycles.endswith("after 40")


def test_the_plan_has_its_stated_size():
    plan = growth._plan(100)
    sizes = g.glp_get_num_rows(plan), g.glp_get_num_cols(plan), g.glp_get_num_nz(plan)
    assert sizes == (401, 400, 1199)


def blocks_after(cycles):
    growth.sizes_over_cycles(cycles)
    gc.collect()
    # Python keeps the names of the attributes that were last looked up.
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
    return sys.getallocatedblocks()


def test_cycles_of_create_solve_and_drop_leave_no_objects_behind():
    before = blocks_after(40)
    # One object for each cycle of any one solver would be 200.
    assert blocks_after(800) - before < 100


def test_the_energy_model_is_solved_and_its_answer_checked():
    _, line = scale.report(min(os.sched_getaffinity(0)), sizes=(96,))
    nonzeros, *_, error = line.split()
    assert int(nonzeros.replace(",", "")) == pytest.approx(28 * 96 * scale.REGIONS, rel=0.05)
    assert float(error) < 1e-9
