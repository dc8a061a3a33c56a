"""Lays an ARS analysis that counts subjects out as an occurrence table.

The groupings of the denominator become the columns and the subgroups. Of the others, declared groups become rows
with filters of their own, and data-driven groupings become levels.
"""

from itertools import product
from math import prod
from typing import Any

from trialsql.data.libraries import Libraries
from trialsql.spec.ars.event import ArsAnalysis, ArsGrouping, Event, UnsupportedAnalysis
from trialsql.spec.ars.layout import ArsLayout, Partition
from trialsql.spec.ars.methods import denominator, statistics
from trialsql.spec.ars.translation import ArsTranslation
from trialsql.spec.criteria import Criterion

MAX_ROWS = 200


class CountLayout(ArsLayout):
    """An ARS analysis as the columns, subgroups and rows of an occurrence table."""

    def __init__(self, event: Event, analysis: ArsAnalysis) -> None:
        self.statistics = statistics(event, analysis)
        super().__init__(event, analysis)
        self.is_test, pooled = self.statistics[0][1] == "p_value", self.pooled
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
        self.filters = [[part for group in block for part in self.criteria_of(group)] for block in self.blocks]

    def spec_values(self, libraries: Libraries | None = None) -> dict[str, Any]:
        filters = [part for block in self.filters for part in block]
        words = ArsTranslation(libraries, self.dataset, [*self.where, *filters], self.levels)
        levels = [{"var": words.variable_of(g), "label": g.name or None, "count": "each"} for g in self.levels]
        values = self.shared_values(words) | {
            "kind": "occurrence",
            "subgroup": self.subgroups and self.subgroups.variable,
            "events": any(statistic == "events" for _, statistic in self.statistics),
            # Those footnotes speak of events.
            "generated_footnotes": self.dataset != "ADSL",
        }
        if self.is_test:
            values["compare"] = {"control": self.control, "tests": ["fisher"]}
        if not self.declared:
            return values | {"any_label": self.subset_name or "Subjects", "levels": levels}
        rows = [
            {"label": ", ".join(g.name or g.id for g in block), "where": words.where(parts), "levels": levels}
            for block, parts in zip(self.blocks, self.filters, strict=True)
        ]
        return values | {"any_row": False, "rows": rows}

    @property
    def control(self) -> str:
        """In a test, the first group that is a single arm."""
        assert self.columns
        return next(values[0] for values in self.columns.values.values() if len(values) == 1)

    def _denominator_groupings(self) -> list[ArsGrouping]:
        if not (source := denominator(self.event, self.analysis)):
            return [columns.grouping] if (columns := self._first_partition()) else []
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
        self._choose_compared(self._partition(pooled[0]).variable if self.dataset == "ADSL" else None)
        strata = [
            g for g in self.groupings if g is not pooled[0] and self.dataset != "ADSL" and self._is_of_subjects(g)
        ]
        return [pooled[0], *strata]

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
