"""PostgreSQL, through psycopg. A run makes nothing but temporary tables, and does without them if it must."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import groupby
from typing import Any

import psycopg
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from psycopg.rows import tuple_row
from psycopg.sql import Identifier, Literal

from trialsql.backends.postgres_connection import connect
from trialsql.backends.warehouse import (
    StoredTable,
    WarehouseEngine,
    declared_length,
    families,
    family_of,
    stored_variable,
)
from trialsql.compiler.dialects import Relation, Translation
from trialsql.compiler.templates import render
from trialsql.compiler.translation.targets import POSTGRES
from trialsql.data.table import Table
from trialsql.data.variable import Kind
from trialsql.errors import DataError, EngineError, TrialSQLError
from trialsql.formats.datasets.dataset import ARROW_TYPES

_TYPES = {
    "text": 'TEXT COLLATE "C"',
    "integer": "BIGINT",
    "double": "DOUBLE PRECISION",
    "decimal": "NUMERIC",
    "date": "DATE",
    "timestamp": "TIMESTAMP",
    "time": "TIME",
    "boolean": "BOOLEAN",
}
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("smallint", "integer", "bigint", "numeric", "real", "double precision"), "number"),
    **dict.fromkeys(("timestamp without time zone", "timestamp with time zone"), "datetime"),
    **dict.fromkeys(("time without time zone", "time with time zone"), "time"),
    "date": "date",
    "boolean": "boolean",
}
# Each lasts for one statement. The planner cannot size a CTE: it would loop over large ones, and compile for small.
_SETTINGS = {
    "enable_nestloop": "off",
    "jit": "off",
    "extra_float_digits": "3",
    "DateStyle": "ISO, YMD",
    "standard_conforming_strings": "on",
    "client_encoding": "UTF8",
}
# Collations that change the case of every letter, whatever the database's own. The nearest to DuckDB come first.
_CASE_COLLATIONS = ("pg_c_utf8", "C.utf8", "und-x-icu", "default")
MAX_VALUES_IN_A_QUERY = 2_000_000


class PostgresEngine(WarehouseEngine):
    """Runs the SQL on PostgreSQL, through psycopg."""

    target = POSTGRES

    def __init__(self, url_or_connection: "str | psycopg.Connection[Any]") -> None:
        super().__init__()
        self._pin = ExitStack()
        self._lent = not isinstance(url_or_connection, str)
        self._connection = connect(url_or_connection) if isinstance(url_or_connection, str) else url_or_connection
        try:
            with self._executing():
                self._may_store = self._accepts(f"CREATE TEMP TABLE {next(self._names)} ()")
                case = next(c for c in _CASE_COLLATIONS if self._accepts(f"""SELECT upper('a' COLLATE "{c}")"""))
                # A pooler gives its client a process id of its own making.
                self._needs_pin = self._accepts(f"SELECT 1 / (pg_backend_pid() - {self._connection.info.backend_pid})")
                is_unicode = self._accepts("SELECT 'ẞ'")
        except BaseException:
            self.close()
            raise
        forms = {key: form.replace('"default"', f'"{case}"') for key, form in POSTGRES.forms.items()}
        if not is_unicode:
            forms["upper"] = forms["lower"].replace("lower", "upper")
        self.target = replace(POSTGRES, forms=forms)

    def close(self) -> None:
        super().close()
        with suppress(psycopg.Error):
            self._pin.close()
        if not self._lent:
            self._connection.close()

    def _quoted_schema(self, schema: str) -> str:
        return _name(schema)

    def _execute(self, statements: Iterable[str]) -> None:
        with self._cursor() as cursor:
            for statement in statements:
                cursor.execute(statement)

    def _save(self, table: Table, rows: pa.RecordBatchReader, schema: str) -> int:
        name = _name(schema, table.name)
        columns = ", ".join(
            f"{_name(v.name.lower())} "
            + (f"VARCHAR({n})" if (n := declared_length(table, v)) else _bare_type(ARROW_TYPES[v.kind]))
            for v in table.variables
        )
        earlier = [stored.variables for stored in self._stored_tables(schema) if stored.name == table.name]
        shape = [(v.name.upper(), v.kind, declared_length(table, v)) for v in table.variables]
        with self._cursor() as cursor:
            if earlier and [(v.name, v.kind, v.length) for v in earlier[0]] == shape:
                # Its grants and the views on it stay.
                cursor.execute(f"TRUNCATE {name}")
            else:
                cursor.execute(f"DROP TABLE IF EXISTS {name}")
                cursor.execute(f"CREATE TABLE {name} ({columns})")
            labels = {f"COLUMN {name}.{_name(v.name.lower())}": v.label for v in table.variables}
            for subject, label in {f"TABLE {name}": table.label, **labels}.items():
                cursor.execute(f"COMMENT ON {subject} IS {Literal(_printable(label) or None).as_string()}")
            return _copy(cursor, name, _without_zero_bytes(rows, str(table)))

    def _schemas(self) -> list[str]:
        with self._cursor() as cursor:
            cursor.execute("SELECT nspname FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema)' ORDER BY 1")
            return [name for (name,) in cursor]

    def _stored_tables(self, schema: str) -> list[StoredTable]:
        with self._cursor() as cursor:
            rows = cursor.execute(render("engine/postgres_columns.sql", schema=schema)).fetchall()
        return [
            StoredTable(
                name,
                label or "",
                tuple(stored_variable(c, _KINDS.get(t, "text"), t, text, n) for _, _, c, t, text, n in columns),
            )
            for (name, label), columns in groupby(rows, key=lambda row: row[:2])
        ]

    def _fetch(self, query: Translation, schema: pa.Schema) -> pa.Table:
        with self._cursor() as cursor:
            rows = cursor.execute(query.standalone()).fetchall()
        if not rows:
            return schema.empty_table()
        columns = zip(*rows, strict=True)
        return pa.table([_array(values, f.type) for values, f in zip(columns, schema, strict=True)], schema=schema)

    def _hold_query(self, name: str, query: Translation, schema: pa.Schema) -> Relation:
        if not self._may_store:
            return query.as_relation(name, families(schema))
        self._keep_one_session()
        with self._cursor() as cursor:
            cursor.execute(f"CREATE TEMP TABLE {name} AS {query.standalone()}")
            cursor.execute(f"ANALYZE {name}")
        return Relation(name, families(schema))

    def _hold_rows(self, name: str, rows: pa.RecordBatchReader, known_as: str) -> Relation:
        rows = _without_zero_bytes(rows, known_as)
        if not self._may_store:
            return Relation(name, families(rows.schema), definition=_spelt_out(rows, known_as))
        columns = ", ".join(f"{_name(field.name.lower())} {_TYPES[family_of(field.type)]}" for field in rows.schema)
        self._keep_one_session()
        with self._cursor() as cursor:
            cursor.execute(f"CREATE TEMP TABLE {name} ({columns})")
            _copy(cursor, name, rows)
        return Relation(name, families(rows.schema))

    def _keep_one_session(self) -> None:
        """A pooler may give each transaction another session, without our temporary tables. So the rest is one."""
        if self._needs_pin:
            self._pin.enter_context(self._connection.transaction())
            self._needs_pin = False

    def _drop(self, name: str) -> None:
        with suppress(psycopg.Error), self._connection.transaction():
            self._connection.execute(f"DROP TABLE IF EXISTS pg_temp.{name}")

    def _explain(self, error: Exception) -> TrialSQLError | None:
        if not isinstance(error, psycopg.Error):
            return super()._explain(error)
        said = error.diag.message_primary or str(error).partition("\n")[0]
        if self._connection.closed:
            return EngineError(f"The connection to PostgreSQL was lost: {said}", "Check the server, and run again.")
        remedies: dict[type, str] = {
            psycopg.errors.InsufficientPrivilege: "Ask the database's owner to grant it to this role.",
            psycopg.errors.ReadOnlySqlTransaction: "Connect as a role that may write.",
            psycopg.errors.DependentObjectsStillExist: "Its columns have changed, so drop the views on it first.",
            psycopg.errors.UndefinedTable: "Check that it has not been dropped or renamed.",
            psycopg.errors.InFailedSqlTransaction: "Roll the connection back first.",
        }
        return EngineError(f"PostgreSQL refused the query: {said}", remedies.get(type(error), ""))

    def _accepts(self, statement: str) -> bool:
        try:
            with self._connection.transaction(force_rollback=True):
                self._connection.execute(statement)
        except psycopg.DatabaseError as error:
            if self._connection.closed or isinstance(error, psycopg.errors.InFailedSqlTransaction):
                raise
            return False
        return True

    @contextmanager
    def _cursor(self) -> Iterator["psycopg.Cursor[Any]"]:
        """A transaction under our settings; inside a transaction of the lender's, a savepoint that leaves theirs."""
        idle = self._connection.info.transaction_status == psycopg.pq.TransactionStatus.IDLE
        with self._connection.transaction(), psycopg.Cursor(self._connection, row_factory=tuple_row) as cursor:
            theirs = []
            if not idle:
                read = "SELECT name, setting FROM pg_settings WHERE name = ANY(%s)"
                theirs = cursor.execute(read, [list(_SETTINGS)]).fetchall()
            _set(cursor, _SETTINGS.items())
            yield cursor
            if theirs:
                _set(cursor, theirs)


