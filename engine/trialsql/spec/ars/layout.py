"""What every ARS analysis has, whatever its method: a dataset, subjects, records and groupings."""

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from trialsql.data.libraries import Libraries
from trialsql.spec.ars.event import ArsAnalysis, ArsGrouping, ArsSelection, Event, UnsupportedAnalysis, criteria, find
from trialsql.spec.ars.translation import ArsTranslation
from trialsql.spec.criteria import Criteria, Criterion, conditions, conjuncts
from trialsql.spec.written import DEFAULT_LIBRARY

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


def is_on_adsl(part: Criteria) -> bool:
    return {condition.dataset for condition in conditions(part)} == {"ADSL"}


def column_values(columns: Partition | None) -> dict[str, Any]:
    """The keys that give a table these columns."""
    if not columns:
        return {"treatment": "STUDYID", "total": {EVERYBODY: "all"}}
    groups, labels = columns.values, columns.labels
    arms = list(dict.fromkeys(value for values in groups.values() for value in values))
    pools = {labels[group]: list(values) for group, values in groups.items() if len(values) > 1}
    return {"treatment": columns.variable, "arms": arms, "total": pools or False}


class ArsLayout(ABC):
    """An ARS analysis as a table.

    `pooled` are the groupings whose groups have no results of their own. `subset` has the conditions of the data
    subset, and `where` those of them that have not joined `population`.
    """

    columns: Partition | None = None
    is_test = False

    def __init__(self, event: Event, analysis: ArsAnalysis) -> None:
        self.event, self.analysis = event, analysis
        self.dataset = analysis.dataset.strip().upper()
        if not self.dataset.isidentifier():
            raise UnsupportedAnalysis("it names no dataset")
        self.groupings, self.pooled = self._groupings(analysis)
        self.population = self._selection(event.analysis_sets, analysis.analysis_set_id, "analysis set", "ADSL")
        self.subset = self._selection(event.data_subsets, analysis.data_subset_id, "data subset", self.dataset)
        self.where = list(self.subset)

    @abstractmethod
    def spec_values(self, libraries: Libraries | None = None) -> dict[str, Any]:
        """The keys of the spec that makes this table.

        ARS gives every value as text, so it takes the datasets to tell which are numbers or dates.
        """

    def shared_values(self, words: ArsTranslation) -> dict[str, Any]:
        analysis = self.analysis
        population = next((each.name for each in self.event.analysis_sets if each.id == analysis.analysis_set_id), "")
        return {
            "id": analysis.id,
            "title": [title for title in (analysis.name, population) if title],
            **words.source(),
            "population": words.population(self.population),
            "where": words.where(self.where) or None,
            **column_values(self.columns),
        }

    def lacking(self, libraries: Libraries) -> str | None:
        """The first dataset or variable that it needs and that a folder of datasets does not have."""
        location = libraries.locations.get(DEFAULT_LIBRARY)
        if not location or location.schema is not None:
            return None
        library = libraries[DEFAULT_LIBRARY]
        if not library.holds(self.dataset.lower()):
            return f"the library {DEFAULT_LIBRARY} has no dataset {self.dataset}"
        groups = (group for grouping in self.groupings if not grouping.data_driven for group in grouping.groups)
        parts = [*self.population, *self.subset, *(part for group in groups for part in self.criteria_of(group))]
        names = [self.analysis.variable.strip(), *(each.variable for part in parts for each in conditions(part))]
        names += [grouping.grouping_variable for grouping in self.groupings if grouping.data_driven]
        tables = [library.table(name) for name in (self.dataset, "ADSL")]
        absent = next((name for name in names if not any(name in table for table in tables)), None)
        return absent and f"{self.dataset} has no variable {absent}"

    @property
    def subset_name(self) -> str:
        return next((each.name for each in self.event.data_subsets if each.id == self.analysis.data_subset_id), "")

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

    def criteria_of(self, group: ArsSelection) -> list[Criteria]:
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
        datasets = {
            c.dataset for group in grouping.groups for part in self.criteria_of(group) for c in conditions(part)
        }
        return (datasets or {grouping.grouping_dataset.upper()}) == {"ADSL"}

    def _partition(self, grouping: ArsGrouping) -> Partition:
        if self._is_of_subjects(grouping):
            if grouping.data_driven:
                return Partition(grouping, grouping.grouping_variable.upper(), {})
            values, variables = {}, set()
            for group in sorted(grouping.groups, key=lambda group: group.order):
                match self.criteria_of(group):
                    case [Criterion(variable, "EQ" | "IN", listed)] if all(listed):
                        values[group.id] = listed
                        variables.add(variable)
            if len(variables) == 1 and len(values) == len(grouping.groups):
                return Partition(grouping, variables.pop(), values)
        raise UnsupportedAnalysis(f"{grouping.id} does not group subjects by the values of one ADSL variable")

    def _first_partition(self) -> Partition | None:
        for grouping in self.groupings:
            with suppress(UnsupportedAnalysis):
                return self._partition(grouping)
        return None

    def _choose_compared(self, only: str | None) -> None:
        """In a test, a subset's conditions on ADSL say who is compared, with an event or without.

        Where they are all that can define the outcome, `only` those on that variable do.
        """
        of_subjects = [part for part in self.where if is_on_adsl(part)]
        if only:
            of_subjects = [part for part in of_subjects if {c.variable for c in conditions(part)} == {only}]
        self.population += of_subjects
        self.where = [part for part in self.where if part not in of_subjects]
