"""Spark: a local one, a cluster by its master's URL, Spark Connect, or a session that is lent."""

import re
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from datetime import time
from functools import partial, reduce
from typing import Any, TypeVar

import pyarrow as pa
import pyarrow.compute as pc
from sqlglot import exp

from trialsql.backends.spark_session import open_session
from trialsql.backends.warehouse import (
    StoredTable,
    WarehouseEngine,
    declared_length,
    families,
    family_of,
    stored_variable,
)
from trialsql.compiler.dialects import Relation, Translation
from trialsql.compiler.translation.targets import SPARK
from trialsql.data.table import Table
from trialsql.data.variable import Kind
from trialsql.errors import EngineError, TrialSQLError
from trialsql.formats.datasets.dataset import ARROW_TYPES

_TYPES = {
    "text": "STRING",
    "integer": "BIGINT",
    "double": "DOUBLE",
    "decimal": "DECIMAL(38, 9)",
    "date": "DATE",
    "timestamp": "TIMESTAMP_NTZ",
    "time": "STRING",
    "boolean": "BOOLEAN",
}
_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("tinyint", "smallint", "int", "bigint", "decimal", "float", "double"), "number"),
    **dict.fromkeys(("timestamp", "timestamp_ntz"), "datetime"),
    "date": "date",
    "boolean": "boolean",
}
_BYTES_SENT_AT_ONCE = 64 << 20
# Spark goes through such rows at each step of planning.
_MAX_ROWS_IN_A_PLAN = 200
_SECONDS_PER_WAIT = 0.2
_Result = TypeVar("_Result")


class SparkEngine(WarehouseEngine):
    """Runs the SQL on Spark, through pyspark."""

    target = SPARK

    def __init__(self, url_or_session: Any, *, memory: str | None = None) -> None:
        super().__init__()
        self._tag = f"trialsql-{secrets.token_hex(4)}"
        self._worker = ThreadPoolExecutor(1)
        self._url = url_or_session if isinstance(url_or_session, str) else ""
        with self._executing():
            self._session, self._owned = open_session(self._url, memory) if self._url else (url_or_session, False)
        self._is_remote = ".connect." in type(self._session).__module__
        self._checkpoints: dict[str, list[Any]] = defaultdict(list)

    def close(self) -> None:
        super().close()
        self._worker.shutdown(wait=False)
        if self._owned:
            self._session.stop()

    def _quoted_schema(self, schema: str) -> str:
        return _name(*schema.split("."))

    def _execute(self, statements: Iterable[str]) -> None:
        for statement in statements:
            self._waited_for(partial(self._session.sql, statement))

    def _save(self, table: Table, rows: pa.RecordBatchReader, schema: str) -> int:
        columns = ", ".join(
            f"{_name(v.name.lower())} "
            + (f"VARCHAR({n})" if (n := declared_length(table, v)) else _TYPES[family_of(ARROW_TYPES[v.kind])])
            + (f" COMMENT {_text(v.label)}" if v.label else "")
            for v in table.variables
        )
        name, view = f"{self._quoted_schema(schema)}.{_name(table.name)}", next(self._names)
        # The file is read to its end before an earlier table goes.
        self._hold_rows(view, rows, str(table))
        try:
            create = f"CREATE TABLE {name} ({columns}) COMMENT {_text(table.label)}"
            self._execute([f"DROP TABLE IF EXISTS {name}", create, f"INSERT INTO {name} SELECT * FROM {view}"])
            return int(self._session.table(name).count())
        finally:
            self._drop(view)

    def _schemas(self) -> list[str]:
        return [row[0].strip("`") for row in self._session.sql("SHOW SCHEMAS").collect()]

    def _schema_named(self, given: str) -> str | None:
        return given if self._session.catalog.databaseExists(self._quoted_schema(given)) else None

    def _stored_tables(self, schema: str) -> list[StoredTable]:
        tables = []
        for _, name, is_temporary in self._session.sql(f"SHOW TABLES IN {self._quoted_schema(schema)}").collect():
            if not is_temporary:
                quoted = f"{self._quoted_schema(schema)}.{_name(name)}"
                variables = tuple(map(_variable, self._session.table(quoted).schema.fields))
                tables.append(StoredTable(name, self._session.catalog.getTable(quoted).description or "", variables))
        return tables

    def _fetch(self, query: Translation, schema: pa.Schema) -> pa.Table:
        with self._frame(query) as frame:
            rows = self._waited_for(frame.toArrow)
        return pa.table([_as(rows.column(place), field.type) for place, field in enumerate(schema)], schema=schema)

    def _hold_query(self, name: str, query: Translation, schema: pa.Schema) -> Relation:
        with self._frame(query) as frame:
            self._keep(frame, name)
        return Relation(name, families(schema))

    def _hold_rows(self, name: str, rows: pa.RecordBatchReader, known_as: str) -> Relation:
        declared = ", ".join(f"{_name(field.name.lower())} {_TYPES[family_of(field.type)]}" for field in rows.schema)
        frames = []
        for part in _parts(rows):
            frame = self._session.createDataFrame(
                _without_times(part).rename_columns(list(families(part.schema))), declared
            )
            frames.append(self._checkpoint(frame, name) if part.num_rows > _MAX_ROWS_IN_A_PLAN else frame)
        reduce(lambda first, second: first.union(second), frames).createTempView(name)
        return Relation(name, families(rows.schema))

    def _drop(self, name: str) -> None:
        with suppress(Exception):
            frames = self._checkpoints.pop(name, [])
            self._session.catalog.dropTempView(name)
            # Connect frees a checkpoint with its frame. Otherwise it would wait for the JVM's garbage collector.
            for frame in [] if self._is_remote else frames:
                frame._jdf.logicalPlan().rdd().unpersist(False)

    def _explain(self, error: Exception) -> TrialSQLError | None:
        origin = type(error).__module__.partition(".")[0]
        if origin not in ("pyspark", "py4j", "grpc") and not isinstance(error, ConnectionError):
            return super()._explain(error)
        said = _first_line(error)
        for secret in re.findall(r"=([^;]+)", self._url):
            said = said.replace(secret, "***")
        if "JAVA_GATEWAY_EXITED" in said:
            return EngineError("Spark cannot start", "Install Java 17 or newer, and set JAVA_HOME.")
        if isinstance(error, ConnectionError) or re.search("UNAVAILABLE|RETRIES_EXCEEDED|Network|stopped", said):
            return EngineError(f"Spark cannot be reached: {said}", "Check the URL, and that it is running.")
        return EngineError(f"Spark refused the query: {said}")

    @contextmanager
    def _frame(self, query: Translation) -> Iterator[Any]:
        """The query's rows, while its stages are kept."""
        with ExitStack() as kept:

            def keep(_: str, sql: str) -> str:
                name = next(self._names)
                kept.callback(self._drop, name)
                self._keep(self._session.sql(sql), name)
                return name

            yield self._session.sql(query.in_stages(keep))

    def _waited_for(self, action: Callable[[], _Result]) -> _Result:
        """Run a Spark action so that Ctrl-C stops it.

        pyspark waits for a job to end even after Ctrl-C, so the action has a thread and this one can cancel it.
        """
        # A session's own tags miss the jobs that collect Arrow, but Connect has nothing else.
        if self._is_remote:
            tag, cancel = self._session.addTag, self._session.interruptTag
        else:
            tag, cancel = self._session.sparkContext.addJobTag, self._session.sparkContext.cancelJobsWithTag

        def tagged() -> _Result:
            tag(self._tag)
            return action()

        running = self._worker.submit(tagged)
        try:
            # Windows does not interrupt a wait without end.
            while not wait([running], _SECONDS_PER_WAIT).done:
                pass
        except KeyboardInterrupt:
            with suppress(Exception):
                # A query is many jobs, and may be between two of them.
                while not running.done():
                    cancel(self._tag)
                    wait([running], _SECONDS_PER_WAIT)
            raise
        return running.result()

    def _keep(self, frame: Any, name: str) -> None:
        # A checkpoint, unlike a cache, also keeps the query out of the plans of later ones.
        self._checkpoint(frame, name).createTempView(name)

    def _checkpoint(self, frame: Any, name: str) -> Any:
        self._checkpoints[name].append(self._waited_for(frame.localCheckpoint))
        return self._checkpoints[name][-1]


