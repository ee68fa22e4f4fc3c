"""Random models with sets, indicators and the like, checked against enumeration and SCIP."""
