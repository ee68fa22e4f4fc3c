"""Stands in for swiglpk while this folder is on the search path. It replaces itself by glprs."""

import importlib
import importlib.util
import os
import sys

if importlib.util.find_spec("glprs"):
    _glprs = importlib.import_module("glprs")
    # swiglpk is a package whose routines are also found in a module of the same name.
    vars(_glprs)["swiglpk"] = sys.modules["swiglpk"] = sys.modules["swiglpk.swiglpk"] = _glprs
else:
    # A program of another Python installation has inherited PYTHONPATH. It keeps its own swiglpk.
    sys.path[:] = [entry for entry in sys.path if entry != os.path.dirname(__file__)]
    del sys.modules["swiglpk"]
    importlib.import_module("swiglpk")
