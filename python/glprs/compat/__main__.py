"""``python -m glprs.compat`` runs a script or a module with glprs in the place of swiglpk."""

import importlib.util
import os
import runpy
import sys
from typing import NoReturn

from . import install

_PROGRAM = "python -m glprs.compat"
_USAGE = f"usage: {_PROGRAM} (SCRIPT | -m MODULE) [ARGUMENT ...]"


def _refuse(line: str) -> NoReturn:
    print(line, file=sys.stderr)
    sys.exit(2)


def _run_script(script: str, arguments: list[str]) -> None:
    if not os.path.exists(script):
        _refuse(f"{_PROGRAM}: there is no file '{script}'")
    # Python has put the current folder first, where a script expects its own. With -P it has not.
    if sys.path[0] == os.getcwd():
        sys.path[0] = os.path.dirname(os.path.realpath(script))
    install()
    sys.argv[:] = [script, *arguments]
    # An absolute __file__, as Python gives it, stays right when the script changes folder.
    runpy.run_path(os.path.abspath(script), run_name="__main__")


def _exists(module: str) -> bool:
    package = module.rpartition(".")[0]
    if package and not (_exists(package) and hasattr(importlib.import_module(package), "__path__")):
        return False
    return all(module.split(".")) and importlib.util.find_spec(module) is not None


def _run_module(module: str, arguments: list[str]) -> None:
    # Looking for a module imports its packages, which may import swiglpk.
    install()
    sys.argv[:] = ["-m", *arguments]
    if not _exists(module):
        _refuse(f"{_PROGRAM}: there is no module '{module}'")
    runpy.run_module(module, run_name="__main__", alter_sys=True)


def _main() -> None:
    match sys.argv[1:]:
        case ["-h" | "--help", *_]:
            print(f"{_USAGE}\n\nRun a Python program in which 'import swiglpk' gives glprs.")
        case ["-m", module, *arguments]:
            _run_module(module, arguments)
        case [script, *arguments] if not script.startswith("-"):
            _run_script(script, arguments)
        case _:
            _refuse(_USAGE)


if __name__ == "__main__":
    _main()
