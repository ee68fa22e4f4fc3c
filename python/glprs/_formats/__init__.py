"""The routines that read and write files.

Only `calls` and the modules named here load with the package. They import the rest, and with it
NumPy and the decompressors, on first use.
"""

from .mps import glp_init_mpscp, glp_mpscp, glp_read_mps, glp_write_mps
from .report import glp_print_ipt, glp_print_mip, glp_print_sol

__all__ = [
    "glp_init_mpscp",
    "glp_mpscp",
    "glp_print_ipt",
    "glp_print_mip",
    "glp_print_sol",
    "glp_read_mps",
    "glp_write_mps",
]
