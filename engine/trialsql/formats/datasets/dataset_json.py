"""Reads Dataset-JSON 1.0 and 1.1: one document, one line per record, or those lines compressed."""

import io
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pyarrow as pa

from trialsql.data.variable import Kind, Variable
from trialsql.errors import DataError
from trialsql.files import unicode_encoding
from trialsql.formats.containers.compression import open_inflated
from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.datasets import encodings, json_values, values
from trialsql.formats.datasets.dataset import ARROW_TYPES, Dataset, NotADataset, ReadOptions

_WHAT = "Dataset-JSON"
_CELLS_PER_RUN = 1_000_000
_HEAD_BYTES = 1 << 16
_MARKS = re.compile(r'"(datasetJSON\w*|itemOID|itemGroupOID)"\s*:\s*"|"itemData"\s*:\s*\[|"ITEMGROUPDATASEQ"')
# Version 1.0 numbers the records in a column that is no variable.
_ROW_NUMBER = "ITEMGROUPDATASEQ"
_NUMBER_TYPES = ("integer", "decimal", "float", "double")
_LARGEST_EXACT_INTEGER = 2**53


def check_is_dataset_json(path: Path) -> None:
    """Refuses sound JSON of another kind, from its two ends alone. The metadata may come before or after the rows."""
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
        stream.seek(max(len(head), stream.seek(0, io.SEEK_END) - _HEAD_BYTES))
        ends = head + stream.read()
    text = ends.decode(unicode_encoding(head) or "utf-8", "ignore").lstrip()
    if text.startswith(("{", "[")) and not _MARKS.search(text) and not text.startswith('{"datasetJSON'):
        raise NotADataset("It is JSON, but not Dataset-JSON", "Export the data as Dataset-JSON or CSV.", file=path)


