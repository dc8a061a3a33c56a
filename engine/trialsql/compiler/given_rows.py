"""Writes rows that Python holds as a SELECT, so that SQL which reads them stands alone."""

import pyarrow as pa

from trialsql.compiler import quoting
from trialsql.compiler.templates import render

_TYPES = (
    (pa.types.is_boolean, "BOOLEAN"),
    (pa.types.is_int32, "INTEGER"),
    (pa.types.is_integer, "BIGINT"),
    (pa.types.is_floating, "DOUBLE"),
    (pa.types.is_date, "DATE"),
    (pa.types.is_timestamp, "TIMESTAMP"),
    (pa.types.is_time, "TIME"),
)
# A file of SQL would not keep these characters as they are.
_ESCAPES = {"'": "''", "\r": "' || chr(13) || '", "\0": "' || chr(0) || '"}


def rows_sql(rows: pa.Table) -> str:
    """Each column keeps its type, also if it has no values."""
    # It takes a tenth of a second to import, and most tables need no given rows.
    import pyarrow.compute as pc

    types = {column.name: _sql_type(column.type) for column in rows.schema}
    lines = pc.binary_join_element_wise(*map(_literals, rows.columns), ", ").to_pylist() if rows.num_rows else []
    return render("engine/rows.sql", types=types, lines=lines)


def _sql_type(arrow_type: pa.DataType) -> str:
    return next((name for is_of_type, name in _TYPES if is_of_type(arrow_type)), "TEXT")


def _literals(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A column's values as SQL, as `quoting.literal` writes them.

    Text is done a column at a time, since terminology has much of it.
    """
    import pyarrow.compute as pc

    if _sql_type(column.type) != "TEXT":
        distinct = column.unique()
        literals = pa.array(map(quoting.literal, distinct.to_pylist()), pa.string())
        return literals.take(pc.index_in(column, distinct))
    text = column.cast(pa.string())
    for character, written in _ESCAPES.items():
        text = pc.replace_substring(text, character, written)
    return pc.binary_join_element_wise("'", text, "'", "").fill_null("NULL")
