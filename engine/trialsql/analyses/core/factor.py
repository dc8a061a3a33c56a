"""A variable whose values are categories: an arm, a subgroup, a term, a visit or a class of a model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from trialsql.analyses.core.scope import BoundVariable, Scope, number
from trialsql.analyses.core.spec import DEFAULT_TREATMENT, GivenFormat
from trialsql.compiler.templates import macros
from trialsql.data.value_format import Format
from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean
from trialsql.phrases import value_text
from trialsql.spec.formats import written_format

Value = str | float

_TRUTHS = {"true": 1.0, "false": 0.0}


@dataclass(eq=False)
class Factor:
    """Values that share a label in `format` are one level. Levels sort by `order`, else by the format's order,
    else as numbers, else alphabetically. `reference` is a level, `first` or `last`, as the spec wrote it.
    """

    variable: BoundVariable
    format: Format | None = None
    order: BoundVariable | None = None
    reference: str | None = None

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def label(self) -> str:
        return self.variable.label or self.variable.name

    @property
    def is_numeric(self) -> bool:
        return self.variable.kind in ("number", "boolean")

    def label_sql(self, missing: str | None = "") -> str:
        """A record's level as text. With None a missing value stays NULL, whatever the format says of it."""
        return str(macros("core/factor.sql").level(self, "label", missing))

    @property
    def value_sql(self) -> str:
        """A record's level as the first of its data values, in text. A missing one is ''."""
        return str(macros("core/factor.sql").level(self, "first", ""))

    @property
    def sort_sql(self) -> str | None:
        """A number for each record, whose least sorts a level. None if the levels go alphabetically."""
        return str(macros("core/factor.sql").sort_value(self)) or None

    def parse(self, text: Value) -> Value:
        """The data value that a spec's text stands for."""
        return parse_value(text, self.variable)

    def level_of(self, text: str) -> Value:
        """The level that a spec's label or value stands for: a label, or without a format a value."""
        if self.format and any(entry.label == text for entry in self.format.entries):
            return text
        value = self.parse(text)
        if not self.format:
            return value
        return next(
            (entry.label for entry in self.format.entries if value_text(value) in map(value_text, entry.values)),
            value_text(value),
        )

    def label_of(self, text: str) -> str:
        """What `label_sql` gives for a spec's label or value. Any other text stays as it is."""
        try:
            return value_text(self.level_of(text)) if self.format else text
        except SpecError:
            return text

    def level_among(self, levels: Sequence[Value], text: str) -> Value:
        if (level := text if text in levels else self.level_of(text)) in levels:
            return level
        remedy = did_you_mean(text, map(value_text, levels))
        raise SpecError(f"{self.name} has no level {text} in the records used", remedy)

    def reference_among(self, levels: Sequence[Value]) -> Value:
        """By default the last, as in SAS."""
        ends = {"first": levels[0], "last": levels[-1]}
        if self.reference is None:
            return ends["last"]
        if self.reference.lower() in ends and self.reference not in levels:
            return ends[self.reference.lower()]
        return self.level_among(levels, self.reference)


def find_factor(scope: Scope, text: str, given: GivenFormat | None = None, *, of_subjects: bool = False) -> Factor:
    """The factor that a spec writes as LABEL or LABEL/SORT, of the records or of ADSL.

    Its format is `given`, else the one named after the variable. Unless a format is given, a label alone sorts by
    <LABEL>N if there is one.
    """
    find = scope.subject if of_subjects else scope.record
    name, _, sort = (part.strip() for part in text.partition("/"))
    variable = find(name)
    factor = Factor(variable, named_format(scope, given, variable) if given else default_format(scope, variable))
    if sort and text.upper().replace(" ", "") != DEFAULT_TREATMENT:
        factor.order = find(sort)
    elif not given:
        factor.order = default_order(scope, variable, of_subjects=of_subjects)
    scope.factors.append((factor, of_subjects))
    return factor


def default_order(scope: Scope, variable: BoundVariable, *, of_subjects: bool = False) -> BoundVariable | None:
    """The numeric variable <NAME>N of the same dataset, if there is one."""
    if not scope.has(f"{variable.name}N", variable.origin):
        return None
    order = (scope.subject if of_subjects else scope.record)(f"{variable.name}N")
    return number(order) if order.kind == "number" else None


def default_format(scope: Scope, variable: Variable) -> Format | None:
    found = scope.formats.default_format(variable)
    return found and typed_format(found, variable)


def named_format(scope: Scope, given: GivenFormat, variable: Variable) -> Format:
    """A format by its name, or as a spec writes one out."""
    if isinstance(given, str):
        return typed_format(scope.formats.format(given), variable)
    return typed_format(written_format(given, f"of {variable.name}"), variable)


def typed_format(found: Format, variable: Variable) -> Format:
    """The format with its values in the variable's type. True is 1."""
    if variable.kind != "boolean":
        return found.for_variable(variable)
    entries = [replace(each, values=[parse_value(v, variable) for v in each.values]) for each in found.entries]
    typed = replace(found, entries=entries).for_variable(replace(variable, kind="number"))
    return replace(
        typed, entries=[replace(new, first=old.first) for new, old in zip(typed.entries, entries, strict=True)]
    )


def parse_value(text: Value, variable: Variable) -> Value:
    """The value of a variable that a spec's text stands for. True is 1."""
    if variable.kind not in ("number", "boolean"):
        return value_text(text).rstrip()
    try:
        value = float(_TRUTHS.get(str(text).strip().lower(), text))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise SpecError(f"{variable.name} is numeric, so it cannot be {text}", "Give a number.")
    return value
