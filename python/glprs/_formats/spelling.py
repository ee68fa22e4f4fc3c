"""Changing names so that a file can hold them."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

from .._output.wording import counted
from .faults import quote

MAX_BYTES = 255
"""GLPK counts bytes, so a longer name would make a file unreadable there."""

# Other readers also split at Unicode's blanks and line separators.
_BLANKS = re.compile(r"\s")


def without_blanks(name: str, substitute: str = "_") -> str:
    """The name with a substitute for each of its blanks."""
    return substitute.join(_BLANKS.split(name))


def unused_names(pattern: str, taken: Iterable[str | None]) -> Iterator[str]:
    """Yield the pattern filled with 1, 2, ..., skipping the names in `taken`."""
    avoided = set(taken)
    return (name for number in count(1) if (name := pattern.format(number)) not in avoided)


def distinct_names(
    names: Sequence[str | None], spell: Callable[[str], str | None], pattern: str
) -> list[str]:
    """Give every item a name of its own that a format can hold.

    `spell` gives the format's spelling of a name, or None if it has none. An item that is left
    without one is named by the pattern and its ordinal. A name that needs no change is never
    displaced by one that does.
    """
    spelled = [name and spell(name) for name in names]
    owners: dict[str, int] = {}
    for unchanged in (True, False):
        for k, name in enumerate(spelled):
            if name and (name == names[k]) == unchanged:
                owners.setdefault(name, k)
    chosen = {k: name for name, k in owners.items()}
    for k in range(len(names)):
        if k not in chosen and (numbered := pattern.format(k + 1)) not in owners:
            chosen[k] = numbered
    spare = unused_names(pattern, chosen.values())
    return [chosen.get(k) or next(spare) for k in range(len(names))]


def renaming(old: Iterable[str | None], new: Iterable[str | None]) -> list[str]:
    """The warning about the names that a file could not hold, if there are any."""
    changed = [(was, now) for was, now in zip(old, new, strict=True) if was and was != now]
    if not changed:
        return []
    was, now = (quote(name or "") for name in changed[0])
    return [f"{counted(len(changed), 'name')} had to change, such as {was} to {now}"]