def _name(*parts: str) -> str:
    return ".".join(exp.to_identifier(part, quoted=True).sql("spark") for part in parts)


def _text(value: str) -> str:
    return exp.Literal.string(value).sql("spark").replace("${", "$\\{")


def _variable(field: Any) -> Any:
    declared = field.metadata.get("__CHAR_VARCHAR_TYPE_STRING") or field.dataType.simpleString()
    stored_type, _, size = declared.partition("(")
    length = int(size.partition(")")[0]) if stored_type in ("char", "varchar") else None
    label = field.metadata.get("comment")
    return stored_variable(field.name, _KINDS.get(stored_type, "text"), stored_type, label, length)


def _parts(rows: pa.RecordBatchReader) -> Iterator[pa.Table]:
    """The rows in tables of bounded size: at least one."""
    batches: list[pa.RecordBatch] = []
    for batch in rows:
        if sum(held.nbytes for held in batches) > _BYTES_SENT_AT_ONCE:
            yield pa.Table.from_batches(batches)
            batches = []
        batches.append(batch)
    yield pa.Table.from_batches(batches, rows.schema)


def _without_times(rows: pa.Table) -> pa.Table:
    for place, field in enumerate(rows.schema):
        if pa.types.is_time(field.type):
            text = pc.replace_substring_regex(rows.column(place).cast(pa.string()), r"\.0*$|(\.\d*[1-9])0*$", r"\1")
            rows = rows.set_column(place, field.name, text)
    return rows


def _as(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray | pa.Array:
    if pa.types.is_time(kind):
        return pa.array([text and time.fromisoformat(text) for text in column.to_pylist()], kind)
    if pa.types.is_decimal(kind) and pa.types.is_integer(column.type):
        return column.cast(pa.decimal128(20, 0)).cast(kind)
    return column.cast(kind)


def _first_line(error: Exception) -> str:
    cause = getattr(error, "java_exception", None)
    with suppress(Exception):
        while cause is not None and cause.getCause() is not None:
            cause = cause.getCause()
        return str(cause.toString() if cause is not None else error).strip().partition("\n")[0].split(" SQLSTATE")[0]
    return type(error).__name__
