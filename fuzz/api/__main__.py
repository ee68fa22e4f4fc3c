"""Runs libFuzzer on sequences of calls."""

import sys

import atheris

from . import run

_LIBFUZZER_DEFAULTS = ("-timeout=20", "-max_len=600", "-len_control=0")

with atheris.instrument_imports(include=["glprs", "fuzz.api.steps", "fuzz.api.feature_steps"]):
    import glprs

    for name in dir(glprs):
        getattr(glprs, name)
    run(b"")
atheris.Setup([sys.argv[0], *_LIBFUZZER_DEFAULTS, *sys.argv[1:]], run)
atheris.Fuzz()
