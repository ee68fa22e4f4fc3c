"""The routines that read and write files.

Only `calls` and the modules named here load with the package. They import the rest, and with it
NumPy and the decompressors, on first use.
"""

from .glpk.routines import glp_read_prob, glp_write_prob
from .lp.routines import glp_cpxcp, glp_init_cpxcp, glp_read_lp, glp_write_lp
from .mps import glp_init_mpscp, glp_mpscp, glp_read_mps, glp_write_mps
from .report import glp_print_ipt, glp_print_mip, glp_print_sol

__all__ = [
    "glp_cpxcp",
    "glp_init_cpxcp",
    "glp_init_mpscp",
    "glp_mpscp",
    "glp_print_ipt",
    "glp_print_mip",
    "glp_print_sol",
    "glp_read_lp",
    "glp_read_mps",
    "glp_read_prob",
    "glp_write_lp",
    "glp_write_mps",
    "glp_write_prob",
]
