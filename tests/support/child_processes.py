"""Running Python in a child process, whose memory a test may limit."""

import os
import subprocess
import sys

import pytest

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS to be enforced")
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs the processes and files of POSIX")


def lines_of_child(folder, *arguments, timeout=60):
    paths = os.pathsep.join(map(os.path.abspath, sys.path))
    environment = os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"}
    # Memory that the allocator has kept back would be room beyond the cap.
    environment["MALLOC_MMAP_THRESHOLD_"] = "65536"
    command = [sys.executable, *arguments]
    child = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=timeout
    )
    assert child.returncode == 0, child.stdout + child.stderr
    return child.stdout.splitlines()
