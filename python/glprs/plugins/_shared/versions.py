"""A clear error for a version of a client that a plug-in does not fit."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def fitting(client: str) -> Iterator[None]:
    """Surround what a plug-in imports from `client`, and what it registers there."""
    try:
        yield
    except (ImportError, AttributeError, TypeError) as error:
        remedy = f"the extra '{client}' of glprs installs a version that is tested"
        if (module := sys.modules.get(client)) is None:
            message = f"glprs.plugins.{client} cannot import {client} ({error}); {remedy}"
            raise ModuleNotFoundError(message, name=client) from error
        found = f"{client} {getattr(module, '__version__', 'of this version')}"
        message = f"glprs.plugins.{client} does not work with {found} ({error}); {remedy}"
        raise ImportError(message) from error
