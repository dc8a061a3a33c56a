"""The default engine: DuckDB, in this process."""

import copy
import os
import re
import secrets
import shutil
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import groupby
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

import duckdb
import pyarrow as pa

from trialsql.backends.duckdb_threads import in_threads
from trialsql.backends.engine import Engine
from trialsql.compiler import functions, quoting, statements
from trialsql.compiler.templates import render
from trialsql.data.table import Table
from trialsql.data.variable import Kind, Variable
from trialsql.errors import EngineError, SpecError, TrialSQLError
from trialsql.formats.datasets.dataset import RECORD, Dataset

# Stored steps are in a schema, since the sessions that work side by side cannot see each other's temporary tables.
STEPS = "trialsql_steps"
_MAX_SESSIONS = 4
_WARNING_FILTERS = threading.Lock()
# Two sessions that make the same schema at once would conflict.
_NEW_SCHEMAS = threading.Lock()
_Result = TypeVar("_Result")

# DuckDB's types for each kind of variable. Any other is read as text.
_KINDS: dict[Kind, str] = {
    "number": r"U?(TINY|SMALL|BIG|HUGE)INT$|U?INTEGER$|FLOAT$|DOUBLE$|DECIMAL\([\d, ]+\)$",
    "date": r"DATE$",
    "datetime": r"TIMESTAMP[\w ]*$",
    "time": r"TIME$",
    "boolean": r"BOOLEAN$",
}


