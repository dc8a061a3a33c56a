"""Typed pieces of SQL that behave as SAS values do."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import lru_cache

import sqlglot
import sqlglot.expressions as exp

from trialsql.compiler.quoting import literal
from trialsql.data.value_format import sas_number
from trialsql.data.variable import Kind, Variable
from trialsql.errors import SpecError

MAX_NODES = 20_000
MAX_LEVELS = 100

_DAYS = "CAST(date_diff('day', CAST('1960-01-01' AS DATE), CAST($x AS DATE)) AS DOUBLE)"
_SECONDS = "CAST(EXTRACT(hour FROM $x) * 3600 + EXTRACT(minute FROM $x) * 60 + EXTRACT(second FROM $x) AS DOUBLE)"
# Engines share no function for the fraction of a second, but all write it alike.
_MICROSECONDS = "CAST(rpad(split_part(CAST($x AS TEXT), '.', 2), 6, '0') AS DOUBLE)"
_AS_NUMBER = {
    "boolean": "CASE WHEN $x THEN 1 ELSE 0 END",
    "date": _DAYS,
    "datetime": f"(({_DAYS} * 86400 + {_SECONDS}) * 1000000 + {_MICROSECONDS}) / 1000000",
    "time": f"({_SECONDS} * 1000000 + {_MICROSECONDS}) / 1000000",
}

Constant = str | float | date | datetime | time


@dataclass(frozen=True)
class Value:
    """A SAS value as SQL, with its type.

    Text is never NULL and has no trailing blanks. A boolean is never NULL.

    `padded` is the text with the trailing blanks that SAS would hold, where their number is known.
    `empty_column` is a column without values, which may stand for missing text or a missing number alike.
    `plain` is a shorter form of a boolean that may be NULL where it is false, which is all the same to a WHERE.
    `found` is, for a position in text, the test that it is not zero.
    `is_moment` marks a number that stands for a date or a time.
    `epoch_unknown` names the variable, if this is a plain number from CSV or Excel, or is counted from one.
    `is_proper_case` marks text that stands for PROPCASE of `node`, which is in lower case.
    """

    node: exp.Expression
    kind: Kind
    constant: Constant | None = None
    padded: exp.Expression | None = None
    empty_column: exp.Expression | None = None
    plain: exp.Expression | None = None
    found: exp.Expression | None = None
    is_moment: bool = False
    epoch_unknown: str = ""
    is_proper_case: bool = False

    @property
    def is_missing_constant(self) -> bool:
        return isinstance(self.node, exp.Null)


MISSING = Value(exp.Null(), "number")


def sql(pattern: str, **parts: "Value | exp.Expression | int") -> exp.Expression:
    """The fixed SQL `pattern` with each $name replaced by a node."""
    whole = exp.Paren(this=_parsed(pattern).copy())
    for placeholder in list(whole.find_all(exp.Placeholder)):
        part = parts[placeholder.name]
        if isinstance(part, Value):
            node: exp.Expr = part.node
        elif isinstance(part, int):
            node = exp.convert(part)
        else:
            node = part
        is_operand = isinstance(placeholder.parent, exp.Binary | exp.Unary) and not isinstance(node, exp.Paren)
        compound = isinstance(node, exp.Binary | exp.Unary | exp.In)
        placeholder.replace(exp.Paren(this=node.copy()) if is_operand and compound else node.copy())
    # Patterns repeat their operands, so nesting multiplies.
    nodes = list(whole.walk())
    if len(nodes) > MAX_NODES or nodes[-1].depth > MAX_LEVELS:
        raise SpecError("The expression is too intricate", "Derive a flag in the data instead.")
    built: exp.Expression = whole.this
    return built


@lru_cache(maxsize=512)
def _parsed(pattern: str) -> exp.Expression:
    parsed = sqlglot.parse_one(pattern, read="duckdb")
    assert isinstance(parsed, exp.Expression)
    return parsed


def constant(value: Constant) -> Value:
    if isinstance(value, str):
        return Value(exp.Literal.string(value.rstrip(" ")), "text", value or " ", exp.Literal.string(value or " "))
    if isinstance(value, float):
        whole = value.is_integer() and abs(value) < 2**31
        return Value(_parsed(literal(int(value) if whole else value)).copy(), "number", value)
    kind: Kind = "time"
    if isinstance(value, datetime):
        kind = "datetime"
    elif isinstance(value, date):
        kind = "date"
    return Value(_parsed(literal(value)).copy(), kind, value)


def column(variable: Variable) -> Value:
    node = exp.column(variable.name, quoted=True)
    empty = node if variable.is_empty else None
    if variable.kind == "boolean":
        return Value(sql("CAST(CAST($x AS INT) AS DOUBLE)", x=node), "number", empty_column=empty)
    if variable.kind != "text":
        return Value(node, variable.kind, empty_column=empty, epoch_unknown=variable.name * variable.epoch_unknown)
    text = sql("coalesce($x, '')", x=node)
    padded = sql("rpad($x, $n, ' ')", x=text, n=variable.length) if variable.length else None
    return Value(text, "text", padded=padded, empty_column=empty)


def truth(value: Value) -> exp.Expression:
    """A value as a condition: neither zero, missing nor blank."""
    if value.kind == "boolean":
        return value.node
    if value.found:
        return value.found
    if isinstance(value.constant, str):
        raise SpecError(
            f"{describe(value)} is only quoted text, not a condition",
            "Compare it with a variable, or remove the quotes.",
        )
    if value.kind == "text":
        return sql("$x <> ''", x=value)
    if isinstance(value.constant, float):
        return exp.Boolean(this=bool(value.constant))
    return sql("coalesce($x <> 0, FALSE)", x=number(value))


def plain_truth(value: Value) -> exp.Expression:
    """A value as a condition that may be NULL in place of false."""
    return value.plain or truth(value)


def unguarded(value: Value) -> exp.Expression:
    """Text as it is stored, where NULL may stand for a blank."""
    whole = exp.Paren(this=value.node.copy())
    node = whole.this
    while isinstance(node, exp.Upper | exp.Lower | exp.Trim | exp.Substring):
        node = node.this
    if isinstance(node, exp.Coalesce) and node.expressions == [exp.Literal.string("")]:
        node.replace(node.this)
    stored: exp.Expression = whole.this
    return stored


def number(value: Value, use: str = "Arithmetic") -> Value:
    """A value as SAS stores it: dates count days from 1960, datetimes and times count seconds."""
    if isinstance(value.constant, date | time):
        return replace(constant(sas_number(value.constant)), is_moment=True)
    if value.kind == "text" and value.empty_column:
        return Value(sql("CASE WHEN $x IS NOT NULL THEN 0 END", x=value.empty_column), "number")
    if value.kind == "text":
        raise SpecError(f"{use} needs a number, but {describe(value)} is text", "Use a numeric variable.")
    if value.is_missing_constant:
        return Value(sql("CAST(NULL AS DOUBLE)"), "number")
    if value.kind == "number":
        return value
    return Value(sql(_AS_NUMBER[value.kind], x=value), "number", is_moment=value.kind != "boolean")


def time_of_day(value: Value) -> Value:
    """The seconds from midnight of a datetime."""
    return Value(sql(_AS_NUMBER["time"], x=value), "number", is_moment=True)


def text(value: Value, use: str) -> Value:
    if value.is_proper_case:
        cause = f"{use} cannot be translated on the result of PROPCASE"
        raise SpecError(cause, "Compare PROPCASE with quoted text by =, ne or IN; or use upcase().")
    if value.kind != "text" and value.empty_column:
        return Value(sql("CASE WHEN $x IS NULL THEN '' ELSE '?' END", x=value.empty_column), "text")
    if value.kind != "text":
        raise SpecError(f"{use} needs text, but {describe(value)} is a {value.kind}", "Use a character variable.")
    return value


def describe(value: Value) -> str:
    if value.constant is not None:
        return f"{value.constant:g}" if isinstance(value.constant, float) else f"'{value.constant}'"
    found = value.node.find(exp.Column)
    return found.name if found else "."
