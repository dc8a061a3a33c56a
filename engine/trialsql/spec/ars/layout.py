"""Lays an ARS analysis out as an occurrence table.

The groupings of the denominator become the columns and the subgroups. Of the others, declared groups become rows
with filters of their own, and data-driven groupings become levels.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from trialsql.data.libraries import Libraries
from trialsql.data.variable import Kind
from trialsql.errors import TrialSQLError
from trialsql.spec.ars.event import ArsAnalysis, ArsGrouping, ArsSelection, Event, UnsupportedAnalysis, criteria, find
from trialsql.spec.ars.hidden import HiddenVariables
from trialsql.spec.ars.methods import denominator, statistics
from trialsql.spec.criteria import Criteria, Criterion, conditions, conjuncts, population_text, where_text
from trialsql.spec.written import DEFAULT_LIBRARY

MAX_ROWS = 200
# The column of an analysis that has no grouping of subjects.
EVERYBODY = "Total"


@dataclass(frozen=True)
class Partition:
    """A grouping of subjects by one variable. `values` is by group id, and empty if the data decide."""

    grouping: ArsGrouping
    variable: str
    values: dict[str, tuple[str, ...]]

    @property
    def labels(self) -> dict[str, str]:
        """Each group's label in the cells: its one value, or else its name, as a pooled column."""
        names = {group.id: group.name or group.id for group in self.grouping.groups}
        return {group: values[0] if len(values) == 1 else names[group] for group, values in self.values.items()}


