"""Reads SAS datasets, and version 8 transport files, through pyreadstat."""

import codecs
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyreadstat
from numpy.typing import NDArray

from trialsql.data.variable import Variable
from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.datasets import values
from trialsql.formats.datasets.dataset import Dataset, ReadOptions

# Latin-1 gives each byte a character of its own, so text comes through undecoded.
AS_BYTES = "ISO-8859-1"
READSTAT_ERRORS = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError)
_CELLS_PER_READ = 4_000_000


class Sas7bdatDataset(Dataset):
    _what = "a SAS dataset"

    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        _, header = self._call(metadataonly=True)
        self._encoding = options.encoding or self._declared_encoding()
        self.name = header.table_name or self.name
        self.label = self._label(header.file_label, "")
        self.created = header.creation_time
        self.row_count = header.number_rows
        self._stored_names: dict[str, str] = {}
        variables = [self._variable(header, name) for name in header.column_names]
        durations = self._durations([variable.name for variable in variables if variable.kind == "time"])
        self._declare([replace(v, kind="number") if v.name in durations else v for v in variables])

    def _parse(self, **arguments: Any) -> Any:
        with self.path.open("rb") as stream:
            return pyreadstat.read_sas7bdat(stream, user_missing=self.options.special_missing, **arguments)

    def _call(self, **arguments: Any) -> Any:
        try:
            return self._parse(output_format="dict", encoding=AS_BYTES, disable_datetime_conversion=True, **arguments)
        except READSTAT_ERRORS as error:
            raise unreadable(self.path, self._what, error) from None

    def _declared_encoding(self) -> str | None:
        """None for UTF-8 and ASCII, which files often claim while they hold Windows text."""
        try:
            name = codecs.lookup(self._parse(metadataonly=True, output_format="dict")[1].file_encoding or "utf-8").name
        except (*READSTAT_ERRORS, LookupError):
            return None
        return {"utf-8": None, "ascii": None, "iso8859-1": "cp1252"}.get(name, name)

    def _label(self, text: str | None, variable: str) -> str:
        return values.decode_label(self, (text or "").encode(AS_BYTES), variable, self._encoding)

    def _variable(self, header: Any, stored: str) -> Variable:
        name = stored.encode(AS_BYTES).decode(self._encoding or "utf-8", "replace")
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
        stored = {name: self._stored_names[name] for name in names}
        size, offset = _CELLS_PER_READ // len(stored), 0
        while self.row_count is None or offset < self.row_count:
            columns, _ = self._call(usecols=list(stored.values()), row_offset=offset, row_limit=size)
            count = len(columns[stored[names[0]]])
            if count:
                yield {name: columns[stored[name]] for name in names}
            offset += count
            if count < size:
                break
        if offset < (self.row_count or 0):
            raise unreadable(self.path, self._what, f"it holds {offset:,} of its {self.row_count:,} records")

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
        if pc.all(pc.string_is_ascii(text)).as_py() is False:
            raw = pa.array([(cell or "").encode(AS_BYTES) for cell in cells], pa.binary())
            text = values.decode_column(self, variable.name, raw, first, self._encoding)
        return values.clean_text(text)


class XptV8Dataset(Sas7bdatDataset):
    _what = "a SAS transport file"

    def __init__(self, path: Path, options: ReadOptions) -> None:
        if path.stat().st_size % 80:
            raise unreadable(path, self._what, "its size is not a multiple of 80 bytes")
        super().__init__(path, options)
        if options.special_missing:
            self.note("Special missing values in a version 8 transport file are read as plain missing values.")

    def _parse(self, **arguments: Any) -> Any:
        with self.path.open("rb") as stream:
            return pyreadstat.read_xport(stream, **arguments)


def _numbers(cells: list[Any]) -> NDArray[np.float64]:
    try:
        return np.array(cells, np.float64)
    except ValueError:
        # A special missing value comes as its letter.
        return np.array([None if isinstance(cell, str) else cell for cell in cells], np.float64)
