"""The operators that compare a record with the others of its dataset."""

from collections.abc import Sequence

from trialsql.analyses.check.cdisc.expressions import (
    DATASET,
    RECORD,
    Absent,
    CoreExpression,
    alike,
    all_of,
    any_of,
    as_number,
    call,
    constant,
    is_missing,
    lookup,
    opposite,
    source,
    subquery,
)
from trialsql.analyses.check.cdisc.operands import Operands, shortened
from trialsql.analyses.check.cdisc.views import View
from trialsql.analyses.check.study import NotRun
from trialsql.data.variable import Kind
from trialsql.errors import SpecError

_FILE_ORDER = (DATASET, RECORD)


def is_repeated(given: Operands) -> CoreExpression:
    """Every record of a repeated combination, the first included. Absent variables are left out of it."""
    condition = given.condition
    keys = given.present([condition.name, condition.value])
    if not keys:
        raise Absent(condition.name)
    return _repeated(given.frame.view, [shortened(key, condition.regex) for key in keys], 1)


def is_repeated_within(given: Operands) -> CoreExpression:
    allowed = given.condition.value or 1
    if not isinstance(allowed, int):
        raise SpecError(f"{given.condition.operator} takes a whole number as its value")
    return _repeated(given.frame.view, [*given.variables(given.condition.within), given.one], constant(allowed))


def is_not_one_to_one(given: Operands) -> CoreExpression:
    tests = []
    for other in given.variables(given.condition.value) or [given.variable(None)]:
        query = subquery("not_one_to_one", source(given.frame.view, given.one, other), given.one, other)
        tests.append(_is_found(query, [given.one, other]))
    return any_of(tests)


def is_inconsistent(given: Operands) -> CoreExpression:
    """Every record of a group in which the target has several values. Missing counts as a value."""
    return _varies(given, [shortened(key, given.condition.regex) for key in given.present(given.condition.value)])


def has_different_values(given: Operands) -> CoreExpression:
    return _varies(given, [])


def has_many_references(given: Operands) -> CoreExpression:
    """Its `value` is the operation that counts, for each record, how often the study has that record's value."""
    return all_of([opposite(is_missing(given.one)), call("compare", as_number(given.two), ">", 1)])


def is_empty_before_last(given: Operands, *, wanted: bool) -> CoreExpression:
    groups, order = given.variables(given.condition.value), given.variables(given.condition.ordering)
    is_empty = is_missing(given.one)
    has_next = opposite(is_missing(_window(given.frame.view, "lead", [constant(1)], groups, _ascending(order))))
    return all_of([is_empty if wanted else opposite(is_empty), has_next])


def differs_from_next(given: Operands) -> CoreExpression:
    view, condition = given.frame.view, given.condition
    groups, order = given.variables(condition.within), _ascending(given.variables(condition.ordering))
    own, other = alike(given.one, given.variable(condition.value))
    has_next = opposite(is_missing(_window(view, "lead", [constant(1)], groups, order)))
    return all_of([has_next, call("differ", own, _window(view, "lead", [other], groups, order, other.kind))])


def is_unordered_within(given: Operands) -> CoreExpression:
    """Every record of a group in which the file's order is not that of the target."""
    groups = given.variables(given.condition.value)
    misplaced = _is_misplaced(given, groups, descending=False)
    count = call("aggregate", "count", constant(1))
    query = subquery("summary", source(given.frame.view, groups, misplaced), count, groups, misplaced)
    return call("compare", lookup(query, groups, "number"), ">", 0)


def is_misplaced(given: Operands) -> CoreExpression:
    return _is_misplaced(given, [], descending=given.condition.order.lower() != "asc")


def is_not_sorted_by(given: Operands) -> CoreExpression:
    """Records that the target ranks otherwise than the keys do, and partial dates that leave the order open."""
    view, condition = given.frame.view, given.condition
    stated = condition.value if isinstance(condition.value, list) else [condition.value]
    if not stated or not all(isinstance(each, dict) and isinstance(each.get("name"), str) for each in stated):
        raise SpecError(f"{condition.operator} takes a list of name, sort_order and null_position as its value")
    groups, keys = given.variables(condition.within), [given.variable(each["name"]) for each in stated]
    order = [
        call("sort_key", key, str(each.get("sort_order")).lower() == "desc", each.get("null_position") == "first")
        for key, each in zip(keys, stated, strict=True)
    ]
    target = shortened(given.one, condition.regex)
    by_target = _ascending([as_number(target), target] if target.kind == "text" else [target])
    places = [_window(view, "row_number", [], groups, each) for each in ([*order, *by_target], [*by_target, *order])]
    if condition.strict_incremental_ordering:
        places[1] = as_number(target)
    tests = [call("differ", *places)]
    for key in (key for key in keys if key.kind == "text"):
        for function in ("lead", "lag"):
            tests.append(call("is_within_date", _window(view, function, [key], groups, order, "text"), key))
    return any_of(tests)


def _varies(given: Operands, groups: Sequence[CoreExpression]) -> CoreExpression:
    count = call("count_distinct", given.one)
    query = subquery("summary", source(given.frame.view, count, groups), count, groups, None)
    return call("compare", lookup(query, groups, "number"), ">", 1)


def _is_misplaced(given: Operands, groups: Sequence[CoreExpression], *, descending: bool) -> CoreExpression:
    view = given.frame.view
    if not all(table.dataset for _, table in view.readable):
        raise NotRun("It is about the order of records, which a warehouse's table does not keep.")
    orders: tuple[list[CoreExpression], ...] = ([], [call("sort_key", given.one, descending, False)])
    return call("differ", *(_window(view, "row_number", [], groups, order) for order in orders))


def _ascending(keys: Sequence[CoreExpression]) -> list[CoreExpression]:
    return [call("sort_key", key, False, False) for key in keys]


def _window(
    view: View,
    function: str,
    arguments: Sequence[CoreExpression],
    groups: Sequence[CoreExpression],
    order: Sequence[CoreExpression],
    kind: Kind = "number",
) -> CoreExpression:
    """A window function's value. A warehouse's records have no numbers, so what it reads also identifies a record."""
    value = call("window", function, arguments, groups, [*order, *_ascending(_FILE_ORDER)])
    keys = [*_FILE_ORDER, *map(view.column, value.columns)]
    return lookup(subquery("windowed", source(view, value), value, keys), keys, kind)


def _repeated(view: View, keys: Sequence[CoreExpression], allowed: object) -> CoreExpression:
    keys = sorted(set(keys), key=str)
    return _is_found(subquery("repeated", source(view, keys), keys, allowed), keys)


def _is_found(query: str, keys: Sequence[CoreExpression]) -> CoreExpression:
    return call("is_present", lookup(query, keys, "number"))
