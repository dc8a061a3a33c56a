"""What the engines that are not DuckDB share: translation, intermediate tables and result types."""

import secrets
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

import duckdb
import pyarrow as pa

from trialsql.backends.engine import Engine
from trialsql.compiler import functions, quoting
from trialsql.compiler.dialects import Relation, Translation, source_relation
from trialsql.compiler.translation.forms import Target
from trialsql.compiler.translation.sources import StoredVariable
from trialsql.data.table import Table
from trialsql.data.variable import Kind, Variable
from trialsql.errors import EngineError, SpecError, TrialSQLError, did_you_mean
from trialsql.formats.datasets.dataset import ARROW_TYPES, RECORD

_FAMILY_TESTS = {
    "integer": pa.types.is_integer,
    "double": pa.types.is_floating,
    "decimal": pa.types.is_decimal,
    "date": pa.types.is_date,
    "timestamp": pa.types.is_timestamp,
    "time": pa.types.is_time,
    "boolean": pa.types.is_boolean,
    "binary": pa.types.is_binary,
}


@dataclass(frozen=True)
class StoredTable:
    """A table as a warehouse's catalogue describes it."""

    name: str
    label: str
    variables: tuple[Variable, ...]


class WarehouseEngine(Engine):
    """An empty copy of each table is kept in DuckDB, which so tells the names and types of every result."""

    target: Target

    def __init__(self) -> None:
        super().__init__()
        self.dialect = self.target.name
        self._shapes = duckdb.connect(config={"autoinstall_known_extensions": False, "threads": 1})
        self._macros: set[str] = set()
        self._relations: dict[tuple[str, str], Relation] = {}
        self._origins: dict[tuple[str, str], object] = {}
        # A name of its own for each table made, so that none can meet one of the user's.
        token = secrets.token_hex(4)
        self._names = (f"trialsql_{token}_{number}" for number in count(1))

    def load(self, table: Table, columns: Iterable[str] | None = None, *, records: bool = False) -> None:
        key = (table.library.lower(), table.name.lower())
        variables = table.variables if columns is None else [table.variable(name) for name in columns]
        wanted = {variable.name.lower() for variable in variables} | ({RECORD} if records or not variables else set())
        origin = (table.dataset.path, table.dataset.options) if table.dataset else table.stored_as
        if self._origins.get(key) == origin:
            if wanted <= self._relations[key].families.keys():
                return
            wanted |= self._relations[key].families.keys()
        chosen = [variable for variable in table.variables if variable.name.lower() in wanted]
        fields = [(variable.name, ARROW_TYPES[variable.kind]) for variable in chosen]
        schema = pa.schema([*fields, (RECORD, pa.int64())] if RECORD in wanted else fields)
        with self._executing():
            if table.dataset:
                rows = table.dataset.batches([variable.name for variable in chosen], records=RECORD in wanted)
                relation = self._hold_rows(next(self._names), rows, str(table))
            else:
                relation = Relation(source_relation(table).name, families(schema), source=table)
            self._shapes.execute(f"CREATE SCHEMA IF NOT EXISTS {quoting.name(table.library)}")
            self._define(key, quoting.relation(table), relation, schema)
        self._origins[key] = origin

    def schema_tables(self, library: str, schema: str) -> list[Table]:
        with self._executing():
            found = self._schema_named(schema.strip())
            if found is None:
                cause = f"{self.target.title} has no schema {schema}, which library {library} names"
                raise SpecError(cause, did_you_mean(schema, self._schemas()))
            stored = self._stored_tables(found)
        _refuse_twins([table.name for table in stored], f"The schema {found}")
        for table in stored:
            _refuse_twins([variable.name for variable in table.variables], f"The table {found}.{table.name}")
        return [Table(library, t.name.lower(), t.variables, t.label, stored_as=(found, t.name)) for t in stored]

    def clear(self) -> None:
        for key in [key for key in self._relations if not key[0]]:
            self._release(self._relations.pop(key))
            self._shapes.execute(f"DROP TABLE {quoting.name(key[1])}")

    def close(self) -> None:
        while self._relations:
            self._release(self._relations.popitem()[1])
        self._shapes.close()

    def table_names(self, schema: str) -> set[str]:
        """The names of a schema's tables, in lower case; none if there is no such schema."""
        with self._executing():
            found = self._schema_named(schema)
            return {table.name.lower() for table in self._stored_tables(found)} if found else set()

    def copy_in(self, table: Table, schema: str) -> int:
        """Save a file's dataset with its labels as a table of `schema`, in place of any. Gives the number of rows."""
        assert table.dataset
        with self._executing():
            return self._save(table, table.dataset.batches(), self._existing_schema(schema))

    def install_functions(self, schema: str) -> int:
        with self._executing():
            self._execute(functions.create_statements(self.dialect, self._existing_schema(schema)))
        return len(functions.public_functions())

    def _existing_schema(self, given: str) -> str:
        if found := self._schema_named(given):
            return found
        self._execute([f"CREATE SCHEMA {self._quoted_schema(given.lower())}"])
        return given.lower()

    def _query(self, sql: str) -> pa.Table:
        schema = self._shape(sql)
        return self._fetch(Translation(sql, self.target, self._relations), schema)

    def _store(self, name: str, sql: str) -> None:
        schema = self._shape(sql)
        relation = self._hold_query(next(self._names), Translation(sql, self.target, self._relations), schema)
        self._define(("", name.lower()), quoting.name(name), relation, schema)

    def _put(self, name: str, rows: pa.Table) -> None:
        # DuckDB reads a column of nothing but nulls as integers.
        typed = [field.with_type(pa.int32()) if pa.types.is_null(field.type) else field for field in rows.schema]
        rows = rows.cast(pa.schema(typed))
        relation = self._hold_rows(next(self._names), rows.to_reader(), name)
        self._define(("", name.lower()), quoting.name(name), relation, rows.schema)

    def _explain(self, error: Exception) -> TrialSQLError | None:
        if isinstance(error, duckdb.Error):
            return EngineError(f"The query is not valid: {str(error).splitlines()[0]}")
        return None

    def _shape(self, sql: str) -> pa.Schema:
        for macro in functions.duckdb_macros(sql):
            if macro not in self._macros:
                self._shapes.execute(macro)
                self._macros.add(macro)
        return self._shapes.sql(sql).limit(0).to_arrow_table().schema

    def _define(self, key: tuple[str, str], name: str, relation: Relation, schema: pa.Schema) -> None:
        earlier, self._relations[key] = self._relations.get(key), relation
        if earlier:
            self._release(earlier)
        self._shapes.register("no_rows", schema.empty_table())
        self._shapes.execute(f"CREATE OR REPLACE TABLE {name} AS FROM no_rows")
        self._shapes.unregister("no_rows")

    def _release(self, relation: Relation) -> None:
        if not (relation.source or relation.definition):
            self._drop(relation.name)

    def _schema_named(self, given: str) -> str | None:
        schemas = self._schemas()
        return given if given in schemas else next((s for s in schemas if s.lower() == given.lower()), None)

    @abstractmethod
    def _quoted_schema(self, schema: str) -> str: ...

    @abstractmethod
    def _execute(self, statements: Iterable[str]) -> None: ...

    @abstractmethod
    def _save(self, table: Table, rows: pa.RecordBatchReader, schema: str) -> int: ...

    @abstractmethod
    def _schemas(self) -> list[str]: ...

    @abstractmethod
    def _stored_tables(self, schema: str) -> list[StoredTable]: ...

    @abstractmethod
    def _fetch(self, query: Translation, schema: pa.Schema) -> pa.Table: ...

    @abstractmethod
    def _hold_query(self, name: str, query: Translation, schema: pa.Schema) -> Relation: ...

    @abstractmethod
    def _hold_rows(self, name: str, rows: pa.RecordBatchReader, known_as: str) -> Relation: ...

    @abstractmethod
    def _drop(self, name: str) -> None:
        """Drop what was held as `name`. This follows failures too, so it raises nothing."""


def family_of(kind: pa.DataType) -> str:
    return next((name for name, test in _FAMILY_TESTS.items() if test(kind)), "text")


def families(schema: pa.Schema) -> dict[str, str]:
    return {field.name.lower(): family_of(field.type) for field in schema}


def stored_variable(column: str, kind: Kind, stored_type: str, label: str | None, length: int | None) -> Variable:
    """A name in lower case is one that the engine folded, so it is given back the case that CDISC uses."""
    name = column.upper() if column.islower() else column
    return StoredVariable(name, kind, label or "", length, column=column, stored_type=stored_type)


def declared_length(table: Table, variable: Variable) -> int | None:
    """The width of a text variable, if its file is of a kind in which no value can be wider."""
    fixed = table.dataset and table.dataset.path.suffix.lower() in (".xpt", ".sas7bdat")
    return variable.length if fixed and variable.kind == "text" else None


def _refuse_twins(names: list[str], holder: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        if name.lower() in seen:
            cause = f"{holder} has two names that differ only in case: {name.lower()}"
            raise SpecError(cause, "Rename one, or name a schema of views that leave one out.")
        seen[name.lower()] = name
