"""trialsql trace"""

import csv
import sys
from pathlib import Path
from typing import Any

import click

from trialsql.analyses.base import CellAddress
from trialsql.commands import options
from trialsql.phrases import value_text
from trialsql.runner import Session, one_spec


@click.command()
@click.argument("spec", type=click.Path(path_type=Path))
@click.option("--row", required=True, help="A row's label, a path such as 'SOC > PT > Severe', or its row_order.")
@click.option(
    "--column", required=True, help="A column's label, a path such as 'Placebo > Severe', or its column_order."
)
@click.option("--subgroup", help="A subgroup's value, or VARIABLE=VALUE.")
@click.option("--csv", "as_csv", is_flag=True, help="Print the records as CSV.")
@options.spec_id
@options.libraries
@options.engine
def command(
    spec: Path,
    row: str,
    column: str,
    subgroup: str | None,
    as_csv: bool,
    spec_id: str | None,
    libraries: dict[str, str],
    engine: str | None,
) -> None:
    """List the subjects and records behind a cell of a table."""
    raw = one_spec(spec, spec_id)
    with Session(libraries, engine) as session, session.validated(raw) as analysis:
        found = analysis.trace(CellAddress(row, column, subgroup))
    records = found.records
    lines = [list(records[0]), *([_text(value) for value in record.values()] for record in records)] if records else []
    if as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(lines)
        return
    click.echo(found.heading)
    widths = [max(map(len, texts)) for texts in zip(*lines, strict=True)]
    for line in lines:
        click.echo("  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip())
    if found.note:
        click.echo(found.note)


def _text(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else value_text(value)
