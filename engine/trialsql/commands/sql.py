"""trialsql sql"""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import click
import pyarrow as pa

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.commands import options
from trialsql.compiler.statements import split_statements
from trialsql.data.libraries import Location
from trialsql.errors import SpecError, TrialSQLError
from trialsql.explore.workspace import Workspace, study_locations
from trialsql.files import decode_text, read_text, refuse_to_replace
from trialsql.log import Level, Log

_MAX_SCRIPT_BYTES = 1 << 30
_ROWS_ON_SCREEN = 100
_SQL_TEXT = re.compile(r"\n|^\s*(select|from|with)\s.*(\sfrom\s|--)", re.IGNORECASE)
_PATH = click.Path(path_type=Path)


class _Command(options.ListCommand):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # SQL that starts with a comment is not an option.
        return super().parse_args(ctx, [f" {arg}" if _is_comment(arg) else arg for arg in args])

    def argument_among(self, words: dict[int, str]) -> int | None:
        """The query is the last word that is a .sql file, or that names no file or folder."""
        queries = (position for position, word in words.items() if word.lower().endswith(".sql") or not _is_path(word))
        return max(queries, default=None)


def _is_path(word: str) -> bool:
    """Whether it is PATH or NAME=PATH."""
    name, _, path = word.partition("=")
    return os.path.exists(word) or (name.isidentifier() and os.path.exists(path))  # noqa: PTH110 - SQL may be too long for Path


def _is_comment(argument: str) -> bool:
    return argument.startswith("--") and "\n" in argument


def _labels(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if wrong := [entry for entry in given if "=" not in entry]:
        raise click.BadParameter(f"{wrong[0]!r} is not of the form VARIABLE=LABEL.")
    return {name.strip(): label.strip() for name, _, label in (entry.partition("=") for entry in given)}


@click.command(cls=_Command)
@click.argument("query", required=False)
@options.libraries
@click.option("--csv", "as_csv", is_flag=True, help="Print the last result as CSV.")
@click.option(
    "--out",
    type=_PATH,
    metavar="FILE",
    help="Write the last result as .csv, .parquet, .xlsx, .xpt or .json, "
    "or as a listing in .rtf, .pdf, .docx or .html.",
)
@click.option(
    "--label", "labels", multiple=True, metavar="VAR=TEXT", callback=_labels, help="A variable's label in --out."
)
@click.option("--name", help="The dataset's name, or the listing's id, in --out. By default the file's.")
@click.option("--dataset-label", metavar="TEXT", help="The dataset's label, or the listing's title, in --out.")
@click.option("--define", type=_PATH, help="A define.xml, to query as the define_* tables.")
@click.option("--standard", "standards", type=_PATH, multiple=True, help="A CDISC export, for the standard_* tables.")
@click.option("--terminology", type=_PATH, multiple=True, help="A terminology release, for the terminology_* tables.")
@options.dictionaries
@options.memory
def command(
    query: str | None,
    libraries: dict[str, str],
    as_csv: bool,
    out: Path | None,
    labels: dict[str, str],
    name: str | None,
    dataset_label: str | None,
    define: Path | None,
    standards: tuple[Path, ...],
    terminology: tuple[Path, ...],
    dictionaries: dict[str, str],
    memory: str | None,
) -> None:
    """Query a study's datasets; with no query, open a shell.

    QUERY is SQL, the path of a .sql file, or - for standard input. Datasets are named as in adam.adsl, or as adsl
    if only one library has one. With no --lib and no study.yaml, the current folder is the library.
    """
    interactive = query is None and sys.stdin.isatty()
    if interactive and (as_csv or out):
        raise click.UsageError("--csv and --out need a QUERY. In the shell, use .save FILE.")
    if not out and (labels or name or dataset_label):
        raise click.UsageError("--label, --name and --dataset-label need --out.")
    script, file = ("", None) if interactive else _script(query)
    if out:
        from trialsql.explore.listing import check_suffix

        check_suffix(out)
        refuse_to_replace(out, (*standards, *terminology))
    given = {library: Location(path) for library, path in libraries.items()}
    log = _ShownLog()
    with DuckDBEngine(memory=memory) as engine:
        # A name in the SQL must never mean one of this program's Python variables.
        engine.execute("SET python_enable_replacements = false")
        workspace = Workspace(study_locations(given, Path(), file), engine, log)
        if define or standards or terminology:
            _put_metadata(workspace, define, standards, terminology)
        if dictionaries:
            _put_dictionaries(workspace, dictionaries)
        if interactive:
            from trialsql.explore.shell import Shell

            Shell(workspace).run()
            return
        last = None
        for position, last in enumerate(_results(workspace, script, file)):
            if not (as_csv or out):
                _print_table(last, after_another=position > 0)
        if last is None and (as_csv or out):
            raise SpecError("No statement gave a result", "End with a query.", file=file)
        if out:
            from trialsql.explore.saving import save

            save(workspace, last, out, labels=labels, name=name, label=dataset_label)
        if as_csv:
            from trialsql.formats.writers.csv import write_rows

            write_rows(last, sys.stdout.buffer)


def _script(query: str | None) -> tuple[str, Path | None]:
    if query is None or query == "-":
        script, file = decode_text(sys.stdin.buffer.read()).replace("\r\n", "\n"), None
    elif query.lower().endswith(".sql") and not _SQL_TEXT.search(query):
        script, file = read_text(Path(query), most_bytes=_MAX_SCRIPT_BYTES), Path(query)
    else:
        script, file = query, None
    if not split_statements(script):
        raise SpecError("There is no SQL to run", "Give a query, or run in a terminal for the shell.", file=file)
    return script, file


def _results(workspace: Workspace, script: str, file: Path | None) -> Iterator[pa.Table]:
    statements = split_statements(script)
    for statement in statements:
        try:
            rows = workspace.execute(statement.sql, alone=len(statements) == 1)
        except TrialSQLError as error:
            line = statement.line if file or len(statements) > 1 else None
            raise type(error)(problem.at(file, line) for problem in error.problems) from None
        if rows is not None:
            yield rows


def _put_metadata(
    workspace: Workspace, define: Path | None, standards: tuple[Path, ...], terminology: tuple[Path, ...]
) -> None:
    from trialsql.standards.tables import put_define, put_standards, put_terminology, read_as_define

    put_define(workspace.engine, read_as_define(define) if define else None)
    releases = put_terminology(workspace.engine, terminology)
    put_standards(workspace.engine, standards, log=workspace.log, terminology=releases)


def _put_dictionaries(workspace: Workspace, given: dict[str, str]) -> None:
    from trialsql.analyses.check.dictionaries import dictionary_terms
    from trialsql.analyses.check.model import CheckSettings
    from trialsql.spec.model import parse
    from trialsql.spec.raw import RawSpec

    named = parse(CheckSettings, RawSpec({"dictionaries": given})).dictionaries
    paths = {name: Path(path) for name, path in named.items()}
    workspace.engine.put("dictionary_terms", dictionary_terms(paths), recorded=False)


def _print_table(rows: pa.Table, *, after_another: bool) -> None:
    from trialsql.explore.display import text_table

    on_screen = (
        {"width": shutil.get_terminal_size().columns, "most_rows": _ROWS_ON_SCREEN} if sys.stdout.isatty() else {}
    )
    click.echo("\n" * after_another + text_table(rows, **on_screen))


class _ShownLog(Log):
    """Shows each message as it comes, apart from the results."""

    def _add(self, level: Level, message: str) -> None:
        if (level, message) not in self.entries:
            click.echo(f"{level}: {message}", err=True)
        super()._add(level, message)
