"""One level of a table: its variable, its declared values and its sort."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

from trialsql.analyses.core.factor import Factor, Value, default_format, named_format, typed_format
from trialsql.analyses.core.scope import BoundVariable, Scope, bound, number
from trialsql.analyses.core.spec import means_all
from trialsql.analyses.occurrence import spec
from trialsql.analyses.occurrence.labels import plain_label
from trialsql.compiler.quoting import plain_name
from trialsql.compiler.templates import macros
from trialsql.data.table import Table
from trialsql.data.value_format import Format
from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.phrases import value_text
from trialsql.spec.formats import written_format
from trialsql.spec.raw import KeyPath

Sort = Literal["preloadfmt", "order", "informat", "freq", "alpha", "difference", "scale"]
# The step that a level is read in is selected_events, population or lookup_terms.
Origin = Literal["events", "subjects", "lookup"]

_GRADE_ENDINGS = ("SEV", "TOXGR")
_SEVERITIES = {"MILD": 1.0, "MODERATE": 2.0, "SEVERE": 3.0}
_AFTER_ANY_NUMBER = 1e300


@dataclass(eq=False)
class BoundLevel:
    """`column` is its name in the steps. `sort_column` names the column for `freq` or `difference`; empty is all arms.

    `groups` has the grades of each pool; None is all of them.
    """

    key: KeyPath
    factor: Factor
    origin: Origin
    given_label: str | None
    column: str = ""
    sort: Sort = "freq"
    informat: Format | None = None
    sort_column: str = ""
    counts_worst: bool = False
    parents: bool = False
    missing_is_worst: bool = False
    groups: dict[str, list[Value] | None] = field(default_factory=dict)
    shows_ungrouped: bool = True
    total_label: str | None = None

    @property
    def label(self) -> str:
        """Its name on the page."""
        return self.given_label or plain_label(self.factor.variable)

    @property
    def sort_sql(self) -> str | None:
        """The number that a record gives its row to sort on, before any counting."""
        variable = self.factor.variable
        if self.factor.order:
            return self.factor.order.sql
        if self.informat:
            numbers = [float(entry.label) for entry in self.informat.entries]
            return str(macros("core/factor.sql").numbered(self.informat, variable, numbers))
        is_plain_number = variable.kind == "number" and not self.factor.format
        return variable.sql if is_plain_number and self.sort in ("alpha", "scale") else None

    @property
    def has_sort_value(self) -> bool:
        return self.sort == "preloadfmt" or self.sort_sql is not None

    @property
    def declared_values(self) -> dict[str, float | None]:
        """The values that have a row even if unobserved, each with its place in the order, if it has one."""
        if self.factor.format:
            entries = enumerate(self.factor.format.entries, 1)
            if self.sort == "preloadfmt":
                return {entry.first: place for place, entry in entries}
            return {entry.first: self._informat_number(entry.values[:1]) for _, entry in entries}
        if not self.missing_is_worst or self.built_in_severities:
            return {}
        # The worst of the grades that the spec names is what a missing one counts as.
        if self.informat:
            return {value_text(entry.values[0]): float(entry.label) for entry in self.informat.entries if entry.values}
        named = [value_text(value) for values in self.groups.values() for value in values or ()]
        return {value: _scale_number(value) for value in named} if self.sort == "scale" else {}

    @property
    def relabelled(self) -> dict[str, str]:
        """The labels that differ from their rows' values."""
        entries = self.factor.format.entries if self.factor.format else []
        return {entry.first: entry.label for entry in entries if entry.first and entry.first != entry.label}

    @property
    def missing_label(self) -> str:
        """The label of the row for missing grades."""
        declared = self.factor.format
        if declared and not any(entry.holds_missing and entry.first for entry in declared.entries):
            return declared.missing_label or "Missing"
        return "Missing"

    @property
    def built_in_severities(self) -> dict[str, float]:
        """The severities that show even if unobserved, with their places in the order."""
        if self.factor.variable.kind != "text" or not self.factor.name.upper().endswith("SEV"):
            return {}
        if self.sort == "scale":
            return _SEVERITIES
        return {"SEVERE": _AFTER_ANY_NUMBER} if self.sort == "order" and self.missing_is_worst else {}

    @property
    def all_groups(self) -> dict[str, list[str] | None]:
        """The pools of grades, and any total, with their grades in one spelling."""
        pools = self.groups | ({self.total_label: None} if self.total_label else {})
        return {label: list(map(plain_grade, values)) if values else None for label, values in pools.items()}

    @property
    def grouped_values(self) -> list[str]:
        return [value for values in self.all_groups.values() for value in values or ()]

    def _informat_number(self, values: list[Value]) -> float | None:
        entries = self.informat.entries if self.informat else []
        return next((float(entry.label) for entry in entries if values and values[0] in entry.values), None)


