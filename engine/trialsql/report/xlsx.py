"""XLSX: a sheet for each table, and one for a document's prose and figures. Text is never a formula or a link."""

import io
import re
from collections.abc import Sequence
from functools import cache
from math import ceil
from typing import Any

import xlsxwriter

from trialsql.errors import OutputError
from trialsql.log import run_time
from trialsql.report.anchors import UniqueNames, full_title, heading_text
from trialsql.report.characters import printable, unmarked
from trialsql.report.document import FIGURE_INCHES, Bullets, Column, Document, Figure, Heading, ReportTable
from trialsql.report.margins import margin_lines
from trialsql.report.tables import Spanner, label_position, spanner_rows, tidy
from trialsql.spec.page import Margin, Page

# Excel's limits.
_MAX_ROWS = 1_048_576
_MAX_COLUMNS = 16_384
_MAX_TEXT_LENGTH = 32_767
_MAX_NAME_LENGTH = 31
_CUT = " [cut: too long for Excel]"

_MAX_COLUMN_WIDTH = 70
_NOTES_WIDTH = 130
_DIGITS_PER_INCH = 13
_ROW_INCHES = 15 / 72
_TODO = "#FFF082"
# Text that starts so gets the quote prefix, which keeps it text even after someone edits the cell.
_GUARDED = ("=", "+", "-", "@")
# Short enough for Excel to keep every digit, and without a zero or sign that it would drop.
_NUMBER = re.compile(r"(?!-0\.?0*\Z)-?(?:0|[1-9][0-9]{0,8})(?:\.([0-9]{1,6}))?")


def render(documents: Sequence[Document]) -> bytes:
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": full_title(documents[0])[:255], "created": run_time().replace(tzinfo=None)})
        book = _Book(workbook)
        if len(documents) > 1:
            book.add_joined(documents)
        else:
            book.add(documents[0])
    return saved.getvalue()


