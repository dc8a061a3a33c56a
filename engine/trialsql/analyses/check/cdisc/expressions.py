"""Pieces of SQL about a record `r`, each knowing the columns and joins that it needs.

A rule's text enters SQL only as a `constant`, or as the name of a `column` that the dataset has.
"""

import hashlib
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from trialsql.analyses.check.domains import Domain
from trialsql.analyses.check.records import Source
from trialsql.compiler import quoting
from trialsql.compiler.templates import environment
from trialsql.data.variable import Kind
from trialsql.errors import SpecError

_SIGNS = {"=": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@dataclass(frozen=True)
class CoreExpression:
    """`value` is that of a constant. A condition that is NULL is not met.

    `is_missing` is set where the study's profile shows a variable to be missing in all records, or in none.
    """

    sql: str
    kind: Kind = "boolean"
    columns: tuple[str, ...] = ()
    joins: tuple[str, ...] = ()
    is_constant: bool = False
    value: Any = None
    is_missing: bool | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return self.sql


class Absent(Exception):
    """A condition is about a variable that the dataset does not have."""


def constant(value: object, kind: Kind = "text") -> CoreExpression:
    """`kind` is that of a missing value. Empty text is missing, as it is in the data."""
    match value:
        case None | "":
            return CoreExpression(f"CAST(NULL AS {quoting.SQL_TYPES[kind]})", kind, is_constant=True)
        case bool():
            kind = "boolean"
        case int() | float():
            kind = "number"
        case str():
            kind = "text"
        case _:
            raise SpecError(f"A single value is expected where the rule has {str(value)[:60]}")
    return CoreExpression(quoting.literal(value), kind, is_constant=True, value=value)


TRUE, FALSE = constant(True), constant(False)
DATASET, RECORD = CoreExpression("r._dataset", "text"), CoreExpression("r._record", "number")


def column(name: str, kind: Kind, is_missing: bool | None) -> CoreExpression:
    return CoreExpression(f"r.{quoting.name(name)}", kind, (name,), is_missing=is_missing)


def call(name: str, *arguments: Any, kind: Kind = "boolean") -> CoreExpression:
    """A macro of sql/checks/cdisc/expressions.sql."""
    return _needing(str(_macro("expressions", name)(*arguments)).strip(), kind, _within(arguments))


def subquery(name: str, *arguments: Any) -> str:
    """A macro of sql/checks/cdisc/subqueries.sql."""
    return str(_macro("subqueries", name)(*arguments)).strip()


def source(view: Domain, *expressions: Any) -> Source:
    """What a FROM clause must offer to these expressions, or lists of them."""
    needs = _needing("", "text", _within(expressions))
    return Source(view, dict.fromkeys(needs.columns), joins=dict.fromkeys(needs.joins))


def lookup(query: str, keys: Sequence[CoreExpression], kind: Kind, name: str = "value") -> CoreExpression:
    """A column of a subquery's one row whose key1, key2... match these. Rules that ask the same share the join."""
    alias = "j" + hashlib.sha256("\n".join([query, *map(str, keys)]).encode()).hexdigest()[:10]
    found = _needing(f"{alias}.{name}", kind, keys)
    return replace(found, joins=(*found.joins, subquery("join", query, alias, keys)))


def all_of(conditions: Iterable[CoreExpression]) -> CoreExpression:
    return _connected(conditions, "AND", neutral=TRUE, deciding=FALSE)


def any_of(conditions: Iterable[CoreExpression]) -> CoreExpression:
    return _connected(conditions, "OR", neutral=FALSE, deciding=TRUE)


def opposite(condition: CoreExpression) -> CoreExpression:
    return constant(not condition.value) if condition.is_constant else call("opposite", condition)


def is_missing(value: CoreExpression) -> CoreExpression:
    known = value.value is None if value.is_constant else value.is_missing
    return call("is_missing", value) if known is None else constant(known)


def compare(one: CoreExpression, sign: str, other: CoreExpression) -> CoreExpression:
    """Of two values of one kind."""
    if TRUE in (is_missing(one), is_missing(other)):
        return FALSE
    if one.is_constant and other.is_constant:
        return constant(_SIGNS[sign](one.value, other.value))
    return call("compare", one, sign, other)


def length(value: CoreExpression) -> CoreExpression:
    text = as_text(value)
    return constant(len(text.value or "")) if text.is_constant else call("length", text, kind="number")


def as_text(value: CoreExpression) -> CoreExpression:
    if value.kind == "text":
        return value
    if value.is_constant:
        return constant(None if value.value is None else str(value.value).removesuffix(".0"))
    return call("text", value, kind="text")


def as_number(value: CoreExpression) -> CoreExpression:
    return value if value.kind == "number" else call("number", value, kind="number")


def lowered(value: CoreExpression) -> CoreExpression:
    text = as_text(value)
    return constant((text.value or "").lower()) if text.is_constant else call("lower", text, kind="text")


def untyped(value: CoreExpression) -> CoreExpression:
    """Text in which a number has one spelling, so that 1, '1' and ' 1.0' are equal."""
    return call("untyped", value, kind="text") if value.kind == "text" else as_text(value)


def alike(one: CoreExpression, other: CoreExpression) -> tuple[CoreExpression, CoreExpression]:
    """Two values as one kind, so that they can be matched."""
    return (one, other) if one.kind == other.kind else (untyped(one), untyped(other))


def choice(key: CoreExpression, values: dict[str, CoreExpression], kind: Kind) -> CoreExpression:
    """The value that belongs to the key's text."""
    if not values:
        return constant(None, kind)
    return call("choice", key, [constant(name) for name in values], list(values.values()), kind=kind)


@cache
def _macro(file: str, name: str) -> Any:
    return getattr(environment().get_template(f"checks/cdisc/{file}.sql").module, name)


def _within(arguments: Iterable[Any]) -> list[CoreExpression]:
    flat = (item for each in arguments for item in (each if isinstance(each, list | tuple) else [each]))
    return [item for item in flat if isinstance(item, CoreExpression)]


def _needing(sql: str, kind: Kind, parts: Sequence[CoreExpression]) -> CoreExpression:
    columns = dict.fromkeys(name for part in parts for name in part.columns)
    return CoreExpression(
        sql, kind, tuple(columns), tuple(dict.fromkeys(join for part in parts for join in part.joins))
    )


def _connected(
    conditions: Iterable[CoreExpression], word: str, neutral: CoreExpression, deciding: CoreExpression
) -> CoreExpression:
    kept = []
    for condition in conditions:
        if condition == deciding:
            return deciding
        if condition != neutral:
            kept.append(condition)
    if len(kept) < 2:
        return kept[0] if kept else neutral
    return call("connected", kept, word)
