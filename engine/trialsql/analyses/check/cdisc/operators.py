"""CORE's operators, each as a condition in SQL. Those that compare records with one another are in across.py."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

from trialsql.analyses.check.cdisc import across, lists
from trialsql.analyses.check.cdisc.dates import Date
from trialsql.analyses.check.cdisc.expressions import (
    FALSE,
    TRUE,
    Absent,
    CoreExpression,
    all_of,
    any_of,
    as_number,
    as_text,
    call,
    compare,
    constant,
    is_missing,
    length,
    lowered,
    opposite,
    untyped,
)
from trialsql.analyses.check.cdisc.lists import Operand, Values
from trialsql.analyses.check.cdisc.operands import Operands, extracted
from trialsql.analyses.check.cdisc.patterns import portable
from trialsql.analyses.check.study import NotRun
from trialsql.errors import SpecError

Operator = Callable[[Operands], CoreExpression]


def _exists(given: Operands) -> CoreExpression:
    try:
        given.frame.variable(given.condition.name)
    except Absent:
        # Among rows that are variables, it asks for such a row.
        is_variable = given.frame.level == "variable" and given.frame.view.spelled(given.condition.name)
        return constant(is_variable in given.frame.records.variables)
    return TRUE


def _is_empty(given: Operands) -> CoreExpression:
    if isinstance(given.target, CoreExpression):
        return is_missing(given.target)
    return compare(lists.size(given.target), "=", constant(0))


def _equality(given: Operands, *, differs: bool, ignores_case: bool = False) -> CoreExpression:
    """Two missing values are neither equal nor unequal. A number never equals text, unless the rule says so."""
    condition = given.condition
    if not isinstance(given.target, CoreExpression) and not isinstance(given.other, CoreExpression):
        same = all_of([_includes(given.target, given.other), _includes(given.other, given.target)])
        return opposite(same) if differs else same
    one, other = given.one, given.two
    if condition.round_values:
        one, other = (call("rounded", as_number(each), kind="number") for each in (one, other))
    if condition.type_insensitive:
        one, other = untyped(one), untyped(other)
    if ignores_case or condition.case_insensitive:
        one, other = lowered(one), lowered(other)
    if one.kind != other.kind and {one.kind, other.kind} & {"date", "datetime", "time"}:
        one, other = map(as_number if "number" in (one.kind, other.kind) else as_text, (one, other))
    if one.kind != other.kind:
        return opposite(all_of([is_missing(one), is_missing(other)])) if differs else FALSE
    if differs and one.is_constant and other.is_constant:
        return constant(one.value != other.value)
    return call("differ", one, other) if differs else compare(one, "=", other)


def _order(sign: str, given: Operands) -> CoreExpression:
    return compare(as_number(given.one), sign, as_number(given.two))


def _length(sign: str, given: Operands) -> CoreExpression:
    def size(operand: Operand) -> CoreExpression:
        return length(operand) if isinstance(operand, CoreExpression) else lists.size(operand)

    is_number = isinstance(given.other, CoreExpression) and given.other.kind == "number"
    return compare(size(given.target), sign, given.two if is_number else size(given.other))


def _part(given: Operands, end: str) -> CoreExpression:
    """The target's `prefix` or `suffix`, or with no end named, all of it."""
    if not end:
        return given.one
    characters = given.condition.prefix if end == "prefix" else given.condition.suffix or given.condition.prefix
    text = as_text(given.one)
    if characters is None:
        return text
    if text.is_constant and text.value and characters:
        return constant(text.value[:characters] if end == "prefix" else text.value[-characters:])
    return call(end, text, characters, kind="text")


def _part_equals(end: str, given: Operands) -> CoreExpression:
    return compare(_part(given, end), "=", as_text(given.two))


def _has_end(end: str, given: Operands) -> CoreExpression:
    text = as_text(given.one)
    others = map(constant, given.other) if isinstance(given.other, tuple) else [given.two]
    return any_of(call("compare", call(end, text, length(o)), "=", o) for o in map(as_text, others))


def _equals_extract(given: Operands) -> CoreExpression:
    return call("compare", as_text(given.one), "=", extracted(given.two, given.condition.regex))