class DuckDBEngine(Engine):
    """A lent connection is used through a session and an in-memory database of our own, which go on `close`."""

    dialect = "duckdb"

    def __init__(self, *, memory: str | None = None, connection: duckdb.DuckDBPyConnection | None = None) -> None:
        super().__init__()
        if memory and connection:
            raise SpecError("An open connection keeps its own memory limit", "Use SET memory_limit on it.")
        self._loaded: dict[str, tuple[tuple[object, ...], set[str]]] = {}
        # Datasets that noted something as their rows were read, such as text that is not UTF-8.
        self._noted: dict[str, Dataset | None] = {}
        self._stored: set[str] = set()
        self._macros: set[str] = set()
        self._lent_columns: dict[str, tuple[list[str], set[str]]] = {}
        self._shadowed: set[str] = set()
        # DuckDB makes this folder only if it has to spill.
        self._spill = Path(tempfile.gettempdir(), f"trialsql-{secrets.token_hex(8)}")
        self._lender: str | None = None
        self._database = "memory"
        # Under a limit on memory, each statement gets all of it.
        self._sessions = 1 if memory or connection else min(os.cpu_count() or 1, _MAX_SESSIONS)
        with self._executing():
            self.connection = self._borrow(connection) if connection else self._open(memory)
            self.connection.execute(f"CREATE SCHEMA {STEPS}")
            self._prepare_session()

    def _prepare_session(self) -> None:
        self.connection.execute(f"SET enable_progress_bar = false; SET search_path = '{STEPS},main'")

    def _open(self, memory: str | None) -> duckdb.DuckDBPyConnection:
        limit = {"memory_limit": _share_of(memory)} if memory else {}
        return duckdb.connect(
            config={"autoinstall_known_extensions": False, "temp_directory": str(self._spill), **limit}
        )

    def _borrow(self, lent: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
        [(self._lender,)] = lent.sql("SELECT current_database()").fetchall()
        self._database = f"trialsql_{secrets.token_hex(8)}"
        session = lent.cursor()
        session.execute(f"ATTACH ':memory:' AS {self._database} (READ_WRITE); USE {self._database}")
        return session

    def run_in_parallel(self, tasks: Sequence[Callable[[Engine], _Result]]) -> list[_Result]:
        """Run the tasks in threads, each on its own cursor.

        DuckDB plans a statement on one core, and runs one over a small dataset on one too.
        """
        if min(self._sessions, len(tasks)) < 2:
            return super().run_in_parallel(tasks)
        idle: SimpleQueue[DuckDBEngine] = SimpleQueue()

        def run(task: Callable[[Engine], _Result]) -> tuple[_Result, list[str]]:
            twin = idle.get()
            twin.transcript = []
            try:
                return task(twin), twin.transcript
            finally:
                idle.put(twin)

        with ExitStack() as stack:
            cursors = [stack.enter_context(self.connection.cursor()) for _ in range(self._sessions)]
            for cursor in cursors:
                idle.put(self._on_cursor(cursor))
            done = in_threads([partial(run, task) for task in tasks], cursors)
        self.transcript += [statement for _, transcript in done for statement in transcript]
        return [result for result, _ in done]

    def _on_cursor(self, cursor: duckdb.DuckDBPyConnection) -> "DuckDBEngine":
        twin = copy.copy(self)
        twin.connection, twin._macros = cursor, set()
        twin._prepare_session()
        return twin

    def load(self, table: Table, columns: Iterable[str] | None = None, *, records: bool = False) -> None:
        names = [v.name for v in table.variables] if columns is None else [table.variable(c).name for c in columns]
        identity = (table.dataset.path, table.dataset.options) if table.dataset else (table.stored_as,)
        loaded_from, loaded = self._loaded.get(str(table), (identity, set()))
        with self._executing():
            # Each spec opens a dataset for itself, and must get those notes whichever specs ran before it.
            if loaded_from != identity or self._noted.get(str(table), table.dataset) is not table.dataset:
                self._noted.pop(str(table), None)
                self._drop(table)
                loaded = set()
            missing = {*names, *([RECORD] if records or not (names or loaded) else [])} - loaded
            if not missing:
                return
            self.add_library(table.library)
            if not table.dataset:
                stored, zoned = self._lent_columns[str(table)]
                self._add_view(table, loaded | missing, stored=stored, zoned=zoned)
            elif table.dataset.is_plain_parquet:
                if loaded:
                    self._drop(table)
                if not self._view_parquet(table, table.dataset, loaded | missing):
                    self._add_columns(table, table.dataset, set(), loaded | missing)
            else:
                self._add_columns(table, table.dataset, loaded, missing)
        self._loaded[str(table)] = (identity, loaded | missing)

    def load_without_copy(self, table: Table) -> None:
        """Make a whole file readable as a view of Arrow's memory, which is much quicker than filling a table."""
        assert table.dataset
        rows = table.dataset.batches().read_all()
        with self._executing(), self.connection.cursor() as cursor:
            self.add_library(table.library)
            self._drop(table)
            # A view of Arrow's rows can only be made in the current schema.
            cursor.execute(f"USE {self._database}.{quoting.name(table.library)}")
            cursor.from_arrow(rows).create_view(table.name)
        self._loaded[str(table)] = ((table.dataset.path, table.dataset.options), set(rows.column_names))

    def add_library(self, name: str) -> None:
        with _NEW_SCHEMAS:
            self.connection.execute(f"CREATE SCHEMA IF NOT EXISTS {self._database}.{quoting.name(name)}")
        databases = self.connection.sql("SHOW DATABASES").fetchall() if self._lender else []
        if name in ("memory", "system", "temp", *(database.lower() for (database,) in databases)):
            self._shadowed.add(name)

    def schema_tables(self, library: str, schema: str) -> list[Table]:
        if self._lender is None:
            raise SpecError(f"Library {library} is a schema, but no engine is named", "Add --engine, or name a folder.")
        database, _, name = schema.rpartition(".")
        with self._executing():
            described = render("engine/duckdb_columns.sql", database=database or self._lender, schema=name)
            columns = self.connection.sql(described).fetchall()
        if not columns:
            cause = f"The connection has no schema {schema} with tables in it, for library {library}"
            raise SpecError(cause, "Check the name. Temporary tables and uncommitted work are not seen.")
        tables = []
        for stored, group in groupby(columns, key=lambda column: column[:3]):
            about = [column[3:] for column in group]
            variables = tuple(Variable(column, _kind(type), label) for column, type, label, _ in about)
            tables.append(Table(library, stored[2].lower(), variables, about[0][3], stored_as=stored[1:]))
            zoned = {column for column, type, *_ in about if type == "TIMESTAMP WITH TIME ZONE"}
            self._lent_columns[str(tables[-1])] = (list(stored), zoned)
        return tables

    def execute(self, statement: str) -> pa.Table | None:
        """Run any one statement. Types that no dataset holds, such as lists and intervals, come back as text."""
        with self._executing():
            return in_threads([partial(self._execute, statement)], [self.connection])[0]

    def _execute(self, statement: str) -> pa.Table | None:
        self.define_functions(statement)
        result = self.connection.sql(self._qualified(statement))
        if result is None:
            return None
        names = result.columns
        if names == ["Count"] and self.connection.extract_statements(statement)[-1].type.name != "SELECT":
            return None
        as_text = [_kind(type) == "text" and type != "VARCHAR" for type in map(str, result.types)]
        if any(as_text):
            casts = (f"#{number}{'::TEXT' * cast}" for number, cast in enumerate(as_text, 1))
            result = result.project(", ".join(casts))
        return result.to_arrow_table().rename_columns(names)

    def define_functions(self, sql: str | None = None) -> None:
        """Define trialsql's SQL functions: all, or those that `sql` calls."""
        for macro in functions.duckdb_macros(sql):
            if macro not in self._macros:
                self.connection.execute(macro)
                self._macros.add(macro)

    @contextmanager
    def one_thread(self) -> Iterator[None]:
        """A lent database keeps its own setting."""
        if self._lender:
            yield
            return
        self.connection.execute("SET threads = 1")
        try:
            yield
        finally:
            self.connection.execute("RESET threads")

    def clear(self) -> None:
        while self._stored:
            self.connection.execute(f"DROP TABLE IF EXISTS {STEPS}.{self._stored.pop()}")

    def close(self) -> None:
        if self._lender:
            # The lender may have closed the connection already.
            with suppress(duckdb.ConnectionException):
                self.connection.execute(f"USE {quoting.name(self._lender)}.main; DETACH {self._database}")
        self.connection.close()
        shutil.rmtree(self._spill, ignore_errors=True)

    def kept_steps(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder, self._executing():
            path = Path(folder, "steps.duckdb")
            self.connection.execute(f"ATTACH {quoting.literal(str(path))} AS kept_steps")
            for name in sorted(self._stored):
                self.connection.execute(f"CREATE TABLE kept_steps.{name} AS FROM {STEPS}.{name}")
            self.connection.execute("DETACH kept_steps")
            return path.read_bytes()

    def _query(self, sql: str) -> pa.Table:
        self.define_functions(sql)
        result = self.connection.execute(self._qualified(sql))
        # DuckDB recommends a relation, which spares a copy of the rows but parses and binds the query twice.
        with _WARNING_FILTERS, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Arrow output on a DB-API result")
            return result.to_arrow_table()

    def _store(self, name: str, sql: str) -> None:
        self.define_functions(sql)
        self.connection.execute(f"CREATE OR REPLACE TABLE {STEPS}.{name} AS {self._qualified(sql)}")
        self._stored.add(name)

    def _put(self, name: str, rows: pa.Table) -> None:
        self.connection.register("incoming_rows", rows)
        try:
            self._store(name, "FROM incoming_rows")
        finally:
            self.connection.unregister("incoming_rows")

    def _explain(self, error: Exception) -> TrialSQLError | None:
        if isinstance(error, duckdb.InterruptException) or (
            isinstance(error, RuntimeError) and str(error) == "Query interrupted"
        ):
            # These are how DuckDB passes on Ctrl-C.
            raise KeyboardInterrupt from None
        if isinstance(error, duckdb.OutOfMemoryException):
            return EngineError("DuckDB ran out of memory", "Raise --memory, or close other programs.")
        if isinstance(error, duckdb.Error):
            return EngineError(f"DuckDB refused the query: {str(error).split('LINE ')[0].strip()}")
        return None

    def _qualified(self, sql: str) -> str:
        """The SQL, with the database named before each schema that has a database's name.

        DuckDB refuses `adam.adsl` if a database is also named adam, until the name says which is meant.
        """
        for start, parts in reversed(list(statements.names(sql))) if self._shadowed else ():
            if len(parts) > 1 and parts[0] in self._shadowed:
                sql = f"{sql[:start]}{self._database}.{sql[start:]}"
        return sql

    def _view_parquet(self, table: Table, dataset: Dataset, columns: set[str]) -> bool:
        """Make a Parquet file readable as a view, and say whether that worked.

        If not, our own reader must copy the file: it copes with more, and explains a fault better.
        """
        path = str(dataset.path.resolve())
        texts = [v for v in table.variables if v.name in columns and v.kind == "text" and not v.companion_of]
        try:
            probe = render("engine/duckdb_padded.sql", path=path, variables=texts)
            padded = {name for (name,) in self.connection.execute(probe).fetchall()} if texts else set()
            self._add_view(table, columns, path=path, padded=padded)
        except (duckdb.Error, UnicodeDecodeError):
            return False
        return True

    def _add_view(self, table: Table, columns: set[str], **source: object) -> None:
        variables = [variable for variable in table.variables if variable.name in columns]
        parameters = {"stored": (), "zoned": (), "variables": variables, "records": RECORD in columns, **source}
        self.connection.execute(render("engine/duckdb_view.sql", table=self._relation(table), **parameters))

    def _relation(self, table: Table) -> str:
        return f"{self._database}.{quoting.relation(table)}"

    def _drop(self, table: Table) -> None:
        for kind in ("VIEW", "TABLE"):
            with suppress(duckdb.CatalogException):
                self.connection.execute(f"DROP {kind} IF EXISTS {self._relation(table)}")

    def _add_columns(self, table: Table, dataset: Dataset, loaded: set[str], missing: set[str]) -> None:
        notes_before = len(dataset.notes)
        reader = dataset.batches([v.name for v in table.variables if v.name in missing], records=RECORD in missing)
        failures: list[TrialSQLError] = []

        def watched() -> Iterator[pa.RecordBatch]:
            # An error raised inside DuckDB's scan comes back as bare text, so it is carried round.
            try:
                yield from reader
            except TrialSQLError as error:
                failures.append(error)

        self.connection.register("incoming_rows", pa.RecordBatchReader.from_batches(reader.schema, watched()))
        try:
            self.connection.execute(render("engine/add_columns.sql", table=self._relation(table), extend=bool(loaded)))
        finally:
            self.connection.unregister("incoming_rows")
        if len(dataset.notes) > notes_before:
            self._noted[str(table)] = dataset
        if failures:
            self._drop(table)
            self._loaded.pop(str(table), None)
            raise failures[0]


def _share_of(memory: str) -> str:
    """DuckDB's part of a limit on memory. The rest is for Python and the readers, which DuckDB does not count."""
    amount = re.fullmatch(r"(\d+(?:\.\d+)?) ?([MGT]i?B)", memory, re.IGNORECASE)
    if not amount:
        raise SpecError(f"{memory!r} is not an amount of memory", "Write it as 2GB or 500MB.")
    return f"{0.8 * float(amount[1]):.3f}{amount[2]}"


def _kind(type: str) -> Kind:
    return next((kind for kind, pattern in _KINDS.items() if re.match(pattern, type)), "text")