@dataclass(frozen=True)
class LevelReader:
    """Resolves the levels of a block: of the events and any `lookup`, or `of_subjects`."""

    scope: Scope
    lookup: Table | None = None
    lookup_term: str = ""
    of_subjects: bool = False

    def read(self, given: spec.Level, key: KeyPath, *, is_last: bool) -> BoundLevel:
        origin = self._origin(given.var)
        variable = self._find(given.var, origin)
        level = BoundLevel(key, Factor(variable), origin, given.label)
        if origin != "lookup":
            self.scope.factors.append((level.factor, self.of_subjects))
        level.counts_worst = _counts_worst(given, is_last=is_last and not self.of_subjects)
        if given.preloadfmt:
            name = f"${variable.name}" if given.preloadfmt is True else given.preloadfmt
            level.factor.format, level.sort = named_format(self.scope, name, variable), "preloadfmt"
        if given.order:
            self._sort_by_variable(level, f"{variable.name}N" if given.order is True else given.order)
        elif given.informat:
            level.informat, level.sort = _numbering(self._informat(given, variable), variable), "informat"
        elif given.alpha:
            level.sort = "alpha"
        elif column := given.freq or given.difference:
            level.sort = "freq" if given.freq else "difference"
            level.sort_column = "" if column is True or (given.freq and column.lower() == "total") else column
        elif not given.preloadfmt:
            self._sort_by_default(level)
        if level.counts_worst:
            _as_grade(level, given)
        return level

    def _origin(self, name: str) -> Origin:
        if self.of_subjects:
            return "subjects"
        is_in_lookup = self.lookup and name in self.lookup and name.upper() != self.lookup_term.upper()
        return "lookup" if is_in_lookup else "events"

    def _find(self, name: str, origin: Origin) -> BoundVariable:
        if origin == "lookup" and self.lookup:
            return lookup_variable(self.scope, self.lookup, name)
        return self.scope.subject(name) if origin == "subjects" else self.scope.record(name)

    def _sort_by_default(self, level: BoundLevel) -> None:
        variable = level.factor.variable
        order = f"{variable.name}N"
        has_order = order in (self.lookup or ()) if level.origin == "lookup" else self.scope.has(order, variable.origin)
        if found := default_format(self.scope, variable):
            level.factor.format, level.sort = found, "preloadfmt"
        elif has_order and self._find(order, level.origin).kind == "number":
            self._sort_by_variable(level, order)
        elif found := self.scope.formats.default_informat(variable):
            level.informat, level.sort = _numbering(found, variable), "informat"
        else:
            level.sort = "scale" if level.counts_worst else "freq"

    def _sort_by_variable(self, level: BoundLevel, name: str) -> None:
        level.factor.order, level.sort = number(self._find(name, level.origin)), "order"

    def _informat(self, given: spec.Level, variable: Variable) -> Format:
        if isinstance(given.informat, dict):
            return written_format(given.informat, f"of {variable.name}")
        return self.scope.formats.informat(given.informat if isinstance(given.informat, str) else f"{variable.name}N")