def _matches(end: str, given: Operands, *, wanted: bool = True) -> CoreExpression:
    """A missing value neither matches nor fails to."""
    if not isinstance(given.condition.value, str | int):
        raise SpecError(f"{given.condition.operator} takes a regular expression as its value")
    text = as_text(_part(given, end))
    pattern = portable(str(given.condition.value), from_start=not end)
    if is_missing(text) == TRUE:
        return FALSE
    tests = [call("matches", text, each) for each in (pattern.text, *pattern.required)]
    fits = all_of([*tests, *(opposite(call("matches", text, each)) for each in pattern.forbidden)])
    return fits if wanted else all_of([opposite(is_missing(text)), opposite(fits)])


def _whole(given: Operands, operand: Operand) -> Values:
    """Where a list is needed, a variable stands for all its values."""
    view = given.frame.view
    if not isinstance(operand, CoreExpression) or operand.is_constant:
        return lists.as_list(operand, view)
    listed = (view.listed[name] for name in operand.columns if name in view.listed and view.column(name) == operand)
    return next(listed, None) or lists.distinct(view, operand)


def _is_among(item: Operand, values: Values, *, ignores_case: bool) -> CoreExpression:
    """A list is among the values if any of its items is."""
    values = lists.lowered_list(values) if ignores_case else values
    if isinstance(item, CoreExpression):
        return lists.has_member(values, lowered(item) if ignores_case else item)
    return compare(lists.shared(lists.lowered_list(item) if ignores_case else item, values), ">", constant(0))


def _is_contained(end: str, given: Operands, *, ignores_case: bool = False) -> CoreExpression:
    item = _part(given, end) if end else given.target
    return _is_among(item, _whole(given, given.other), ignores_case=ignores_case or given.condition.case_insensitive)


def _contains(given: Operands, *, ignores_case: bool = False) -> CoreExpression:
    """Text contains a piece of text. A list, or a variable's values, contain a whole value."""
    target, other = given.target, given.other
    if isinstance(target, CoreExpression) and isinstance(other, CoreExpression) and other.is_constant:
        if other.kind != "text":
            return _equality(given, differs=False)
        return call("contains", *map(lowered if ignores_case else as_text, (target, other)))
    return _is_among(other, _whole(given, target), ignores_case=ignores_case)


def _includes(values: Values, wanted: Values) -> CoreExpression:
    return compare(lists.shared(values, wanted), "=", lists.size(wanted))


def _contains_all(given: Operands) -> CoreExpression:
    if isinstance(given.target, CoreExpression):
        return _includes(_whole(given, given.target), _whole(given, given.other))
    return _includes(given.target, lists.as_list(given.other, given.frame.view))


def lacking(given: Operands) -> Values | None:
    """The values that make `contains_all` false, where they are known without the data."""
    values, wanted = _whole(given, given.target), _whole(given, given.other)
    return lists.without(wanted, values) if isinstance(values, tuple) and isinstance(wanted, tuple) else None


def _shares(number: int, given: Operands) -> CoreExpression:
    one, other = (lists.as_list(each, given.frame.view) for each in (given.target, given.other))
    return compare(lists.shared(one, other), "=", constant(number))


def _is_ordered_subset(given: Operands) -> CoreExpression:
    names, order = given.target, given.other
    if not isinstance(names, tuple) or not isinstance(order, tuple):
        raise NotRun("trialsql compares the order only of lists of metadata.")
    return constant(set(names) <= set(order) and list(names) == sorted(names, key=order.index))


def _dates(sign: str, given: Operands) -> CoreExpression:
    return Date(given.frame, given.one).compared(sign, Date(given.frame, given.two), given.condition.date_component)


def _is_invalid_date(given: Operands) -> CoreExpression:
    return all_of([opposite(is_missing(given.one)), opposite(Date(given.frame, given.one).is_valid)])


def _has_gap(given: Operands) -> CoreExpression:
    """Whether one of a numbered series of variables, such as TSVAL, TSVAL1..., is filled after one that is not."""
    view = given.frame.view
    numbered = re.compile(re.escape(view.spelled(given.condition.name)) + r"\d*")
    names = sorted(filter(numbered.fullmatch, view.variables), key=lambda name: (len(name), name))
    missing = [is_missing(view.column(name)) for name in names]
    return any_of(all_of([before, opposite(after)]) for before, after in pairwise(missing))


def _negated(operator: Operator) -> Operator:
    return lambda given: opposite(operator(given))


