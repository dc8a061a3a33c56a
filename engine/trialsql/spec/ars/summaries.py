"""Lays out as a summary an ARS analysis that describes a continuous variable, or tests over all groups."""

from collections.abc import Iterable, Sequence
from typing import Any

from trialsql.data.libraries import Libraries
from trialsql.spec.ars.categories import Categories
from trialsql.spec.ars.event import ArsAnalysis, ArsOperation, Event, UnsupportedAnalysis, find
from trialsql.spec.ars.layout import ArsLayout
from trialsql.spec.ars.methods import descriptive_statistics, is_of_subjects, names_subjects, pattern_decimals, test_of
from trialsql.spec.ars.translation import ArsTranslation
from trialsql.spec.criteria import Criterion

ANY_RECORD = Criterion("USUBJID", "NE", ("",))
_TESTS_OF_VALUES = ("anova", "kruskal_wallis")
_PAIRS = {("mean", "sd"): "{mean} ({sd})", ("q1", "q3"): "{q1}, {q3}", ("min", "max"): "{min}, {max}"}
_MAX_DECIMALS = 10


class ArsSummaryLayout(ArsLayout):
    """An ARS analysis as a summary of one variable.

    A test compares `arms`: in the values of `variable`, in the levels of `categories`, or else in who has a record.
    """

    arms: Categories | None = None
    categories: Categories | None = None

    def __init__(self, event: Event, analysis: ArsAnalysis) -> None:
        method = find(event.methods, analysis.method_id, "method")
        self.test = test_of(method)
        self.is_test = bool(self.test)
        self.statistics = [(method.operations[0], "p_value")] if self.test else descriptive_statistics(method)
        super().__init__(event, analysis)
        self.is_continuous = not self.test or self.test in _TESTS_OF_VALUES
        self.variable = "" if is_of_subjects(analysis) else analysis.variable.strip().upper()
        if not (self.variable.isidentifier() or (is_of_subjects(analysis) and not self.is_continuous)):
            raise UnsupportedAnalysis(f"it analyses {analysis.variable or 'no variable'}, which holds no values")
        if self.pooled and not self.test:
            raise UnsupportedAnalysis(f"it summarises across the groups of {self.pooled[0].id}, not by them")
        self.columns = None if self.test else self._first_partition()
        taken = [*self.pooled, *([self.columns.grouping] if self.columns else [])]
        self.by = [Categories(self, grouping) for grouping in self.groupings if grouping not in taken]
        if len({each.variable for each in self.by}) < len(self.by):
            raise UnsupportedAnalysis("two of its groupings go by the same variable")
        if self.test:
            self._find_compared()

    def spec_values(self, libraries: Libraries | None = None) -> dict[str, Any]:
        factors = [*self.by, *filter(None, [self.categories])]
        filters = [*self.where, *(part for each in factors for part in each.filters)]
        words = ArsTranslation(libraries, self.dataset, filters, (each.grouping for each in factors))
        derive: dict[str, str] = {}
        values = self.shared_values(words) | by_values(self.by, words, derive) | decimal_values(self.statistics)
        if self.arms and self.arms.groups:
            # Only groups of one value each are the variable's own values.
            is_plain = len(self.arms.labels_by_value) == len(self.arms.groups)
            name = self.arms.variable if is_plain else self.arms.derived(words, derive, self.arms.variable)
            values |= {"treatment": name, "total": False}
        elif self.arms:
            values |= {"treatment": self.arms.variable, "total": False}
        entry = self.entry(words, derive)
        if "var" not in entry:
            entry |= {"label": self.subset_name or "Subjects", "where": words.where(self.where or [ANY_RECORD])}
        where = words.where(filters) or None
        return values | {"kind": "summary", "where": where, "derive": derive, "variables": [entry]}

    def entry(self, words: ArsTranslation, derive: dict[str, str]) -> dict[str, Any]:
        """Its entry of `variables`, without a filter."""
        entry: dict[str, Any] = {"test": self.test} if self.test else {}
        if self.categories:
            return entry | categorical_entry(self.categories, words, derive)
        if not self.variable:
            return entry
        entry |= {"var": self.variable, "type": "continuous" if self.is_continuous else "categorical"}
        if self.test:
            return entry
        # ARS describes the records that it selects. Only a count of subjects needs one record for each.
        counts_records = self.dataset != "ADSL" and not any(names_subjects(each) for each, _ in self.statistics)
        return (
            entry
            | {"stats": _lines([name for _, name in self.statistics])}
            | ({"keep": "all"} if counts_records else {})
        )

    def _find_compared(self) -> None:
        compared = [Categories(self, grouping) for grouping in self.pooled]
        self.arms = next((each for each in compared if each.dataset == "ADSL"), None)
        others = [each for each in compared if each is not self.arms]
        if not self.arms or len(others) > (not self.is_continuous):
            raise UnsupportedAnalysis("it does not compare the groups of one variable of ADSL in one outcome")
        self.categories = others[0] if others else None
        if self.categories and self.variable not in ("", self.categories.variable):
            raise UnsupportedAnalysis(f"it has two outcomes, {self.variable} and {self.categories.grouping.id}")
        is_of_any_record = not (self.variable or self.categories)
        if is_of_any_record and (strata := [each for each in self.by if each.dataset == "ADSL"]):
            raise UnsupportedAnalysis(f"it does not say whether {strata[0].grouping.id} divides the denominators")
        self._choose_compared(self.arms.variable if is_of_any_record and self.dataset == "ADSL" else None)
        self.population += self.arms.filters


def categorical_entry(categories: Categories, words: ArsTranslation, derive: dict[str, str]) -> dict[str, Any]:
    name, levels = categories.factor(words, derive)
    entry = {"var": name, "label": categories.grouping.name or None, "type": "categorical"}
    return entry | ({"format": levels, "missing": False} if levels else {})


def by_values(by: Sequence[Categories], words: ArsTranslation, derive: dict[str, str]) -> dict[str, Any]:
    names, formats = [], {}
    for each in by:
        name, levels = each.factor(words, derive)
        names.append(name)
        if levels:
            is_text = name in derive or words.kind(each.dataset, each.variable) == "text"
            formats["$" * is_text + name] = levels
    return {"by": names, "formats": formats}


def decimal_values(statistics: Iterable[tuple[ArsOperation, str]]) -> dict[str, Any]:
    """The keys that print numbers with their patterns' decimals, where the patterns of a statistic agree."""
    found: dict[str, set[int | None]] = {}
    for operation, statistic in statistics:
        found.setdefault(statistic, set()).add(pattern_decimals(operation))
    agreed = {name: next(iter(each)) if len(each) == 1 else None for name, each in found.items()}
    values: dict[str, Any] = {}
    if p_decimals := agreed.pop("p_value", None):
        values["style"] = {"p": {"decimals": min(p_decimals, _MAX_DECIMALS)}}
    if (percent_decimals := agreed.pop("pct", None)) is not None:
        values["decimals"] = min(percent_decimals, 6)
    measured = {name: decimals for name, decimals in agreed.items() if name not in ("n", "missing", "events")}
    if measured and None not in measured.values():
        extra = {name: min(decimals or 0, _MAX_DECIMALS) for name, decimals in measured.items()}
        values |= {"precision": 0, "extra_decimals": extra}
    return values


def _lines(names: Sequence[str]) -> list[str]:
    """The lines of `stats`, in the method's order, with the usual pairs on one."""
    paired = {name: line for pair, line in _PAIRS.items() if set(pair) <= set(names) for name in pair}
    return list(dict.fromkeys(paired.get(name, name) for name in names))
