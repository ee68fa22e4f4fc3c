"""Running programs that import swiglpk."""
