"""trialsql.connect(): a plain DuckDB connection with a study loaded."""

import warnings
from collections import Counter
from pathlib import Path

import duckdb

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.data.table import Table
from trialsql.errors import TrialSQLError
from trialsql.explore.catalog import split_domain
from trialsql.explore.display import relation_html
from trialsql.explore.workspace import Workspace, study_locations
from trialsql.log import Log
from trialsql.runner import LibraryPaths, locations

# Smaller datasets are copied into tables, which a caller can also change.
_MAX_COPIED_VALUES = 2_000_000


def connect(libraries: LibraryPaths | None = None) -> duckdb.DuckDBPyConnection:
    """A DuckDB connection with the libraries and the SQL functions.

    Every dataset is loaded now, since the caller's queries go straight to DuckDB. A broken one is a warning.
    """
    log = Log()
    workspace = Workspace(study_locations(locations(libraries or {}, Path()), Path()), DuckDBEngine(), log)
    members = [
        (library, name)
        for library in workspace.libraries
        for name in dict.fromkeys([*library.names, *filter(None, (split_domain(library, n) for n in library.names))])
    ]
    holders = Counter(name for _, name in members)
    for library, name in members:
        try:
            table = library.table(name)
            if holders[name] == 1:
                workspace.allow_short_name(table)
            if _is_large(table):
                workspace.engine.load_without_copy(table)
            workspace.load(table)
        except TrialSQLError as error:
            log.warning(str(error))
    workspace.log_notes(workspace.used.values())
    workspace.add_catalog()
    workspace.engine.define_functions()
    for message in log.messages("WARNING"):
        warnings.warn(message, stacklevel=3)
    # Notebooks look for this method, which DuckDB's results lack.
    if not hasattr(duckdb.DuckDBPyRelation, "_repr_html_"):
        duckdb.DuckDBPyRelation._repr_html_ = relation_html  # type: ignore[attr-defined]
    return workspace.engine.connection


def _is_large(table: Table) -> bool:
    """Whether copying it would take most of the time. DuckDB reads plain Parquet where it lies."""
    dataset = table.dataset
    if dataset is None or dataset.is_plain_parquet:
        return False
    return (dataset.row_count or 0) * len(dataset.variables) > _MAX_COPIED_VALUES
