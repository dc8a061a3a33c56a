"""A listing's spec, resolved against the data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from trialsql.analyses.base import Run
from trialsql.analyses.core.columns import by_keys
from trialsql.analyses.core.factor import Factor, default_format, named_format
from trialsql.analyses.core.scope import BoundVariable, Scope
from trialsql.analyses.core.spec import GivenFormat
from trialsql.analyses.listing.order import Order, ordering_factor, split_direction
from trialsql.analyses.listing.spec import ListedColumn, ListedVariable, ListingSpec, Printing
from trialsql.analyses.listing.values import Field
from trialsql.errors import SpecError
from trialsql.spec.date_patterns import date_pattern
from trialsql.spec.raw import KeyPath


@dataclass(frozen=True)
class StackedColumn:
    """A printed column, of one field or several."""

    given: ListedColumn
    fields: list[Field]
    is_key: bool

    @property
    def label(self) -> str:
        if self.given.label is not None:
            return self.given.label
        return self.given.separator.join(field.label for field in self.fields)


class ListingDesign:
    """`variables` are the columns of the result `rows`, by name. `fields` has each field by its place in the spec."""

    def __init__(self, spec: ListingSpec, run: Run) -> None:
        self.spec, self.run = spec, run
        self.scope = Scope(spec, run, counts_subjects=False)
        self.variables: dict[str, BoundVariable] = {}
        self.fields: dict[KeyPath, Field] = {}
        self.headings: list[Field] = []
        self.by: list[Factor] = []
        self.columns: list[StackedColumn] = []
        self.order = Order(self.scope)
        self._add_headings()
        self._add_columns()
        self._add_sort()
        self._name_label_columns()

    @property
    def labelled(self) -> list[Field]:
        return [field for field in self.fields.values() if field.label_column]

    def _add_headings(self) -> None:
        for position, given in enumerate(self.spec.by):
            with self.run.checking("by", position):
                if split_direction(given.var)[1]:
                    raise SpecError("Pages cannot be in descending order", "Order them with LABEL/SORT or a format.")
                self.headings.append(field := self._field(given, given, ("by", position)))
                factor = ordering_factor(self.scope, given.var, field)
                self.by.append(replace(factor, variable=replace(factor.variable, label=field.label)))

    def _add_columns(self) -> None:
        columns: dict[KeyPath, ListedColumn] = {("columns", n): given for n, given in enumerate(self.spec.columns)}
        for position, key in enumerate(self.spec.keys):
            # A key that is also among the columns prints once, as that column says.
            is_bare = key.model_fields_set == {"var"}
            twin = next((at for at, given in columns.items() if is_bare and _names(given) == _names(key)), None)
            given = columns.pop(twin).model_copy(update={"var": key.var, "vars": []}) if twin else key
            self._add_column(given, twin or ("keys", position), is_key=True)
        if not self.spec.columns:
            others = (variable.name for variable in self.scope.data.variables if variable.name not in self.variables)
            columns = {("columns", n): ListedColumn.model_validate(name) for n, name in enumerate(others)}
        for place, given in columns.items():
            self._add_column(given, place, is_key=False)
        if not self.columns and not self.run.problems:
            self.run.refuse("Every variable is in by, so there is no column to print", "Give columns.", "by")

    def _add_column(self, given: ListedColumn, place: KeyPath, *, is_key: bool) -> None:
        stack = {(*place, "vars", n): each for n, each in enumerate(given.vars)}
        fields = []
        for at, each in (stack or {place: ListedVariable.model_validate(given.var)}).items():
            with self.run.checking(*at):
                text, is_descending = split_direction(each.var)
                if not is_key and each.var != _name(each.var) and not self.scope.has(each.var, "data"):
                    raise SpecError(f"{each.var} gives an order, but is not a key", "Move it to keys or sort.")
                fields.append(self._field(each, given, at))
                if is_key:
                    self.order.add_levels(ordering_factor(self.scope, text, fields[-1]), is_descending)
        if fields and len(fields) == len(stack or [given]):
            with self.run.checking(*place):
                _refuse_unused_settings(given, fields)
            self.columns.append(StackedColumn(given, fields, is_key))

    def _field(self, own: ListedVariable, column: Printing, place: KeyPath) -> Field:
        """A variable's own settings come before its column's, which apply where they can."""
        variable = self._variable(own.var)
        label = own.label or variable.label or variable.name
        field = Field(variable, label, missing=column.missing if own.missing is None else own.missing)
        if given := own.format or column.format:
            self._apply_format(field, given)
        else:
            field.format = default_format(self.scope, variable)
        if variable.kind == "number":
            field.decimals = next((n for n in (own.decimals, column.decimals, field.decimals) if n is not None), None)
        _refuse_unused_settings(own, [field])
        if field.missing is None and field.format:
            field.missing = field.format.missing_label
        self.fields[place] = field
        return field

    def _variable(self, text: str) -> BoundVariable:
        variable = self.scope.record(text if self.scope.has(text, "data") else _name(text))
        if variable.name.lower() in (*by_keys(self.by), "by_order") and self.by:
            raise SpecError(f"The name {variable.name} is needed for the pages of by", "Copy it with derive.")
        return self.variables.setdefault(variable.name, variable)

    def _apply_format(self, field: Field, given: GivenFormat) -> None:
        kind = field.variable.kind
        if isinstance(given, str):
            if kind == "number" and (found := re.fullmatch(r"\d+\.(\d{0,2})", given.strip())):
                field.decimals = int(found[1] or 0)
                return
            if kind in ("date", "datetime", "text") and (pattern := date_pattern(given)):
                field.date_pattern = pattern
                return
        field.format = named_format(self.scope, given, field.variable)

    def _add_sort(self) -> None:
        for position, given in enumerate(self.spec.sort):
            with self.run.checking("sort", position):
                text, is_descending = split_direction(given)
                variable = self._variable(text)
                field = next((each for each in self.fields.values() if each.variable == variable), None)
                field = field or Field(variable, "", default_format(self.scope, variable))
                # Numbers and dates keep their own order, however they are labelled.
                field = field if variable.kind == "text" else replace(field, format=None)
                self.order.add_levels(ordering_factor(self.scope, text, field), is_descending)
        self.order.break_ties(list(self.variables.values()))

    def _name_label_columns(self) -> None:
        taken = {name.upper() for name in self.variables}
        for field in self.fields.values():
            if field.format and not (field.variable.kind == "text" and field.format.keeps_values("label")):
                field.label_column = next(name for name in _label_names(field) if name.upper() not in taken)
                taken.add(field.label_column.upper())


def _label_names(field: Field) -> Iterator[str]:
    yield f"{field.variable.name}_label"
    yield from (f"{field.variable.name}_label{number}" for number in count(2))


def _name(text: str) -> str:
    """The variable of `-LABEL/SORT`."""
    return split_direction(text)[0].partition("/")[0].strip()


def _names(column: ListedColumn) -> list[str]:
    return [_name(text).upper() for text in ([column.var] if column.var else [each.var for each in column.vars])]


def _refuse_unused_settings(given: Printing, fields: list[Field]) -> None:
    if given.decimals is not None and not any(field.variable.kind == "number" for field in fields):
        variable = fields[0].variable
        raise SpecError(f"{variable.name} holds {variable.kind} values, which have no decimals", "Leave decimals out.")
