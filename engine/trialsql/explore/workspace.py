"""A DuckDB session over a study's libraries, which loads each dataset when a statement first names it."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa

from trialsql.backends.duckdb import STEPS, DuckDBEngine
from trialsql.compiler import quoting, statements
from trialsql.data.libraries import Libraries, Location, library_name, moved
from trialsql.data.table import Table
from trialsql.errors import EngineError, SpecError, TrialSQLError, did_you_mean
from trialsql.explore import catalog
from trialsql.formats.datasets.dataset import RECORD
from trialsql.log import Log

# Views that let `ae` stand for `sdtm.ae`. They come after the user's own tables in the search path.
_SHORT_NAMES = "short_names"
_UNKNOWN_TABLE = re.compile(r'Table with name "?(.+?)"? does not exist')
# What DuckDB says of `WITH ae AS (FROM ae)` while there is no table ae.
_SHADOWED_TABLE = re.compile(r'Circular reference to CTE "(.+?)"')
_UNKNOWN_COLUMN = re.compile(r'(?:Referenced column|does not have a column named) "(.+?)"')
_SHOW_TABLES = re.compile(r"SHOW\s+(ALL\s+)?TABLES\s*", re.IGNORECASE)
# The parts of DuckDB's syntax tree that read columns without naming them.
_READS_UNNAMED_COLUMNS = re.compile(
    r'"(STAR|NATURAL|PIVOT|SHOW_REF|POSITIONAL_REFERENCE)"|"column_name_alias":\["|"error":true'
)


def study_locations(given: dict[str, Location], folder: Path, script: Path | None = None) -> dict[str, Location]:
    """The libraries given, and those of the study.yaml for the folder or else the script; with none, the folder."""
    from trialsql.spec.study import Study

    study = Study(folder)
    if script and not study.file:
        study = Study(script.parent)
    return moved(study.locations(), given) or {library_name(folder): Location(str(folder))}


class Workspace:
    """Runs a user's SQL over libraries, loading each dataset when a statement first names it."""

    def __init__(self, locations: dict[str, Location], engine: DuckDBEngine, log: Log) -> None:
        self.engine = engine
        self.log = log
        self.libraries = Libraries(locations, engine)
        # The datasets that statements have named, in that order.
        self.used: dict[str, Table] = {}
        self._has_catalog = False
        self._short_names: dict[str, Table] = {}
        for name in (*self.libraries.locations, catalog.SCHEMA, _SHORT_NAMES):
            engine.add_library(name)
        engine.execute(f"SET search_path = 'main,{STEPS},{_SHORT_NAMES}'")

    def execute(self, sql: str, *, alone: bool = False) -> pa.Table | None:
        """Run one statement. If no other will follow, just the variables that it names are read."""
        if _SHOW_TABLES.fullmatch(sql):
            sql = catalog.LISTING
        named = [parts for _, parts in statements.names(sql)]
        words = {part for parts in named for part in parts}
        wanted = words if alone and self._names_all_it_reads(sql) else None
        tables: list[Table] = []
        for parts in named:
            if len(parts) > 1 and (table := self._qualified(*parts[:2])):
                tables.append(table)
        tables += [table for name, table in self._short_names.items() if name in words]
        for table in tables:
            self.load(table, wanted, records=RECORD in words)
        try:
            while True:
                try:
                    return self.engine.execute(sql)
                except EngineError as error:
                    if unknown := _UNKNOWN_TABLE.search(str(error)):
                        tables += self._resolve(unknown[1].lower().rpartition(".")[2].strip('"'), named, error)
                    elif (shadowed := _SHADOWED_TABLE.search(str(error))) and self._is_dataset(shadowed[1]):
                        tables += self._resolve(shadowed[1].lower(), named, error)
                    elif tables and (unknown := _UNKNOWN_COLUMN.search(str(error))):
                        raise _no_column(unknown[1], tables) or error from None
                    else:
                        raise
                for table in tables:
                    self.load(table, wanted, records=RECORD in words)
        finally:
            self.log_notes(tables)

    def load(self, table: Table, wanted: set[str] | None = None, *, records: bool = False) -> None:
        columns = None if wanted is None else [v.name for v in table.variables if v.name.lower() in wanted]
        self.engine.load(table, columns, records=records)
        self.used[str(table)] = table
        if self._short_names.get(table.name) is table:
            self._add_short_name(table.name, quoting.relation(table))

    def allow_short_name(self, table: Table) -> None:
        """Let the table's name stand without its library, once it is loaded."""
        self._short_names[table.name] = table

    def add_catalog(self) -> None:
        if self._has_catalog:
            return
        self._has_catalog = True
        for name, rows in catalog.tables(self.libraries, self.log).items():
            self.engine.put("catalog_rows", rows)
            self.engine.execute(f"CREATE TABLE {catalog.SCHEMA}.{name} AS FROM catalog_rows")
            self.engine.execute("DROP TABLE catalog_rows")

    def log_notes(self, tables: Iterable[Table]) -> None:
        for table in tables:
            for note in table.dataset.notes if table.dataset else ():
                self.log.note(f"{table}: {note}")

    def _is_dataset(self, name: str) -> bool:
        return any(library.holds(name.lower()) for library in self.libraries)

    def _qualified(self, library: str, name: str) -> Table | None:
        if library in self.libraries.locations:
            return self.libraries[library].table(name) if self.libraries[library].holds(name) else None
        if library == catalog.SCHEMA:
            self.add_catalog()
        return None

    def _resolve(self, name: str, named: list[list[str]], error: TrialSQLError) -> list[Table]:
        """Make a table that DuckDB does not know readable, or say why it cannot be."""
        for library, *_ in (parts for parts in named if parts[1:] == [name]):
            if library == catalog.SCHEMA and name not in catalog.TABLES:
                raise SpecError(f"The catalog has no table {name}", did_you_mean(name, catalog.TABLES))
            if library in self.libraries.locations or "schema" in str(error) or [name] not in named:
                self.libraries[library].table(name)
        if [name] not in named or name in self._short_names:
            raise error
        if name in catalog.TABLES and not self._is_dataset(name):
            self.add_catalog()
            self._add_short_name(name, f"{catalog.SCHEMA}.{name}")
            return []
        table = self.libraries.member(name)
        self.allow_short_name(table)
        return [table]

    def _add_short_name(self, name: str, relation: str) -> None:
        self.engine.execute(f"CREATE OR REPLACE VIEW {_SHORT_NAMES}.{quoting.name(name)} AS FROM {relation}")

    def _names_all_it_reads(self, sql: str) -> bool:
        """Whether a statement names every column that it reads.

        It does not with `*`, a natural join or a whole row as a value, or if it is not a plain query.
        """
        tree = self.engine.query(f"SELECT json_serialize_sql({quoting.literal(sql)})")[0][0].as_py()
        if _READS_UNNAMED_COLUMNS.search(tree):
            return False
        tables: set[str] = set()
        values: set[str] = set()

        def collect(node: dict[str, Any]) -> None:
            if node.get("type") == "BASE_TABLE":
                tables.update((node["table_name"].lower(), node["alias"].lower()))
            elif node.get("type") == "COLUMN_REF":
                values.add(node["column_names"][-1].lower())

        json.loads(tree, object_hook=collect)
        return not tables & values


def _no_column(name: str, tables: list[Table]) -> SpecError | None:
    """The error for an unknown column.

    None if a dataset has it: the fault is then in the query's own scopes, which DuckDB explains.
    """
    if any(name in table for table in tables):
        return None
    variables = (variable.name for table in tables for variable in table.variables)
    holders = " or ".join(dict.fromkeys(map(str, tables)))
    return SpecError(f"There is no variable {name} in {holders}", did_you_mean(name, variables))
