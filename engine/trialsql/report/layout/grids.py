"""Turns a ReportTable into measured Grids: one for each page across, all with the same rows."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from operator import attrgetter

from trialsql.report.document import Column, ReportTable, Row
from trialsql.report.layout.breaks import Outline
from trialsql.report.layout.columns import panels
from trialsql.report.layout.elements import RULE, Cell, CellFrame, Grid, GridRow
from trialsql.report.layout.needs import INDENT, ColumnWidths
from trialsql.report.layout.styles import Align, ParagraphStyle
from trialsql.report.tables import (
    CONTINUED,
    GROUP_LEVEL,
    key_positions,
    label_position,
    repeated_keys,
    spanner_rows,
    tidy,
)

_SPANNER_RULE_HEIGHT = 2.0
_LINES = attrgetter("lines")
_BLANK = Cell("")


class MeasuredTable:
    """A table with its column widths and row heights worked out.

    `grids` contain every row, with its repeated keys blank. `indents` gives each row's depth.
    """

    def __init__(self, table: ReportTable, style: ParagraphStyle, width: float, *, ruled: bool) -> None:
        self.table = table = tidy(table)
        self.indents = [row.indent for row in table.rows] or [0]
        self._style, self._ruled = style, ruled
        self._air = 2.0 if ruled else 1.0
        self._depths = set(self.indents) - {GROUP_LEVEL}
        self._label_at = label_position(table)
        self._keys = key_positions(table)
        self._repeats = repeated_keys(table) or [0]
        # Each row's key cells, for the top of a page.
        self._key_cells: list[tuple[Cell, ...]] = []
        needs = ColumnWidths(table, style, width)
        self._padding, self._numbers = needs.padding, needs.numbers
        across = panels(table.columns, needs.fitted(), table.stub_columns, width)
        self.grids = [self._grid(widths) for widths in across]

    def outline(self) -> Outline:
        @cache
        def repeated(row: int) -> float:
            return max(self.continued(grid, row).height for grid in self.grids)

        def restated(row: int) -> float:
            return max(self.restated(grid, row).height for grid in self.grids) - heights[row]

        heights: list[float] = list(
            map(max, zip(*([row.height for row in grid.rows] for grid in self.grids), strict=True))
        )
        headings = [row.heading for row in self.grids[0].rows]
        groups = [row for row, indent in enumerate(self.indents) if indent == GROUP_LEVEL and self.table.group_pages]
        repeats = [] if self.table.listing else self._repeats
        return Outline(self.indents, heights, repeated, restated, headings, groups, repeats)

    def continued(self, grid: Grid, position: int) -> GridRow:
        """A parent row as it is repeated over the rest of its block: its label, without its numbers."""
        row = self.restated(grid, position)
        at = 0 if row.heading else self._label_at
        cells = [_BLANK] * len(row.cells)
        cells[at] = self._label(row.cells[at]._replace(text=row.cells[at].text + CONTINUED), row.frames[at].width)
        return self._row(cells, row.frames, row.above, heading=row.heading)

    def restated(self, grid: Grid, position: int) -> GridRow:
        """A row as it stands at the top of a page, with all of its keys."""
        row = grid.rows[position]
        if not self._repeats[position]:
            return row
        cells = list(row.cells)
        for key, cell in zip(self._keys, self._key_cells[position], strict=True):
            if not cells[key].text:
                cells[key] = cell
        return self._row(cells, row.frames, row.above, todo=row.highlighted)

    def cut_rows(self, max_lines: int) -> None:
        """Split each row of over `max_lines` lines into several rows, so that a page can break between them."""
        pieces = [
            -(-max(cell.lines for row in across for cell in row.cells) // max_lines)
            for across in zip(*(grid.rows for grid in self.grids), strict=True)
        ]
        sources = [(row, piece) for row, count in enumerate(pieces) for piece in range(count)]
        self.indents = [self.indents[row] for row, _ in sources]
        further = [0 if row.heading else len(self._keys) for row in self.grids[0].rows]
        self._repeats = [further[row] if piece else self._repeats[row] for row, piece in sources]
        if self._key_cells:
            self._key_cells = [
                tuple(cell if cell.lines <= max_lines else _BLANK for cell in self._key_cells[row])
                for row, _ in sources
            ]
        for grid in self.grids:
            grid.rows = [
                piece
                for row, count in zip(grid.rows, pieces, strict=True)
                for piece in (self._pieces(row, count, max_lines) if count > 1 else [row])
            ]

    def _pieces(self, row: GridRow, count: int, max_lines: int) -> list[GridRow]:
        texts = [self._lines(cell, frame.width) for cell, frame in zip(row.cells, row.frames, strict=True)]
        pieces = []
        for start in range(0, count * max_lines, max_lines):
            parts = [lines[start : start + max_lines] or [""] for lines in texts]
            cells = [
                cell._replace(text="\n".join(part), lines=len(part), gaps=() if start else cell.gaps, hanging=0)
                for cell, part in zip(row.cells, parts, strict=True)
            ]
            pieces.append(self._row(cells, row.frames, self._air, todo=row.highlighted))
        return pieces

    def _grid(self, by_position: dict[int, float]) -> Grid:
        widths = list(by_position.values())
        edges = "tlbr" if self._ruled else ""
        frames = tuple(
            map(CellFrame, accumulate(widths, initial=0.0), widths, [1] * len(widths), [edges] * len(widths))
        )
        if self.table.rows:
            rows = self._body(by_position, frames)
        else:
            notice = self._wrapped(Cell(self.table.empty_text, align="center"), sum(widths))
            air = self._air if self._ruled else self._style.size
            rows = [self._row([notice], (CellFrame(0, sum(widths), len(widths), edges),), air, air)]
        head = self._head([self.table.columns[position] for position in by_position], frames)
        return Grid(widths, head, rows, self._style, self._padding, self._ruled)

    def _body(self, by_position: dict[int, float], frames: tuple[CellFrame, ...]) -> list[GridRow]:
        columns = [self._cells(position, width) for position, width in by_position.items()]
        for number, row in enumerate(self.table.rows if 0 in by_position else ()):
            if row.link:
                columns[0][number] = columns[0][number]._replace(link=row.link)
        # Keys are in the stub, so every grid has them at the same positions and widths.
        self._key_cells = list(zip(*(columns[key] for key in self._keys), strict=True))
        for rank, key in enumerate(self._keys):
            columns[key] = [_BLANK if rank < n else cell for cell, n in zip(columns[key], self._repeats, strict=True)]
        # A little room sets each block off from the one before, and each record of a listing that has several lines.
        block = self._air + (0 if self._ruled else round(self._style.size / 2))
        tall = self.table.listing and any(max(map(_LINES, column)) > 1 for column in columns)
        air = (self._air + block) / 2 if tall else self._air
        outermost = min(self._depths) if len(self._depths) > 1 else None
        keyed = any(self._repeats)
        whole = (CellFrame(0, sum(by_position.values()), len(frames), frames[0].edges),)
        rows = []
        for cells, row, repeats in zip(zip(*columns, strict=True), self.table.rows, self._repeats, strict=True):
            if row.heading:
                rows.append(self._heading(row, whole, block if row.spaced or row.indent <= 0 else air))
            else:
                opens = row.indent == outermost or (keyed and not repeats)
                under_heading = bool(rows) and rows[-1].heading
                above = block if row.spaced or (opens and not under_heading) else air
                rows.append(self._row(cells, frames, above, todo=row.todo))
        return rows

    def _heading(self, row: Row, frames: tuple[CellFrame, ...], above: float) -> GridRow:
        width = frames[0].width
        offset = min(max(row.indent, 0) * INDENT * self._style.size, width / 2)
        cell = self._wrapped(Cell(row.cells[0], bold=row.bold, indent=offset), width)
        return self._row([cell], frames, above, todo=row.todo, heading=True)

    def _cells(self, position: int, width: float) -> list[Cell]:
        numbers, align = self._numbers[position], _align(self.table.columns[position])
        spare = width - 2 * self._padding - numbers.width
        is_label = position == self._label_at
        hangs = (is_label and len(self._depths) > 1) or (self.table.listing and align == "left")
        wrapped = self._label if hangs else self._wrapped

        @cache
        def cell(text: str, bold: bool, indent: int) -> Cell:
            if spare > 0 and (spacing := numbers.spacings.get((text, bold))):
                # Some room stays on the right, so that the number never wraps.
                shift = max(0.0, min(spacing.shift, (spare - self._style.size) / 2))
                return Cell(text, 1, "left", bold, round(spare / 2 + shift + spacing.before, 2), spacing.gaps)
            offset = indent and min(indent * INDENT * self._style.size, width / 2)
            return wrapped(Cell(text, 1, align, bold, offset), width)

        indent_step = 1 if is_label else 0
        return [
            _BLANK if row.heading else cell(row.cells[position], row.bold, row.indent * indent_step)
            for row in self.table.rows
        ]

    def _head(self, columns: Sequence[Column], frames: Sequence[CellFrame]) -> list[GridRow]:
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
                if self._ruled:
                    edges += "lr"
                if level is levels[-1]:
                    edges += "b"
                width = sum(frame.width for frame in frames[start : start + span])
                placed.append(CellFrame(frames[start].left, width, span, edges))
                cells.append(self._wrapped(cell, width))
                covered.update(range(start, start + span) if cell.text else ())
            row = self._row(cells, tuple(placed), 2.0, 2.0)
            rule = _SPANNER_RULE_HEIGHT if any(cell.underlined for cell in cells) else 0
            rows.append(row._replace(height=row.height + rule + (0 if self._ruled else RULE)))
        return rows

    def _row(
        self,
        cells: Sequence[Cell],
        frames: tuple[CellFrame, ...],
        above: float,
        below: float = 0,
        *,
        todo: bool = False,
        heading: bool = False,
    ) -> GridRow:
        below = below or self._air
        text = max(map(_LINES, cells)) * self._style.leading
        return GridRow(cells, frames, above, below, above + text + below + (RULE if self._ruled else 0), todo, heading)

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


def _align(column: Column) -> Align:
    return "center" if column.align == "decimal" else column.align
