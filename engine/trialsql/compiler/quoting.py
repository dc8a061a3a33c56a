"""The only ways in which a user's names and values enter SQL."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, time
from functools import cache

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

# Those that DuckDB or sqlglot would not read as a column, and that sqlglot does not list.
_MORE_KEYWORDS = "if user"


def name(identifier: str | Variable) -> str:
    return _quoted(identifier.name if isinstance(identifier, Variable) else identifier, '"')


def plain_name(identifier: str | Variable) -> str:
    """A name as a person would write it: in quotes only if it needs them."""
    text = identifier.name if isinstance(identifier, Variable) else identifier
    return text if re.fullmatch("[A-Za-z_][A-Za-z0-9_]*", text) and text.upper() not in _keywords() else name(text)


@cache
def _keywords() -> frozenset[str]:
    from sqlglot import Dialect

    duckdb = Dialect.get_or_raise("duckdb")
    listed = (duckdb.tokenizer_class.KEYWORDS, duckdb.generator_class.RESERVED_KEYWORDS, _MORE_KEYWORDS.split())
    return frozenset(word.upper() for words in listed for word in words)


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


def plain_literal(value: object) -> str:
    """A value to compare with a column. A short number reads as it was typed, which every engine takes exactly."""
    is_short = isinstance(value, float) and re.fullmatch(r"-?\d{1,9}\.\d{1,6}", repr(value))
    return repr(value).removesuffix(".0") if is_short else literal(value)


def literals(values: Iterable[object]) -> str:
    return ", ".join(map(literal, values))


def comment(text: object) -> str:
    """Text that can stand inside a comment of either style without ending it."""
    return " ".join(str(text).split()).replace("*/", "* /").replace("/*", "/ *")


def _quoted(text: str, quote: str) -> str:
    if "\0" in text:
        raise SpecError(f"The text {text!r} holds a zero byte", "Remove it.")
    return quote + text.replace(quote, quote * 2) + quote
