"""Reads small tables as people save them: from Excel or as delimited text, with titles, gaps and stray spaces."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from trialsql.errors import DataError
from trialsql.files import decode_text
from trialsql.formats.containers.compression import open_inflated
from trialsql.formats.containers.delimited import NumberedRow, find_separator, split_rows
from trialsql.formats.containers.signatures import mislabelled, unreadable
from trialsql.formats.containers.workbook import WORKBOOK_SUFFIXES, cell_text, read_workbook
from trialsql.formats.datasets.dataset import reading

SHEET_SUFFIXES = (*WORKBOOK_SUFFIXES, ".csv", ".tsv", ".txt")
MAX_TEXT_BYTES = 200 << 20
_MAX_TITLE_ROWS = 50

# The columns that a reader knows: each one's key, with any other headings that it goes by.
Headings = Mapping[str, Sequence[str]] | Sequence[str]


@dataclass(frozen=True)
class SheetRow:
    """A row under a sheet's headings.

    `cells` is by key for a known column and by heading for any other. An absent column reads as "".
    """

    number: int
    cells: dict[str, str]

    def __getitem__(self, key: str) -> str:
        return self.cells.get(key, "")


@dataclass(frozen=True)
class SheetTable:
    """The rows under a header. `columns` holds the keys of each row's cells, left to right."""

    sheet: "Sheet"
    header_number: int
    columns: list[str]
    rows: list[SheetRow]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, as trimmed text, each with its number. A text file's sheet has no name.

    `book_has_errors` says that some cell of the workbook holds an error such as #REF!, which reads as empty.
    """

    path: Path
    name: str
    rows: list[NumberedRow]
    book_has_errors: bool = False

    def place(self, number: int) -> str:
        """A row as an error names it."""
        return f"sheet {self.name}, row {number}" if self.name else f"line {number}"

    def table(self, known: Headings, required: Iterable[str] = ()) -> SheetTable | None:
        """The table under the row that names most known columns, all the required among them; None if none does."""
        best: tuple[int, dict[int, str]] = (0, {})
        needed = set(required)
        for index, (_, cells) in enumerate(self.rows[:_MAX_TITLE_ROWS]):
            keys = _keys(cells, known)
            if len(keys) > len(best[1]) and needed <= set(keys.values()):
                best = (index, keys)
        index, keys = best
        if not keys:
            return None
        number, header = self.rows[index]
        columns: dict[int, str] = {}
        for position, heading in enumerate(header):
            if position in keys or (heading and heading not in (*keys.values(), *columns.values())):
                columns[position] = keys.get(position, heading)
        self._refuse_shifted_cells(index, columns)
        rows = [
            SheetRow(row_number, {key: cells[at] if at < len(cells) else "" for at, key in columns.items()})
            for row_number, cells in self.rows[index + 1 :]
            if cells != header
        ]
        return SheetTable(self, number, list(columns.values()), [row for row in rows if any(row.cells.values())])

    def _refuse_shifted_cells(self, index: int, columns: Mapping[int, str]) -> None:
        """Refuse a row that is longer than the header.

        In a text file, a cell beyond the header's end shows a separator that should have been quoted.
        """
        width = len(self.rows[index][1])
        for number, cells in () if self.name else self.rows[index + 1 :]:
            if any(cells[width:]):
                cause = f"It has {len(cells)} values, but the header has {len(columns)}"
                raise DataError(
                    cause, "Put quotes round a value that holds the separator.", file=self.path, place=number
                )


def read_sheets(path: Path) -> list[Sheet]:
    """A workbook's visible sheets, or the one sheet of a text file, which may be gzipped."""
    with reading(path):
        if path.suffix.lower() not in WORKBOOK_SUFFIXES:
            return [Sheet(path, "", _text_rows(path))]
        sheets, book = [], read_workbook(path)
        for name, grid in book.sheets.items():
            rows = enumerate(([cell_text(cell) for cell in cells] for cells in grid), 1)
            filled = [(number, cells) for number, cells in rows if any(cells)]
            sheets.append(Sheet(path, name, filled, book.has_error_cells))
        return sheets


def read_table(path: Path, known: Headings, required: Sequence[str] = ()) -> SheetTable:
    """The first table in the file that has the required columns."""
    for sheet in read_sheets(path):
        if table := sheet.table(known, required):
            return table
    names = ", ".join(required or known)
    raise DataError(f"No row names the columns {names}", "Add a header row, or check the file.", file=path)


def fold_heading(heading: str) -> str:
    """What two spellings of a heading share: its letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", heading.casefold())


def _keys(cells: Sequence[str], known: Headings) -> dict[int, str]:
    """The known columns in a row, by position. Of a column's headings, the first that is there wins."""
    positions = {fold_heading(cell): at for at, cell in reversed(list(enumerate(cells))) if cell}
    keys: dict[int, str] = {}
    for key in known:
        for heading in (*known[key], key) if isinstance(known, Mapping) else (key,):
            at = positions.get(fold_heading(heading))
            if at is not None and at not in keys:
                keys[at] = key
                break
    return keys


def _text_rows(path: Path) -> list[NumberedRow]:
    gzipped = path.suffix.lower() == ".gz"
    if not gzipped and (error := mislabelled(path, "delimited text")):
        raise error
    with open_inflated(path) if gzipped else path.open("rb") as stream:
        content = stream.read(MAX_TEXT_BYTES + 1)
    if len(content) > MAX_TEXT_BYTES:
        raise DataError(f"It is over the limit of {MAX_TEXT_BYTES:,} bytes", "Check the path.", file=path)
    text = decode_text(content).removesuffix("\x1a")
    if "\0" in text:
        raise unreadable(path, "delimited text")
    lines = io.StringIO(text, newline=None).readlines()
    separator = find_separator(lines)
    try:
        rows = list(split_rows(path, lines, separator))
    except DataError:
        if separator != "\t":
            raise
        # Much tab-delimited text, such as NCI's terminology, gives quotes no meaning.
        rows = list(split_rows(path, lines, separator, quoted=False))
    return [(number, [cell.strip() for cell in cells]) for number, cells in rows]
