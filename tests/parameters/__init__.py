"""The fields of the parameter classes."""
