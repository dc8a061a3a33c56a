"""The last step of every table: the style's words for headers and row labels, and the footnote marks in them."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from trialsql.analyses.core.table import MISSING
from trialsql.report.document import Column, Document, ReportTable, Row
from trialsql.spec.style import Style

_MARK = re.compile(r"\^\{[^{}\n]+\}")


def marks_in(settings: object) -> set[str]:
    """Each footnote mark, such as `^{a}`, that is written anywhere in a spec's values."""
    if isinstance(settings, Mapping):
        return marks_in(list(settings.items()))
    if isinstance(settings, list | tuple):
        return {mark for item in settings for mark in marks_in(item)}
    return set(_MARK.findall(settings)) if isinstance(settings, str) else set()


class Wording:
    """Only the `marks` that a user wrote are raised, since a label may come from the data."""

    def __init__(self, style: Style, marks: Collection[str]) -> None:
        labels = ({MISSING: style.missing} if style.missing else {}) | style.labels
        self._labels = {_plain(label): wanted for label, wanted in labels.items()}
        self._marks = marks

    def document(self, document: Document) -> Document:
        if not (self._labels or self._marks):
            return document
        blocks = [self._table(block) if isinstance(block, ReportTable) else block for block in document.blocks]
        return replace(document, blocks=blocks)

    def _table(self, table: ReportTable) -> ReportTable:
        # A listing's rows are records, which have no labels.
        rows = table.rows if table.listing else [self._row(row, table.stub_columns) for row in table.rows]
        columns = list(map(self._column, table.columns))
        if any(column.spanners for column in columns) and not any(c.label for c in columns if c.spanners):
            # The lowest tier of headers was worded away.
            columns = [replace(c, label=c.spanners[-1], spanners=c.spanners[:-1]) if c.spanners else c for c in columns]
        return replace(table, columns=columns, rows=rows, caption=self._label(table.caption))

    def _column(self, column: Column) -> Column:
        *spanners, label = headers = [self._header(text) for text in (*column.spanners, column.label)]
        return replace(column, label=label, spanners=tuple(spanners), marked=column.marked or self._has_mark(headers))

    def _row(self, row: Row, stub_columns: int) -> Row:
        labels = list(map(self._label, row.cells[:stub_columns]))
        cells = [*labels, *row.cells[stub_columns:]]
        return replace(row, cells=cells, group=self._label(row.group), marked=row.marked or self._has_mark(cells))

    def _header(self, text: str) -> str:
        """A header is matched whole, or else line by line."""
        if _plain(text) in self._labels:
            return self._label(text)
        return "\n".join(map(self._label, text.split("\n")))

    def _label(self, text: str) -> str:
        indent = text[: len(text) - len(text.lstrip())]
        return indent + self._labels[_plain(text)] if _plain(text) in self._labels else text

    def _has_mark(self, texts: Collection[str]) -> bool:
        return any(mark in text for mark in self._marks for text in texts)


def _plain(label: str) -> str:
    return " ".join(label.split())
