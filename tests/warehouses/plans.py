"""Runs a compiled plan on a warehouse, and on DuckDB."""

import re
from functools import cache

import duckdb
import sqlglot

import trialsql
from trialsql.compiler import embedding
from trialsql.compiler.translation.targets import TARGETS


def datasets(plan):
    """The Arrow table of each of the plan's sources, by its name in SQL."""
    return {f"{s.library}.{s.name}": _dataset(s.library, s.name, s.dataset.path.parent) for s in plan.sources}


@cache
def _dataset(library, name, folder):
    return _connection(library, folder).sql(f"FROM {library}.{name}").to_arrow_table()


@cache
def _connection(library, folder):
    return trialsql.connect({library: folder})


def on_duckdb(plan, tables):
    with duckdb.connect() as database:
        for name, rows in tables.items():
            database.execute(f"CREATE SCHEMA IF NOT EXISTS {name.partition('.')[0]}")
            database.from_arrow(rows).create(name)
        return database.sql(embedding.as_query(plan, TARGETS["duckdb"])).to_arrow_table()


def rows_of_script(warehouse, plan):
    script = embedding.as_table(plan, TARGETS[warehouse.dialect], "made")
    ends = [token.end for token in sqlglot.tokenize(script, warehouse.dialect) if token.token_type.name == "SEMICOLON"]
    for start, end in zip([-1, *ends], ends, strict=False):
        statement = re.sub(r"\A(\s*--.*\n)*\s*", "", script[start + 1 : end])
        if created := re.fullmatch(r"(?s)CREATE TABLE (\w+) AS\n(.*)", statement):
            try:
                warehouse.create(*created.groups())
            except Exception as error:
                error.add_note(f"In the statement that makes {created[1]}")
                raise
        else:
            warehouse.drop(re.fullmatch(r"DROP TABLE (?:IF EXISTS )?(\w+)", statement)[1])
    return warehouse.rows("SELECT * FROM made")
