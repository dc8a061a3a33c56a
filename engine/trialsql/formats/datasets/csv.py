"""Reads a dataset from delimited text: Arrow splits a regular file, and Python's csv module any other."""

import codecs
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TextIO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from trialsql.errors import DataError
from trialsql.files import decode_text, unicode_encoding
from trialsql.formats.containers.delimited import SAMPLE_LINES, find_separator, split_rows
from trialsql.formats.containers.header import column_names
from trialsql.formats.containers.signatures import mislabelled, unreadable
from trialsql.formats.datasets import encodings, r_csv, values
from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.formats.datasets.grid import GridDataset
from trialsql.formats.datasets.type_inference import TypeInference

_WHAT = "delimited text"
_BLOCK_BYTES = 4 << 20
_ROWS_PER_RUN = 20_000


class _Irregular(Exception):
    """Raised where Arrow cannot split a file, or could silently split it wrongly."""


class CsvDataset(GridDataset):
    def __init__(self, path: Path, options: ReadOptions) -> None:
        super().__init__(path, options)
        if error := mislabelled(path, _WHAT):
            raise error
        with path.open("rb") as stream:
            head = stream.read(4096)
        self._encoding = unicode_encoding(head) or options.encoding
        if b"\0" in head and not (self._encoding or "").startswith(("utf-16", "utf-32")):
            raise unreadable(path, _WHAT, "it holds zero bytes")
        if self._encoding == "utf-8-sig":
            self._encoding = None
        try:
            self._open()
        except UnicodeError:
            remedy = "Set the library's `encoding` to the one that the file was written in, or save it as UTF-8."
            raise DataError(f"It is cut short, or is not {self._encoding} text", remedy, file=path) from None

    def _open(self) -> None:
        with self._text() as stream:
            lines = list(islice(stream, SAMPLE_LINES))
        self._separator = find_separator(lines)
        with self._text() as stream:
            rows = list(islice(split_rows(self.path, stream, self._separator), SAMPLE_LINES))
        index, names = column_names(self, rows, "line")
        self._names = [decode_text(encodings.as_read(name)) for name in names]
        self._header_line = rows[index][0]
        first_line = rows[index + 1][0] if len(rows) > index + 1 else 0
        self._quoted_columns = r_csv.columns_with_quoted_text(
            lines[self._header_line - 1 :] or [""], self._separator, len(names)
        )
        if self._quoted_columns:
            self._missing_words += (r_csv.BARE_NA,)
        # Arrow counts rows where Python counts lines. They agree if nothing stands above the header.
        self._regular = self._header_line == 1 and first_line == 2 and len(names) > 1
        try:
            columns = self._survey()
        except _Irregular:
            self._regular = False
            columns = self._survey()
        self._inference = TypeInference(
            self, columns, separator=self._separator, quotes_text=bool(self._quoted_columns)
        )
        self._declare(self._inference.variables)

    def _text(self) -> TextIO:
        if self._encoding and codecs.lookup(self._encoding).name != "utf-8":
            return self.path.open(encoding=self._encoding, newline="")
        return self.path.open(encoding="utf-8-sig", errors="surrogateescape", newline="")

    def _cells(self) -> Iterator[list[pa.Array]]:
        first = 1
        for columns in self._split_by_arrow() if self._regular else self._split_by_python():
            texts = [
                encodings.decode_column(self, name, column, first, self._encoding and "utf-8")
                for name, column in zip(self._names, columns, strict=True)
            ]
            first += len(texts[0])
            cells = [values.clean_text(pc.utf8_trim_whitespace(text)) for text in texts]
            yield [self._with_bare_na(*column) for column in enumerate(cells)] if self._quoted_columns else cells

    def _with_bare_na(self, position: int, cells: pa.Array) -> pa.Array:
        """A column in which an unquoted NA stays marked where it means missing, and is the text NA again elsewhere."""
        if pc.index(cells, r_csv.BARE_NA).as_py() < 0:
            return cells
        if position not in self._quoted_columns:
            return pc.replace_substring(cells, r_csv.BARE_NA, "NA")
        self.note(f"NA in {self._names[position]} was read as missing: the file quotes text, as R does.")
        return cells

    def _split_by_arrow(self) -> Iterator[list[pa.Array]]:
        names = [str(position) for position in range(len(self._names))]
        layout = pyarrow.csv.ReadOptions(
            column_names=names,
            skip_rows=1,
            block_size=_BLOCK_BYTES,
            encoding=self._encoding or "utf8",
            use_threads=False,
        )
        syntax = pyarrow.csv.ParseOptions(delimiter=self._separator, newlines_in_values=True)
        types = pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.binary()),
            null_values=["NA"],
            strings_can_be_null=bool(self._quoted_columns),
            quoted_strings_can_be_null=False,
        )
        try:
            with pyarrow.csv.open_csv(str(self.path), layout, syntax, types) as batches:
                for batch in batches:
                    # These can show a quote that was not closed, or that Arrow took as part of the value, or damage.
                    if any(_holds(column, b'"\n\r\x1a\0') for column in batch.columns):
                        raise _Irregular
                    yield [column.fill_null(r_csv.BARE_NA.encode()) for column in batch.columns]
        except pa.ArrowInvalid:
            raise _Irregular from None

    def _split_by_python(self) -> Iterator[list[pa.Array]]:
        with self._text() as stream:
            lines = (line.removesuffix("\x1a") for line in stream)
            marked = r_csv.mark_bare_na(lines, self._separator) if self._quoted_columns else lines
            numbered = split_rows(self.path, marked, self._separator)
            rows = (self._whole(number, row) for number, row in numbered if number > self._header_line)
            while run := list(islice(rows, _ROWS_PER_RUN)):
                yield [pa.array(map(encodings.as_read, cells), pa.binary()) for cells in zip(*run, strict=True)]

    def _whole(self, number: int, row: list[str]) -> list[str]:
        """A row with too few or too many values could have them under the wrong names."""
        width = len(self._names)
        if len(row) == width:
            return row
        if not "".join(row[width:]).strip() and not any(self._names[len(row) :]):
            return [*row, *[""] * width][:width]
        if len(row) > width:
            remedy = "Put quotes round any value that holds the separator."
        else:
            remedy = "If the file is cut short, copy it again. Otherwise complete the line, or delete it."
        cause = f"It has {len(row)} value{'s' * (len(row) > 1)}, but the header has {width}"
        raise DataError(cause, remedy, file=self.path, place=number)


def _holds(column: pa.Array, characters: bytes) -> bool:
    content = bytes(column.buffers()[2] or b"")
    return any(character in content for character in characters)
