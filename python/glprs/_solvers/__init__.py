"""The ``glp_*`` routines that solve a problem, and those for a callback."""
