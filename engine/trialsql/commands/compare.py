"""trialsql compare"""

import math
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import pyarrow as pa

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.commands import options
from trialsql.data.table import Table
from trialsql.errors import SpecError, did_you_mean
from trialsql.exchange.comparison import Comparison, Options, compare, open_side, paired_files, pairing_remedy
from trialsql.files import refuse_to_replace
from trialsql.formats.writers import check_writable, write_dataset
from trialsql.phrases import count

_LISTED = 20
_COLUMNS = pa.schema(
    [(name, pa.string()) for name in ("dataset", "status", "key", "variable", "a", "b")]
    + [("record_a", pa.int64()), ("record_b", pa.int64())]
)
_EXISTING = click.Path(exists=True, path_type=Path)


def _names(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(name for entry in given for part in entry.split(",") if (name := part.strip().lower())))


def _renames(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [[name.strip() for name in entry.split("=")] for entry in _names(context, parameter, given)]
    if wrong := [pair for pair in pairs if len(pair) != 2 or not all(pair)]:
        raise click.BadParameter(f"{'='.join(wrong[0])!r} is not of the form A_COLUMN=B_COLUMN.")
    return {pair[0]: pair[1] for pair in pairs}


def _tolerances(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, float]:
    tolerances = {}
    for entry in given:
        name, _, number = entry.rpartition("=")
        try:
            tolerance = float(number)
        except ValueError:
            tolerance = math.nan
        if not 0 <= tolerance < math.inf:
            raise click.BadParameter(f"{entry!r} is not a number from 0 up, or COLUMN=NUMBER.")
        tolerances[name.strip().lower()] = tolerance
    return tolerances


@click.command()
@click.argument("a", type=_EXISTING)
@click.argument("b", type=_EXISTING)
@click.option("--key", "keys", multiple=True, metavar="COLUMN,...", callback=_names, help="Match rows on these.")
@click.option("--map", "renames", multiple=True, metavar="A=B,...", callback=_renames, help="B's name for a column.")
@click.option(
    "--tolerance",
    "tolerances",
    multiple=True,
    metavar="[COLUMN=]NUMBER",
    callback=_tolerances,
    help="How far numbers may differ, in all columns or in one.",
)
@click.option("--ignore", "ignored", multiple=True, metavar="COLUMN,...", callback=_names, help="Leave these out.")
@click.option("--order", is_flag=True, help="Compare row_order, column_order and subgroup_order too.")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="Write every difference to this dataset.")
@options.memory
def command(a: Path, b: Path, out: Path | None, memory: str | None, **chosen: Any) -> None:
    """Set two results against each other, cell by cell. The exit status is 1 if they differ.

    A and B are two datasets in any format, such as a run's cells and a QC programmer's, or two output folders.
    """
    if a.is_dir() != b.is_dir():
        raise click.UsageError("Give two files or two folders.")
    files = paired_files(a, b) if a.is_dir() else {a.stem: (a, b)}
    if out:
        check_writable(out)
        refuse_to_replace(out, (file for pair in files.values() for file in pair))
    tables = {name: (open_side(x, "a"), open_side(y, "b")) for name, (x, y) in files.items() if x and y}
    given = Options(**chosen)
    _refuse_unknown_columns(given, [table for pair in tables.values() for table in pair])
    found = []
    with DuckDBEngine(memory=memory) as engine:
        for name, (in_a, _) in files.items():
            if name not in tables:
                click.echo(f"{name}: only in {'A' if in_a else 'B'}.")
                found.append(_whole(name, [("missing" if in_a else "extra", None)]))
                continue
            comparison = compare(engine, *tables[name], _for_table(given, *tables[name]) if a.is_dir() else given)
            if comparison.repeated and a.is_file() and (comparison.only_in_a or comparison.only_in_b):
                # An unpaired column may be what tells the rows apart, so equal values could be in the wrong rows.
                cause = f"The keys {', '.join(comparison.keys)} do not tell the rows apart"
                raise SpecError(cause, pairing_remedy(comparison.only_in_a, comparison.only_in_b))
            _show(name, comparison)
            rows = comparison.differences
            found.append(rows.add_column(0, "dataset", pa.repeat(name, len(rows))).cast(_COLUMNS))
            # A QC dataset may have fewer columns, or more. Two runs should have the same.
            if a.is_dir():
                sides = (("missing", comparison.only_in_a), ("extra", comparison.only_in_b))
                found.append(_whole(name, [(status, column) for status, columns in sides for column in columns]))
    differences = pa.concat_tables(found)
    if out:
        write_dataset(differences, out)
        click.echo(f"Wrote {out}")
    click.echo(f"{count(len(differences), 'difference')}." if len(differences) else "No differences.")
    raise SystemExit(int(len(differences) > 0))


def _refuse_unknown_columns(given: Options, tables: list[Table]) -> None:
    for name in filter(None, (*given.keys, *given.renames, *given.ignored, *given.tolerances)):
        if tables and not any(name in table for table in tables):
            known = (variable.name for table in tables for variable in table.variables)
            raise SpecError(f"Neither side has a column {name}", did_you_mean(name, known))


def _for_table(given: Options, a: Table, b: Table) -> Options:
    """A folder holds tables of several kinds, so keys and names apply only to those that have the columns."""
    renames = {ours: theirs for ours, theirs in given.renames.items() if ours in a and theirs in b}
    has_keys = all(key in a and renames.get(key, key) in b for key in given.keys)
    return replace(given, renames=renames, keys=given.keys if has_keys else ())


def _whole(dataset: str, entries: list[tuple[str, str | None]]) -> pa.Table:
    """Differences of a whole dataset or column."""
    rows = [{"dataset": dataset, "status": status, "variable": variable} for status, variable in entries]
    return pa.Table.from_pylist(rows, _COLUMNS)


def _show(name: str, comparison: Comparison) -> None:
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
    if comparison.repeated:
        repeats = f"The keys repeat in {count(comparison.repeated, 'row')}"
        click.echo(f"  {repeats}, which are paired in the order of their values. --key can tell them apart.")
    for row in comparison.differences.slice(0, _LISTED).to_pylist():
        values = f": {row['variable']} is {row['a'] or 'empty'} in A, {row['b'] or 'empty'} in B" * bool(
            row["variable"]
        )
        click.echo(f"  {row['status']:<9}  {row['key']}{values}")
    if (more := len(comparison.differences) - _LISTED) > 0:
        click.echo(f"  and {more:,} more; --out FILE lists them all.")
