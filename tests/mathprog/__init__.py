"""MathProg models."""
