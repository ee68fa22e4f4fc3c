"""The kinds of compression, and unpacking whose work is bounded whatever the data."""

import bz2
import gzip
import lzma
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import IO, Any, NamedTuple

from .faults import FormatError

FREE_EXPANSION = 1 << 26
"""Up to this many bytes, the rate of expansion does not count."""

MOST_STREAMS = 1 << 16
"""A stream takes time even if it is empty. Parallel packers start one every 64 KiB at the most."""

# The rate of expansion is known only as finely as the data is fed.
_FEED_BYTES = 1 << 14
_PIECE_BYTES = 1 << 18


class Compression(NamedTuple):
    """How a kind of compression is known, written and read."""

    name: str
    suffix: str
    magic: bytes
    packer: Callable[[IO[bytes]], Any]
    unpacker: Callable[[], Any]
    most_bytes: int
    """As much as can be unpacked in some seconds."""
    most_expansion: int
    """Above what even numbered names of the greatest length reach, and below mere repetition."""


COMPRESSIONS = (
    Compression(
        name="gzip",
        suffix=".gz",
        magic=b"\x1f\x8b",
        # Without a name and a time in the header, the same text gives the same bytes.
        packer=partial(gzip.GzipFile, "", "wb", 6, mtime=0),
        unpacker=partial(zlib.decompressobj, 16 + zlib.MAX_WBITS),
        most_bytes=1 << 30,
        most_expansion=200,
    ),
    Compression(
        name="bzip2",
        suffix=".bz2",
        magic=b"BZh",
        packer=partial(bz2.open, mode="wb"),
        unpacker=bz2.BZ2Decompressor,
        most_bytes=1 << 28,
        most_expansion=2000,
    ),
    Compression(
        name="xz",
        suffix=".xz",
        magic=b"\xfd7zXZ\x00",
        packer=partial(lzma.open, mode="wb"),
        unpacker=partial(lzma.LZMADecompressor, lzma.FORMAT_XZ),
        most_bytes=1 << 29,
        most_expansion=4000,
    ),
)


def unpack(chunks: Iterable[bytes], compression: Compression) -> Iterator[bytes]:
    """Yield the contents of compressed data. Raises FormatError."""
    streams, rate = _Streams(compression), compression.most_expansion
    packed = unpacked = 0
    for chunk in chunks:
        for start in range(0, len(chunk), _FEED_BYTES):
            data = chunk[start : start + _FEED_BYTES]
            packed += len(data)
            for piece in streams.feed(data):
                unpacked += len(piece)
                if unpacked > max(FREE_EXPANSION, rate * packed):
                    advice = "if that is right, decompress it first"
                    raise FormatError(f"the data expands more than {rate} times; {advice}")
                yield piece
    if streams.current is not None:
        raise FormatError("the compressed data is damaged: it ends too early")


class _Streams:
    """Streams that follow each other, perhaps with zeros for padding."""

    def __init__(self, compression: Compression) -> None:
        self.current: Any = None
        self._start = compression.unpacker
        self._count = 0

    def feed(self, data: bytes) -> Iterator[bytes]:
        while self.current is not None or (data := data.lstrip(b"\0")):
            if self.current is None:
                self.current = self._start()
                self._count += 1
                if self._count > MOST_STREAMS:
                    raise FormatError(f"the data exceeds the limit of {MOST_STREAMS} streams")
            try:
                piece = self.current.decompress(data, _PIECE_BYTES)
            except (OSError, zlib.error, lzma.LZMAError) as error:
                raise FormatError(f"the compressed data is damaged: {error}") from error
            yield piece
            if self.current.eof:
                data, self.current = self.current.unused_data, None
            elif len(piece) < _PIECE_BYTES:
                return
            else:
                # Only zlib hands back what it has not got to; the others keep it.
                data = getattr(self.current, "unconsumed_tail", b"")
