"""What the other subpackages build on: constants, checks of arguments, and problems as arrays."""
