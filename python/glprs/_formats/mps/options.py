"""How a file is to be read or written, and the comments by which a file says so itself."""

from typing import NamedTuple

MAX_FORMS = ("comment", "objsense", "negated")
"""The ways to write a maximization."""

MAXIMIZE = "*SENSE:Maximize"
"""PuLP writes this comment too."""
NEGATED = "* glprs: this minimizes the negated objective of a maximization"
CONSTANT_COLUMN = "* glprs: the last column stands for the objective's constant"
CONSTANT = {
    False: "* glprs: the objective's constant is its right-hand side",
    True: "* glprs: the objective's constant is minus its right-hand side",
}


class Layout(NamedTuple):
    """Fixed or free, and what replaces the blanks inside a name of the fixed layout."""

    fixed: bool
    blank: bytes = b""

    def __str__(self) -> str:
        return "fixed" if self.fixed else "free"
