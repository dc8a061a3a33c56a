"""Lists of values, such as a dataset's variables or the visits of each subject, and what can be asked of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from trialsql.analyses.check.cdisc.expressions import (
    FALSE,
    CoreExpression,
    any_of,
    as_text,
    call,
    constant,
    is_missing,
    lookup,
    lowered,
    source,
    subquery,
    untyped,
)
from trialsql.analyses.check.domains import Domain
from trialsql.data.variable import Kind

MAX_SHOWN = 200


@dataclass(frozen=True)
class Members:
    """A list that comes from the data. A record's list is the `value` of those rows of `query` that match its keys."""

    query: str
    kind: Kind
    keys: tuple[CoreExpression, ...] = ()

    def converted(self, value: CoreExpression) -> "Members":
        """The list with each value replaced by an expression of `self.value`."""
        return replace(self, query=subquery("converted", self, value), kind=value.kind)

    @property
    def value(self) -> CoreExpression:
        return CoreExpression("listed.value", self.kind)


# A list that is known without the data is a tuple.
Values = tuple[Any, ...] | Members
Operand = CoreExpression | Values


def distinct(
    view: Domain,
    value: CoreExpression,
    groups: Sequence[CoreExpression] = (),
    keys: Sequence[CoreExpression] = (),
    where: CoreExpression | None = None,
) -> Members:
    """The values in each group of a view's records. `keys` say which group a record looks at."""
    query = subquery("distinct", source(view, value, groups, where), value, groups, where)
    return Members(query, value.kind, tuple(keys))


def as_list(operand: Operand, view: Domain) -> Values:
    """A single value as a list of one."""
    if not isinstance(operand, CoreExpression):
        return operand
    return (operand.value,) if operand.is_constant else distinct(view, operand, [operand], [operand])


def lowered_list(values: Values) -> Values:
    if isinstance(values, Members):
        return values.converted(lowered(values.value))
    return tuple(item.lower() if isinstance(item, str) else item for item in values)


def has_member(values: Values, item: CoreExpression) -> CoreExpression:
    if isinstance(values, Members):
        if values.kind != item.kind:
            values, item = values.converted(untyped(values.value)), untyped(item)
        return call("is_present", lookup(subquery("membership", values), [*values.keys, item], "number"))
    if item.is_constant:
        return constant(item.value in values or (item.value is None and "" in values))
    listed = [constant(each) for each in dict.fromkeys(map(_single, values))]
    fitting = [each for each in listed if each.kind == item.kind and each.value is not None]
    has_missing = any(each.value is None for each in listed)
    return any_of([call("is_in", item, fitting) if fitting else FALSE, is_missing(item) if has_missing else FALSE])


def size(values: Values) -> CoreExpression:
    if isinstance(values, Members):
        return call("or_zero", lookup(subquery("size", values), values.keys, "number"), kind="number")
    return constant(len(set(values) - {None, ""}))


def shared(one: Values, other: Values) -> CoreExpression:
    """How many values two lists have in common."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return size(tuple(item for item in one if item in other))
    left, right = _as_members(one), _as_members(other)
    if left.kind != right.kind:
        left, right = left.converted(untyped(left.value)), right.converted(untyped(right.value))
    count = lookup(subquery("shared", left, right), [*left.keys, *right.keys], "number")
    return call("or_zero", count, kind="number")


def without(values: Values, others: Values) -> Values:
    if isinstance(values, tuple) and isinstance(others, tuple):
        return tuple(item for item in values if item not in others)
    left, right = (each.converted(as_text(each.value)) for each in map(_as_members, (values, others)))
    return Members(subquery("without", left, right), "text", left.keys)


def shown(operand: Operand) -> CoreExpression:
    """What a finding shows of it. A long list is cut short."""
    if isinstance(operand, CoreExpression):
        return as_text(operand)
    if isinstance(operand, Members):
        return lookup(subquery("listing", operand, MAX_SHOWN), operand.keys, "text")
    text = ", ".join(map(str, operand))
    return constant(f"[{text[:MAX_SHOWN]}{'...' * (len(text) > MAX_SHOWN)}]")


def _single(item: Any) -> Any:
    return constant(item).value


def _as_members(values: Values) -> Members:
    if isinstance(values, Members):
        return values
    items = [as_text(constant(item)) for item in dict.fromkeys(map(_single, values)) if item is not None]
    return Members(subquery("given", [[item] for item in items], 0), "text")
