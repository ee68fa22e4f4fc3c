"""The request to stop, which must reach solves in other threads, processes and machines."""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path


class Stop:
    """A flag that running solves look at. One that `is_shared` also works after being pickled.

    Processes on this machine see it as a file. Dask's workers may be elsewhere, but they know when
    their task has been cancelled.
    """

    def __init__(self, is_shared: bool) -> None:
        self.is_shared = is_shared
        self._is_set = False
        name = f"glprs-stop-{os.urandom(16).hex()}"
        self._file = os.path.join(tempfile.gettempdir(), name) if is_shared else None

    def set(self) -> None:
        """Tell all solves to stop."""
        self._is_set = True
        if self._file:
            with suppress(OSError):
                Path(self._file).touch()

    def clear(self) -> None:
        """Remove the file, once the solves have ended."""
        if self._file and self._is_set:
            Path(self._file).unlink(missing_ok=True)

    def check(self) -> None:
        """Raise `KeyboardInterrupt` if the solve that runs in this thread is to stop."""
        if self._is_set or (self._file and (os.path.exists(self._file) or _is_cancelled_task())):
            raise KeyboardInterrupt


def _is_cancelled_task() -> bool:
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return False
    try:
        worker = distributed.get_worker()
        return bool(worker.state.tasks[worker.get_current_task()].state == "cancelled")
    except (AttributeError, KeyError, ValueError):
        # This is no task of Dask's, or this version of Dask stores its tasks otherwise.
        return False
