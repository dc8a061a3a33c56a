"""The interactive shell of `trialsql sql`."""

import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import click
import pyarrow as pa
from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from trialsql.compiler import statements
from trialsql.compiler.functions import public_functions
from trialsql.data.libraries import portable_path
from trialsql.data.table import Table
from trialsql.errors import SpecError, TrialSQLError, did_you_mean
from trialsql.explore import catalog
from trialsql.explore.display import text_table
from trialsql.explore.saving import save
from trialsql.explore.workspace import Workspace

_HELP = """\
End a statement with ; to run it. Tab completes names, the arrow keys recall history, and Ctrl-C cancels.
.tables          list the datasets
.describe NAME   list a dataset's variables
.functions       list trialsql's SQL functions
.rows N          show up to N rows of each result
.save FILE       write the last result as .csv, .parquet, .xlsx, .xpt or .json, or list it in .rtf, .pdf, .docx or .html
.quit            leave, as Ctrl-D does"""
_KEYWORDS = "SELECT DISTINCT FROM WHERE GROUP HAVING ORDER LIMIT JOIN LEFT USING UNION QUALIFY DESCRIBE SUMMARIZE"


class Shell:
    """The prompt of `trialsql sql`, which takes statements and dot commands."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._most_rows = 20
        self._last: pa.Table | None = None
        self._commands: dict[str, Callable[[str], None]] = {
            ".help": lambda _: click.echo(_HELP),
            ".tables": self._tables,
            ".describe": self._describe,
            ".functions": self._functions,
            ".rows": self._rows,
            ".save": self._save,
        }

    def run(self) -> None:
        click.echo(f"Libraries: {', '.join(self._workspace.libraries.locations)}. Type .help for help.")
        session: PromptSession[str] = PromptSession(
            "sql> ",
            history=_history(),
            completer=NameCompleter(self._workspace, [*self._commands, ".quit"]),
            complete_while_typing=False,
            multiline=Condition(lambda: not _is_ready(get_app().current_buffer.text)),
            prompt_continuation="...> ",
        )
        while True:
            try:
                entry = session.prompt().strip()
                if entry.rstrip("; ").lower() in (".quit", ".exit", "quit", "exit"):
                    return
                self.enter(entry)
            except KeyboardInterrupt:
                click.echo("Cancelled.", err=True)
            except EOFError:
                return

    def enter(self, entry: str) -> None:
        try:
            if entry.startswith("."):
                command, _, argument = entry.rstrip("; ").partition(" ")
                if command.lower() not in self._commands:
                    raise SpecError(f"There is no command {command}", did_you_mean(command, self._commands))
                self._commands[command.lower()](argument.strip().strip("\"'"))
                return
            for statement in statements.split_statements(entry):
                self._last = None
                self._last = self._workspace.execute(statement.sql)
                self._show(self._last, self._most_rows)
        except TrialSQLError as error:
            for problem in error.problems:
                click.echo(f"ERROR: {problem}", err=True)

    def _show(self, rows: pa.Table | None, most_rows: int | None = None) -> None:
        if rows is not None:
            click.echo(text_table(rows, width=shutil.get_terminal_size().columns, most_rows=most_rows))

    def _tables(self, _: str) -> None:
        self._show(self._workspace.execute(catalog.LISTING))

    def _describe(self, name: str) -> None:
        if not name:
            raise SpecError("No dataset is named", "Write .describe NAME.")
        variables = self._workspace.libraries.find(name, Path()).variables
        fields = {"variable": "name", "type": "kind", "length": "length", "format": "format", "label": "label"}
        self._show(pa.table({heading: [getattr(v, field) for v in variables] for heading, field in fields.items()}))

    def _functions(self, _: str) -> None:
        for function in public_functions():
            click.echo(
                f"{function.name}({', '.join(parameter.name for parameter in function.parameters)})\n    {function.doc}"
            )

    def _rows(self, count: str) -> None:
        if not count.isdecimal():
            raise SpecError(f"{count!r} is not a number of rows", "Write .rows 100.")
        self._most_rows = int(count)

    def _save(self, file: str) -> None:
        if self._last is None:
            raise SpecError("There is no result to save", "Run a query first.")
        save(self._workspace, self._last, portable_path(file))
        click.echo(f"Wrote {len(self._last):,} rows to {file}")


class NameCompleter(Completer):
    """Offers the variables of the datasets that the text names, then datasets, functions and keywords."""

    def __init__(self, workspace: Workspace, commands: list[str]) -> None:
        self._workspace = workspace
        self._commands = commands

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        typed = re.split(r"[^\w.]", document.text_before_cursor)[-1].lower()
        qualifier, dot, start = typed.rpartition(".")
        if dot and not qualifier:
            choices, start = dict.fromkeys(self._commands, ""), typed
        elif qualifier in self._members:
            choices = dict.fromkeys(self._members[qualifier], "dataset")
        else:
            named = self._named_tables(document.text)
            tables = [table for table in named if table.name == qualifier] or named
            choices = {variable.name: variable.label for table in tables for variable in table.variables}
            if not qualifier:
                choices |= {name: about for name, about in self._global_names.items() if name not in choices}
        for name, about in choices.items():
            if name.lower().startswith(start):
                yield Completion(name, -len(start), display_meta=about)

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        members = {catalog.SCHEMA: list(catalog.TABLES)}
        for name in self._workspace.libraries.locations:
            with suppress(TrialSQLError):
                library = self._workspace.libraries[name]
                domains = filter(None, (catalog.split_domain(library, member) for member in library.names))
                members[name] = sorted({*library.names, *domains})
        return members

    @cached_property
    def _global_names(self) -> dict[str, str]:
        listed = self._workspace.engine.query("SELECT function_name FROM duckdb_functions() WHERE internal")
        built_in = sorted(name for name in listed[0].to_pylist() if name[0].isalpha())
        return {
            **dict.fromkeys(self._members, "library"),
            **{name: f"dataset in {library}" for library, names in self._members.items() for name in names},
            **dict.fromkeys(_KEYWORDS.split(), ""),
            **{function.name: function.doc for function in public_functions()},
            **dict.fromkeys(built_in, "function"),
        }

    def _named_tables(self, text: str) -> list[Table]:
        """The datasets that the text names, or all while it names none, since SELECT is typed before FROM."""
        written = [parts[:2] for _, parts in statements.names(text)]
        members = [(library, name) for library, names in self._members.items() for name in names]
        named = [m for m in members if list(m) in written or any(parts[0] == m[1] for parts in written)]
        tables = []
        for library, name in named or members:
            with suppress(TrialSQLError):
                tables.append(self._workspace.libraries[library].table(name))
        return tables


def _is_ready(text: str) -> bool:
    return text.strip().lower() in ("", "quit", "exit") or text.lstrip().startswith(".") or statements.is_finished(text)


def _history() -> History:
    try:
        path = Path.home() / ".trialsql_history"
        # Queries can name subjects.
        path.touch(mode=0o600)
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(path)
