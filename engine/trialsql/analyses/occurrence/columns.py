"""The printed columns of an occurrence table, and what each shows of a cell."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from trialsql.analyses.core.comparisons.methods import METHODS, RATIO_DECIMALS
from trialsql.analyses.core.comparisons.one_arm import PERCENT_LIMITS
from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.levels import BoundLevel
from trialsql.compiler.steps import Row as Cell
from trialsql.report.document import Column

# For each value of the key `cell`: the template of a count, and that of a zero.
_FORMS = {"n (%)": ("{n} ({pct})", "0"), "n/N (%)": ("{n}/{N} ({pct})", "0/{N}")}


@dataclass(frozen=True)
class PrintedColumn:
    """`position` is that of its cell among the cells of a row."""

    column: Column
    position: int
    text: Callable[[Cell], str]
    counts_subjects: bool = False


@dataclass(frozen=True)
class ColumnLayout:
    design: OccurrenceDesign
    formatter: Formatter

    def columns(self, headers: Sequence[Cell], outer: Callable[[Cell], tuple[str, ...]]) -> list[PrintedColumn]:
        """`headers` has each column with its N. Comparisons follow the arms that share `outer` headers."""
        printed: list[PrintedColumn] = []
        for spanners in dict.fromkeys(map(outer, headers)):
            together = [(position, cell) for position, cell in enumerate(headers) if outer(cell) == spanners]
            for position, cell in together:
                printed += self._counts(position, cell, spanners)
            for position, cell in together:
                printed += self._comparisons(position, cell, spanners)
        return printed

    def _counts(self, position: int, header: Cell, outer: tuple[str, ...]) -> Iterator[PrintedColumn]:
        spec, formatter = self.design.spec, self.formatter
        parts = self._count_parts()
        is_in_cell = "{events}" in (formatter.style.cell or "") and not spec.cell
        if spec.limits:
            parts[f"{percent_as_typed(self.design.confidence)}% CI"] = self._limits
        if (spec.events or self.design.cases == "events") and not is_in_cell:
            parts["Events"] = self._events
        if spec.rates:
            parts["PY"] = lambda cell: formatter.number(cell["person_years"], 1)
            parts["Rate"] = self._rate
        arm, across = (header["column_label"], header["denom"]), self._across(header)
        for number, (label, text) in enumerate(parts.items()):
            column = formatter.arm_column(*arm, *across, label, above=outer)
            yield PrintedColumn(column, position, text, counts_subjects=not number)

    def _count_parts(self) -> dict[str, Callable[[Cell], str]]:
        """The spec's key `cell` wins over the style's."""
        design, spec, formatter = self.design, self.design.spec, self.formatter
        form = spec.cell
        if form:
            formatter = Formatter(formatter.style.model_copy(update={"cell": None}))
        elif design.own_denominators or (design.columns.subgroups and spec.subgroup_layout == "rows"):
            form = "n/N (%)"
            formatter = formatter if spec.style.cell else formatter.with_denominators()
        elif spec.compare or spec.rates or spec.across or formatter.style.cell:
            form = "n (%)"
        if form is None or form == "columns":
            return {"n": self._n, "%": self._percent}
        template, zero = _FORMS[form]

        def text(cell: Cell) -> str:
            events = None if design.blocks[cell["block"] - 1].counts_adsl else cell["events"]
            return formatter.count(cell["n"], cell["denom"], spec.decimals, events, template, zero)

        return {formatter.count_header(template, has_events=True): text}

    def _comparisons(self, position: int, header: Cell, outer: tuple[str, ...]) -> Iterator[PrintedColumn]:
        design, columns = self.design, self.design.columns
        if not design.tests or header["column_label"] in columns.uncompared:
            return
        arms, across = (header["column_label"], columns.control), self._across(header)

        def column(statistic: str) -> Column:
            return self.formatter.comparison_column(*arms, statistic, *across, above=outer)

        comparisons = design.comparisons
        for test in (test for test in METHODS if test in design.tests and METHODS[test].estimate):
            title = f"{comparisons.label(test)}\n({percent_as_typed(design.confidence)}% CI)"
            yield PrintedColumn(column(title), position, partial(self._estimate, test))
        for test in comparisons.p_columns:
            yield PrintedColumn(column(comparisons.label(test)), position, partial(self._p, test))

    def _across(self, header: Cell) -> list[str]:
        level = self.design.across
        return [term_label(level, header["across"], self.formatter)] if level and "across" in header else []

    def _n(self, cell: Cell) -> str:
        return str(cell["n"]) if cell["n"] else self.formatter.count(0, cell["denom"], self.design.spec.decimals, 0)

    def _percent(self, cell: Cell) -> str:
        return self.formatter.percent(cell["n"], cell["denom"], self.design.spec.decimals) if cell["n"] else ""

    def _events(self, cell: Cell) -> str:
        return "" if self.design.blocks[cell["block"] - 1].counts_adsl else str(cell["events"])

    def _rate(self, cell: Cell) -> str:
        is_zero = cell["denom"] and not cell["events"]
        return "0" if is_zero else self.formatter.number(cell["rate"], self.design.spec.decimals)

    def _limits(self, cell: Cell) -> str:
        lower, upper = (self.formatter.estimate(cell[name], self.design.spec.decimals) for name in PERCENT_LIMITS)
        return self.formatter.limits(lower, upper) if cell["denom"] else ""

    def _p(self, test: str, cell: Cell) -> str:
        p_value = cell[self.design.comparisons.p_columns[test]]
        return self.formatter.p_value(p_value, high=0.999) or self._not_estimable(test, cell)

    def _estimate(self, test: str, cell: Cell) -> str:
        method = METHODS[test]
        if cell[method.estimate] is None:
            return self._not_estimable(test, cell)
        decimals = RATIO_DECIMALS if method.is_ratio else self.design.spec.decimals
        estimate, lower, upper = (self.formatter.estimate(cell[name], decimals) for name in method.estimate_columns)
        return f"{estimate} {self.formatter.limits(lower, upper)}"

    def _not_estimable(self, test: str, cell: Cell) -> str:
        return self.formatter.not_estimable if cell["denom"] and self.design.comparisons.reason(test) else ""


def term_label(level: BoundLevel, label: str, formatter: Formatter) -> str:
    """A value from the data takes the style's case. A label that the spec wrote stays as it is."""
    return label if label in (*level.all_groups, level.missing_label) else formatter.level(level.factor, label)
