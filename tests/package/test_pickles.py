"""Every pickle carries a format version and names only public places. Those in samples/ open.

The samples hold the problem of test_stored.py and its results. test_python_object.py has that of a
problem on its own.
"""

import copy
import dataclasses
import inspect
import io
import pickle
import subprocess
import sys

import glprs as g
import numpy as np
import pytest

from tests.support.paths import SAMPLES

VERSIONED = sorted(SAMPLES.glob("objects-*.pickle"))
PARAMETERS = [
    g.glp_smcp(it_lim=7),
    g.glp_iocp(mip_gap=0.25),
    g.glp_iptcp(threads=2),
    g.glp_bfcp(nfs_max=9),
    g.glp_mpscp(max_as="negated"),
    g.glp_cpxcp(restore=g.GLP_OFF),
    g.glp_attr(level=3),
    g.LPXKKT(pe_ae_row=2),
]
CLASSES = {name for name in dir(g) if name[0] != "_" and inspect.isclass(getattr(g, name))}
# A tree lives only during its search, and a model is stored as its text.
CLASSES -= {"glp_tree", "glp_tran", "MathProg"}
# The pickles of exceptions and numbers are Python's own.
WITH_A_VERSION = sorted(CLASSES - {"GlpError", "Unassigned", "UnassignedReal"})
PROTOCOLS = range(pickle.HIGHEST_PROTOCOL + 1)


class Unpickler(pickle.Unpickler):
    """The samples hold arrays in the form of NumPy 2, whose modules NumPy 1 calls otherwise."""

    def find_class(self, module, name):
        if np.__version__.startswith("1."):
            module = module.replace("numpy._core", "numpy.core")
        return super().find_class(module, name)


def opened(path):
    with path.open("rb") as file:
        return Unpickler(file).load()


def state_of(value):
    return value.__reduce_ex__(2)[2]


def check_parameters(stored):
    for parm in PARAMETERS:
        found = stored[type(parm).__name__]
        assert found == parm
        for field in dataclasses.fields(parm):
            assert type(getattr(found, field.name)) is type(getattr(parm, field.name)), field.name


def check_results(stored):
    assert all(type(value) is getattr(g, name) for name, value in stored.items())
    assert stored["Arrays"].cost.tolist() == [5, 4, -1]
    assert stored["Solution"].col_value.tolist() == [4, 0, 0]
    assert str(stored["Bound"]) == "row wood <= 24"
    assert g.glp_mip_obj_val(stored["Outcome"].problem) == 20.5
    assert stored["OptimizeResult"].fun == pytest.approx(-21)


def check_others(stored):
    assert list(stored["intArray"]) == [0, 7, -2, 0]
    assert list(stored["doubleArray"]) == [0, 0.1, -np.inf, 0]
    assert stored["GlpError"].args == ("a wrong call",)
    assert g.glp_mip_obj_val(stored["glp_prob"]) == 20.5


@pytest.mark.parametrize("protocol", [None, *PROTOCOLS])
@pytest.mark.parametrize("path", VERSIONED, ids=lambda path: path.name)
def test_a_sample_opens_and_can_be_pickled_again_under_every_protocol(path, protocol):
    stored = opened(path)
    if protocol is not None:
        stored = pickle.loads(pickle.dumps(stored, protocol))
    for check in (check_parameters, check_results, check_others):
        check(stored)


def places_named(value, protocol):
    """The module and the name of each class or function of glprs that the pickle refers to."""
    places = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            places.add((module, name))
            return super().find_class(module, name)

    Recorder(io.BytesIO(pickle.dumps(value, protocol))).load()
    return {(module, name) for module, name in places if module.startswith("glprs")}


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_pickle_of_each_class_names_only_public_places(protocol):
    places = places_named(opened(VERSIONED[-1]), protocol)
    assert places == {("glprs", name) for name in CLASSES}


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_pickle_of_a_routine_names_its_public_place(protocol):
    names = [name for name in dir(g) if name[0] != "_" and inspect.isfunction(getattr(g, name))]
    assert {"glp_simplex", "glp_read_mps", "linprog"} <= set(names)
    places = places_named([getattr(g, name) for name in names], protocol)
    assert places == {("glprs", name) for name in names}


