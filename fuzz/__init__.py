"""Fuzzers, which try glprs on generated calls, files and problems."""
