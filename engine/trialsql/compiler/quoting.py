"""The only ways in which a user's names and values enter SQL."""

import math
from collections.abc import Iterable
from datetime import date, datetime, time

from trialsql.data.table import Table
from trialsql.data.variable import Kind, Variable
from trialsql.errors import SpecError

SQL_TYPES: dict[Kind, str] = {
    "text": "TEXT",
    "number": "DOUBLE",
    "date": "DATE",
    "datetime": "TIMESTAMP",
    "time": "TIME",
    "boolean": "BOOLEAN",
}


def name(identifier: str | Variable) -> str:
    return _quoted(identifier.name if isinstance(identifier, Variable) else identifier, '"')


def relation(table: Table) -> str:
    return f"{name(table.library)}.{name(table.name)}"


def literal(value: object) -> str:
    match value:
        case None:
            return "NULL"
        case bool():
            return "TRUE" if value else "FALSE"
        case int():
            return str(value) if value >= 0 else f"({value})"
        case float():
            # Through text, so that no engine rounds it as a decimal on the way.
            return f"CAST('{float(value)!r}' AS DOUBLE)" if not math.isnan(value) else "CAST(NULL AS DOUBLE)"
        case str():
            return _quoted(value, "'")
        case datetime():
            return f"CAST('{value.isoformat(' ')}' AS TIMESTAMP)"
        case date():
            return f"CAST('{value.isoformat()}' AS DATE)"
        case time():
            return f"CAST('{value.isoformat()}' AS TIME)"
    raise TypeError(f"no SQL literal for {type(value).__name__}")


def literals(values: Iterable[object]) -> str:
    return ", ".join(map(literal, values))


def comment(text: object) -> str:
    """Text that can stand inside a comment of either style without ending it."""
    return " ".join(str(text).split()).replace("*/", "* /").replace("/*", "/ *")


def _quoted(text: str, quote: str) -> str:
    if "\0" in text:
        raise SpecError(f"The text {text!r} holds a zero byte", "Remove it.")
    return quote + text.replace(quote, quote * 2) + quote
