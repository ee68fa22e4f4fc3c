"""The ``glp_*`` routines that edit and query a problem, one module for each topic."""
