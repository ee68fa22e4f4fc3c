"""The limit on memory, and the report of its use."""

from .. import _core
from .._base import checks, pointers
from .._base.pointers import Pointer
from .._params.values import INT_MAX

__all__ = ["glp_mem_limit", "glp_mem_usage"]

MEGABYTE = 1 << 20


def glp_mem_limit(limit: int) -> None:
    """Stop any solve before all problems and solves together take `limit` megabytes of 2**20 bytes.

    The solve then ends as at a time limit, with ``GLP_EMEMLIM``. It does so without this call too,
    when the process's own limits or those of its container come near. The limit holds for all
    threads, until the next call or `glp_free_env`. It counts what `glp_mem_usage` counts.
    """
    limit = checks.integer("glp_mem_limit", "limit", limit)
    if not 1 <= limit <= INT_MAX:
        raise checks.wrong_value("glp_mem_limit", "limit", limit, f"must be from 1 to {INT_MAX}")
    _core.set_memory_limit(limit * MEGABYTE)


def glp_mem_usage(
    count: Pointer | None = None,
    cpeak: Pointer | None = None,
    total: Pointer | None = None,
    tpeak: Pointer | None = None,
) -> tuple[int, int, int, int]:
    """Return ``(count, cpeak, total, tpeak)``: the blocks and bytes in use, each with its peak.

    They are those of all problems and solves of the process, without Python's own objects. A peak
    may miss a brief rise of up to 256 blocks or 32 kB in each thread.

    Each is also stored in element 0 of its array, if one is given in the place of C's pointer. An
    ``intArray`` holds less than 2 GB, so pass a ``doubleArray`` for bytes.
    """
    usage = _core.memory_usage()
    pointers.store("glp_mem_usage", usage, count=count, cpeak=cpeak, total=total, tpeak=tpeak)
    return usage
