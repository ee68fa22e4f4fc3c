"""Printed output: the terminal's switch and hook, and the solvers' logs."""
