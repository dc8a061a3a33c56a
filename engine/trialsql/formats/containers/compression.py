"""Opens compressed files, and refuses those that expand beyond what real data does."""

import io
import zlib
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from trialsql.errors import DataError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

# Clinical data shrinks by up to about 100 to 1. Deflate itself reaches 1,000 to 1.
MAX_EXPANSION = 300
ALWAYS_ALLOWED_BYTES = 64 << 20
_ZLIB_OR_GZIP = 32 + zlib.MAX_WBITS


def check_expansion(path: Path, packed: int, unpacked: int) -> None:
    if unpacked > max(ALWAYS_ALLOWED_BYTES, MAX_EXPANSION * packed):
        cause = f"It expands to over {MAX_EXPANSION} times its size, which is the limit"
        raise DataError(cause, "If it is real data, save it in a format that is not compressed.", file=path)


def open_inflated(path: Path) -> BinaryIO:
    """The bytes inside a gzip or zlib file."""
    return io.BufferedReader(_Inflated(path), 1 << 20)


class _Inflated(io.RawIOBase):
    def __init__(self, path: Path) -> None:
        self._path = path
        self._inflater = zlib.decompressobj(_ZLIB_OR_GZIP)
        self._unpacked = 0
        self._file = path.open("rb")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        target = memoryview(buffer)
        content = b""
        while not content:
            packed = self._inflater.unconsumed_tail or self._inflater.unused_data or self._file.read(1 << 16)
            if self._inflater.eof:
                if not packed:
                    return 0
                # A gzip file may be several, end to end.
                self._inflater = zlib.decompressobj(_ZLIB_OR_GZIP)
            try:
                content = self._inflater.decompress(packed, len(target))
            except zlib.error as error:
                raise self._damaged(error) from None
            if not (packed or content or self._inflater.eof):
                raise self._damaged("it ends part-way")
        self._unpacked += len(content)
        check_expansion(self._path, self._file.tell(), self._unpacked)
        target[: len(content)] = content
        return len(content)

    def _damaged(self, detail: object) -> DataError:
        cause = f"It is cut short, damaged or not compressed with gzip or zlib ({detail})"
        return DataError(cause, "Copy or export it again.", file=self._path)

    def close(self) -> None:
        if hasattr(self, "_file"):
            self._file.close()
        super().close()
