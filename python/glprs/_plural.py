"""Counts in messages."""


def counted(count: int, noun: str) -> str:
    """Return `count` and `noun`, in the plural if need be."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
