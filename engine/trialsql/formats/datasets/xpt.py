"""Reads SAS transport files. Versions 5 and 8 are converted column by column, a block of rows at a time."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, NoReturn

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from trialsql.data.variable import Kind, Variable
from trialsql.errors import DataError
from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.datasets import encodings, values
from trialsql.formats.datasets.dataset import Dataset, ReadOptions
from trialsql.formats.datasets.xpt_damage import DamageFinder
from trialsql.formats.datasets.xpt_header import CARD, WHAT, XptVariable, read_header, starts_a_dataset

_BLOCK_BYTES = 8 << 20
_MAX_THREADS = 4
_BLANK = ord(" ")
_FRACTION = np.uint64(2**56 - 1)
# An IBM number is its 56-bit fraction times this, looked up by its first byte: a sign and a power of 16.
_SCALES = np.array([(-1.0 if byte > 127 else 1.0) * 16.0 ** (byte % 128 - 78) for byte in range(256)])
# With a fraction of zero, these first bytes mean a missing value.
_LETTERS = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ_"
_MISSING = np.isin(np.arange(256), list(b"." + _LETTERS))

Rows = NDArray[np.uint8]


class XptDataset(Dataset):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        self._spans: dict[str, tuple[int, int]] = {}
        with path.open("rb") as stream:
            header = read_header(path, stream)
            self.name = encodings.windows_text(header.name)
            self.created = header.created
            self.label = encodings.decode_label(self, header.label, "", options.encoding)
            self._start = stream.tell()
            self._width = sum(stored.length for stored in header.variables)
            self._declare([self._variable(stored) for stored in header.variables])
            if any(position + length > self._width for position, length in self._spans.values()):
                raise unreadable(path, WHAT, "a variable lies outside the record")
            self._damage = DamageFinder(header.variables, stream.read(self._width))
            self.row_count = self._rows = self._count_rows(stream, header.row_count)
        self.variables = tuple(replace(v, kind="number") if self._is_duration(v) else v for v in self.variables)

    def _variable(self, stored: XptVariable) -> Variable:
        try:
            name = stored.name.decode(self.options.encoding or "utf-8")
        except UnicodeDecodeError:
            name = encodings.windows_text(stored.name)
        self._spans[name] = (stored.position, stored.length)
        kind: Kind = values.sas_kind(stored.format) if self.options.sas_dates else "number"
        label = encodings.decode_label(self, stored.label, name, self.options.encoding)
        return Variable(name, "text" if stored.is_text else kind, label, stored.length, stored.format)

    def _count_rows(self, stream: BinaryIO, declared: int | None) -> int:
        """The number of records, from the file's size.

        Most files do not say. The last card is padded, and the padding can look like rows.
        """
        size = stream.seek(0, os.SEEK_END) - self._start
        count = min(size // self._width, declared or size)
        left_over = size - count * self._width
        stream.seek(-min(size, CARD), os.SEEK_END)
        tail = stream.read()
        if size % CARD or left_over >= CARD or tail[len(tail) - left_over :].strip(b" \0") or count < (declared or 0):
            self._refuse_ending(size, declared)
        if declared:
            return declared
        padding = min(len(tail) - len(tail.rstrip(b"\0" if tail.endswith(b"\0") else b" ")), CARD - 1)
        unpadded = min(count, -((padding - size) // self._width))
        if unpadded == count or not tail.endswith(b"\0") or self._has_text:
            return unpadded
        # Zero bytes are also the number 0. Only padding that is not a whole number of records is sure to be padding.
        doubt = f"After record {unpadded:,} it has only zero bytes, which could be padding or records of zeros."
        self.note(f"{doubt} They were read as {'padding' if left_over else 'records'}.")
        return unpadded if left_over else count

    @property
    def _has_text(self) -> bool:
        return any(variable.kind == "text" and not variable.companion_of for variable in self.variables)

    def _refuse_ending(self, size: int, declared: int | None) -> NoReturn:
        count = size // self._width
        # A second dataset is the likeliest cause, and reading the bytes names it.
        for offset in range(0, size, _BLOCK_BYTES):
            self._bytes(offset, min(_BLOCK_BYTES, size - offset))
        cause = f"It is cut short: it ends part-way, after {count:,} whole records"
        if declared and count < declared:
            cause += f" of {declared:,}"
        elif declared and size >= declared * self._width + CARD:
            cause = f"It is damaged: it goes on after the {declared:,} records that its header gives"
        raise DataError(cause, "Copy or export it again, in binary mode.", file=self.path)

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
        rows = self._bytes(first * self._width, count * self._width).reshape(count, self._width)
        if (damaged := self._damage.first_damaged(rows)) is not None:
            cause = f"It is damaged: record {first + damaged + 1:,} of {self._rows:,} has filler bytes in place of data"
            raise DataError(cause, "Copy or export it again.", file=self.path)
        return rows

    def _bytes(self, offset: int, size: int) -> Rows:
        """Part of the records. It is read, not mapped, so that memory stays small however large the file."""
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
        if any(starts_a_dataset(content[start : start + CARD].tobytes()) for start in starts):
            raise DataError("It holds several datasets", "Write each to a transport file of its own.", file=self.path)
        return content[:size]

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        threads = min(_MAX_THREADS, os.cpu_count() or 1)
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
        if encodings.hides_in_ascii(self.options.encoding):
            highest |= 128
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
        """A batch with its bytes decoded as text.

        Decoding is done in the rows' order, so that its notes are the same on every run.
        """
        return [
            encodings.decode_column(self, variable.name, array, first + 1, self.options.encoding)
            if array.type == pa.binary()
            else array
            for variable, array in zip(variables, block.result(), strict=True)
        ]


def _highest_bytes(rows: Rows) -> Rows:
    """A byte for each position in the row: 0 if it is blank throughout, and over 127 if it is ever not ASCII."""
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
