"""trialsql compare"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import pyarrow as pa

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.commands import options
from trialsql.commands.differences import show_comparison
from trialsql.data.table import Table
from trialsql.errors import SpecError, did_you_mean
from trialsql.exchange.comparison import CompareOptions, ResultComparison, compare, open_side, pairing_remedy
from trialsql.exchange.folders import paired_files, predates_manifests, stale_outputs
from trialsql.files import refuse_to_replace
from trialsql.formats.writers import check_writable, write_dataset
from trialsql.phrases import count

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
@click.option("--absent-as-zero", is_flag=True, help="Let one side leave out a row whose counts are all zero.")
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="Write every difference to this dataset.")
@options.memory
def command(a: Path, b: Path, out: Path | None, memory: str | None, **chosen: Any) -> None:
    """Set two results against each other, cell by cell. The exit status is 1 if they differ, or if either is stale.

    A and B are two datasets in any format, such as a printed table and a QC programmer's, or two output folders.
    """
    if a.is_dir() != b.is_dir():
        raise click.UsageError("Give two files or two folders.")
    files = paired_files(a, b) if a.is_dir() else {a.stem: (a, b)}
    if out:
        check_writable(out)
        refuse_to_replace(out, (file for pair in files.values() for file in pair))
    tables = {name: (open_side(x, "a"), open_side(y, "b")) for name, (x, y) in files.items() if x and y}
    given = CompareOptions(**chosen)
    _refuse_unknown_columns(given, [table for pair in tables.values() for table in pair])
    found = [_stale(a, "A"), _stale(b, "B")]
    # What only the later release writes is no change in the results.
    older = {side for side, path in (("A", a), ("B", b)) if path.is_dir() and predates_manifests(path)}
    newer_side = {"A": "B", "B": "A"}[older.pop()] if len(older) == 1 else None
    shared_outputs = {name.rpartition(".")[0] for name in tables}
    changed_outputs = set()
    with DuckDBEngine(memory=memory) as engine:
        for name in sorted(files, key=lambda name: name.endswith(".printed")):
            output, _, result = name.rpartition(".")
            side = "A" if files[name][0] else "B"
            if result == "printed" and output in changed_outputs:
                continue
            if name not in tables and side == newer_side and output in shared_outputs:
                continue
            if name not in tables:
                click.echo(f"{name}: only in {side}.")
                rows = _whole(name, [("missing" if side == "A" else "extra", None)])
            elif a.is_dir():
                rows = _between_runs(engine, name, tables[name], given, newer_side)
            else:
                rows = _between_files(engine, name, tables[name], given)
            found.append(rows)
            if len(rows):
                changed_outputs.add(output)
    differences = pa.concat_tables(found)
    if out:
        write_dataset(differences, out)
        click.echo(f"Wrote {out}")
    click.echo(f"{count(len(differences), 'difference')}." if len(differences) else "No differences.")
    raise SystemExit(int(len(differences) > 0))


def _stale(path: Path, side: str) -> pa.Table:
    rows = []
    for entry in stale_outputs(path):
        click.echo(f"{entry.id} in {side}: {entry.staleness}")
        rows.append({"dataset": entry.id, "status": "stale", side.lower(): entry.staleness})
    return pa.Table.from_pylist(rows, _COLUMNS)


def _between_runs(
    engine: DuckDBEngine, name: str, tables: tuple[Table, Table], given: CompareOptions, newer_side: str | None
) -> pa.Table:
    """Compare the result tables of two output folders. Two runs should have the same columns."""
    comparison = compare(engine, *tables, _for_table(given, *tables))
    return _report(name, comparison, lambda side, column: side != newer_side)


def _between_files(engine: DuckDBEngine, name: str, tables: tuple[Table, Table], given: CompareOptions) -> pa.Table:
    """A QC dataset may have fewer columns, or more, but it should have every column of a printed table."""
    comparison = compare(engine, *tables, given)
    if comparison.repeated and (comparison.only_in_a or comparison.only_in_b):
        # An unpaired column may be what tells the rows apart, so equal values could be in the wrong rows.
        cause = f"The keys {', '.join(comparison.keys)} do not tell the rows apart"
        raise SpecError(cause, pairing_remedy(comparison.only_in_a, comparison.only_in_b))
    return _report(name, comparison, lambda side, column: column.lower() in comparison.headers)


def _report(name: str, comparison: ResultComparison, is_required: Callable[[str, str], bool]) -> pa.Table:
    """Show a comparison and give its differences, with each column that one side has and the other should."""
    show_comparison(name, comparison)
    rows = comparison.differences
    sides = (("A", "missing", comparison.only_in_a), ("B", "extra", comparison.only_in_b))
    lacking = [(status, column) for side, status, columns in sides for column in columns if is_required(side, column)]
    named = rows.add_column(0, "dataset", pa.repeat(name, len(rows))).cast(_COLUMNS)
    return pa.concat_tables([named, _whole(name, lacking)])


def _refuse_unknown_columns(given: CompareOptions, tables: list[Table]) -> None:
    for name in filter(None, (*given.keys, *given.renames, *given.ignored, *given.tolerances)):
        if tables and not any(name in table for table in tables):
            known = (variable.name for table in tables for variable in table.variables)
            raise SpecError(f"Neither side has a column {name}", did_you_mean(name, known))


def _for_table(given: CompareOptions, a: Table, b: Table) -> CompareOptions:
    """A folder holds tables of several kinds, so keys and names apply only to those that have the columns."""
    renames = {ours: theirs for ours, theirs in given.renames.items() if ours in a and theirs in b}
    has_keys = all(key in a and renames.get(key, key) in b for key in given.keys)
    return replace(given, renames=renames, keys=given.keys if has_keys else ())


def _whole(dataset: str, entries: Sequence[tuple[str, str | None]]) -> pa.Table:
    """Differences of a whole dataset or column."""
    rows = [{"dataset": dataset, "status": status, "variable": variable} for status, variable in entries]
    return pa.Table.from_pylist(rows, _COLUMNS)
