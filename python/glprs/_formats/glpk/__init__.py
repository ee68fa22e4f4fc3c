"""GLPK's own formats: one for problems and three for solutions.

All four are lines of fields that start with a letter, which `records` sorts by that letter.
"""
