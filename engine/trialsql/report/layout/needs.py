"""Measures how wide each column of a table needs to be."""

from collections.abc import Sequence
from typing import NamedTuple

from trialsql.report.document import ReportTable
from trialsql.report.layout.columns import WidthRange
from trialsql.report.layout.numbers import NumberSpacings, line_up
from trialsql.report.layout.styles import ParagraphStyle
from trialsql.report.tables import label_position, spanner_rows

# In ems: one step of indentation, and the longest word that a column is widened for.
INDENT = 1.2
_MAX_WORD_LENGTH = 11
_MAX_KEY_LENGTH = 17
_SHORTER_WORDS = (9, 7, 5.5)
# A listing cuts no date in two.
_SHORTER_LISTING_WORDS = (9, 7)


class _Words(NamedTuple):
    """The widths of the widest cell that is no number, and of the widest word in such cells."""

    cell: float
    word: float


class ColumnWidths:
    """The needs of a tidy table on a page of that `width`. `numbers` lines up each column's numbers."""

    def __init__(self, table: ReportTable, style: ParagraphStyle, width: float) -> None:
        self._table, self._style, self._width = table, style, width
        self.padding = round(style.size * 0.4, 1)
        self.numbers: list[NumberSpacings] = []
        self._words: list[_Words] = []
        rows, label = [row for row in table.rows if not row.heading], label_position(table)
        for position, column in enumerate(table.columns):
            cells = {(row.cells[position], row.bold, row.indent if position == label else 0) for row in rows}
            numeric = {cell[:2] for cell in cells} if column.align == "decimal" else set()
            self.numbers.append(numbers := line_up(numeric, style.font, style.bold_font))
            self._words.append(self._measure([cell for cell in cells if cell[:2] not in numbers.spacings]))

    def fitted(self) -> list[WidthRange]:
        """The needs, or tighter ones if those keep all columns on one page."""
        needs = self._needs(_MAX_WORD_LENGTH)
        if self._table.listing:
            shorter: Sequence[float] = _SHORTER_LISTING_WORDS
        else:
            shorter = () if any(numbers.width for numbers in self.numbers) else _SHORTER_WORDS
        # Text reads better with its longest words cut than with its columns on two pages.
        tried = (needs, *map(self._needs, shorter))
        return next((each for each in tried if sum(need.least for need in each) <= self._width), needs)

    def _measure(self, cells: Sequence[tuple[str, bool, int]]) -> _Words:
        style = self._style
        widest = word = 0.0
        for text, bold, indent in cells:
            font, offset = style.bold_font if bold else style.font, indent * INDENT * style.size
            room = font.room_for(text) + offset
            widest = max(widest, room)
            if word < min(room, _MAX_KEY_LENGTH * style.size):
                word = max(word, font.room_for_words(text) + offset)
        return _Words(widest, word)

    def _needs(self, ems: float) -> list[WidthRange]:
        size = self._style.size
        columns = self._table.columns
        needs = [self._need(at, (_MAX_KEY_LENGTH if column.key else ems) * size) for at, column in enumerate(columns)]
        self._widen_for_spanners(needs, ems * size)
        for position, column in enumerate(columns):
            if column.inches:
                fixed = max(column.inches * 72, size + 2 * self.padding)
                needs[position] = WidthRange(fixed, fixed, fixed)
        return needs

    def _need(self, position: int, longest_word: float) -> WidthRange:
        style, numbers, words = self._style, self.numbers[position], self._words[position]
        # Half an em spare, so that a number never wraps.
        figures = numbers.width * 1.02 + style.size / 2
        body = max(figures, words.cell)
        label = self._table.columns[position].label
        word = max(figures, min(max(words.word, style.bold_font.room_for_words(label)), longest_word), style.size)
        # A long label may take three lines, and a long text many, but neither should be a word to a line.
        word = max(word, min(style.bold_font.room_for(label) / 3, longest_word), min(body / 4, longest_word * 0.7))
        body = min(max(body, word), self._width * 2)
        sides = 2 * self.padding
        airy = numbers.width + 1.5 * style.size
        return WidthRange(word + sides, body + sides, max(body, airy, style.bold_font.room_for(label)) + sides)

    def _widen_for_spanners(self, needs: Sequence[WidthRange], longest_word: float) -> None:
        font, sides = self._style.bold_font, 2 * self.padding
        for row in reversed(spanner_rows(self._table.columns)):
            for label, start, span in row:
                under = needs[start : start + span]
                word = min(max(font.room_for_words(label), font.room_for(label) / 3), longest_word)
                short = max(word + sides - sum(need.least for need in under), 0)
                wished = max(font.room_for(label) + sides - sum(need.whole for need in under), 0)
                for need in under:
                    need.least += short / span
                    need.whole += wished / span
