"""The private modules that stored pickles name, and that no longer exist.

A pickle finds a class or a function by its module and its name. All that users could pickle from
these modules is public, so each of them becomes another name for ``glprs`` in ``sys.modules``.
Today's pickles name only ``glprs``, never the module that defines the class or function.
"""

OLD_MODULES = (
    "glprs._basis",
    "glprs._bfcp",
    "glprs._environment",
    "glprs._exact",
    "glprs._factorization",
    "glprs._interior",
    "glprs._intopt",
    "glprs._iocp",
    "glprs._ios",
    "glprs._iptcp",
    "glprs._kkt",
    "glprs._lines",
    "glprs._lists",
    "glprs._matrix",
    "glprs._names",
    "glprs._parameters",
    "glprs._problem",
    "glprs._pythonic",
    "glprs._pythonic.arrays",
    "glprs._pythonic.explanations",
    "glprs._pythonic.many",
    "glprs._pythonic.optimize",
    "glprs._scaling",
    "glprs._sensitivity",
    "glprs._simplex",
    "glprs._smcp",
    "glprs._solution",
    "glprs._tableau",
    "glprs._terminal",
)
