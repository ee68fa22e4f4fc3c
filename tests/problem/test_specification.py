"""The routines of the "Basic API Routines" chapter of the GLPK 4.47 manual."""

import glprs
import pytest
import swiglpk

ROUTINES = """
glp_create_prob glp_set_prob_name glp_set_obj_name glp_set_obj_dir glp_add_rows glp_add_cols
glp_set_row_name glp_set_col_name glp_set_row_bnds glp_set_col_bnds glp_set_obj_coef glp_set_mat_row
glp_set_mat_col glp_load_matrix glp_check_dup glp_sort_matrix glp_del_rows glp_del_cols
glp_copy_prob glp_erase_prob glp_delete_prob glp_get_prob_name glp_get_obj_name glp_get_obj_dir
glp_get_num_rows glp_get_num_cols glp_get_row_name glp_get_col_name glp_get_row_type glp_get_row_lb
glp_get_row_ub glp_get_col_type glp_get_col_lb glp_get_col_ub glp_get_obj_coef glp_get_num_nz
glp_get_mat_row glp_get_mat_col glp_create_index glp_find_row glp_find_col glp_delete_index
glp_set_rii glp_set_sjj glp_get_rii glp_get_sjj glp_scale_prob glp_unscale_prob glp_set_row_stat
glp_set_col_stat glp_std_basis glp_adv_basis glp_cpx_basis glp_simplex glp_exact glp_init_smcp
glp_get_status glp_get_prim_stat glp_get_dual_stat glp_get_obj_val glp_get_row_stat glp_get_row_prim
glp_get_row_dual glp_get_col_stat glp_get_col_prim glp_get_col_dual glp_get_unbnd_ray glp_interior
glp_init_iptcp glp_ipt_status glp_ipt_obj_val glp_ipt_row_prim glp_ipt_row_dual glp_ipt_col_prim
glp_ipt_col_dual glp_set_col_kind glp_get_col_kind glp_get_num_int glp_get_num_bin glp_intopt
glp_init_iocp glp_mip_status glp_mip_obj_val glp_mip_row_val glp_mip_col_val lpx_check_kkt
"""


def test_all_86_routines_are_exported_and_documented():
    names = set(ROUTINES.split())
    assert len(names) == 86
    assert names <= set(glprs.__all__)
    assert [name for name in names if not getattr(glprs, name).__doc__] == []


@pytest.mark.parametrize("prefix", ["glp_ios_", "GLP_BR_", "GLP_BT_", "GLP_PP_", "GLP_RF_"])
def test_the_branch_and_cut_names_of_glpk_are_exported(prefix):
    names = {name for name in dir(swiglpk) if name.startswith(prefix)}
    assert names
    assert names <= set(glprs.__all__)
