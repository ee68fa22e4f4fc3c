"""`solve` and its result: one plain interface over the ``glp_*`` routines."""
