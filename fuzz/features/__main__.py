"""Usage: python -m fuzz.features [KIND ...] --count 5000 --first 0 [--large] [--threads 4]"""

import argparse
import sys
import traceback
from collections import Counter

import glprs

from .checks import check
from .models import KINDS


def main() -> int:
    """Check the models that the command line names, and return 1 if an answer is wrong."""
    parser = argparse.ArgumentParser(prog="python -m fuzz.features")
    parser.add_argument("kinds", nargs="*", default=KINDS, help=f"any of {', '.join(KINDS)}")
    parser.add_argument("--count", type=int, default=500, help="the models of each kind")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--large", action="store_true", help="larger models, against SCIP")
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()
    glprs.glp_term_out(glprs.GLP_OFF)
    glprs._core.set_eager_threads(True)
    total: Counter[str] = Counter()
    for kind in args.kinds:
        outcomes: Counter[str] = Counter()
        for seed in range(args.first, args.first + args.count):
            try:
                outcomes[check(kind, seed, args.large, args.threads)] += 1
            except (AssertionError, glprs.GlpError) as error:
                outcomes["wrong"] += 1
                place = traceback.extract_tb(error.__traceback__)[-1]
                print(f"{kind} {seed}: line {place.lineno}: {error!r:.200}", flush=True)
        print(f"{kind}: {dict(outcomes)}", flush=True)
        total += outcomes
    return int(total["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
