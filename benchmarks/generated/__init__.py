"""Problems of our own making, so that nothing is tuned to the public sets alone."""

from .lps import LPS
from .mips import MIPS

__all__ = ["LPS", "MIPS"]
