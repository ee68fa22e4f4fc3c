"""The kinds of compression, and unpacking whose work is bounded whatever the data."""

from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from types import ModuleType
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
    module: str
    """Python can be built without it, so it is imported only for a file that needs it."""
    writing: Callable[[ModuleType, IO[bytes]], Any]
    reading: Callable[[ModuleType], tuple[Any, type[Exception]]]
    """Gives a decompressor, and what that raises for damaged data."""
    most_bytes: int
    """As much as can be unpacked in some seconds."""
    most_expansion: int
    """Above what even numbered names of the greatest length reach, and below mere repetition."""

    def packer(self, stream: IO[bytes]) -> Any:
        """A file that compresses into `stream`. Raises FormatError if Python lacks the means."""
        return self.writing(self._library(), stream)

    def unpacker(self) -> tuple[Any, type[Exception]]:
        """A decompressor for one stream, and its exception. Raises FormatError likewise."""
        return self.reading(self._library())

    def _library(self) -> ModuleType:
        try:
            return import_module(self.module)
        except ImportError as error:
            cause = f"{self.name} needs the module {self.module}, which this Python lacks"
            raise FormatError(cause) from error


def _gzip_unpacker() -> tuple[Any, type[Exception]]:
    import zlib

    return zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error


COMPRESSIONS = (
    Compression(
        name="gzip",
        suffix=".gz",
        magic=b"\x1f\x8b",
        module="gzip",
        # Without a name and a time in the header, the same text gives the same bytes.
        writing=lambda gzip, stream: gzip.GzipFile("", "wb", 6, stream, mtime=0),
        reading=lambda _: _gzip_unpacker(),
        most_bytes=1 << 30,
        most_expansion=200,
    ),
    Compression(
        name="bzip2",
        suffix=".bz2",
        magic=b"BZh",
        module="bz2",
        writing=lambda bz2, stream: bz2.open(stream, "wb"),
        reading=lambda bz2: (bz2.BZ2Decompressor(), OSError),
        most_bytes=1 << 28,
        most_expansion=2000,
    ),
    Compression(
        name="xz",
        suffix=".xz",
        magic=b"\xfd7zXZ\x00",
        module="lzma",
        writing=lambda lzma, stream: lzma.open(stream, "wb"),
        reading=lambda lzma: (lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError),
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
        self._damage: type[Exception] = OSError
        self._count = 0

    def feed(self, data: bytes) -> Iterator[bytes]:
        while self.current is not None or (data := data.lstrip(b"\0")):
            if self.current is None:
                self.current, self._damage = self._start()
                self._count += 1
                if self._count > MOST_STREAMS:
                    raise FormatError(f"the data exceeds the limit of {MOST_STREAMS} streams")
            try:
                piece = self.current.decompress(data, _PIECE_BYTES)
            except self._damage as error:
                raise FormatError(f"the compressed data is damaged: {error}") from error
            yield piece
            if self.current.eof:
                data, self.current = self.current.unused_data, None
            elif len(piece) < _PIECE_BYTES:
                return
            else:
                # Only zlib hands back what it has not got to; the others keep it.
                data = getattr(self.current, "unconsumed_tail", b"")


def compression_of(path: str) -> Compression | None:
    """Return the compression that the suffix of a file to be written asks for."""
    return next((it for it in COMPRESSIONS if path.lower().endswith(it.suffix)), None)
