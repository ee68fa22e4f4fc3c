import glprs as g
import numpy as np
import pytest

from tests.support.problems import build, entries, workshop


def own(array_class):
    def make(items):
        array = array_class(len(items))
        for k, item in enumerate(items):
            array[k] = item
        return array

    return make


def strided(items):
    return np.repeat(items, 2)[::2]


WRITABLE = [
    (own(g.intArray), own(g.doubleArray)),
    (list, list),
    (np.array, np.array),
    (np.int32, np.float64),
    (strided, strided),
]
READABLE = [(tuple, tuple), (np.uint8, np.float32), (lambda a: np.array(a, ">i4"), np.array)]


@pytest.mark.parametrize(("make_ind", "make_val"), WRITABLE + READABLE)
def test_any_kind_of_array_is_read_from_element_one(make_ind, make_val):
    p = build(workshop())
    g.glp_set_mat_col(p, 1, 2, make_ind([9, 3, 2, 9]), make_val([np.nan, 0.5, -4.0, np.nan]))
    assert sorted(entries(p, "col", 1)) == [(2, -4.0), (3, 0.5)]


@pytest.mark.parametrize(("make_ind", "make_val"), WRITABLE)
def test_an_output_is_filled_in_place_and_no_further(make_ind, make_val):
    p = build(workshop())
    g.glp_sort_matrix(p)
    ind, val = make_ind([9] * 4), make_val([9.0] * 4)
    assert g.glp_get_mat_row(p, 3, ind, None) == g.glp_get_mat_row(p, 3, None, val) == 2
    assert (list(ind), list(val)) == ([9, 1, 2, 9], [9.0, 3.0, 2.0, 9.0])


def test_none_stands_for_an_array_without_elements():
    p = build(workshop())
    g.glp_set_mat_row(p, 3, 0, None, None)
    assert g.glp_get_num_nz(p) == 2
    g.glp_load_matrix(p, 0, None, None, None)
    assert g.glp_get_num_nz(p) == 0


def test_numpy_scalars_are_numbers():
    p = build(workshop())
    g.glp_set_obj_coef(p, np.int64(2), np.float32(0.25))
    assert g.glp_get_obj_coef(p, np.uint8(2)) == 0.25


@pytest.mark.parametrize("array_class", [g.intArray, g.doubleArray])
def test_our_arrays_start_as_zeros_and_know_their_ends(array_class):
    array = array_class(4)
    array[1] = 7
    for index in (4, -1):
        with pytest.raises(IndexError, match=f"index {index} is outside an array of 4"):
            array[index] = 1
        with pytest.raises(IndexError):
            array[index]
    with pytest.raises(TypeError, match="value = 'a'"):
        array[0] = "a"
    assert list(array) == [0, 7, 0, 0]
    for size in (-1, 2**31 - 1, 10**20):
        with pytest.raises(g.GlpError, match=f"nelements = {size}"):
            array_class(size)


def test_an_int_array_holds_only_what_a_c_int_can():
    array = g.intArray(1)
    with pytest.raises(TypeError, match="must be an integer"):
        array[0] = 1.5
    with pytest.raises(g.GlpError, match="out of range"):
        array[0] = 2**31


def test_numpy_takes_an_array_for_a_sequence():
    array = g.as_doubleArray([1.5, 2])
    assert np.array(array).tolist() == list(reversed(array))[::-1] == [0, 1.5, 2]
    with pytest.raises(IndexError):
        array[-1]


def test_an_array_can_be_used_while_a_value_for_it_is_converted():
    array = g.as_doubleArray([1.5])

    class Twice:
        def __float__(self):
            return 2 * array[1]

    array[0] = Twice()
    assert list(array) == [3, 1.5]
