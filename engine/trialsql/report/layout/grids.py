"""Turns a Table into measured Grids: one for each page across, all with the same rows."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from operator import attrgetter

from trialsql.report.document import Column, Row, Table
from trialsql.report.layout.columns import Need, panels
from trialsql.report.layout.elements import RULE, Cell, Frame, Grid, GridRow
from trialsql.report.layout.numbers import Numbers, line_up
from trialsql.report.layout.styles import Align, Style
from trialsql.report.tables import CONTINUED, spanner_rows, tidy

# In ems: one step of indentation, and the longest word that a column is widened for.
_INDENT = 1.2
_LONGEST_WORD = 11
_SHORTER_WORDS = (9, 7, 5.5)
_SPANNER_RULE_HEIGHT = 2.0
_LINES = attrgetter("lines")

# A cell's text, boldness and indentation. Equal cells are measured once.
_Key = tuple[str, bool, int]


class Measured:
    """`grids` hold every row. `indents` gives each row's depth."""

    def __init__(self, table: Table, style: Style, width: float, *, ruled: bool) -> None:
        self.table = table = tidy(table)
        self.indents = [row.indent for row in table.rows] or [0]
        self._style, self._ruled, self._width = style, ruled, width
        self._padding = round(style.size * 0.4, 1)
        self._air = 2.0 if ruled else 1.0
        self._nested = len(set(self.indents)) > 1
        self._keys = [_keys(table.rows, position) for position in range(len(table.columns))]
        self._numbers = [self._lined_up(column, keys) for column, keys in zip(table.columns, self._keys, strict=True)]
        needs = self._needs(_LONGEST_WORD)
        if sum(need.least for need in needs) > width and not any(numbers.width for numbers in self._numbers):
            # A listing reads better with its longest words cut than with its columns on two pages.
            tighter = (self._needs(longest) for longest in _SHORTER_WORDS)
            needs = next((tried for tried in tighter if sum(need.least for need in tried) <= width), needs)
        self.grids = [self._grid(widths) for widths in panels(table.columns, needs, table.stub_columns, width)]

    def continued(self, grid: Grid, position: int) -> GridRow:
        """A parent row as it is repeated over the rest of its block: its label, without its numbers."""
        row = grid.rows[position]
        first = row.cells[0]
        label = self._label(first._replace(text=first.text + CONTINUED), grid.widths[0])
        return self._row([label, *[Cell("")] * (len(row.cells) - 1)], row.frames, row.above)

    def cut_rows(self, most_lines: int) -> None:
        """Deal the lines of each taller row out over several rows, which a page break can part."""
        pieces = [
            -(-max(cell.lines for row in across for cell in row.cells) // most_lines)
            for across in zip(*(grid.rows for grid in self.grids), strict=True)
        ]
        self.indents = [indent for indent, count in zip(self.indents, pieces, strict=True) for _ in range(count)]
        for grid in self.grids:
            grid.rows = [
                piece
                for row, count in zip(grid.rows, pieces, strict=True)
                for piece in (self._pieces(row, count, most_lines) if count > 1 else [row])
            ]

    def _pieces(self, row: GridRow, count: int, most_lines: int) -> list[GridRow]:
        texts = [self._lines(cell, frame.width) for cell, frame in zip(row.cells, row.frames, strict=True)]
        pieces = []
        for start in range(0, count * most_lines, most_lines):
            parts = [lines[start : start + most_lines] or [""] for lines in texts]
            cells = [
                cell._replace(text="\n".join(part), lines=len(part), gaps=() if start else cell.gaps, hanging=0)
                for cell, part in zip(row.cells, parts, strict=True)
            ]
            pieces.append(self._row(cells, row.frames, self._air, todo=row.highlighted))
        return pieces

    def _lined_up(self, column: Column, keys: Sequence[_Key]) -> Numbers:
        cells = {key[:2] for key in keys} if column.align == "decimal" else set()
        return line_up(cells, self._style.font, self._style.bold_font)

    def _needs(self, ems: float) -> list[Need]:
        longest_word = ems * self._style.size
        needs = [self._need(position, longest_word) for position in range(len(self.table.columns))]
        self._widen_for_spanners(needs, longest_word)
        return needs

    def _need(self, position: int, longest_word: float) -> Need:
        style, numbers = self._style, self._numbers[position]
        # Half an em spare, so that a number never wraps.
        body = word = numbers.width * 1.02 + style.size / 2
        for text, bold, indent in set(self._keys[position]):
            if (text, bold) not in numbers.spacings:
                font, offset = style.bold_font if bold else style.font, indent * _INDENT * style.size
                room = font.room_for(text) + offset
                body = max(body, room)
                if word < min(room, longest_word):
                    word = max(word, min(font.room_for_words(text) + offset, longest_word))
        label = self.table.columns[position].label
        word = max(word, min(style.bold_font.room_for_words(label), longest_word), style.size)
        # A long label may take three lines, and a long text many, but neither should be a word to a line.
        word = max(word, min(style.bold_font.room_for(label) / 3, longest_word), min(body / 4, longest_word * 0.7))
        body = min(max(body, word), self._width * 2)
        sides = 2 * self._padding
        airy = numbers.width + 1.5 * style.size
        return Need(word + sides, body + sides, max(body, airy, style.bold_font.room_for(label)) + sides)

    def _widen_for_spanners(self, needs: Sequence[Need], longest_word: float) -> None:
        font, sides = self._style.bold_font, 2 * self._padding
        for row in reversed(spanner_rows(self.table.columns)):
            for label, start, span in row:
                under = needs[start : start + span]
                word = min(max(font.room_for_words(label), font.room_for(label) / 3), longest_word)
                short = max(word + sides - sum(need.least for need in under), 0)
                wished = max(font.room_for(label) + sides - sum(need.whole for need in under), 0)
                for need in under:
                    need.least += short / span
                    need.whole += wished / span

    def _grid(self, by_position: dict[int, float]) -> Grid:
        widths = list(by_position.values())
        edges = "tlbr" if self._ruled else ""
        frames = tuple(map(Frame, accumulate(widths, initial=0.0), widths, [1] * len(widths), [edges] * len(widths)))
        if self.table.rows:
            cells = zip(*(self._cells(position, width) for position, width in by_position.items()), strict=True)
            # A little room sets each outermost block off from the one before.
            block = self._air + (round(self._style.size / 2) if self._nested and not self._ruled else 0)
            outermost = min(self.indents)
            rows = [
                self._row(across, frames, block if row.indent == outermost else self._air, todo=row.todo)
                for across, row in zip(cells, self.table.rows, strict=True)
            ]
        else:
            notice = self._wrapped(Cell(self.table.empty_text, align="center"), sum(widths))
            air = self._air if self._ruled else self._style.size
            rows = [self._row([notice], (Frame(0, sum(widths), len(widths), edges),), air, air)]
        head = self._head([self.table.columns[position] for position in by_position], frames)
        return Grid(widths, head, rows, self._style, self._padding, self._ruled)

    def _cells(self, position: int, width: float) -> list[Cell]:
        numbers, align = self._numbers[position], _align(self.table.columns[position])
        spare = width - 2 * self._padding - numbers.width

        @cache
        def cell(key: _Key) -> Cell:
            text, bold, indent = key
            if spare > 0 and (spacing := numbers.spacings.get((text, bold))):
                return Cell(text, 1, "left", bold, round(spare / 2 + spacing.before, 2), spacing.gaps)
            offset = min(indent * _INDENT * self._style.size, width / 2)
            wrapped = self._label if self._nested and not position else self._wrapped
            return wrapped(Cell(text, 1, align, bold, offset), width)

        cells = list(map(cell, self._keys[position]))
        for number, row in enumerate(() if position else self.table.rows):
            if row.link:
                cells[number] = cells[number]._replace(link=row.link)
        return cells

    def _head(self, columns: Sequence[Column], frames: Sequence[Frame]) -> list[GridRow]:
        if not any(column.label or column.spanners for column in columns) and self._ruled:
            return []
        levels = [
            [
                (Cell(label, 1, "center", True, underlined=bool(label) and not self._ruled), start, span)
                for label, start, span in row
            ]
            for row in spanner_rows(columns)
        ]
        levels.append([(Cell(column.label, 1, _align(column), True), k, 1) for k, column in enumerate(columns)])
        rows = []
        covered: set[int] = set()
        for level in levels:
            cells, placed = [], []
            for cell, start, span in level:
                edges = "t" if level is levels[0] or (self._ruled and start in covered) else ""
                edges += ("lr" if self._ruled else "") + ("b" if level is levels[-1] else "")
                width = sum(frame.width for frame in frames[start : start + span])
                placed.append(Frame(frames[start].left, width, span, edges))
                cells.append(self._wrapped(cell, width))
                covered.update(range(start, start + span) if cell.text else ())
            row = self._row(cells, tuple(placed), 2.0, 2.0)
            rule = _SPANNER_RULE_HEIGHT if any(cell.underlined for cell in cells) else 0
            rows.append(row._replace(height=row.height + rule + (0 if self._ruled else RULE)))
        return rows

    def _row(
        self, cells: Sequence[Cell], frames: tuple[Frame, ...], above: float, below: float = 0, *, todo: bool = False
    ) -> GridRow:
        below = below or self._air
        text = max(map(_LINES, cells)) * self._style.leading
        return GridRow(cells, frames, above, below, above + text + below + (RULE if self._ruled else 0), todo)

    def _label(self, cell: Cell, width: float) -> Cell:
        """A wrapped term hangs by less than a step, so that its rest reads neither as a new term nor as its child."""
        cell = self._wrapped(cell, width)
        if cell.lines == 1 or "\n" in cell.text:
            return cell
        return self._wrapped(cell._replace(hanging=self._style.size / 2), width)

    def _lines(self, cell: Cell, width: float) -> list[str]:
        font = self._style.bold_font if cell.bold else self._style.font
        return font.wrap(cell.text, width - 2 * self._padding - cell.indent - cell.hanging)

    def _wrapped(self, cell: Cell, width: float) -> Cell:
        lines = len(self._lines(cell, width))
        return cell if lines == cell.lines else cell._replace(lines=lines)


def _keys(rows: Sequence[Row], position: int) -> list[_Key]:
    return [(row.cells[position], row.bold, 0 if position else row.indent) for row in rows]


def _align(column: Column) -> Align:
    return "center" if column.align == "decimal" else column.align
