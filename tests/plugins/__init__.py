"""The plug-ins for PuLP, Pyomo, CVXPY and linopy."""
