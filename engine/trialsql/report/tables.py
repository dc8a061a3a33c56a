"""The rows of a table's header, and its body in the shape that every format takes."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from trialsql.report.characters import printable
from trialsql.report.document import Column, Table

CONTINUED = " (continued)"


class Spanner(NamedTuple):
    """A header over `span` columns from position `start`. Without a label it only fills the row."""

    label: str
    start: int
    span: int


def spanner_rows(columns: Sequence[Column]) -> list[list[Spanner]]:
    """Top row first. A column with fewer spanners than others has its own next to its label."""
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


def tidy(table: Table) -> Table:
    """The table with printable text throughout, and one cell for each column in every row."""
    columns = [
        replace(column, label=printable(column.label), spanners=tuple(map(printable, column.spanners)))
        for column in table.columns or [Column("")]
    ]
    count = len(columns)
    rows = [
        row
        if len(row.cells) == count and "".join(row.cells).isprintable()
        else replace(row, cells=[*map(printable, row.cells), *[""] * (count - len(row.cells))])
        for row in table.rows
    ]
    return replace(
        table, columns=columns, rows=rows, caption=printable(table.caption), empty_text=printable(table.empty_text)
    )
