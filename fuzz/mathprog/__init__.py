"""Random MathProg models: valid ones against glpsol, and broken ones for crashes and hangs."""
