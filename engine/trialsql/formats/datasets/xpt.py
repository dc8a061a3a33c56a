"""Reads SAS transport files. Version 5 is converted column by column, a block of rows at a time."""

import os
import re
import struct
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.datasets import values
from trialsql.formats.datasets.dataset import Dataset, ReadOptions
from trialsql.formats.dates import SAS_MONTHS

CARD = 80
# Type, length, number, name, label, the format's name, width and decimals, and the position in the row.
NAMESTR = struct.Struct(">H2xHH8s40s8sHH16xI")

_WHAT = "a SAS transport file"
_BLOCK_BYTES = 16 << 20
_MOST_THREADS = 4
_BLANK = ord(" ")
_FRACTION = np.uint64(2**56 - 1)
# An IBM number is its 56-bit fraction times this, looked up by its first byte: a sign and a power of 16.
_SCALES = np.array([(-1.0 if byte > 127 else 1.0) * 16.0 ** (byte % 128 - 78) for byte in range(256)])
# With a fraction of zero, these first bytes mean a missing value.
_LETTERS = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ_"
_MISSING = np.isin(np.arange(256), list(b"." + _LETTERS))

Rows = NDArray[np.uint8]


def header_card(name: str) -> bytes:
    return f"HEADER RECORD*******{name:<8}HEADER RECORD!!!!!!!".encode()


def open_xpt(path: Path, options: ReadOptions) -> Dataset:
    with path.open("rb") as stream:
        version_8 = stream.read(CARD).startswith(header_card("LIBV8"))
    if version_8:
        from trialsql.formats.datasets.sas7bdat import XptV8Dataset

        return XptV8Dataset(path, options)
    return XptDataset(path, options)