_SIGNS = {"less_than": "<", "less_than_or_equal_to": "<=", "greater_than": ">", "greater_than_or_equal_to": ">="}
# An operator's name, and after it that of its exact opposite.
_PAIRS: dict[str, Operator] = {
    "exists not_exists": _exists,
    "empty non_empty": _is_empty,
    "equal_to": partial(_equality, differs=False),
    "not_equal_to": partial(_equality, differs=True),
    "equal_to_case_insensitive": partial(_equality, differs=False, ignores_case=True),
    "not_equal_to_case_insensitive": partial(_equality, differs=True, ignores_case=True),
    **{name: partial(_order, sign) for name, sign in _SIGNS.items()},
    "longer_than shorter_than_or_equal_to": partial(_length, ">"),
    "longer_than_or_equal_to shorter_than": partial(_length, ">="),
    "has_equal_length has_not_equal_length": partial(_length, "="),
    "prefix_equal_to prefix_not_equal_to": partial(_part_equals, "prefix"),
    "suffix_equal_to suffix_not_equal_to": partial(_part_equals, "suffix"),
    "starts_with": partial(_has_end, "prefix"),
    "ends_with": partial(_has_end, "suffix"),
    "equals_string_part does_not_equal_string_part": _equals_extract,
    "matches_regex": partial(_matches, ""),
    "prefix_matches_regex": partial(_matches, "prefix"),
    "suffix_matches_regex": partial(_matches, "suffix"),
    "not_matches_regex": partial(_matches, "", wanted=False),
    "not_prefix_matches_regex": partial(_matches, "prefix", wanted=False),
    "not_suffix_matches_regex": partial(_matches, "suffix", wanted=False),
    "split_parts_have_unequal_length split_parts_have_equal_length": lambda given: call(
        "halves_differ", as_text(given.one), constant(given.condition.separator)
    ),
    "is_not_title_case is_title_case": lambda given: call("lacks_title_case", as_text(given.one)),
    "is_contained_by is_not_contained_by": partial(_is_contained, ""),
    "is_contained_by_case_insensitive is_not_contained_by_case_insensitive": partial(
        _is_contained, "", ignores_case=True
    ),
    "prefix_is_contained_by prefix_is_not_contained_by": partial(_is_contained, "prefix"),
    "suffix_is_contained_by suffix_is_not_contained_by": partial(_is_contained, "suffix"),
    "contains does_not_contain": _contains,
    "contains_case_insensitive does_not_contain_case_insensitive": partial(_contains, ignores_case=True),
    "contains_all not_contains_all": _contains_all,
    "shares_no_elements_with shares_at_least_one_element_with": partial(_shares, 0),
    "shares_exactly_one_element_with": partial(_shares, 1),
    "is_ordered_subset_of is_not_ordered_subset_of": _is_ordered_subset,
    **{f"date_{name}": partial(_dates, sign) for name, sign in _SIGNS.items()},
    "date_equal_to": partial(_dates, "="),
    "date_not_equal_to": partial(_dates, "<>"),
    "is_complete_date is_incomplete_date": lambda given: Date(given.frame, given.one).is_complete,
    "invalid_date": _is_invalid_date,
    "invalid_duration": lambda given: opposite(call("is_duration", as_text(given.one), given.condition.negative)),
    "inconsistent_enumerated_columns": _has_gap,
    "additional_columns_empty additional_columns_not_empty": _has_gap,
    "is_not_unique_set is_unique_set": across.is_repeated,
    "present_on_multiple_rows_within not_present_on_multiple_rows_within": across.is_repeated_within,
    "is_not_unique_relationship is_unique_relationship": across.is_not_one_to_one,
    "is_inconsistent_across_dataset": across.is_inconsistent,
    "has_different_values has_same_values": across.has_different_values,
    "value_has_multiple_references value_does_not_have_multiple_references": across.has_many_references,
    "empty_within_except_last_row": partial(across.is_empty_before_last, wanted=True),
    "non_empty_within_except_last_row": partial(across.is_empty_before_last, wanted=False),
    "does_not_have_next_corresponding_record has_next_corresponding_record": across.differs_from_next,
    "is_not_ordered_set is_ordered_set": across.is_unordered_within,
    "is_not_ordered_by is_ordered_by": across.is_misplaced,
    "target_is_not_sorted_by target_is_sorted_by": across.is_not_sorted_by,
}
OPERATORS: dict[str, Operator] = {
    name: _negated(operator) if position else operator
    for names, operator in _PAIRS.items()
    for position, name in enumerate(names.split())
}
