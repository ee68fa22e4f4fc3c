"""The MPS format, fixed and free.

Reading goes from words to `sections`, from each section's lines to `cards` of six fields, and
from the cards to a model in `reader`. Only `cards` knows where the two layouts put their fields.
"""

from .routines import glp_init_mpscp, glp_mpscp, glp_read_mps, glp_write_mps

__all__ = ["glp_init_mpscp", "glp_mpscp", "glp_read_mps", "glp_write_mps"]
