"""The branch-and-cut solver."""
