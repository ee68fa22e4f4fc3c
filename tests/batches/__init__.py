"""Solving many problems at once."""