class JsonDataset(Dataset):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        check_is_dataset_json(path)
        self._rows: list[Any] | None = None
        try:
            self._describe(self._header())
        except (KeyError, TypeError, AttributeError, ValueError) as error:
            detail = f"it has no {error}" if isinstance(error, KeyError) else "its metadata is not as the standard says"
            raise unreadable(path, _WHAT, detail) from None
        self.variables = tuple(replace(v, kind="number") if self._is_duration(v) else v for v in self.variables)

    def _text(self) -> TextIO:
        with self.path.open("rb") as stream:
            head = stream.read(4)
        encoding = unicode_encoding(head)
        compressed = head.startswith((b"\x1f\x8b", b"\x78"))
        content = open_inflated(self.path) if compressed else self.path.open("rb")
        # The standard says UTF-8. A library's encoding serves only for the values that are not.
        return io.TextIOWrapper(content, encoding or "utf-8-sig", "replace" if encoding else "surrogateescape")

    def _parse(self, text: str, line: int = 1) -> Any:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            raise unreadable(self.path, _WHAT, f"line {line + error.lineno - 1}: {error.msg}") from None
        except (RecursionError, ValueError):
            raise unreadable(self.path, _WHAT, f"line {line} is nested too deeply or has too long a number") from None

    def _header(self) -> Any:
        with self._text() as stream:
            first = stream.readline()
            try:
                document = json.loads(first)
            except (RecursionError, ValueError):
                document = self._parse(first + stream.read())
            has_more_lines = any(line.strip() for line in stream)
        with suppress(ValueError, TypeError):
            stamps = ("dbLastModifiedDateTime", "asOfDateTime", "datasetJSONCreationDateTime", "creationDateTime")
            self.created = datetime.fromisoformat(next(filter(None, map(document.get, stamps)), "")).replace(
                tzinfo=None
            )
        if nested := [document[key] for key in ("clinicalData", "referenceData") if document.get(key)]:
            groups = [group for part in nested for group in part["itemGroupData"].values()]
            if len(groups) != 1:
                raise DataError(f"It holds {len(groups)} datasets", "Write each to a file of its own.", file=self.path)
            [group] = groups
            document = group | {"columns": group["items"], "rows": group.get("itemData", [])}
        if has_more_lines and document.get("rows"):
            cause = "It goes on after the end of its dataset"
            raise DataError(cause, "Write each dataset to a file of its own.", file=self.path)
        if not has_more_lines:
            self._rows = list(document.get("rows") or ())
        return document

    def _describe(self, header: Any) -> None:
        self.name = str(header.get("name") or self.name).upper()
        self.label = self._label(header.get("label"), "")
        self.row_count = int(header["records"]) if header.get("records") is not None else None
        self._integers: set[str] = set()
        # Times, and spans of time that are kept as seconds. Both may be written as 10:30:00.
        self._clock_times: set[str] = set()
        variables = [self._variable(column) for column in header["columns"]]
        self._positions = {variable.name: position for position, variable in enumerate(variables)}
        self._width = len(variables)
        self._declare([variable for variable in variables if variable.name != _ROW_NUMBER])

    def _label(self, text: str | None, variable: str) -> str:
        return encodings.decode_label(self, encodings.as_read(text or ""), variable, None)

    def _variable(self, column: Any) -> Variable:
        name, declared = (
            encodings.as_read(column["name"]).decode(errors="replace"),
            column.get("dataType") or column["type"],
        )
        format = encodings.as_read(column.get("displayFormat") or "").decode(errors="replace")
        kind: Kind = "text"
        if declared in _NUMBER_TYPES:
            kind = values.sas_kind(format) if self.options.sas_dates else "number"
        elif declared == "boolean" or (declared in ("date", "datetime", "time") and column.get("targetDataType")):
            kind = declared
        if declared == "integer":
            self._integers.add(name)
        if kind == "time":
            self._clock_times.add(name)
        length = int(column["length"]) if column.get("length") else None
        return Variable(name, kind, self._label(column.get("label"), name), length, format)

    def _is_duration(self, variable: Variable) -> bool:
        """A time format also serves for spans of time, which may be negative or longer than a day."""
        if variable.kind != "time":
            return False
        runs = self._read([replace(variable, kind="number")])
        return not all(values.fits_a_day(seconds.to_numpy(zero_copy_only=False)) for [seconds] in runs)

    def _all_rows(self) -> Iterator[Any]:
        if self._rows is not None:
            yield from self._rows
            return
        with self._text() as stream:
            for number, line in enumerate(stream, 1):
                if number > 1 and line.lstrip().startswith("["):
                    yield self._parse(line.rstrip(), number)
                elif number > 1 and line.strip() and self.row_count != 0:
                    raise unreadable(self.path, _WHAT, f"line {number} is not a record")

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        rows, count = self._all_rows(), 0
        while run := list(islice(rows, _CELLS_PER_RUN // self._width)):
            for record, row in enumerate(run, count + 1):
                if not isinstance(row, list) or len(row) != self._width:
                    raise unreadable(self.path, _WHAT, f"record {record} is not a list of {self._width} values")
            columns = list(zip(*run, strict=True))
            yield [
                pa.nulls(len(run), pa.string())
                if variable.companion_of
                else self._array(variable, columns[self._positions[variable.name]], count + 1)
                for variable in variables
            ]
            count += len(run)
        if self.row_count not in (None, count):
            raise unreadable(self.path, _WHAT, f"it holds {count:,} records, but its header says {self.row_count:,}")

    def _array(self, variable: Variable, cells: Sequence[Any], first: int) -> pa.Array:
        try:
            return self._convert(variable, cells, first)
        except (ValueError, TypeError, OverflowError, AttributeError, pa.ArrowException):
            if len(cells) > 1:
                # Halving finds the record.
                half = len(cells) // 2
                parts = [self._array(variable, cells[:half], first), self._array(variable, cells[half:], first + half)]
                return pa.concat_arrays(parts)
            cause = f"{json.dumps(cells[0])[:50]} is not of the variable's type, {variable.kind}"
            place = f"record {first}, {variable.name}"
            raise DataError(cause, "Correct the value or the type.", file=self.path, place=place) from None

    def _convert(self, variable: Variable, cells: Sequence[Any], first: int) -> pa.Array:
        if variable.kind == "text":
            try:
                return values.clean_text(pa.array(cells, pa.string()))
            except (UnicodeError, pa.ArrowTypeError):
                raw = pa.array([encodings.as_read(json_values.text(cell)) for cell in cells], pa.binary())
                return values.clean_text(
                    encodings.decode_column(self, variable.name, raw, first, self.options.encoding)
                )
        cells = [None if type(cell) is str and not cell.strip() else cell for cell in cells]
        if variable.kind == "boolean":
            return pa.array(cells, pa.bool_())
        if variable.kind in ("date", "datetime") and any(isinstance(cell, str) for cell in cells):
            parsed = {text: json_values.moment(text, variable.kind) for text in {*cells} - {None}}
            return pa.array(map(parsed.get, cells), ARROW_TYPES[variable.kind])
        read = json_values.seconds if variable.name in self._clock_times else json_values.number
        numbers = np.fromiter(map(read, cells), np.float64, len(cells))
        if variable.name in self._integers:
            for row in np.flatnonzero(abs(numbers) >= _LARGEST_EXACT_INTEGER).tolist():
                if type(cells[row]) is int and cells[row] != int(numbers[row]):
                    cause = f"{cells[row]} has more digits than a number keeps"
                    place = f"record {first + row}, {variable.name}"
                    raise DataError(cause, "Store it as text.", file=self.path, place=place)
        return values.from_sas_numbers(self, variable, numbers, first)