class _Book:
    """A workbook that is being written."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._names = UniqueNames(_MAX_NAME_LENGTH, ignore_case=True)
        self._names.unique("History")  # Excel keeps this name for itself.
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def add_joined(self, documents: Sequence[Document]) -> None:
        """The documents, after a sheet that links to the first sheet of each."""
        contents = self._sheet("Contents")
        contents.set_column(0, 0, _NOTES_WIDTH)
        self._text(contents, 0, 0, "Contents", bold=True)
        for row, document in enumerate(documents, 1):
            first = len(self._workbook.worksheets())
            self.add(document)
            name = self._workbook.worksheets()[first].name.replace("'", "''")
            contents.write_url(row, 0, f"internal:'{name}'!A1")
            self._text(contents, row, 0, full_title(document), font_color="#14508C", underline=1)

    def add(self, document: Document) -> None:
        sheets, topic = {}, document.id
        for position, block in enumerate(document.blocks):
            if isinstance(block, Heading):
                topic = heading_text(block)
            elif isinstance(block, ReportTable):
                sheets[position] = sheet = self._sheet(block.sheet or block.caption or topic)
                self._table(sheet, tidy(block, unmarked), document)
        if not sheets or not all(isinstance(block, ReportTable) and not block.sheet for block in document.blocks):
            self._notes(self._sheet("Notes"), document, sheets)

    def _sheet(self, wanted: str) -> Any:
        name = " ".join(re.sub(r"[\[\]:*?/\\]|[^\x00-\uffff]", " ", unmarked(wanted)).split())
        return self._workbook.add_worksheet(self._names.unique(name[:_MAX_NAME_LENGTH].strip("' ") or "Sheet"))

    def _table(self, sheet: Any, table: ReportTable, document: Document) -> None:
        """A table that names its sheet is a bare list, with its header in the first row."""
        titles = [] if table.sheet else [*_titles(document), *filter(None, [unmarked(table.caption)]), ""]
        notes = [] if table.sheet else ["", *_footnotes(document)]
        spanners = spanner_rows(table.columns)
        header = len(titles) + len(spanners)
        last = header + max(len(table.rows), 1)
        if last + len(notes) >= _MAX_ROWS or len(table.columns) > _MAX_COLUMNS:
            cause = f"A table of {document.id} has more rows or columns than a sheet holds"
            raise OutputError(cause, "Use its CSV file, or another format.")

        for row, title in enumerate(titles):
            self._text(sheet, row, 0, title, bold=True)
        labels = [Spanner(column.label, position, 1) for position, column in enumerate(table.columns)]
        self._header(sheet, table, [*spanners, labels], len(titles))
        for position in range(len(table.columns)):
            self._column(sheet, table, position, header + 1)
        if not table.rows:
            self._text(sheet, last, 0, table.empty_text)
        for row, note in enumerate(notes, last + 1):
            self._text(sheet, row, 0, note)

        # Frozen titles must leave a small window something to scroll.
        sheet.freeze_panes(header + 1 if header < 12 else 0, 0)
        if table.rows:
            sheet.autofilter(header, 0, last, len(table.columns) - 1)
        sheet.repeat_rows(len(titles), header)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _header(self, sheet: Any, table: ReportTable, levels: Sequence[Sequence[Spanner]], top: int) -> None:
        look = {"bold": True, "text_wrap": True, "border": 1, "bg_color": "#E6E6E6"}
        widths = [_width(table, position) for position in range(len(table.columns))]
        for row, level in enumerate(levels, top):
            for label, start, span in level:
                if span > 1:
                    sheet.merge_range(row, start, row, start + span - 1, "", self._format(**look))
                align = _align(table.columns[start]) if span == 1 else "center"
                self._text(sheet, row, start, label, align=align, **look)
                # Bold letters and the filter's button need room.
                share = (max(map(len, label.split("\n"))) * 1.2 + 3) / span
                widths[start : start + span] = [max(width, share) for width in widths[start : start + span]]
            # Excel does not fit a row's height to merged cells.
            sheet.set_row(row, 15 * max(label.count("\n") + 1 for label, _, _ in level))
        for position, width in enumerate(widths):
            sheet.set_column(position, position, min(width, _MAX_COLUMN_WIDTH))

    def _column(self, sheet: Any, table: ReportTable, position: int, top: int) -> None:
        align, is_label = _align(table.columns[position]), position == label_position(table)

        @cache
        def style(bold: bool, indent: int, todo: bool, decimals: int | None, guarded: bool) -> Any:
            look: dict[str, object] = {"align": align, "valign": "top", "bold": bold, "indent": min(indent, 15)}
            look |= {"bg_color": _TODO} if todo else {}
            if decimals is None:
                return self._format(text_wrap=True, quote_prefix=guarded, **look)
            return self._format(num_format=f"0.{'0' * decimals}" if decimals else "0", **look)

        for number, row in enumerate(table.rows, top):
            text, indent = row.cells[position], row.indent if is_label else 0
            if row.heading:
                # Unwrapped, it runs on over the empty cells beside it.
                if not position:
                    self._text(sheet, number, 0, text, bold=row.bold, indent=min(max(row.indent, 0), 15))
            elif align == "right" and (match := _NUMBER.fullmatch(text)):
                decimals = len(match[1] or "")
                sheet.write_number(number, position, float(text), style(row.bold, indent, row.todo, decimals, False))
            else:
                text = _fitted(text)
                _write(
                    sheet, number, position, text, style(row.bold, indent, row.todo, None, text.startswith(_GUARDED))
                )

    def _notes(self, sheet: Any, document: Document, sheets: dict[int, Any]) -> None:
        sheet.set_column(0, 0, _NOTES_WIDTH)
        sheet.hide_gridlines(2)
        row = 0

        def write(lines: Sequence[str], **look: object) -> None:
            nonlocal row
            for line in lines:
                self._text(sheet, row, 0, line, text_wrap=True, valign="top", **look)
                row += 1

        write([*_titles(document), ""], bold=True)
        for position, block in enumerate(document.blocks):
            if isinstance(block, ReportTable):
                write([f"{unmarked(block.caption) or 'Table'}: see the sheet {sheets[position].name}"], italic=True)
            elif isinstance(block, Figure):
                write([unmarked(block.caption)], bold=True)
                height = FIGURE_INCHES * block.aspect
                image = io.BytesIO(block.plot.image("png", FIGURE_INCHES, height))
                sheet.insert_image(row, 0, "figure.png", {"image_data": image, "description": printable(block.name)})
                row += ceil(height / _ROW_INCHES) + 1
            elif isinstance(block, Heading):
                write(["", heading_text(block)], bold=True)
            elif isinstance(block, Bullets):
                write(list(map(" ".join, block.labelled())))
            else:
                marks = {"bg_color": _TODO} if block.style == "todo" else {}
                write([block.text], bold=block.style in ("strong", "todo"), **marks)
        write(["", *_footnotes(document)])

    def _text(self, sheet: Any, row: int, column: int, text: str, **look: object) -> None:
        text = _fitted(text)
        _write(sheet, row, column, text, self._format(quote_prefix=text.startswith(_GUARDED), **look))

    def _format(self, **look: object) -> Any:
        key = tuple(look.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(look)
        return self._formats[key]


def _fitted(text: str) -> str:
    text = printable(text)
    return text if len(text) <= _MAX_TEXT_LENGTH else text[: _MAX_TEXT_LENGTH - len(_CUT)] + _CUT


def _write(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if not text:
        sheet.write_blank(row, column, None, style)
    elif text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own rich text and leave it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _align(column: Column) -> str:
    return "right" if column.align == "decimal" else column.align


def _width(table: ReportTable, position: int) -> float:
    """A column's width in Excel's unit, the width of a digit."""
    if inches := table.columns[position].inches:
        return inches * _DIGITS_PER_INCH
    is_label = position == label_position(table)
    texts = {(row.cells[position], row.indent if is_label else 0) for row in table.rows if not row.heading}
    return 2 + max((len(text) * (1.2 if text.isupper() else 1) + 2 * indent for text, indent in texts), default=0)


def _titles(document: Document) -> list[str]:
    return [*_margin(document.page.header, document.page), document.id, *map(unmarked, document.titles)]


def _footnotes(document: Document) -> list[str]:
    return [*map(unmarked, document.footnotes), *_margin(document.page.footer, document.page)]


def _margin(margin: Margin, page: Page) -> list[str]:
    return [unmarked("    ".join(filter(None, line))) for line in margin_lines(margin, page)]
