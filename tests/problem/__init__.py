"""The routines that edit and query a problem, its basis and its solutions."""
