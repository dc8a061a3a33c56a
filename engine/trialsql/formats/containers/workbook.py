"""Opens Excel workbooks, within limits."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path

from trialsql.errors import DataError
from trialsql.formats.containers.compression import check_expansion
from trialsql.formats.containers.signatures import unreadable

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls")
MAX_CELLS = 30_000_000
_WHAT = "an Excel workbook"
# A cell with content. Only one far to the right or far down can make a sheet too large.
_FAR_CELL = re.compile(rb"""[<:]c [^>]*?r=["']([A-Z]{2,3}|[A-Z](?=\d{4}))(\d{1,10})["'][^>/]*>""")
_ERROR_CELL = re.compile(rb' t="e"')

Cell = str | float | int | bool | date | datetime | time | timedelta


@dataclass(frozen=True)
class Workbook:
    """An Excel file's content. `sheets` has each visible sheet's cells from A1, by name. An empty cell is ""."""

    sheets: dict[str, list[list[Cell]]]
    has_error_cells: bool


def read_workbook(path: Path) -> Workbook:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    has_error_cells = zipfile.is_zipfile(path) and _inspect(path)
    with path.open("rb") as stream:
        try:
            book = CalamineWorkbook.from_filelike(stream)
            names = [
                sheet.name
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
            ]
            sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
        except (KeyboardInterrupt, SystemExit):
            raise
        # A panic in calamine's Rust code is not an Exception.
        except BaseException as error:
            raise unreadable(path, _WHAT, error) from None
    return Workbook(sheets, has_error_cells)


def sheet_count(path: Path) -> int:
    """How many sheets an .xlsx file has, without reading any. It is 0 for any other file."""
    try:
        with zipfile.ZipFile(path) as archive:
            return sum(bool(re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)) for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return 0


def cell_text(cell: Cell) -> str:
    """A cell as text: 7 and not 7.0, and dates in ISO 8601."""
    match cell:
        case str():
            return cell.strip()
        case bool():
            return str(cell).upper()
        case float():
            return f"{cell:.15g}"
        case datetime() if cell.time() == time():
            return cell.date().isoformat()
        case date() | time():
            return cell.isoformat()
        case timedelta():
            return cell_text(cell.total_seconds())
    return str(cell)


def _inspect(path: Path) -> bool:
    """Whether a cell holds an error such as #N/A. Refuses what would not fit in memory: sheets are held as grids."""
    has_error_cells = False
    cells = 0
    try:
        with zipfile.ZipFile(path) as archive:
            check_expansion(path, path.stat().st_size, sum(part.file_size for part in archive.infolist()))
            for name in archive.namelist():
                columns = rows = 0
                for chunk in _chunks(archive, name):
                    if "sheet" not in name.lower():
                        continue
                    has_error_cells |= bool(_ERROR_CELL.search(chunk))
                    if found := _FAR_CELL.findall(chunk):
                        columns = max(columns, *map(_column_number, {letters for letters, _ in found}))
                        rows = max(rows, *map(int, {digits for _, digits in found}))
                cells += columns * rows
                if cells > MAX_CELLS:
                    cause = f"Its sheets span over {MAX_CELLS:,} cells, which is the limit"
                    raise DataError(cause, "Delete stray cells far from the data, or save it as CSV.", file=path)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        raise unreadable(path, _WHAT, error) from None
    return has_error_cells


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A part's XML in pieces that overlap, so that each tag is whole in one of them."""
    with archive.open(name) as part:
        tail = b""
        while chunk := part.read(1 << 22):
            yield tail + chunk
            tail = chunk[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * int(26**place) for place, letter in enumerate(reversed(letters)))