def test_a_new_process_finds_every_class_and_routine_that_the_release_has_pickled():
    script = """if True:
        import pickle, sys
        with open(sys.argv[1], "rb") as file:
            stored = pickle.load(file)
        import glprs
        print(sum(value is getattr(glprs, name) for name, value in stored.items()), len(stored))
    """
    sample = SAMPLES / "release-0.1.0" / "names.pickle"
    found, stored = subprocess.check_output([sys.executable, "-c", script, sample]).split()
    assert int(found) == int(stored) > 200


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_default_that_is_left_to_the_solver_stays_so_outside_its_class(protocol):
    stored = pickle.loads(pickle.dumps(dataclasses.asdict(g.glp_bfcp(nfs_max=100)), protocol))
    assert (stored["piv_tol"], type(stored["piv_tol"])) == (0.1, g.UnassignedReal)
    assert (stored["piv_lim"], type(stored["piv_lim"])) == (4, g.Unassigned)
    assert (stored["nfs_max"], type(stored["nfs_max"])) == (100, int)


def test_the_newest_sample_has_every_class_that_can_be_stored():
    assert set(opened(VERSIONED[-1])) == CLASSES


@pytest.mark.parametrize("name", WITH_A_VERSION)
def test_a_pickle_has_its_format_and_one_from_a_later_release_is_refused(name):
    value = opened(VERSIONED[-1])[name]
    assert state_of(value)["version"] == (2 if name == "glp_prob" else 1)
    with pytest.raises(g.GlpError, match="the pickle has format 99, and this glprs reads only"):
        value.__setstate__(state_of(value) | {"version": 99})


def test_a_field_that_a_pickle_lacks_gets_its_default():
    parm = object.__new__(g.glp_smcp)
    parm.__setstate__({"version": 1, "fields": {"it_lim": 7}})
    assert parm == g.glp_smcp(it_lim=7)
    assert type(parm.meth) is type(g.glp_smcp().meth)


class Labelled(g.glp_iocp):
    pass


def test_a_subclass_keeps_its_attributes_and_parameters_may_refer_to_themselves():
    parm = Labelled(start=g.as_doubleArray([1.5]))
    parm.label, parm.cb_info = "mine", parm
    twin = pickle.loads(pickle.dumps(parm))
    assert (type(twin), twin.label, list(twin.start)) == (Labelled, "mine", [0, 1.5])
    assert twin.cb_info is twin


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
@pytest.mark.parametrize("kind", [g.intArray, g.doubleArray])
def test_the_copy_of_an_array_has_its_items_and_shares_nothing(kind, duplicate):
    array = kind(10**8)
    array[2] = 5
    twin = duplicate(array)
    twin[1] = 3
    assert (type(twin), len(twin), twin[2], twin[10**8 - 1], array[1]) == (kind, 10**8, 5, 0, 0)


@pytest.mark.parametrize("data", [bytes(12), bytes(3)])
def test_items_that_do_not_fit_an_array_are_refused(data):
    with pytest.raises(g.GlpError, match="do not fit"):
        g.intArray(2).__setstate__({"version": 1, "data": data})


def test_the_features_in_the_newest_sample_open_whole():
    stored = opened(VERSIONED[-1])
    assert stored["Sos"] == g.Sos(2, [0, 1, 2], [1, 2, 4], "set")
    assert stored["Indicator"] == g.Indicator(0, 1, [1], [2], upper=3)
    assert stored["Piecewise"] == g.Piecewise(0, [0, 1], [0, 2], after=3)
    assert stored["Objective"] == g.Objective([1], [2], stored["Rank"])
    assert stored["Rank"] == g.Rank(2, 0.5)
    assert stored["Features"] == g.Features(sets=[stored["Sos"]], lazy_rows=[1])
    assert str(stored["Constraint"]) == "special ordered set set"
    assert stored["Pool"].objective.tolist() == [2, 1, 0]
    assert stored["Relaxation"].violations == {g.Bound("row", 0, None, "lower", 3): 2}


def test_the_result_in_the_newest_sample_opens_whole():
    stored = opened(VERSIONED[-1])
    result = stored["Result"]
    assert (result.objective, result["chairs"], result.reduced_cost("chairs")) == (20, 4, 5)
    assert result.history[-1] == stored["Progress"]
    assert stored["Basis"].col_status.tolist() == [g.GLP_BS] * 2
    assert stored["StopToken"].is_set()
