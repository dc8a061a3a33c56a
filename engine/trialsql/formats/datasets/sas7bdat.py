"""Reads SAS datasets through pyreadstat."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyreadstat
from numpy.typing import NDArray

from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.datasets import encodings, values
from trialsql.formats.datasets.dataset import Dataset, ReadOptions

# Latin-1 gives each byte a character of its own, so text comes through undecoded.
AS_BYTES = "ISO-8859-1"
READSTAT_ERRORS = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError)
_CELLS_PER_READ = 4_000_000
_WHAT = "a SAS dataset"
_ENCODING_OFFSET = 70
# Python's codecs, by SAS's numbers for them. Files often claim UTF-8 or ASCII while they contain Windows text,
# so those two are left to be judged by their values. pyreadstat decodes any encoding that is not here.
_CODECS: dict[int, str | None] = {
    **dict.fromkeys((20, 28)),
    **dict.fromkeys((0, 29, 62, 204), "cp1252"),
    **dict.fromkeys((118, 123), "cp950"),
    **dict.fromkeys((125, 126, 205), "gb18030"),
    **dict.fromkeys((136, 138), "cp932"),
    **dict.fromkeys((140, 141, 142), "cp949"),
    **{45: "cp858", 55: "cp720", 134: "euc_jp", 248: "shift_jisx0213"},
    **{69: "mac_roman", 70: "mac_arabic", 72: "mac_greek", 75: "mac_turkish", 163: "mac_iceland"},
    **{245: "mac_croatian", 246: "mac_cyrillic", 247: "mac_romanian"},
}


class Sas7bdatDataset(Dataset):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        self._choose_encoding()
        _, header = self._call(metadataonly=True)
        self.name = header.table_name or self.name
        self.label = self._label(header.file_label, "")
        self.created = header.creation_time
        self.row_count = header.number_rows
        self._stored_names: dict[str, str] = {}
        variables = [self._variable(header, name) for name in header.column_names]
        self._first_text = [variable.name for variable in variables if variable.kind == "text"][:1]
        durations = self._durations([variable.name for variable in variables if variable.kind == "time"])
        self._declare([replace(v, kind="number") if v.name in durations else v for v in variables])

    def _choose_encoding(self) -> None:
        """Set `_encoding`, of the bytes that `_bytes` gives, and `_undecoded`, whether pyreadstat leaves them so."""
        with self.path.open("rb") as stream:
            code = int.from_bytes(stream.read(_ENCODING_OFFSET + 1)[_ENCODING_OFFSET:])
        self._undecoded = bool(self.options.encoding) or code in _CODECS
        self._encoding = self.options.encoding or _CODECS.get(code, "utf-8")
        if not self._undecoded:
            try:
                self._call(metadataonly=True)
            except DataError:
                # The system cannot decode it either. Any value beyond ASCII is then refused, with the option to set.
                self._undecoded, self._encoding = True, "ascii"

    def _call(self, **arguments: Any) -> Any:
        try:
            with self.path.open("rb") as stream:
                return pyreadstat.read_sas7bdat(
                    stream,
                    user_missing=self.options.special_missing,
                    output_format="dict",
                    encoding=AS_BYTES if self._undecoded else None,
                    disable_datetime_conversion=True,
                    **arguments,
                )
        except READSTAT_ERRORS as error:
            if "encoding" in str(error):
                remedy = "Set the library's `encoding` to the one that the file was written in."
                raise DataError("Its text is not in the encoding that it declares", remedy, file=self.path) from None
            raise unreadable(self.path, _WHAT, error) from None

    def _bytes(self, text: str | None) -> bytes:
        return (text or "").encode(AS_BYTES if self._undecoded else "utf-8")

    def _label(self, text: str | None, variable: str) -> str:
        return encodings.decode_label(self, self._bytes(text), variable, self._encoding)

    def _variable(self, header: Any, stored: str) -> Variable:
        name = self._bytes(stored).decode(self._encoding or "utf-8", "replace")
        self._stored_names[name] = stored
        format = header.original_variable_types[stored] or ""
        if format and "." not in format:
            format += "."
        label = self._label(header.column_names_to_labels[stored], name)
        length = header.variable_storage_width[stored]
        if header.readstat_variable_types[stored] == "string":
            return Variable(name, "text", label, length, format)
        return Variable(name, values.sas_kind(format) if self.options.sas_dates else "number", label, length, format)

    def _durations(self, names: Sequence[str]) -> set[str]:
        """Those of these time variables that hold a value outside one day."""
        runs = self._runs(names) if names else ()
        return {name for run in runs for name in names if not values.fits_a_day(_numbers(run[name]))}

    def _runs(self, names: Sequence[str]) -> Iterator[dict[str, list[Any]]]:
        stored = {name: self._stored_names[name] for name in (*names, *self._first_text)}
        size, offset = _CELLS_PER_READ // len(stored), 0
        while self.row_count is None or offset < self.row_count:
            columns, _ = self._call(usecols=list(stored.values()), row_offset=offset, row_limit=size)
            count = len(columns[stored[names[0]]])
            if self._first_text:
                self._mind_zeroed_records(columns[stored[self._first_text[0]]], offset)
            if count:
                yield {name: columns[stored[name]] for name in names}
            offset += count
            if count < size:
                break
        if offset < (self.row_count or 0):
            raise unreadable(self.path, _WHAT, f"it holds {offset:,} of its {self.row_count:,} records")

    def _mind_zeroed_records(self, texts: list[str], offset: int) -> None:
        """Where a failed copy has left zero bytes, records on end have no text, and 0 for every number."""
        if len(self._stored_names) < 3 or "" not in texts:
            return
        suspects = [row for row, pair in enumerate(pairwise(texts)) if not any(pair)]
        for row in sorted({*suspects[:1], *suspects[len(suspects) // 2 :][:1], *suspects[-1:]}):
            columns, _ = self._call(row_offset=offset + row, row_limit=2)
            if {cell for cells in columns.values() for cell in cells} == {"", 0}:
                raise unreadable(self.path, _WHAT, f"record {offset + row + 1:,} has zero bytes in place of data")

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        first = 1
        for run in self._runs([variable.companion_of or variable.name for variable in variables]):
            arrays = [self._array(v, run[v.companion_of or v.name], first) for v in variables]
            first += len(arrays[0])
            yield arrays

    def _array(self, variable: Variable, cells: list[Any], first: int) -> pa.Array:
        if variable.companion_of:
            return pa.array([cell if isinstance(cell, str) else None for cell in cells], pa.string())
        if variable.kind != "text":
            return values.from_sas_numbers(self, variable, _numbers(cells), first)
        text = pa.array(cells, pa.string())
        if pc.all(pc.string_is_ascii(text)).as_py() is False or encodings.hides_in_ascii(self._encoding):
            raw = pa.array([self._bytes(cell) for cell in cells], pa.binary())
            text = encodings.decode_column(self, variable.name, raw, first, self._encoding)
        return values.clean_text(text)


def _numbers(cells: list[Any]) -> NDArray[np.float64]:
    try:
        return np.array(cells, np.float64)
    except ValueError:
        # A special missing value comes as its letter.
        return np.array([None if isinstance(cell, str) else cell for cell in cells], np.float64)