class ArsLayout:
    """An ARS analysis as the columns, subgroups and rows of an occurrence table."""

    def __init__(self, event: Event, analysis: ArsAnalysis) -> None:
        self.event = event
        self.analysis = analysis
        self.statistics = statistics(event, analysis)
        self.is_test = self.statistics[0][1] == "p_value"
        self.dataset = analysis.dataset.strip().upper()
        if not self.dataset.isidentifier():
            raise UnsupportedAnalysis("it names no dataset")
        self.groupings, pooled = self._groupings(analysis)
        self.population = self._selection(event.analysis_sets, analysis.analysis_set_id, "analysis set", "ADSL")
        self.where = self._selection(event.data_subsets, analysis.data_subset_id, "data subset", self.dataset)
        if pooled and not self.is_test:
            raise UnsupportedAnalysis(f"it counts across the groups of {pooled[0].id}, not by them")
        of_subjects = self._test_groupings(pooled) if self.is_test else self._denominator_groupings()
        if len(of_subjects) > 2:
            raise UnsupportedAnalysis("its subjects are grouped by more than two factors")
        self.columns, self.subgroups = [*map(self._partition, of_subjects), None, None][:2]
        if self.subgroups and any(len(values) > 1 for values in self.subgroups.values.values()):
            raise UnsupportedAnalysis(f"its denominators are by {self.subgroups.grouping.id}, whose groups pool values")
        if self.is_test and self.columns:
            self.columns = self._two_groups(self.columns)
        others = [grouping for grouping in self.groupings if grouping not in of_subjects]
        self.levels = [grouping for grouping in others if grouping.data_driven]
        for level in self.levels:
            self._refuse_other_datasets(level.id, {level.grouping_dataset.upper()}, self.dataset)
        self.declared = [grouping for grouping in others if not grouping.data_driven]
        if not 0 < prod(len(grouping.groups) for grouping in self.declared) <= MAX_ROWS:
            raise UnsupportedAnalysis(f"its groupings declare no groups, or over {MAX_ROWS} combinations")
        # One block of the table for each, in this order.
        self.blocks = list(product(*(sorted(g.groups, key=lambda group: group.order) for g in self.declared)))
        self._filters = [[part for group in block for part in self._group(group)] for block in self.blocks]

    def spec_values(self, libraries: Libraries | None = None) -> dict[str, Any]:
        """The keys of the spec that makes this table.

        ARS gives every value as text, so it takes the datasets to tell which are numbers or dates.
        """

        def kind_of(condition: Criterion) -> Kind:
            with suppress(TrialSQLError):
                if libraries:
                    return (
                        libraries[DEFAULT_LIBRARY]
                        .table(condition.dataset or self.dataset)
                        .variable(condition.variable)
                        .kind
                    )
            return "text"

        analysis, event = self.analysis, self.event
        hidden = HiddenVariables(libraries, self.dataset, self._adsl_variables)

        def records_where(parts: list[Criteria]) -> str:
            return where_text(parts, kind_of, hidden.name_of)

        names = {s.id: s.name for s in (*event.analysis_sets, *event.data_subsets)}
        levels = [
            {"var": hidden.name(g.grouping_dataset, g.grouping_variable), "label": g.name or None, "count": "each"}
            for g in self.levels
        ]
        values = {
            "kind": "occurrence",
            "id": analysis.id,
            "title": [title for title in (analysis.name, names.get(analysis.analysis_set_id or "")) if title],
            "data": f"{DEFAULT_LIBRARY}.{self.dataset.lower()}",
            "population": population_text(self.population, kind_of),
            "where": records_where(self.where) or None,
            "subgroup": self.subgroups and self.subgroups.variable,
            "events": any(statistic == "events" for _, statistic in self.statistics),
            # Those footnotes speak of events.
            "generated_footnotes": self.dataset != "ADSL",
        }
        if hidden.names:
            values |= {"data": None, "query": hidden.query()}
        if not self.declared:
            label = names.get(analysis.data_subset_id or "") or "Subjects"
            return values | self._column_values() | {"any_label": label, "levels": levels}
        rows = [
            {"label": ", ".join(g.name or g.id for g in block), "where": records_where(parts), "levels": levels}
            for block, parts in zip(self.blocks, self._filters, strict=True)
        ]
        return values | self._column_values() | {"any_row": False, "rows": rows}

    @property
    def _adsl_variables(self) -> set[str]:
        """The variables of ADSL that select or group the records."""
        parts = [*self.where, *(part for block in self._filters for part in block)]
        tested = {each.variable for part in parts for each in conditions(part) if each.dataset == "ADSL"}
        return tested | {g.grouping_variable.upper() for g in self.levels if g.grouping_dataset.upper() == "ADSL"}

    def _column_values(self) -> dict[str, Any]:
        if not self.columns:
            return {"treatment": "STUDYID", "total": {EVERYBODY: "all"}}
        groups, labels = self.columns.values, self.columns.labels
        arms = list(dict.fromkeys(value for values in groups.values() for value in values))
        pools = {labels[group]: list(values) for group, values in groups.items() if len(values) > 1}
        values: dict[str, Any] = {"treatment": self.columns.variable, "arms": arms, "total": pools or False}
        if self.is_test:
            control = next(values[0] for values in groups.values() if len(values) == 1)
            values["compare"] = {"control": control, "tests": ["fisher"]}
        return values

    def _groupings(self, analysis: ArsAnalysis) -> tuple[list[ArsGrouping], list[ArsGrouping]]:
        """All of an analysis's groupings in order, and those whose groups have no results of their own."""
        uses = sorted(analysis.ordered_groupings, key=lambda use: use.order)
        found = [find(self.event.analysis_groupings, use.grouping_id, "grouping") for use in uses]
        return found, [grouping for grouping, use in zip(found, uses, strict=True) if not use.results_by_group]

    def _selection(self, among: list[ArsSelection], wanted: str | None, noun: str, dataset: str) -> list[Criteria]:
        if not wanted:
            return []
        found = criteria(find(among, wanted, noun), among)
        self._refuse_other_datasets(wanted, {condition.dataset for condition in conditions(found)}, dataset)
        return conjuncts(found)

    def _group(self, group: ArsSelection) -> list[Criteria]:
        peers = [peer for grouping in self.event.analysis_groupings for peer in grouping.groups]
        found = criteria(group, peers)
        self._refuse_other_datasets(group.id, {condition.dataset for condition in conditions(found)}, self.dataset)
        return conjuncts(found)

    @staticmethod
    def _refuse_other_datasets(owner: str, used: set[str], allowed: str) -> None:
        if others := sorted(used - {allowed, "ADSL", ""}):
            raise UnsupportedAnalysis(
                f"{owner} rests on {others[0]}, where only {' and '.join(sorted({allowed, 'ADSL'}))} can be used"
            )

    def _is_of_subjects(self, grouping: ArsGrouping) -> bool:
        datasets = {c.dataset for group in grouping.groups for part in self._group(group) for c in conditions(part)}
        return (datasets or {grouping.grouping_dataset.upper()}) == {"ADSL"}

    def _denominator_groupings(self) -> list[ArsGrouping]:
        if not (source := denominator(self.event, self.analysis)):
            for grouping in self.groupings:
                with suppress(UnsupportedAnalysis):
                    return [self._partition(grouping).grouping]
            return []
        groupings, pooled = self._groupings(source)
        subset = self._selection(self.event.data_subsets, source.data_subset_id, "data subset", "ADSL")
        if source.dataset.strip().upper() != "ADSL" or source.analysis_set_id != self.analysis.analysis_set_id:
            raise UnsupportedAnalysis(f"its denominator {source.id} is not a count in ADSL of the same analysis set")
        if pooled or any(g not in self.groupings for g in groupings) or any(part not in self.where for part in subset):
            raise UnsupportedAnalysis(f"its denominator {source.id} has a grouping or a condition that it lacks")
        self.population += subset
        return groupings

    def _test_groupings(self, pooled: list[ArsGrouping]) -> list[ArsGrouping]:
        if len(pooled) != 1:
            raise UnsupportedAnalysis("it does not compare the groups of exactly one grouping")
        # A subset's conditions on ADSL say who is compared, with an event or without.
        of_subjects = [part for part in self.where if {c.dataset for c in conditions(part)} == {"ADSL"}]
        if self.dataset == "ADSL":
            # There the other conditions are all that can define the outcome.
            compared = self._partition(pooled[0]).variable
            of_subjects = [part for part in of_subjects if {c.variable for c in conditions(part)} == {compared}]
        self.population += of_subjects
        self.where = [part for part in self.where if part not in of_subjects]
        strata = [
            g for g in self.groupings if g is not pooled[0] and self.dataset != "ADSL" and self._is_of_subjects(g)
        ]
        return [pooled[0], *strata]

    def _partition(self, grouping: ArsGrouping) -> Partition:
        if self._is_of_subjects(grouping):
            if grouping.data_driven:
                return Partition(grouping, grouping.grouping_variable.upper(), {})
            values, variables = {}, set()
            for group in sorted(grouping.groups, key=lambda group: group.order):
                match self._group(group):
                    case [Criterion(variable, "EQ" | "IN", listed)] if all(listed):
                        values[group.id] = listed
                        variables.add(variable)
            if len(variables) == 1 and len(values) == len(grouping.groups):
                return Partition(grouping, variables.pop(), values)
        raise UnsupportedAnalysis(f"{grouping.id} does not group subjects by the values of one ADSL variable")

    def _two_groups(self, columns: Partition) -> Partition:
        """The groups that the population leaves, which the population is then narrowed to."""
        groups = columns.values
        for part in self.population:
            if isinstance(part, Criterion) and part.variable == columns.variable:
                if part.comparator in ("EQ", "IN"):
                    groups = groups or {value: (value,) for value in part.values}
                    groups = _narrowed(groups, part.values, keep=True)
                elif part.comparator in ("NE", "NOTIN"):
                    groups = _narrowed(groups, part.values, keep=False)
        values = [value for listed in groups.values() for value in listed]
        if len(groups) != 2 or len(set(values)) < len(values) or all(len(listed) > 1 for listed in groups.values()):
            raise UnsupportedAnalysis("Fisher's test is run for two separate groups, one of them a single arm")
        if (narrowed := Criterion(columns.variable, "IN", tuple(values), "ADSL")) not in self.population:
            self.population.append(narrowed)
        return Partition(columns.grouping, columns.variable, groups)


def _narrowed(groups: dict[str, tuple[str, ...]], named: tuple[str, ...], *, keep: bool) -> dict[str, tuple[str, ...]]:
    """The groups with only the named values, or without them. A group that is left empty goes."""
    narrowed = {}
    for group, values in groups.items():
        if kept := tuple(value for value in values if (value in named) == keep):
            narrowed[group] = kept
    return narrowed