def _set(cursor: "psycopg.Cursor[Any]", settings: Iterable[tuple[str, str]]) -> None:
    cursor.execute("; ".join(f"SET LOCAL {name} = {Literal(value).as_string()}" for name, value in settings))


def _name(*parts: str) -> str:
    return Identifier(*parts).as_string()


def _bare_type(kind: pa.DataType) -> str:
    return _TYPES[family_of(kind)].partition(" COLLATE")[0]


def _printable(label: str) -> str:
    return label.replace("\0", " ").rstrip()


def _without_zero_bytes(rows: pa.RecordBatchReader, known_as: str) -> pa.RecordBatchReader:
    """The same rows, refused at the first value with a zero byte. Dropping the byte could make two values one."""
    texts = [field.name for field in rows.schema if field.type in (pa.string(), pa.large_string())]

    def checked() -> Iterator[pa.RecordBatch]:
        earlier = 0
        for batch in rows:
            for name in texts:
                if (place := pc.index(pc.match_substring(batch[name], "\0"), True).as_py()) >= 0:
                    raise DataError(
                        "This value has a zero byte, which PostgreSQL cannot store",
                        "Remove the byte from the data, or run without --engine.",
                        file=known_as,
                        place=f"row {earlier + place + 1}, {name}",
                    )
            earlier += batch.num_rows
            yield batch

    return pa.RecordBatchReader.from_batches(rows.schema, checked())