def lookup_variable(scope: Scope, lookup: Table, name: str) -> BoundVariable:
    scope.read(lookup, name)
    return bound(lookup.variable(name), plain_name(lookup.variable(name)), "lookup")


def set_groups(level: BoundLevel, groups: dict[str, list[str]]) -> None:
    for label, given in groups.items():
        values = None if means_all(given) else [_group_member(level.factor, text) for text in given]
        if values and level.factor.format:
            values = _rows_of(level.factor.format, label, values)
        level.groups[label] = values


def _group_member(factor: Factor, text: str) -> Value:
    is_label = factor.format and any(entry.label == text for entry in factor.format.entries)
    return text if is_label else factor.parse(text)


def _counts_worst(given: spec.Level, *, is_last: bool) -> bool:
    if given.count == "worst" and not is_last:
        remedy = "Move it to the end. A row that counts ADSL has no grades."
        raise SpecError(f"Only the last level can count the worst, and {given.var} is not last", remedy)
    is_grade = is_last and given.var.strip().upper().endswith(_GRADE_ENDINGS)
    worst = given.count == "worst" or (not given.count and is_grade)
    if not worst and (keys := sorted({"parents", "missing", "groups"} & given.model_fields_set)):
        raise SpecError(f"{keys[0]} applies only to grades", f"Add count: worst to {given.var}, or remove {keys[0]}.")
    return worst


def _as_grade(level: BoundLevel, given: spec.Level) -> None:
    name, declared = level.factor.name, level.factor.format
    if level.sort in ("freq", "difference"):
        cause = f"{name} counts the worst grade, and {level.sort} does not say which is worst"
        raise SpecError(cause, "Give preloadfmt, order or informat; or add count: each.")
    if level.origin == "lookup":
        raise SpecError(f"{name} is in the lookup, so it cannot be a grade", "Add count: each.")
    if declared and level.sort != "preloadfmt":
        raise SpecError(f"Both preloadfmt and {level.sort} say which {name} is worst", "Keep one.")
    if given.threshold is not None:
        raise SpecError(f"{name} is a grade, and a threshold cuts only terms", "Move it to the level above.")
    for entry in declared.entries if declared else ():
        if entry.label.casefold() == "missing":
            entry.first = ""
    level.parents = given.parents
    level.missing_is_worst = given.missing == "worst"
    set_groups(level, given.groups)


def _rows_of(declared: Format, group: str, values: list[Value]) -> list[Value]:
    """A group's values as the format's rows. A group cannot take only some of the values that share a row."""
    rows: list[Value] = []
    for value in values:
        entry = next((entry for entry in declared.entries if value in entry.values or value == entry.label), None)
        by_value = entry and value != entry.label
        unlisted = not entry and any(each.ranges or each.other for each in declared.entries)
        if unlisted or (entry and by_value and (entry.ranges or entry.other or not set(entry.values) <= set(values))):
            cause = f"The group {group} takes only some of the values that share a label in the format"
            raise SpecError(cause, "Name whole labels in the group, or give preloadfmt a label for each value.")
        rows.append(entry.first if entry else value)
    return rows


def _numbering(informat: Format, variable: Variable) -> Format:
    """An informat whose labels are all numbers. A value that it makes missing is left out."""
    entries = [entry for entry in informat.entries if entry.label != "."]
    for entry in entries:
        try:
            is_number = math.isfinite(float(entry.label))
        except ValueError:
            is_number = False
        if not is_number:
            raise SpecError(f"The informat of {variable.name} gives {entry.label}", "Give a number.")
    return typed_format(replace(informat, entries=entries), variable)


def plain_grade(value: Value) -> str:
    """As the macro plain_grade has it."""
    return value_text(value).upper().replace("GRADE", "").strip(" ")


def _scale_number(grade: str) -> float | None:
    try:
        return _SEVERITIES.get(grade.upper()) or float(plain_grade(grade))
    except ValueError:
        return None
