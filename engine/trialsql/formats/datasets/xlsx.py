"""Reads a dataset from one sheet of an Excel workbook."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import islice
from pathlib import Path

import pyarrow as pa

from trialsql.data.variable import Variable
from trialsql.formats.containers.delimited import SAMPLE_LINES
from trialsql.formats.containers.header import column_names
from trialsql.formats.containers.workbook import Cell, Workbook, cell_text, read_workbook, sheet_count
from trialsql.formats.datasets.dataset import ARROW_TYPES, NotADataset, ReadOptions
from trialsql.formats.datasets.grid import GridDataset
from trialsql.formats.datasets.type_inference import TypeInference

# The second sheet of a workbook that trialsql wrote.
VARIABLES_SHEET = "Variables"
VARIABLES_HEADER = ["Variable", "Label", "Type", "Length", "Format"]


class XlsxDataset(GridDataset):
    def __init__(self, path: Path, options: ReadOptions, sheet: str | None = None) -> None:
        super().__init__(path, options)
        book = read_workbook(path)
        grid = book.sheets[sheet or data_sheet(path, book)]
        if sheet:
            self.name = sheet.upper()
        if book.has_error_cells:
            self.note("Cells that hold an error, such as #N/A, were read as missing.")
        texts = enumerate(([cell_text(cell) for cell in row] for row in grid), 1)
        sample = list(islice(((number, cells) for number, cells in texts if any(cells)), SAMPLE_LINES))
        index, self._names = column_names(self, sample, "row")
        self._columns = list(zip(*grid[sample[index][0] :], strict=True))
        self._described = _described(book)
        self._text_names = {name for name, variable in self._described.items() if variable.kind == "text"}
        self._inference = TypeInference(
            self, self._survey(), kinds={name: v.kind for name, v in self._described.items()}
        )
        self._text_names = {variable.name for variable in self._inference.variables if variable.kind == "text"}
        self._declare([replace(self._described.get(v.name, v), kind=v.kind) for v in self._inference.variables])
        for name, cells in zip(self._names, self._columns, strict=False):
            if name.upper().endswith("ID") and name in self._text_names and any(type(c) is float for c in cells):
                self.note(f"{name} is held as numbers, so it has no leading zeros, even if Excel shows some.")
            if name in self._described and any(type(c) is str and c.startswith(" ") and c.strip() for c in cells):
                self.note(f"Some values of {name} start with a blank. It was kept, as trialsql wrote this workbook.")

    def _cells(self) -> Iterator[list[pa.Array]]:
        if self._columns:
            names = (name or f"COLUMN{position}" for position, name in enumerate(self._names, 1))
            yield [self._array(name, cells) for name, cells in zip(names, self._columns, strict=True)]

    def _array(self, name: str, cells: Sequence[Cell]) -> pa.Array:
        if name not in self._text_names:
            texts: Iterable[str] = map(_exact_text, cells)
        elif name in self._described:
            # No hand typed these, so leading blanks are meant.
            texts = (cell.rstrip(" ") if isinstance(cell, str) else cell_text(cell) for cell in cells)
        else:
            texts = map(cell_text, cells)
        return pa.array([text or None for text in texts], pa.string())


def check_is_one_dataset(path: Path) -> None:
    """Refuses a report or a specification. One whose name no dataset could have is not even read."""
    if (count := sheet_count(path)) > 1:
        if count > 2 and not path.stem.isidentifier():
            raise _several_sheets(path, count)
        data_sheet(path, read_workbook(path))


def data_sheet(path: Path, book: Workbook) -> str:
    """The sheet of the workbook's one dataset: named as the file, the only table, or the only one of subjects."""
    filled = filled_sheets(book) or list(book.sheets)[:1]
    for choice in (
        [name for name in filled if name.lower() == path.stem.lower()],
        filled,
        [name for name in filled if sum(sum(cell != "" for cell in row) > 1 for row in book.sheets[name][:50]) > 1],
        [
            name
            for name in filled
            if any("USUBJID" in row[:4] and "STUDYID" in row[:4] for row in book.sheets[name][:9])
        ],
    ):
        if len(choice) == 1:
            return choice[0]
    raise _several_sheets(path, len(filled))


def filled_sheets(book: Workbook) -> list[str]:
    skipped = VARIABLES_SHEET if _described(book) else None
    return [name for name, grid in book.sheets.items() if grid and name != skipped]


def _several_sheets(path: Path, count: int) -> NotADataset:
    cause = f"It is a workbook of {count} sheets, not one dataset"
    return NotADataset(cause, "To read each sheet as a dataset, name the file itself as a library.", file=path)


def _described(book: Workbook) -> dict[str, Variable]:
    header, *rows = book.sheets.get(VARIABLES_SHEET) or [[]]
    if header != VARIABLES_HEADER or len(book.sheets) < 2:
        return {}
    variables = {}
    for name, label, kind, length, format in ([cell_text(cell) for cell in row] for row in rows):
        if kind in ARROW_TYPES:
            variable = Variable(name, kind, label, format=format)
            variables[name] = replace(variable, length=int(length)) if length.isdecimal() else variable
    return variables


def _exact_text(cell: Cell) -> str:
    """A number is given an exponent, which marks it as free of any doubt about decimals and thousands."""
    if isinstance(cell, timedelta):
        cell = cell.total_seconds()
    return f"{cell:.16e}" if type(cell) in (float, int) else cell_text(cell)
