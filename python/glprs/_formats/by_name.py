"""The format that a file's name tells."""

import os

_FORMATS = {"lp": "lp", "glp": "glp", "mps": "freemps", "mod": "math", "gmpl": "math"}


def format_by_name(path: str) -> str | None:
    """Return the format of problems that a file's name tells, if it tells one."""
    from .compression import COMPRESSIONS

    packed = {compression.suffix.removeprefix(".") for compression in COMPRESSIONS}
    suffixes = [s for s in os.path.basename(path).lower().split(".")[1:] if s not in packed]
    return _FORMATS.get(suffixes[-1]) if suffixes else None
