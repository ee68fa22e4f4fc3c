"""What glprs offers beyond GLPK's API.

Each name in ``__all__`` is an attribute of `glprs`. Only those that begin with ``glp_`` or ``GLP_``
also come with ``from glprs import *``.
"""

__all__: list[str] = []
