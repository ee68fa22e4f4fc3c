"""The package as a whole: its public names, pickles, docs and distribution."""
