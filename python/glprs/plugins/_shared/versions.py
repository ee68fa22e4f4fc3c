"""A clear error for a version of a client that a plug-in does not fit."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module


@contextmanager
def fitting(client: str, oldest: str) -> Iterator[None]:
    """Surround what a plug-in imports from `client`, and what it registers there.

    A version before `oldest` is refused at once, and a later one if it lacks what is needed.
    """
    remedy = f"the extra '{client}' of glprs installs a version that is tested"
    try:
        found = getattr(import_module(client), "__version__", oldest)
    except ModuleNotFoundError as error:
        message = f"glprs.plugins.{client} cannot import {client} ({error}); {remedy}"
        raise ModuleNotFoundError(message, name=error.name) from error
    unfit = f"glprs.plugins.{client} does not work with {client} {found}"
    if version_numbers(found) < version_numbers(oldest):
        raise ImportError(f"{unfit} (it needs {oldest} or later); {remedy}")
    try:
        yield
    except (ImportError, AttributeError, TypeError) as error:
        raise ImportError(f"{unfit} ({error}); {remedy}") from error


def version_numbers(version: str) -> tuple[int, ...]:
    """Return the first three numbers of a version."""
    return tuple(int(it) for it in re.findall(r"\d+", version)[:3])