def _copy(cursor: "psycopg.Cursor[Any]", table: str, rows: pa.RecordBatchReader) -> int:
    count = 0
    with cursor.copy(f"COPY {table} FROM STDIN (FORMAT csv)") as copy:
        for batch in rows:
            text = pa.BufferOutputStream()
            pyarrow.csv.write_csv(batch, text, pyarrow.csv.WriteOptions(include_header=False))
            copy.write(text.getvalue().to_pybytes())
            count += batch.num_rows
    cursor.execute(f"ANALYZE {table}")
    return count


def _spelt_out(rows: pa.RecordBatchReader, known_as: str) -> str:
    """A SELECT that holds the rows themselves, as one array for each column."""
    batches, values = [], 0
    for batch in rows:
        batches.append(batch)
        values += batch.num_rows * batch.num_columns
        if values > MAX_VALUES_IN_A_QUERY:
            cause = f"{known_as} is too large to send within a query, and this role may not make temporary tables"
            raise EngineError(cause, "Have it copied in with trialsql load, and name its library as schema:NAME.")
    table = pa.Table.from_batches(batches, rows.schema)
    arrays = [
        f"CAST({Literal(column.cast(pa.string()).to_pylist()).as_string()} AS {_bare_type(column.type)}[])"
        + (' COLLATE "C"' if family_of(column.type) == "text" else "")
        for column in table.columns
    ]
    columns = ", ".join(_name(name.lower()) for name in table.column_names)
    return f"SELECT * FROM unnest({', '.join(arrays)}) AS given ({columns})"


def _array(values: tuple[Any, ...], kind: pa.DataType) -> pa.Array:
    # A sum of integers, for one, arrives as a decimal.
    convert = {"integer": int, "double": float}.get(family_of(kind))
    if not convert:
        return pa.array(values, kind)
    return pa.array([None if value is None else convert(value) for value in values], kind)
