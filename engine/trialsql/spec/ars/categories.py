"""An ARS grouping as the levels of one variable, for a summary's `by` groups, categories and tested arms."""

import math
import operator
from itertools import pairwise
from typing import Any

from trialsql.compiler.quoting import literal, plain_name
from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.spec.ars.event import ArsGrouping, UnsupportedAnalysis
from trialsql.spec.ars.layout import ArsLayout
from trialsql.spec.ars.translation import ArsTranslation
from trialsql.spec.criteria import Compound, Criteria, Criterion, conditions, where_text
from trialsql.spec.expressions import sas_condition

_ORDERINGS = {"LT": operator.lt, "LE": operator.le, "GT": operator.gt, "GE": operator.ge}


class Categories:
    """`groups` has each group's condition by its label, and `ids` its id. Both are empty if the data decide.

    Groups that list values become a format. Any others, such as ranges, become a derived variable.
    """

    def __init__(self, layout: ArsLayout, grouping: ArsGrouping) -> None:
        self.grouping = grouping
        self._derived_name = f"GROUPING{layout.event.analysis_groupings.index(grouping) + 1}"
        declared = [] if grouping.data_driven else sorted(grouping.groups, key=lambda group: group.order)
        # A summary keeps the label Missing for the records that are in no level.
        labels = [(each.name.strip() or each.id) + " value" * (each.name.strip() == "Missing") for each in declared]
        self.ids = {label: group.id for label, group in zip(labels, declared, strict=True)}
        parts = [layout.criteria_of(group) for group in declared]
        self.groups: dict[str, Criteria] = {
            label: each[0] if len(each) == 1 else Compound("AND", tuple(each))
            for label, each in zip(labels, parts, strict=True)
        }
        named = {(c.dataset or layout.dataset, c.variable) for each in self.groups.values() for c in conditions(each)}
        if grouping.data_driven:
            named = {(grouping.grouping_dataset.upper() or layout.dataset, grouping.grouping_variable.upper())}
        if len(named) != 1 or len(self.ids) < len(declared):
            raise UnsupportedAnalysis(f"the groups of {grouping.id} do not go by one variable, each with its own name")
        self.dataset, self.variable = named.pop()
        if self.dataset not in (layout.dataset, "ADSL") or not self.variable.isidentifier():
            raise UnsupportedAnalysis(f"{grouping.id} names no variable of {layout.dataset} or ADSL")
        if not _are_disjoint(list(self.groups.values())):
            raise UnsupportedAnalysis(f"the groups of {grouping.id} may overlap")

    @property
    def labels_by_value(self) -> dict[str, str]:
        """Empty unless every group is a list of values."""
        found: dict[str, str] = {}
        for label, condition in self.groups.items():
            if not (
                isinstance(condition, Criterion) and condition.comparator in ("EQ", "IN") and all(condition.values)
            ):
                return {}
            found |= dict.fromkeys(condition.values, label)
        return found

    @property
    def filters(self) -> list[Criteria]:
        """What leaves out the records that are in no group."""
        if values := self.labels_by_value:
            return [Criterion(self.variable, "IN", tuple(values), self.dataset)]
        return [Compound("OR", tuple(self.groups.values()))] if self.groups else []

    def factor(self, words: ArsTranslation, derive: dict[str, str]) -> tuple[str, Any]:
        """Its variable in the records, and its format or None. A new variable is added to `derive`."""
        name = words.name(self.dataset, self.variable)
        if self.labels_by_value or not self.groups:
            return name, self.labels_by_value or None
        return self.derived(words, derive, name), list(self.groups)

    def derived(self, words: ArsTranslation, derive: dict[str, str], name: str) -> str:
        """The name of a variable, added to `derive`, that has the label of the group of the variable `name`."""
        variable = Variable(name, words.kind(self.dataset, self.variable))
        branches = []
        for label, condition in self.groups.items():
            text = where_text([condition], words.kind_of, lambda _: name)
            try:
                sql = sas_condition(text, [variable]).written_with(plain_name)
            except SpecError:
                # The spec's own filter has the same condition, and reports its fault.
                sql = "FALSE"
            branches.append(f"WHEN {sql} THEN {literal(label)}")
        derive[self._derived_name] = f"CASE {' '.join(branches)} END"
        return self._derived_name


def _are_disjoint(groups: list[Criteria]) -> bool:
    """Tries each constant, a missing value, and a value from every stretch between the constants."""
    tests = [each for group in groups for each in conditions(group)]
    constants = {_comparable(value) for each in tests for value in each.values}
    numbers = sorted(value for value in constants if isinstance(value, float) and math.isfinite(value))
    has_text = any(isinstance(value, str) for value in constants)
    if has_text and any(each.comparator in _ORDERINGS for each in tests):
        return False
    bounds = [-1e300, *numbers, 1e300]
    tried = {*constants, -math.inf, *((low + high) / 2 for low, high in pairwise(bounds))}
    return all(sum(_meets(value, group) for group in groups) <= 1 for value in tried)


def _comparable(text: str) -> float | str:
    """As in SAS, a missing value is less than any other."""
    try:
        return -math.inf if text.strip() in ("", ".") else float(text)
    except ValueError:
        return text.rstrip()


def _meets(value: Any, criteria: Criteria) -> bool:
    if isinstance(criteria, Compound):
        met = [_meets(value, part) for part in criteria.parts]
        return {"AND": all(met), "OR": any(met), "NOT": not all(met)}[criteria.operator]
    constants: list[Any] = [_comparable(each) for each in criteria.values]
    if criteria.comparator in _ORDERINGS:
        return bool(_ORDERINGS[criteria.comparator](value, constants[0]))
    return (value in constants) == (criteria.comparator in ("EQ", "IN"))
