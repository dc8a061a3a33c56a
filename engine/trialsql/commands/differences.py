"""A comparison as the terminal shows it."""

from collections import Counter
from itertools import groupby
from typing import Any

import click

from trialsql.exchange.comparison import ResultComparison
from trialsql.phrases import count

MAX_LINES = 20


def show_comparison(name: str, comparison: ResultComparison) -> None:
    counts = Counter(comparison.differences["status"].to_pylist())
    click.echo(
        f"{name}: {count(comparison.matched, 'row')} matched, {count(counts['different'], 'value')} different, "
        f"{count(counts['missing'], 'row')} missing from B, {counts['extra']:,} extra in B."
    )
    for heading, columns in (
        ("Keys", comparison.keys),
        ("Compared", comparison.compared),
        ("Not compared", comparison.passed_over),
        ("Columns only in A", comparison.only_in_a),
        ("Columns only in B", comparison.only_in_b),
    ):
        if columns:
            click.echo(f"  {heading}: {', '.join(columns)}")
    for note in comparison.notes:
        click.echo(f"  {note}")
    if comparison.zeros:
        click.echo(f"  {count(comparison.zeros, 'row')} that one side lacks counted as zero.")
    if comparison.repeated:
        repeats = f"The keys repeat in {count(comparison.repeated, 'row')}"
        click.echo(f"  {repeats}, which are paired in the order of their values. --key can tell them apart.")
    _show_cells(comparison)


def _show_cells(comparison: ResultComparison) -> None:
    """A line for each cell of the table. In a result table that is a row, with n, pct and the rest as its values."""
    headers = comparison.headers

    def cell(row: dict[str, Any]) -> tuple[object, ...]:
        return row["record_a"], row["record_b"], headers and row["variable"]

    first = comparison.differences.slice(0, MAX_LINES * max(len(comparison.compared), 1)).to_pylist()
    cells = [list(rows) for _, rows in groupby(first, cell)][:MAX_LINES]
    for rows in cells:
        changes = "; ".join(_change(row, headers) for row in rows if row["variable"])
        click.echo(f"  {rows[0]['status']:<9}  {rows[0]['key']}{changes and ': '}{changes}")
    if more := len(comparison.differences) - sum(map(len, cells)):
        click.echo(f"  and {more:,} more; --out FILE lists them all.")


def _change(row: dict[str, Any], headers: dict[str, str]) -> str:
    column = row["variable"]
    if header := headers.get(column.lower()):
        column = f"{column}, {header},"
    return f"{column} is {row['a'] or 'empty'} in A, {row['b'] or 'empty'} in B"
