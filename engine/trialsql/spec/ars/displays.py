"""Lays the analyses of an ARS output out as one table. Its results are theirs again, so --ars takes none from it."""

from collections.abc import Mapping
from typing import Any

from trialsql.data.libraries import Libraries
from trialsql.spec.ars.categories import Categories
from trialsql.spec.ars.counts import CountLayout
from trialsql.spec.ars.event import UnsupportedAnalysis
from trialsql.spec.ars.layout import column_values, is_on_adsl
from trialsql.spec.ars.outputs import ArsOutput, ListedAnalysis
from trialsql.spec.ars.summaries import ANY_RECORD, ArsSummaryLayout, by_values, categorical_entry, decimal_values
from trialsql.spec.ars.translation import ArsTranslation
from trialsql.spec.criteria import Criteria, Criterion, conditions

Layout = CountLayout | ArsSummaryLayout


def shown_analyses(output: ArsOutput, layouts: Mapping[str, Layout]) -> list[ListedAnalysis]:
    """All but any that only counts the subjects in the columns, which every table's header does."""
    return [each for each in output.analyses if not _is_header(layouts.get(each.id))]


class Display:
    """Terms from the data make it an occurrence table, and otherwise it is a summary."""

    def __init__(self, output: ArsOutput, identifier: str, layouts: Mapping[str, Layout]) -> None:
        self._output, self._id = output, identifier
        listed = shown_analyses(output, layouts)
        if absent := [each.id for each in listed if each.id not in layouts]:
            raise UnsupportedAnalysis(f"{absent[0]} is not run")
        self._layouts = [layouts[each.id] for each in listed]
        self._described = {each: layouts[each.id] for each in listed if not layouts[each.id].is_test}
        self._tests = [layout for layout in self._layouts if layout.is_test]
        if not self._described:
            raise UnsupportedAnalysis("it has only tests")
        self._first = first = next(iter(self._described.values()))
        self.dataset = first.dataset
        for layout in self._layouts:
            is_alike = layout.is_test or (layout.columns, layout.population) == (first.columns, first.population)
            if (
                not is_alike
                or _frame(layout) != _frame(first)
                or (isinstance(layout, CountLayout) and layout.subgroups)
            ):
                raise UnsupportedAnalysis("its analyses differ in their dataset, subjects or groupings")
        # Trying it finds whatever else cannot be laid out.
        self.spec_values()

    def spec_values(self, libraries: Libraries | None = None) -> dict[str, Any]:
        counts = [layout for layout in self._described.values() if isinstance(layout, CountLayout)]
        has_terms = self.dataset != "ADSL" and any(layout.levels for layout in counts)
        values = self._hierarchy(counts, libraries) if has_terms else self._summary(libraries)
        values |= decimal_values(each for layout in self._layouts for each in layout.statistics)
        if values.get("by") and values["formats"]:
            # The groups have names of their own, which the label of a variable such as PARAMCD would misdescribe.
            values["style"] = values.get("style", {}) | {"headers": {"group": "{value}"}}
        return values | {"id": self._id, "title": self._output.titles, "footnotes": self._output.footnotes}

    def lacking(self, libraries: Libraries) -> str | None:
        return next(filter(None, (layout.lacking(libraries) for layout in self._layouts)), None)

    def _hierarchy(self, counts: list[CountLayout], libraries: Libraries | None) -> dict[str, Any]:
        deepest = max(counts, key=lambda layout: len(layout.levels))
        for layout in self._layouts:
            is_nested = isinstance(layout, CountLayout) and layout.levels == deepest.levels[: len(layout.levels)]
            if not is_nested or getattr(layout, "declared", None) or layout.where != deepest.where:
                raise UnsupportedAnalysis("its analyses are not the levels of one hierarchy")
        values = deepest.spec_values(libraries)
        values["events"] = any(name == "events" for layout in counts for _, name in layout.statistics)
        overall = next((each for each, layout in self._described.items() if not getattr(layout, "levels", 1)), None)
        values |= {"any_label": overall.heading or overall.name} if overall else {"any_row": False, "any_label": None}
        if self._tests:
            values["compare"] = {"control": self._control(), "tests": ["fisher"]}
        return values

    def _control(self) -> str:
        """The arm that every test compares another column with, among the same subjects."""
        columns, controls = self._first.columns, set()
        for test in self._tests:
            assert isinstance(test, CountLayout)
            assert test.columns
            narrowed = (part for part in test.population if part not in self._first.population)
            tested = {condition.variable for part in narrowed for condition in conditions(part)}
            if not columns or tested - {columns.variable} or test.columns.values.items() - columns.values.items():
                raise UnsupportedAnalysis(f"{test.analysis.id} compares other subjects than the columns have")
            controls.add(test.control)
        if len(controls) > 1:
            raise UnsupportedAnalysis("its tests have different controls")
        return controls.pop()

    def _summary(self, libraries: Libraries | None) -> dict[str, Any]:
        first, layouts = self._first, list(self._described.values())
        by = first.by if isinstance(first, ArsSummaryLayout) else []
        common = [part for part in first.where if all(part in layout.where for layout in layouts)]
        filters = [*common, *(part for each in by for part in each.filters)]
        groupings = [grouping for layout in layouts for grouping in layout.groupings if grouping.data_driven]
        own = [part for layout in layouts for part in (*layout.where, *_row_filters(layout))]
        words = ArsTranslation(libraries, self.dataset, [*filters, *own], groupings)
        derive: dict[str, str] = {}
        entries, untested = [], list(self._tests)
        for listed, layout in self._described.items():
            found = self._entries(listed, layout, common, words, derive)
            if test := next((test for test in untested if self._is_test_of(test, layout)), None):
                assert isinstance(test, ArsSummaryLayout)
                untested.remove(test)
                found[0] = {key: value for key, value in found[0].items() if key != "keep"} | {"test": test.test}
            entries += found
        if untested:
            raise UnsupportedAnalysis(
                f"{untested[0].analysis.id} is no test over all arms of what one of its rows shows"
            )
        columns = column_values(first.columns)
        # An arm that the grouping leaves out must not enter a test.
        arms = [Criterion(columns["treatment"], "IN", tuple(columns["arms"]), "ADSL")] if columns.get("arms") else []
        return {
            "kind": "summary",
            **words.source(),
            **columns,
            **by_values(by, words, derive),
            "population": words.population([*first.population, *arms]),
            "where": words.where(filters) or None,
            "derive": derive,
            "variables": entries,
            "row_header": self._output.row_header or None,
        }

    def _entries(
        self,
        listed: ListedAnalysis,
        layout: Layout,
        common: list[Criteria],
        words: ArsTranslation,
        derive: dict[str, str],
    ) -> list[dict[str, Any]]:
        """A heading over one analysis is its label, and a heading over several is a section."""
        is_alone = sum(other.heading == listed.heading for other in self._described) == 1
        label = listed.heading if is_alone and listed.heading else listed.name
        place = {"label": label or None, "section": "" if is_alone else listed.heading}
        own = [part for part in layout.where if part not in common]
        if isinstance(layout, ArsSummaryLayout):
            place |= {} if listed.heading else {"label": None}
            return [layout.entry(words, derive) | place | {"where": words.where(own) or None}]
        if any(name == "events" for _, name in layout.statistics):
            raise UnsupportedAnalysis(f"{listed.id} counts events")
        if categories := _categories(layout):
            place |= {} if listed.heading else {"label": categories.grouping.name or None}
            where = words.where([*own, *categories.filters]) or None
            return [categorical_entry(categories, words, derive) | place | {"where": where}]
        if layout.levels:
            raise UnsupportedAnalysis(f"{listed.id} has several groupings")
        if not layout.declared:
            return [place | {"where": words.where(own or common or [ANY_RECORD])}]
        return [
            {"label": ", ".join(g.name or g.id for g in block), "section": label, "where": words.where([*own, *parts])}
            for block, parts in zip(layout.blocks, layout.filters, strict=True)
        ]

    def _is_test_of(self, test: Layout, layout: Layout) -> bool:
        columns = self._first.columns
        if not (isinstance(test, ArsSummaryLayout) and test.arms and columns and test.subset == layout.where):
            return False
        has_pools = any(len(values) > 1 for values in columns.values.values())
        if test.arms.grouping != columns.grouping or has_pools or any(map(is_on_adsl, test.subset)):
            return False
        if isinstance(layout, ArsSummaryLayout):
            return test.is_continuous and test.variable == layout.variable
        if test.is_continuous or test.population[: len(layout.population)] != layout.population:
            return False
        if not (categories := _categories(layout)):
            return not (test.categories or test.variable or layout.declared)
        if test.categories:
            return test.categories.grouping == categories.grouping
        return test.variable == categories.variable and not categories.groups


def _is_header(layout: Layout | None) -> bool:
    if not isinstance(layout, CountLayout) or layout.dataset != "ADSL":
        return False
    return not (layout.is_test or layout.subset or layout.levels or layout.declared or layout.subgroups)


def _frame(layout: Layout) -> tuple[object, ...]:
    """What all the analyses of one table share."""
    by = [each.grouping for each in layout.by] if isinstance(layout, ArsSummaryLayout) else []
    return layout.dataset, layout.analysis.analysis_set_id, by


def _row_filters(layout: Layout) -> list[Criteria]:
    return [part for block in layout.filters for part in block] if isinstance(layout, CountLayout) else []


def _categories(layout: CountLayout) -> Categories | None:
    """Its one grouping besides the columns, if that puts each subject in one level at most."""
    others = [*layout.levels, *layout.declared]
    try:
        return Categories(layout, others[0]) if len(others) == 1 and layout.dataset == "ADSL" else None
    except UnsupportedAnalysis:
        return None
