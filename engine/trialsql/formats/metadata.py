"""The flat tables in which metadata goes to an engine."""

from collections.abc import Iterable, Iterator, Mapping

import pyarrow as pa

from trialsql.formats.containers.sheets import SheetTable

Row = dict[str, object]

_TYPES = {"": pa.string(), "int": pa.int32(), "bool": pa.bool_()}


def columns(names: str) -> pa.Schema:
    """A schema from words such as `name line:int mandatory:bool`. A column is text unless it says otherwise."""
    return pa.schema((name, _TYPES[kind]) for name, _, kind in (word.partition(":") for word in names.split()))


def table(schema: pa.Schema, rows: Iterable[Mapping[str, object]]) -> pa.Table:
    """Rows as an Arrow table. Keys that the schema lacks are dropped, and columns that a row lacks are NULL."""
    return pa.Table.from_pylist(list(rows), schema=schema)


def records(found: SheetTable) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's number in its file, and its cells that are not blank, with no-break spaces as plain ones."""
    for row in found.rows:
        yield row.number, {key: cell.replace("\xa0", " ") for key, cell in row.cells.items() if cell}


def whole_number(text: str | None) -> int | None:
    """`8`, `8.0` or `8E0` as an integer. Anything else, or a number too large for a column, is None."""
    try:
        number = float(text or "")
    except ValueError:
        return None
    return int(number) if number.is_integer() and 0 <= number < 1e9 else None


def yes_or_no(text: str | None) -> bool | None:
    return {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}.get((text or "").lower())
