"""The glprs command."""
