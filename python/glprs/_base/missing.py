"""The parts of GLPK that glprs does not have."""

import re

_ROUTINES = {
    "graph routines": r"graph|_vert|_arc$|v_index|mincost|maxflow|asnprob|ccdata|^glp_cpp$|"
    r"(net|grid|rmf)gen|_comp$|top_sort|wclique|^GLP_ASN_",
    "routines for CNF-SAT": r"cnfsat|minisat|intfeas",
    "routines for a preprocessor of its own (glp_npp_*)": r"^glp_npp_|^glp_prep$",
}


def why_missing(name: str) -> str:
    """Return the end of the message for a name that the package lacks."""
    parts = (part for part, pattern in _ROUTINES.items() if re.search(pattern, name))
    part = next(parts, None) if name.lower().startswith("glp_") else None
    return f": glprs does not have GLPK's {part}" if part else ""
