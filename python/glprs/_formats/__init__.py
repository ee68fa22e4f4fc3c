"""The routines that read and write files.

A file comes from `source` in blocks, becomes `words`, and a format's reader makes a model of those.
A format's writer yields lines for `sink`. `calls` turns the `faults` of both into messages.

The modules named here import the readers and writers, and with them NumPy and the decompressors,
on first use.
"""

from .glpk.routines import (
    glp_read_ipt,
    glp_read_mip,
    glp_read_prob,
    glp_read_sol,
    glp_write_ipt,
    glp_write_mip,
    glp_write_prob,
    glp_write_sol,
)
from .lp.routines import glp_cpxcp, glp_init_cpxcp, glp_read_lp, glp_write_lp
from .mps.routines import glp_init_mpscp, glp_mpscp, glp_read_mps, glp_write_mps
from .ranges import glp_print_ranges
from .report import glp_print_ipt, glp_print_mip, glp_print_sol

__all__ = [
    "glp_cpxcp",
    "glp_init_cpxcp",
    "glp_init_mpscp",
    "glp_mpscp",
    "glp_print_ipt",
    "glp_print_mip",
    "glp_print_ranges",
    "glp_print_sol",
    "glp_read_ipt",
    "glp_read_lp",
    "glp_read_mip",
    "glp_read_mps",
    "glp_read_prob",
    "glp_read_sol",
    "glp_write_ipt",
    "glp_write_lp",
    "glp_write_mip",
    "glp_write_mps",
    "glp_write_prob",
    "glp_write_sol",
]
