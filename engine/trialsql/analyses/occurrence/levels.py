"""Resolves one level of a spec: its variable, its declared values and its sort."""

import math
from dataclasses import replace

from trialsql.analyses.occurrence import spec
from trialsql.analyses.occurrence.design import Level
from trialsql.analyses.occurrence.names import Names
from trialsql.data.value_format import Format, Range
from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.spec.formats import Formats, written_format
from trialsql.spec.raw import KeyPath

_GRADE_ENDINGS = ("SEV", "TOXGR")


def counts_worst(given: spec.Level, *, last: bool) -> bool:
    if given.count == "worst" and not last:
        raise SpecError(f"Only the last level can count the worst, and {given.var} is not last", "Move it to the end.")
    worst = given.count == "worst" or (not given.count and last and given.var.strip().upper().endswith(_GRADE_ENDINGS))
    if not worst and (keys := sorted({"parents", "missing", "groups"} & given.model_fields_set)):
        raise SpecError(f"{keys[0]} applies only to grades", f"Add count: worst to {given.var}, or remove {keys[0]}.")
    return worst


def resolve_level(given: spec.Level, key: KeyPath, names: Names, formats: Formats, *, worst: bool) -> Level:
    source = names.source(given.var)
    variable = source.variable
    level = Level(key, source, given.label or variable.label or variable.name)
    if given.preloadfmt:
        level.declared, level.sort = _declared(given, variable, formats), "preloadfmt"
    if given.order:
        _sort_by_variable(level, f"{variable.name}N" if given.order is True else given.order, names)
    elif given.informat:
        level.informat, level.sort = _informat(given, variable, formats), "informat"
    elif given.alpha:
        level.sort = "alpha"
    elif column := given.freq or given.difference:
        level.sort = "freq" if given.freq else "difference"
        level.sort_column = "" if column is True or (given.freq and column.lower() == "total") else column
    elif not given.preloadfmt:
        _sort_by_default(level, names, formats, worst=worst)
    if worst:
        _grade(level, given)
    return level


def _sort_by_default(level: Level, names: Names, formats: Formats, *, worst: bool) -> None:
    variable = level.source.variable
    order = names.table(level.source.origin).get(f"{variable.name}N")
    if found := formats.default_format(variable):
        level.declared, level.sort = _typed(found, variable), "preloadfmt"
    elif order and order.kind == "number":
        _sort_by_variable(level, order.name, names)
    elif found := formats.default_informat(variable):
        level.informat, level.sort = _numbering(found, variable), "informat"
    else:
        level.sort = "scale" if worst else "freq"


def _sort_by_variable(level: Level, name: str, names: Names) -> None:
    level.order, level.sort = names.source(name, level.source.origin), "order"
    names.number(names.table(level.order.origin), name)


def _grade(level: Level, given: spec.Level) -> None:
    variable = level.source.variable
    if level.sort in ("freq", "difference"):
        cause = f"{variable.name} counts the worst grade, and {level.sort} does not say which is worst"
        raise SpecError(cause, "Give preloadfmt, order or informat; or add count: each.")
    if level.source.origin == "lookup":
        raise SpecError(f"{variable.name} is in the lookup, so it cannot be a grade", "Add count: each.")
    if level.declared and level.sort != "preloadfmt":
        raise SpecError(f"Both preloadfmt and {level.sort} say which {variable.name} is worst", "Keep one.")
    for entry in level.declared.entries if level.declared else ():
        if entry.label.casefold() == "missing":
            entry.first = ""
    level.parents = given.parents
    level.missing_is_worst = given.missing == "worst"
    level.groups = {label: [_value(v, variable) for v in values] for label, values in given.groups.items()}
    if level.declared:
        level.groups = {label: _rows_of(level.declared, label, values) for label, values in level.groups.items()}


def _rows_of(declared: Format, group: str, values: list[str | float]) -> list[str | float]:
    """A group's values as the format's rows. A group cannot take only some of the values that share a row."""
    rows: list[str | float] = []
    for value in values:
        entry = next((entry for entry in declared.entries if value in entry.values or value == entry.label), None)
        by_value = entry and value != entry.label
        unlisted = not entry and any(each.ranges or each.other for each in declared.entries)
        if unlisted or (entry and by_value and (entry.ranges or entry.other or not set(entry.values) <= set(values))):
            cause = f"The group {group} takes only some of the values that share a label in the format"
            raise SpecError(cause, "Name whole labels in the group, or give preloadfmt a label for each value.")
        rows.append(entry.first if entry else value)
    return rows


def _declared(given: spec.Level, variable: Variable, formats: Formats) -> Format:
    if given.preloadfmt is True:
        return _typed(formats.format(f"${variable.name}"), variable)
    if isinstance(given.preloadfmt, str):
        return _typed(formats.format(given.preloadfmt), variable)
    return _typed(written_format(given.preloadfmt, f"of {variable.name}"), variable)


def _informat(given: spec.Level, variable: Variable, formats: Formats) -> Format:
    if isinstance(given.informat, dict):
        return _numbering(written_format(given.informat, f"of {variable.name}"), variable)
    return _numbering(
        formats.informat(given.informat if isinstance(given.informat, str) else f"{variable.name}N"), variable
    )


def _numbering(informat: Format, variable: Variable) -> Format:
    """An informat whose labels are all numbers. A value that it makes missing is left out."""
    entries = [entry for entry in informat.entries if entry.label != "."]
    for entry in entries:
        _number(entry.label, f"The informat of {variable.name} gives {entry.label}")
    return _typed(replace(informat, entries=entries), variable)


def _typed(found: Format, variable: Variable) -> Format:
    """The format with its values in the variable's type."""

    def typed_range(span: Range) -> Range:
        low, high = (None if end is None else _value(end, variable) for end in (span.low, span.high))
        return replace(span, low=low, high=high)

    entries = []
    for entry in found.entries:
        values = [_value(value, variable) for value in entry.values]
        first = f"{values[0]:.15g}" if values and isinstance(values[0], float) else entry.first
        ranges = list(map(typed_range, entry.ranges))
        holds_missing = entry.label == found.missing_label
        entries.append(replace(entry, first=first, values=values, ranges=ranges, holds_missing=holds_missing))
    if not entries:
        raise SpecError(f"The format of {variable.name} declares no values", "Add them.")
    return replace(found, entries=entries)


def _value(value: str | float, variable: Variable) -> str | float:
    if variable.kind != "number":
        return value
    return _number(value, f"{variable.name} is numeric, but it is given the value {value}")


def _number(value: str | float, cause: str) -> float:
    try:
        if math.isfinite(float(value)):
            return float(value)
    except ValueError:
        pass
    raise SpecError(cause, "Give a number.")
