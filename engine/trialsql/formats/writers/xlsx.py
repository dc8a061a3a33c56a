"""Writes an Excel workbook: the rows on one sheet, and the variables with their labels on a second."""

import io
import re
from datetime import date, datetime
from typing import Any, BinaryIO

import pyarrow.compute as pc
import xlsxwriter

from trialsql.errors import DataError, Problem
from trialsql.formats.datasets.xlsx import VARIABLES_HEADER, VARIABLES_SHEET
from trialsql.formats.writers.outgoing import OutgoingDataset

_MAX_ROWS, _MAX_COLUMNS, _MAX_CHARACTERS = 1_048_575, 16_384, 32_767
# Excel has no dates before 1900, and counts a 29 February in that year.
_FIRST_YEAR = 1901
_NUMBER_FORMATS = {"date": "yyyy-mm-dd", "datetime": "yyyy-mm-dd hh:mm:ss", "time": "hh:mm:ss"}
_WIDTHS = {"datetime": 19}


def write(dataset: OutgoingDataset, stream: BinaryIO) -> None:
    if problems := _beyond_excel(dataset):
        raise DataError(problems)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": dataset.label, "created": dataset.created})
        heading = book.add_format({"bold": True, "bottom": 1})
        name = re.sub(r"[\[\]:*?/\\']", "_", dataset.name)[:31]
        sheet = book.add_worksheet(f"{name}_" if name.lower() in (VARIABLES_SHEET.lower(), "history") else name)
        styles = [book.add_format({"num_format": _NUMBER_FORMATS.get(v.kind, "General")}) for v in dataset.variables]
        for column, variable in enumerate(dataset.variables):
            width = min(variable.length or 1, 50) if variable.kind == "text" else _WIDTHS.get(variable.kind, 10)
            sheet.set_column(column, column, max(width + 2, len(variable.name) + 5))
            sheet.write_string(0, column, variable.name, heading)
        for row, record in enumerate(dataset.records(), 1):
            for column, value in enumerate(record):
                _write_cell(sheet, row, column, value, styles[column])
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(dataset.rows), len(dataset.variables) - 1)

        about = book.add_worksheet(VARIABLES_SHEET)
        about.write_row(0, 0, VARIABLES_HEADER, heading)
        for row, v in enumerate(dataset.variables, 1):
            for column, value in enumerate((v.name, v.label, v.kind, v.length, v.format)):
                _write_cell(about, row, column, value, None)
        about.autofit()
    stream.write(content.getvalue())


def _write_cell(sheet: Any, row: int, column: int, value: object, style: object) -> None:
    if isinstance(value, date | datetime) and value.year < _FIRST_YEAR:
        value = value.isoformat()
    if isinstance(value, str):
        # Named as text, so that a value such as =1+1 is never a formula.
        if value:
            sheet.write_string(row, column, value)
    elif value is not None:
        sheet.write(row, column, value, style)


def _beyond_excel(dataset: OutgoingDataset) -> list[Problem]:
    problems = dataset.not_doubles()
    for count, most, what in (
        (len(dataset.rows), _MAX_ROWS, "rows"),
        (len(dataset.variables), _MAX_COLUMNS, "columns"),
    ):
        if count > most:
            problems.append(dataset.problem(f"Excel holds {most:,} {what}, not {count:,}", "Write CSV or Parquet."))
    for variable, column in dataset.columns():
        if variable.kind == "text":
            long = pc.greater(pc.utf8_length(column), _MAX_CHARACTERS)
            problems += dataset.first_where(variable, long, f"over {_MAX_CHARACTERS:,} characters long", "Shorten it.")
    return problems
