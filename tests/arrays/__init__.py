"""Problems and solutions as NumPy arrays."""
