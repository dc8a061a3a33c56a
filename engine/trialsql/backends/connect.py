"""Opens the engine that a URL or a connection stands for."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import duckdb

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.backends.engine import Engine
from trialsql.errors import EngineError, SpecError

# A URL, or settings such as host=db dbname=trials.
_POSTGRES_URL = re.compile(r"postgres(ql)?(\+\w+)?://|\w+\s*=", re.IGNORECASE)
_SPARK_URL = re.compile(r"(spark|yarn|local|local(-cluster)?\[.+\])$|(spark|sc|k8s)://")
_NOT_EXECUTED = ("snowflake", "bigquery", "databricks", "trino", "redshift")


def open_engine(engine: Any = None, *, memory: str | None = None) -> Engine:
    """The engine for a URL or an open connection; by default DuckDB.

    No message here repeats what was given, since a URL may contain a password.
    """
    url = engine.strip() if isinstance(engine, str) else ""
    drivers = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(engine).__mro__}
    if engine is None or url.lower() == "duckdb":
        return DuckDBEngine(memory=memory)
    if isinstance(engine, duckdb.DuckDBPyConnection):
        return DuckDBEngine(memory=memory, connection=engine)
    if _POSTGRES_URL.match(url) or ("psycopg", "Connection") in drivers:
        with _needing("postgres"):
            from trialsql.backends.postgres import PostgresEngine
        return PostgresEngine(url or engine)
    if _SPARK_URL.match(url) or ("pyspark", "SparkSession") in drivers:
        with _needing("spark-connect" if url.startswith("sc://") else "spark"):
            from trialsql.backends.spark import SparkEngine

            if url.startswith("sc://"):
                import_module("grpc")
        return SparkEngine(url or engine, memory=memory)
    if (scheme := url.partition(":")[0].lower()) in _NOT_EXECUTED:
        raise SpecError(f"trialsql does not connect to {scheme}", f"Get its SQL with compile --dialect {scheme}.")
    raise SpecError(
        "This is not a known engine",
        "Give postgresql://user@host/database, spark, spark://host:port or sc://host:port"
        + ("." if url else ", or an open DuckDB or psycopg 3 connection, or a SparkSession."),
    )


@contextmanager
def _needing(extra: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        cause = f"This engine needs {error.name or 'a driver'}, which is not installed"
        raise EngineError(
            cause, f'Install the {extra} extra: pip install ".[{extra}]" in trialsql\'s folder.'
        ) from None
