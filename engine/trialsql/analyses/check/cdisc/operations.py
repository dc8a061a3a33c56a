"""CORE's operations that read records. Those that read the guide, terminology and the like are in references.py."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from trialsql.analyses.check.cdisc import lists, references, views
from trialsql.analyses.check.cdisc.dates import Date
from trialsql.analyses.check.cdisc.definition import CoreOperation, Scalar
from trialsql.analyses.check.cdisc.expressions import (
    DATASET,
    TRUE,
    Absent,
    CoreExpression,
    alike,
    all_of,
    as_number,
    as_text,
    call,
    constant,
    is_missing,
    lookup,
    source,
    subquery,
)
from trialsql.analyses.check.cdisc.frames import Frame
from trialsql.analyses.check.cdisc.links import Pointers
from trialsql.analyses.check.cdisc.lists import Members, Operand
from trialsql.analyses.check.cdisc.operands import shortened, variable_names
from trialsql.analyses.check.cdisc.scope import is_called
from trialsql.analyses.check.study import NotRun

MAX_PARTS = 100


def records_read(operation: CoreOperation, frame: Frame) -> Frame:
    """The frame of the records that an operation reads: those of its `domain`, by default the rule's own."""
    name = operation.domain
    if not name or name == "--" or is_called(frame.records, name):
        return frame if frame.view is frame.records else replace(frame, view=frame.records)
    other = views.stored(frame.metadata.study.other(name.replace("--", frame.records.name)))
    return Frame("record", other, other, frame.metadata)


class _Groups:
    """The groups of the records that an operation reads, and the `keys` by which a row finds its own group."""

    def __init__(self, operation: CoreOperation, frame: Frame) -> None:
        self.read = records_read(operation, frame)
        self.where = _filter(self.read, operation.filter)
        self.groups: list[CoreExpression] = []
        self.keys: list[CoreExpression] = []
        aliases = dict(zip(operation.group, operation.group_aliases, strict=False))
        for stated in operation.group:
            for name in variable_names(frame, stated):
                if name == stated or name in self.read.view:
                    pair = alike(_value(self.read, name), _value(frame, aliases.get(name, name)))
                    self.groups.append(shortened(pair[0], operation.regex))
                    self.keys.append(shortened(pair[1], operation.regex))

    def summary(self, value: CoreExpression) -> CoreExpression:
        records = source(self.read.view, value, self.groups, self.where)
        return lookup(subquery("summary", records, value, self.groups, self.where), self.keys, value.kind)

    def first_text(self, value: CoreExpression, where: CoreExpression, *, descending: bool) -> CoreExpression:
        where = all_of([self.where, where])
        records = source(self.read.view, value, self.groups, where)
        return lookup(subquery("first_text", records, value, self.groups, where, descending), self.keys, "text")


def _value(frame: Frame, name: str) -> CoreExpression:
    found = frame.variable(name)
    if not isinstance(found, CoreExpression):
        raise NotRun(f"trialsql cannot take the list {name} for a variable.")
    return found


def _filter(frame: Frame, wanted: dict[str, Scalar | None]) -> CoreExpression:
    """Text that ends in & or % stands for all that starts so."""
    tests = []
    for name, stated in wanted.items():
        value = _value(frame, name)
        if stated in (None, ""):
            tests.append(is_missing(value))
        elif isinstance(stated, str) and stated.endswith(("&", "%")):
            start = call("prefix", as_text(value), len(stated) - 1)
            tests.append(call("compare", start, "=", constant(stated[:-1])) if stated[:-1] else TRUE)
        else:
            value, other = alike(value, constant(stated))
            tests.append(call("compare", value, "=", other))
    return all_of(tests)


def _distinct(operation: CoreOperation, frame: Frame) -> Operand:
    if operation.value_is_reference:
        return _referenced_variables(operation, frame)
    groups = _Groups(operation, frame)
    value = _value(groups.read, operation.name)
    return lists.distinct(groups.read.view, value, groups.groups, groups.keys, groups.where)


def _referenced_variables(operation: CoreOperation, frame: Frame) -> Operand:
    pointers = Pointers(frame.records, frame.metadata)
    return pointers.parent_variables({target.name: list(target.variables) for target in pointers.targets})


def _record_count(operation: CoreOperation, frame: Frame) -> Operand:
    if frame.level == "dataset" and not (operation.domain or operation.filter or operation.group):
        return lookup(subquery("dataset_records"), [DATASET], "number")
    count = _Groups(operation, frame).summary(call("aggregate", "count", "*", kind="number"))
    return call("or_zero", count, kind="number")


def _statistic(function: str, operation: CoreOperation, frame: Frame) -> Operand:
    groups = _Groups(operation, frame)
    value = _value(groups.read, operation.name)
    if value.kind == "text" and function != "avg":
        return groups.first_text(value, call("is_present", value), descending=function == "max")
    return groups.summary(call("aggregate", function, as_number(value), kind="number"))


