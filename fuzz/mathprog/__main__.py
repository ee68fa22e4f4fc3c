"""Compares glprs with glpsol on random models: ``python -m fuzz.mathprog FIRST COUNT``."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from .compare import difference, ours, theirs
from .models import model

SAME = "same"
REFUSED = "refused by glpsol"


def verdict(seed: int, folder: Path) -> str:
    """Return `SAME`, `REFUSED`, or how the two differ on the model of this seed."""
    (folder / "random.mod").write_text(model(seed))
    (folder / "solution.txt").unlink(missing_ok=True)
    our = ours(folder, "random.mod", (), Random(seed))
    has_solution = (folder / "solution.txt").exists()
    their = theirs(
        folder, "random.mod", (), *(("-r", "solution.txt") if has_solution else ("--check",))
    )
    # glpsol has failed to read our solution if its problem has another size.
    if their.problem is None and "solution.txt:" not in their.log:
        return REFUSED
    return (difference(our, their) if their.problem else their.log[-200:]) or SAME


def main() -> int:
    """Print each seed with a difference, and then the counts."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument(
        "count", type=int, help="the count of seeds; with 0, print the first's model"
    )
    flags = parser.parse_args()
    if not flags.count:
        print(model(flags.first), end="")
    counts = Counter[str]()
    with TemporaryDirectory() as folder:
        for seed in range(flags.first, flags.first + flags.count):
            if (found := verdict(seed, Path(folder))) not in (SAME, REFUSED):
                print(f"{seed}: {found}", flush=True)
                found = "different"
            counts[found] += 1
    print(dict(counts), file=sys.stderr)
    return int("different" in counts)


if __name__ == "__main__":
    sys.exit(main())
