"""Cuts rolls into pieces with little waste, by column generation (Gilmore and Gomory, 1961).

A column is a pattern: how many pieces of each width to cut from one roll. There are far too many to
list. So the LP starts with a few, and its dual values tell which patterns are worth adding.
"""

import glprs
import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]


def best_patterns(prices: NDArray[np.float64], widths: Integers, roll: int) -> list[Integers]:
    """Return the pattern whose pieces have the highest price, if that is more than a roll's."""
    worth, last = np.zeros(roll + 1), np.full(roll + 1, -1)
    for item in np.flatnonzero(prices > 1e-9):
        width = widths[item]
        for begin in range(width, roll + 1, width):
            end = min(begin + width, roll + 1)
            gain = worth[begin - width : end - width] + prices[item]
            last[begin:end][gain > worth[begin:end]] = item
            np.maximum(worth[begin:end], gain, out=worth[begin:end])
    pattern, left = np.zeros(len(widths), np.int64), roll
    while last[left] >= 0:
        pattern[last[left]] += 1
        left -= widths[last[left]]
    return [pattern] if worth[roll] > 1 + 1e-7 else []


def fewest_rolls(items: int, roll: int = 1000, seed: int = 0) -> float:
    """Return the least number of rolls, with fractions, for an order of so many random widths."""
    rng = np.random.default_rng(seed)
    widths = rng.choice(np.arange(roll // 10, roll // 2), items, replace=False)
    demands = rng.integers(10, 100, items)
    master = glprs.from_arrays(np.ones(items), np.diag(roll // widths), row_lower=demands)
    while True:
        result = glprs.solve(master)
        patterns = best_patterns(result.row_dual, widths, roll)
        if not patterns:
            return result.objective
        glprs.add_cols(master, 1, np.transpose(patterns))


if __name__ == "__main__":
    print(f"The order needs at least {fewest_rolls(30):.2f} rolls")
