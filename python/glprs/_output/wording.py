"""Phrases that several kinds of message share."""


def counted(count: int, noun: str) -> str:
    """Return `count` and `noun`, in the plural if need be."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def describe_magnitudes(least: float, greatest: float) -> str:
    """Return the words by which a log gives the range of a matrix."""
    ratio = greatest / least if least else float("inf")
    return f"min|aij| = {least:10.3e}  max|aij| = {greatest:10.3e}  ratio = {ratio:10.3e}"
