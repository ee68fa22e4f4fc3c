"""Problems and solutions as NumPy arrays, with the labels of pandas and xarray."""
