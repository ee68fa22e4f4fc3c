"""The tests, in one folder for each job of the package."""