class XptDataset(Dataset):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        self._spans: dict[str, tuple[int, int]] = {}
        with path.open("rb") as stream:
            variables = self._read_header(stream)
            self._start = stream.tell()
            self._width = sum(length for _, length in self._spans.values())
            self._declare(variables)
            if any(position + length > self._width for position, length in self._spans.values()):
                raise unreadable(path, _WHAT, "a variable lies outside the record")
            self.row_count = self._rows = self._count_rows(stream)
        self.variables = tuple(replace(v, kind="number") if self._is_duration(v) else v for v in self.variables)

    def _read_header(self, stream: BinaryIO) -> list[Variable]:
        cards = [stream.read(CARD) for _ in range(8)]
        for position, name in ((0, "LIBRARY"), (3, "MEMBER"), (4, "DSCRPTR"), (7, "NAMESTR")):
            if not cards[position].startswith(header_card(name)):
                raise unreadable(self.path, _WHAT, f"its {name} header is missing")
        size, count = cards[3][75:78], cards[7][54:58]
        if size not in (b"140", b"136") or not count.isdigit():
            raise unreadable(self.path, _WHAT, "its header does not give the number of variables")
        self.name = values.windows_text(cards[5][8:16]).strip(" \0")
        self.created = _stamp(cards[5][64:80])
        self.label = values.decode_label(self, cards[6][32:72], "", self.options.encoding)
        used = int(size) * int(count)
        described = stream.read(used + -used % CARD)
        if not stream.read(CARD).startswith(header_card("OBS")):
            raise unreadable(self.path, _WHAT, "its OBS header is missing")
        return [self._variable(described, offset) for offset in range(0, used, int(size))]

    def _variable(self, described: bytes, offset: int) -> Variable:
        code, length, _, raw_name, label, format_name, width, decimals, position = NAMESTR.unpack_from(
            described, offset
        )
        name = values.windows_text(raw_name).strip(" \0")
        if code not in (1, 2) or length < 1 or (code == 1 and not 2 <= length <= 8):
            raise unreadable(self.path, _WHAT, f"the type or length of {name!r} is impossible")
        self._spans[name] = (position, length)
        format = values.windows_text(format_name).strip(" \0")
        if format or width:
            format = f"{format.rstrip('.')}{width or ''}.{decimals or ''}"
        kind = "text" if code == 2 else values.sas_kind(format) if self.options.sas_dates else "number"
        return Variable(name, kind, values.decode_label(self, label, name, self.options.encoding), length, format)

    def _count_rows(self, stream: BinaryIO) -> int:
        """The file does not say. Its last card is padded with blanks, which can look like rows."""
        size = stream.seek(0, os.SEEK_END) - self._start
        count, left_over = divmod(size, self._width)
        tail_size = min(size, CARD + self._width)
        stream.seek(-tail_size, os.SEEK_END)
        tail = stream.read()
        if size % CARD or left_over >= CARD or tail[tail_size - left_over :].strip(b" \0"):
            for first in range(0, count, self._block_rows):
                self._block(first, min(self._block_rows, count - first))
            cause = f"It is cut short: it ends part-way, after {count:,} whole records"
            raise DataError(cause, "Copy or export it again, in binary mode.", file=self.path)
        blanks = min(len(tail) - len(tail.rstrip(b" ")), CARD - 1)
        return min(count, -((blanks - size) // self._width))

    def _is_duration(self, variable: Variable) -> bool:
        """A time format also serves for spans of time, which may be negative or longer than a day."""
        if variable.kind != "time":
            return False
        return not all(
            values.fits_a_day(_numbers(self._block(first, count), *self._spans[variable.name]))
            for first, count in self._blocks()
        )

    @property
    def _block_rows(self) -> int:
        return max(1, _BLOCK_BYTES // self._width)

    def _blocks(self) -> Iterator[tuple[int, int]]:
        for first in range(0, self._rows, self._block_rows):
            yield first, min(self._block_rows, self._rows - first)

    def _block(self, first: int, count: int) -> Rows:
        """Rows as bytes. They are read, not mapped, so that memory stays small however large the file."""
        offset, size = first * self._width, count * self._width
        # The spare card lets a short number be read as eight bytes, and shows a header that the block splits.
        content = np.empty(size + CARD, np.uint8)
        with self.path.open("rb") as stream:
            stream.seek(self._start + offset)
            filled = stream.readinto(content.data)
        if filled < size:
            raise DataError("It changed while it was being read", "Run again.", file=self.path)
        content[filled:] = 0
        starts = np.arange(-offset % CARD, size, CARD)
        starts = starts[content[starts + 13] == ord("*")]
        if any(content[start : start + CARD].tobytes().startswith(header_card("MEMBER")) for start in starts):
            raise DataError("It holds several datasets", "Write each to a transport file of its own.", file=self.path)
        return content[:size].reshape(count, self._width)

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        threads = min(_MOST_THREADS, os.cpu_count() or 1)
        with ThreadPoolExecutor(threads) as pool:
            pending: deque[tuple[int, Future[list[pa.Array]]]] = deque()
            for first, count in self._blocks():
                pending.append((first, pool.submit(self._convert, variables, first, count)))
                if len(pending) > threads:
                    yield self._decoded(variables, *pending.popleft())
            while pending:
                yield self._decoded(variables, *pending.popleft())

    def _convert(self, variables: Sequence[Variable], first: int, count: int) -> list[pa.Array]:
        rows = self._block(first, count)
        highest = _highest_bytes(rows)
        arrays = []
        for variable in variables:
            position, length = self._spans[variable.companion_of or variable.name]
            if variable.companion_of:
                arrays.append(_letters(rows, position, length))
            elif variable.kind == "text":
                arrays.append(_text(rows, position, highest[position : position + length]))
            else:
                arrays.append(values.from_sas_numbers(self, variable, _numbers(rows, position, length), first + 1))
        return arrays

    def _decoded(self, variables: Sequence[Variable], first: int, block: Future[list[pa.Array]]) -> list[pa.Array]:
        """Decoding is done in the rows' order, so that its notes are the same on every run."""
        return [
            values.decode_column(self, variable.name, array, first + 1, self.options.encoding)
            if array.type == pa.binary()
            else array
            for variable, array in zip(variables, block.result(), strict=True)
        ]


def _stamp(text: bytes) -> datetime | None:
    found = re.fullmatch(r"(\d\d)([A-Z]{3})(\d\d):(\d\d):(\d\d):(\d\d)", text.decode("latin-1").upper())
    if not found:
        return None
    day, month, year, hour, minute, second = found.groups()
    try:
        full_year = int(year) + (1900 if int(year) >= 70 else 2000)
        return datetime(full_year, SAS_MONTHS.index(month) + 1, int(day), int(hour), int(minute), int(second))
    except ValueError:
        return None


def _highest_bytes(rows: Rows) -> Rows:
    """For each position in the row: 0 if it is blank throughout, and over 127 if it is ever not ASCII."""
    highest: Rows = np.bitwise_or.reduce(rows, axis=0)
    return highest & ~np.uint8(_BLANK)


def _words(rows: Rows, position: int, length: int) -> NDArray[np.uint64]:
    """Each row's number as eight bytes. A short number has lost its last ones."""
    assert isinstance(rows.base, np.ndarray)
    words = np.ndarray(len(rows), ">u8", rows.base.data, position, rows.strides[:1]).astype(np.uint64)
    if length < 8:
        words &= np.uint64(2**64 - 2 ** (64 - 8 * length))
    return words


def _numbers(rows: Rows, position: int, length: int) -> NDArray[np.float64]:
    words = _words(rows, position, length)
    first, fraction = (words >> np.uint64(56)).view(np.int64), (words & _FRACTION).view(np.int64)
    numbers: NDArray[np.float64] = fraction * _SCALES.take(first)
    numbers[(fraction == 0) & _MISSING.take(first)] = np.nan
    return numbers


def _letters(rows: Rows, position: int, length: int) -> pa.Array:
    special = (_words(rows, position, length) & _FRACTION == 0) & np.isin(rows[:, position], list(_LETTERS))
    return pa.array(np.ascontiguousarray(rows[:, position]).view("S1"), pa.string(), mask=~special)


def _text(rows: Rows, position: int, highest: Rows) -> pa.Array:
    """Text if it is all ASCII, else bytes. Most of a wide variable is padding, which is never copied."""
    used = len(highest.tobytes().rstrip(b"\0"))
    if not used:
        return pa.nulls(len(rows), pa.string())
    content = np.ascontiguousarray(rows[:, position : position + used].view(f"V{used}"))
    offsets = np.arange(0, (len(rows) + 1) * used, used, dtype=np.int32)
    padded = pa.Array.from_buffers(pa.string(), len(rows), [None, pa.py_buffer(offsets), pa.py_buffer(content)])
    text = values.clean_text(padded)
    return text.view(pa.binary()) if highest.max() > 127 else text