def _extreme_date(operation: CoreOperation, frame: Frame, *, latest: bool) -> Operand:
    groups = _Groups(operation, frame)
    value = as_text(_value(groups.read, operation.name))
    return groups.first_text(value, call("matches", value, "^[0-9]{4}(-|$)"), descending=latest)


def _study_day(operation: CoreOperation, frame: Frame) -> Operand:
    start = frame.find("RFSTDTC")
    if not isinstance(start, CoreExpression):
        first = CoreOperation(id="", operator="min_date", domain="DM", name="RFSTDTC", group=["USUBJID"])
        start = _extreme_date(first, frame, latest=False)
    assert isinstance(start, CoreExpression)
    return Date(frame, _value(frame, operation.name)).study_day(Date(frame, start))


def _variable_exists(operation: CoreOperation, frame: Frame) -> Operand:
    records = records_read(operation, frame).records
    return constant(records.spelled(operation.name) in records.variables)


def _variable_is_null(operation: CoreOperation, frame: Frame) -> Operand:
    groups = _Groups(operation, frame)
    if frame.view is not frame.records and operation.name in frame.view.variables:
        return is_missing(frame.view.column(operation.name))
    try:
        value = _value(groups.read, operation.name)
    except Absent:
        return TRUE
    return call("compare", call("or_zero", groups.summary(call("aggregate", "count", value, kind="number"))), "=", 0)


def _variable_count(operation: CoreOperation, frame: Frame) -> Operand:
    """In how many domains the variable is, under each one's prefix."""
    domains = frame.metadata.whole_study()
    return constant(len({each.name for each in domains if operation.name.replace("--", each.prefix) in each}))


def _value_count(operation: CoreOperation, frame: Frame) -> Operand:
    """In how many domains the variable has this record's value."""
    queries = []
    for view in map(views.stored, frame.metadata.whole_study()):
        if view.spelled(operation.name) in view.variables:
            value = as_text(view.column(operation.name))
            queries.append(subquery("distinct", source(view, value), constant(1), [value], None))
    key = as_text(_value(frame, operation.name))
    return lookup(subquery("value_counts", queries), [key], "number")


def _split(operation: CoreOperation, frame: Frame) -> Operand:
    text = as_text(_value(frame, operation.name))
    query = subquery("parts", source(frame.view, text), text, constant(operation.delimiter), MAX_PARTS)
    return Members(query, "text", (text,))


def _minus(operation: CoreOperation, frame: Frame) -> Operand:
    if not operation.order_insensitive:
        raise NotRun("trialsql lacks minus with order_insensitive: false.")
    values = lists.as_list(frame.variable(operation.name), frame.view)
    others = lists.as_list(frame.find(operation.subtract or operation.value) or (), frame.view)
    if isinstance(others, Members) and not set(others.keys) <= set(getattr(values, "keys", ())):
        raise NotRun("trialsql subtracts a list only from one that is grouped in the same way.")
    return lists.without(values, others)


def _map(operation: CoreOperation, frame: Frame) -> Operand:
    outputs = [constant(row.get("output")) for row in operation.map]
    tests = [_filter(frame, {key: value for key, value in row.items() if key != "output"}) for row in operation.map]
    if len({output.kind for output in outputs}) > 1:
        outputs = list(map(as_text, outputs))
    return call("first_met", tests, outputs, kind=outputs[0].kind) if outputs else constant(None)


def _dataset_fact(operation: CoreOperation, frame: Frame) -> Operand:
    found = frame.dataset_fact(operation.name)
    if found is None:
        raise NotRun(f"trialsql lacks the metadata {operation.name}.")
    return found


OPERATIONS: dict[str, Callable[[CoreOperation, Frame], Operand]] = {
    "distinct": _distinct,
    "referenced_domain_variable_names": _referenced_variables,
    "record_count": _record_count,
    "max": partial(_statistic, "max"),
    "min": partial(_statistic, "min"),
    "mean": partial(_statistic, "avg"),
    "max_date": partial(_extreme_date, latest=True),
    "min_date": partial(_extreme_date, latest=False),
    "dy": _study_day,
    "variable_exists": _variable_exists,
    "variable_is_null": _variable_is_null,
    "variable_count": _variable_count,
    "variable_value_count": _value_count,
    "split_by": _split,
    "minus": _minus,
    "map": _map,
    "extract_metadata": _dataset_fact,
    "get_column_order_from_dataset": lambda _, frame: frame.dataset_fact("dataset_columns") or (),
    "dataset_names": lambda _, frame: tuple(p.name for each in frame.metadata.whole_study() for p in each.parts),
    "study_domains": lambda _, frame: tuple(dict.fromkeys(each.name for each in frame.metadata.whole_study())),
    **references.OPERATIONS,
}
