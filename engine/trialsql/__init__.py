"""Clinical-trial tables, checks and models from short specs, computed in SQL.

The names in `__all__` are the public surface. Every submodule is private.
"""

# Imports wait inside the functions so that `trialsql --help` starts at once.
from __future__ import annotations

from typing import TYPE_CHECKING

from trialsql.errors import DataError, EngineError, OutputError, SpecError, TrialSQLError
from trialsql.version import VERSION

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from trialsql.result import Result
    from trialsql.runner import LibraryPaths, SpecSource

__version__ = VERSION
__all__ = ["DataError", "EngineError", "OutputError", "SpecError", "TrialSQLError", "compile", "connect", "run"]


def run(
    spec: SpecSource,
    libraries: LibraryPaths | None = None,
    engine: object = None,
    *,
    id: str | None = None,
    memory: str | None = None,
) -> Result:
    """Run a spec, given as a file or a mapping. `id` picks one from a file that holds several.

    `libraries` maps names to folders. `engine` is a URL or an open connection; by default DuckDB.
    """
    from trialsql.runner import Session, one_spec

    raw = one_spec(spec, id)
    with Session(libraries, engine, memory=memory) as session:
        return session.run(raw)


def compile(
    spec: SpecSource,
    dialect: str = "duckdb",
    libraries: LibraryPaths | None = None,
    engine: object = None,
    *,
    id: str | None = None,
) -> str:
    """A spec's main result as one standalone query in `dialect`."""
    from trialsql.compiler.dialects import translate
    from trialsql.refusals import compiled
    from trialsql.runner import Session, one_spec

    raw = one_spec(spec, id)
    with Session(libraries, engine) as session:
        return compiled(raw, session.plan, lambda plan: translate(plan.sql(), dialect, plan.sources))


def connect(libraries: LibraryPaths | None = None) -> DuckDBPyConnection:
    """A DuckDB connection with the libraries' datasets and the SQL functions loaded."""
    from trialsql.explore.connection import connect

    return connect(libraries)
