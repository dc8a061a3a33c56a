"""The one door to the database."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Self, TypeVar

import pyarrow as pa

from trialsql.compiler.given_rows import rows_sql
from trialsql.data.table import Table
from trialsql.errors import TrialSQLError

_Result = TypeVar("_Result")


class Engine(ABC):
    """A database that runs the SQL.

    Callers write DuckDB SQL, one SELECT at a time. Each engine translates and runs it.
    """

    dialect: str

    def __init__(self) -> None:
        self.transcript: list[str] = []
        self.keep_steps = False

    def query(self, sql: str) -> pa.Table:
        with self._executing(sql):
            return self._query(sql)

    def store(self, name: str, sql: str) -> None:
        """Let later statements read the result of `sql` as `name`, in place of any earlier one."""
        with self._executing(f"CREATE OR REPLACE TEMP TABLE {name} AS\n{sql}"):
            self._store(name, sql)

    def put(self, name: str, rows: pa.Table, *, recorded: bool = True) -> None:
        """Let later statements read metadata or parameters that Python holds as `name`.

        The transcript has every row, so that it can be run again, unless they may not be `recorded`.
        """
        with self._executing(f"CREATE OR REPLACE TEMP TABLE {name} AS\n{rows_sql(rows)}" if recorded else None):
            self._put(name, rows)

    def run_in_parallel(self, tasks: Sequence[Callable[["Engine"], _Result]]) -> list[_Result]:
        """The tasks' results in order. Each may load, query and store through the engine that it is handed.

        An engine may run several at once, so none may touch what another loads or stores.
        """
        return [task(self) for task in tasks]

    @contextmanager
    def one_thread(self) -> Iterator[None]:
        """Within the block, sums of doubles give the same last bits on every run, if the engine is ours to limit."""
        yield

    @abstractmethod
    def load(self, table: Table, columns: Iterable[str] | None = None, *, records: bool = False) -> None:
        """Make at least these columns of `table` readable. Loading a column again costs nothing.

        `records` adds the column `_record`, which is NULL for a table that is not a file.
        """

    @abstractmethod
    def schema_tables(self, library: str, schema: str) -> list[Table]:
        """The tables and views of one of the engine's own schemas, as members of `library`."""

    @abstractmethod
    def clear(self) -> None:
        """Drop what `store` and `put` made. Loaded datasets stay."""

    @abstractmethod
    def close(self) -> None:
        """Drop all that this engine made, and close the connection unless it was lent."""

    def kept_steps(self) -> bytes | None:
        """What `store` and `put` made, as a DuckDB file, if this engine can give one."""
        return None

    @abstractmethod
    def _query(self, sql: str) -> pa.Table: ...

    @abstractmethod
    def _store(self, name: str, sql: str) -> None: ...

    @abstractmethod
    def _put(self, name: str, rows: pa.Table) -> None: ...

    @abstractmethod
    def _explain(self, error: Exception) -> TrialSQLError | None:
        """The driver's error in the user's terms, or None if it is not the driver's."""

    @contextmanager
    def _executing(self, statement: str | None = None) -> Iterator[None]:
        """Wrap a call to the driver: explain its errors, and add `statement` to the transcript if it succeeds."""
        try:
            yield
        except TrialSQLError:
            raise
        except Exception as error:
            raise self._explain(error) or error from None
        if statement:
            self.transcript.append(statement)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
