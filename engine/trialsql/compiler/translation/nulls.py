"""Gives bare NULLs a type. DuckDB lets one take any; other engines choose integer or text, or refuse to store it."""

from sqlglot import exp

from trialsql.compiler.translation.families import family, widest
from trialsql.compiler.translation.forms import Target

_TYPES = {"integer": "BIGINT", "double": "DOUBLE", "date": "DATE", "timestamp": "TIMESTAMP", "boolean": "BOOLEAN"}
_STORED_TYPES = _TYPES | {"null": "BIGINT", "text": "TEXT"}


def type_nulls(query: exp.Expr, target: Target) -> None:
    for column in list(query.find_all(exp.Column)):
        # Its own step has given it a type, which may not be the one that is needed here.
        if family(column) == "null" and column.table and not _is_key(column):
            column.replace(null := exp.Null())
            null.meta["family"] = "null"
    for rows in query.find_all(exp.Select, exp.SetOperation):
        if isinstance(rows.parent, exp.SetOperation):
            continue
        is_stored = not target.shares_ctes and (rows is query or isinstance(rows.parent, exp.CTE))
        for cells in zip(*(branch.selects for branch in _branches(rows)), strict=False):
            kind = widest(map(family, cells))
            if name := (_STORED_TYPES if is_stored else _TYPES).get(kind):
                for null in [cell.unalias() for cell in cells if isinstance(cell.unalias(), exp.Null)]:
                    null.replace(exp.cast(exp.Null(), name, dialect="duckdb"))
    if target.name == "bigquery":
        for values in query.find_all(exp.Values):
            _type_values(values)


def _type_values(values: exp.Values) -> None:
    """Give a type to the NULLs in VALUES. BigQuery types each row by itself."""
    for cells in zip(*(row.expressions for row in values.expressions), strict=True):
        if name := _STORED_TYPES.get(widest(map(family, cells))):
            for null in [cell for cell in cells if isinstance(cell, exp.Null)]:
                null.replace(exp.cast(exp.Null(), name, dialect="duckdb"))


def _is_key(column: exp.Column) -> bool:
    return column.arg_key == "partition_by" or bool(column.find_ancestor(exp.Group, exp.Ordered, exp.Grouping))


def _branches(rows: exp.Expr) -> list[exp.Select]:
    rows = rows.unnest()
    if isinstance(rows, exp.SetOperation):
        return [*_branches(rows.left), *_branches(rows.right)]
    return [rows] if isinstance(rows, exp.Select) else []
