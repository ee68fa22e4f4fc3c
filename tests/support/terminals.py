"""A pseudo-terminal in the place of a standard stream, and what a person would see on it."""

import os
import struct
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from unittest.mock import patch

import pytest


@contextmanager
def terminal(stream="stdout", width=80, kind="xterm"):
    """Yields an array that holds, after the block, all that was sent to the terminal."""
    fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")
    sent, (reader, writer) = bytearray(), os.openpty()
    fcntl.ioctl(writer, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))

    def drain():
        with suppress(OSError):
            while block := os.read(reader, 4096):
                sent.extend(block)
        os.close(reader)

    with ThreadPoolExecutor(1) as pool, open(writer, "w") as file:
        pool.submit(drain)
        with patch(f"sys.{stream}", file), patch.dict(os.environ, TERM=kind):
            yield sent


def screen(sent):
    """The lines that are left once carriage returns have done their work."""
    lines = []
    for line in sent.decode().split("\n"):
        shown = ""
        for text in line.split("\r"):
            shown = text + shown[len(text) :]
        lines.append(shown.rstrip())
    return lines
