"""A query's rows as a table to read: in a terminal, or in a notebook."""

import re
from dataclasses import dataclass
from html import escape

import duckdb
import pyarrow as pa

from trialsql.formats.datasets.dataset import kind_of
from trialsql.formats.writers.outgoing import as_text
from trialsql.phrases import count

NOTEBOOK_ROWS = 50
_GAP = "  "
_MAX_SCREEN_WIDTH = 60
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass
class _Column:
    """A column as text. `cells` starts with the heading."""

    cells: list[str]
    is_number: bool


def text_table(rows: pa.Table, *, width: int | None = None, most_rows: int | None = None) -> str:
    """Rows as a table of plain text.

    Given a screen's width, long values are shortened and columns that do not fit continue below.
    """
    from rich.cells import cell_len, set_cell_size

    shown = rows if most_rows is None else rows.slice(0, most_rows)
    padded = []
    for column in _columns(shown):
        cells = [_CONTROLS.sub(lambda found: repr(found[0])[1:-1], cell) for cell in column.cells]
        size = max(map(cell_len, cells))
        if width and size > (most := width - 8 if shown.num_columns == 1 else min(_MAX_SCREEN_WIDTH, width - 8)):
            size = most
            cells = [set_cell_size(cell, size - 1) + "…" if cell_len(cell) > size else cell for cell in cells]
        cells.insert(1, "─" * size)
        blanks = [" " * (size - cell_len(cell)) for cell in cells]
        padded.append([b + c if column.is_number else c + b for b, c in zip(blanks, cells, strict=True)])
    panels = _panels(padded, width, len(shown))
    blocks = ["\n".join(_GAP.join(cells).rstrip() for cells in zip(*panel, strict=True)) for panel in panels]
    total = count(len(rows), "row")
    return "\n\n".join(blocks) + (f"\n({total})" if len(shown) == len(rows) else f"\n(first {len(shown):,} of {total})")


def relation_html(relation: duckdb.DuckDBPyRelation) -> str:
    rows = relation.limit(NOTEBOOK_ROWS + 1).to_arrow_table()
    columns = _columns(rows.slice(0, NOTEBOOK_ROWS))
    sides = ["right" if column.is_number else "left" for column in columns]
    lines = []
    for position, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        tag = "td" if position else "th"
        tagged = (f'<{tag} style="text-align:{s}">{escape(c)}</{tag}>' for s, c in zip(sides, cells, strict=True))
        lines.append(f"<tr>{''.join(tagged)}</tr>")
    more = f"<p>The first {NOTEBOOK_ROWS} rows are shown.</p>" if len(rows) > NOTEBOOK_ROWS else ""
    return f"<table><thead>{lines[0]}</thead><tbody>{''.join(lines[1:])}</tbody></table>{more}"


def _columns(rows: pa.Table) -> list[_Column]:
    columns = []
    for name, values in zip(rows.column_names, rows.columns, strict=True):
        try:
            cells = as_text(values).to_pylist()
        except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
            cells = [None if value is None else str(value) for value in values.to_pylist()]
        columns.append(_Column([name, *(cell or "" for cell in cells)], kind_of(values.type) == "number"))
    return columns


def _panels(columns: list[list[str]], width: int | None, row_count: int) -> list[list[list[str]]]:
    """Where there are several panels, each starts with the rows' numbers. A column's rule gives its width."""
    if not width or sum(len(column[1]) + len(_GAP) for column in columns) - len(_GAP) <= width:
        return [columns]
    size = len(str(row_count))
    numbers = [cell.rjust(size) for cell in ("#", "─" * size, *map(str, range(1, row_count + 1)))]
    panels = [[numbers]]
    for column in columns:
        used = sum(len(placed[1]) + len(_GAP) for placed in panels[-1])
        if used + len(column[1]) > width and len(panels[-1]) > 1:
            panels.append([numbers])
        panels[-1].append(column)
    return panels
