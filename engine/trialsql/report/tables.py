"""The rows of a table's header, and its body in the shape that every format takes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from trialsql.report.characters import printable, raised
from trialsql.report.document import Column, ReportTable, Row

CONTINUED = " (continued)"
# The indent of a group's heading line, which makes it the parent of all of the group's rows.
GROUP_LEVEL = -1


class Spanner(NamedTuple):
    """A header over `span` columns from position `start`. Without a label it only fills the row."""

    label: str
    start: int
    span: int


def spanner_rows(columns: Sequence[Column]) -> list[list[Spanner]]:
    """The rows of spanning headers, top row first. A column with fewer than others has its own next to its label."""
    depth = max((len(column.spanners) for column in columns), default=0)
    paths = [("",) * (depth - len(column.spanners)) + tuple(column.spanners) for column in columns]
    rows = []
    for level in range(depth):
        row, start = [], 0
        for path, members in groupby(path[: level + 1] for path in paths):
            span = len(list(members))
            row += [Spanner(path[-1], start, span)] if path[-1] else [Spanner("", start + k, 1) for k in range(span)]
            start += span
        rows.append(row)
    return rows


def tidy(table: ReportTable, mark: Callable[[str], str] = raised) -> ReportTable:
    """The table with printable text, one cell for each column in every row, and a heading row over each group.

    `mark` spells the text of marked rows and columns.
    """
    columns = []
    for column in table.columns or [Column("")]:
        spell = mark if column.marked else printable
        columns.append(replace(column, label=spell(column.label), spanners=tuple(map(spell, column.spanners))))
    count = len(columns)
    rows, group = [], ""
    for row in table.rows:
        if row.group != group:
            group = row.group
            rows.append(Row([mark(group), *[""] * (count - 1)], GROUP_LEVEL, bold=True, heading=True))
        if row.marked or len(row.cells) != count or not "".join(row.cells).isprintable():
            cells = map(mark if row.marked else printable, row.cells)
            row = replace(row, cells=[*cells, *[""] * (count - len(row.cells))])
        rows.append(row)
    return replace(
        table,
        columns=columns,
        rows=rows,
        caption=printable(table.caption),
        empty_text=printable(table.empty_text),
        stub_columns=max([table.stub_columns, *(position + 1 for position in key_positions(table))]),
    )


def key_positions(table: ReportTable) -> list[int]:
    return [position for position, column in enumerate(table.columns) if column.key]


def label_position(table: ReportTable) -> int:
    """The column that a row's indent moves: the first of the stub that is no key."""
    stub = table.columns[: table.stub_columns]
    return next((position for position, column in enumerate(stub) if not column.key), 0)


def repeated_keys(table: ReportTable) -> list[int]:
    """For each row, how many of its keys, from the first on, are those of the row before."""
    keys = key_positions(table)
    counts, before = [], None
    for row in table.rows:
        count = 0
        if before and not row.heading:
            while count < len(keys) and row.cells[keys[count]] == before.cells[keys[count]]:
                count += 1
        counts.append(count)
        before = None if row.heading else row
    return counts


def without_repeats(table: ReportTable) -> ReportTable:
    """A tidy table with its repeated keys blank."""
    if not (keys := key_positions(table)):
        return table
    rows = []
    for row, count in zip(table.rows, repeated_keys(table), strict=True):
        cells = ["" if position in keys[:count] else cell for position, cell in enumerate(row.cells)]
        rows.append(replace(row, cells=cells) if count else row)
    return replace(table, rows=rows)
