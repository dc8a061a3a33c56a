"""The two sides of one of a rule's conditions, in one frame."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from trialsql.analyses.check.cdisc.definition import CoreCondition
from trialsql.analyses.check.cdisc.expressions import (
    CoreExpression,
    as_number,
    as_text,
    call,
    choice,
    constant,
    untyped,
)
from trialsql.analyses.check.cdisc.frames import Frame, refuse_metadata
from trialsql.analyses.check.cdisc.links import Pointers
from trialsql.analyses.check.cdisc.lists import Members, Operand
from trialsql.analyses.check.cdisc.patterns import portable
from trialsql.analyses.check.study import NotRun
from trialsql.errors import SpecError

_BYTES = {"KB": 1024, "MB": 1024**2, "GB": 1024**3}


@dataclass
class Operands:
    """`target` is what the condition's `name` stands for, and `other` what its `value` does."""

    condition: CoreCondition
    frame: Frame

    @cached_property
    def target(self) -> Operand:
        condition = self.condition
        target = self.frame.variable(condition.name or "variable_name")
        if condition.unit in _BYTES and isinstance(target, CoreExpression):
            return call("divided", as_number(target), _BYTES[condition.unit], kind="number")
        return target

    @cached_property
    def other(self) -> Operand:
        """Text is a variable's name if there is such a variable, and otherwise stands for itself."""
        condition, value = self.condition, self.condition.value
        if isinstance(value, list):
            return self._listed(value)
        if not isinstance(value, str) or condition.value_is_literal:
            return constant(value)
        if condition.value_is_reference:
            return self._referenced(value)
        found = self.frame.find(value)
        if found is None:
            refuse_metadata(value)
        return constant(self.frame.view.spelled(value)) if found is None else found

    @property
    def one(self) -> CoreExpression:
        return self.single(self.target)

    @property
    def two(self) -> CoreExpression:
        return self.single(self.other)

    def single(self, operand: Operand) -> CoreExpression:
        if not isinstance(operand, CoreExpression):
            raise NotRun(f"trialsql cannot apply {self.condition.operator} to a list.")
        return operand

    def variable(self, name: Any) -> CoreExpression:
        if not name or not isinstance(name, str):
            raise SpecError(f"{self.condition.operator} takes a variable's name as its value")
        return self.single(self.frame.variable(name))

    def variables(self, names: Any) -> list[CoreExpression]:
        """Variables that must all be there."""
        return [self.single(self.frame.variable(name)) for name in self.names(names)]

    def present(self, names: Any) -> list[CoreExpression]:
        """Those of these variables that are there."""
        found = map(self.frame.find, self.names(names))
        return list(dict.fromkeys(each for each in found if isinstance(each, CoreExpression)))

    def names(self, given: Any) -> list[str]:
        return variable_names(self.frame, given)

    def _listed(self, items: list[Any]) -> Operand:
        """An operation's list within a list stands for its items."""
        listed: list[Any] = []
        for item in items:
            found = self.frame.find(item) if isinstance(item, str) and item.startswith("$") else None
            if isinstance(found, Members) and len(items) == 1:
                return found
            if isinstance(found, tuple):
                listed += found
            elif found is None or (isinstance(found, CoreExpression) and found.is_constant):
                listed.append(constant(item).value if found is None else found.value)
            else:
                raise NotRun(f"trialsql cannot put {item} in a list with other values.")
        return tuple(listed)

    def _referenced(self, name: str) -> CoreExpression:
        """The value of the variable whose name is in the variable `name`."""
        frame = self.frame
        if name == "IDVAR" and frame.parent_match:
            return Pointers(frame.records, frame.metadata).parent_value(None, frame.parent_match) or constant(None)
        convert = untyped if self.condition.type_insensitive else as_text
        values = {variable: convert(frame.view.column(variable)) for variable in frame.view.variables}
        return choice(as_text(self.single(frame.variable(name))), values, "text")


def variable_names(frame: Frame, given: Any) -> list[str]:
    """One name or several, with the name of a list of names replaced by those."""
    names: list[str] = []
    for name in given if isinstance(given, list) else filter(None, [given]):
        if isinstance(name, dict | float | int):
            raise SpecError(f"A variable's name is expected where the rule has {str(name)[:60]}")
        found = variable_names(frame, name) if isinstance(name, list | None) else frame.find(name)
        names += map(str, found) if isinstance(found, tuple | list) else [name]
    return names


def extracted(value: CoreExpression, regex: str) -> CoreExpression:
    """What the first group of a regular expression matches, or else the whole of it."""
    pattern = portable(regex)
    if pattern.required or pattern.forbidden:
        raise NotRun(f"SQL has no equal of the regular expression {regex}.")
    return call("extracted", as_text(value), pattern.text, min(pattern.groups, 1), kind="text")


def shortened(value: CoreExpression, regex: str) -> CoreExpression:
    """A key cut to the part that fits, such as the date of a datetime. One that does not fit stays whole."""
    if not regex or value.kind != "text":
        return value
    return call("first_present", [extracted(value, regex), value], kind="text")
