"""Means with their limits, and box plots, over visits."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from trialsql.analyses.base import Tables
from trialsql.analyses.core.factor import Factor, find_factor
from trialsql.analyses.core.results import ResultTable
from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.core.table import MISSING
from trialsql.analyses.summary.design import TIME_NAME
from trialsql.analyses.summary.plan import table_steps
from trialsql.analyses.summary.plots.chart import PLOTTED, POINTS, Chart
from trialsql.analyses.summary.spec import SummaryVariable
from trialsql.analyses.summary.statistics import Line
from trialsql.analyses.summary.variables import Continuous
from trialsql.compiler.steps import Row, Steps
from trialsql.errors import SpecError
from trialsql.report.document import Plot
from trialsql.report.plots.visits import Box, BoxPlot, Mean, MeansPlot

_Mark = TypeVar("_Mark")


class VisitChart(Chart):
    """The visit is the last of the design's `by`. Its numbers are computed by the summary's own steps."""

    visit: Factor

    def add_variable(self, statistics: Sequence[str]) -> None:
        design, variable = self.design, self.variable
        self.visit = self._find_visit()
        self.figure_by = [factor for factor in design.by if factor.name != self.visit.name]
        design.by = [*self.figure_by, self.visit]
        lines = [Line(name, f"{{{name}}}") for name in statistics]
        given = SummaryVariable.model_validate(variable.name)
        plotted = Continuous(1, given, variable.name, variable.label, variable, self.records, lines, 0, variable)
        self.records.carry(plotted.column, variable.sql, is_measurement=True)
        design.variables.append(plotted)

    def _find_visit(self) -> Factor:
        if self.given.visit:
            return find_factor(self.scope, self.given.visit)
        times = [factor for factor in self.design.by if TIME_NAME.fullmatch(factor.name)]
        if not times:
            raise SpecError("Nothing in by is a visit to plot along", "Name one, as in plot: {visit: AVISIT}.")
        return next((factor for factor in times if "VISIT" in factor.name.upper()), times[-1])

    def visit_of(self, row: Row) -> str:
        return str(row[self.design.by_keys[-1]] or self.formatter.style.missing or MISSING).strip()

    def series(
        self, rows: Sequence[Row], mark: Callable[[Row], _Mark]
    ) -> tuple[list[str], dict[str, dict[str, _Mark]]]:
        """The visits at which anyone has a value, and each arm's marks."""
        arms: dict[str, dict[str, _Mark]] = {self.arm_name(row["column_label"]): {} for row in rows}
        for row in (row for row in rows if row["n"]):
            arms[self.arm_name(row["column_label"])][self.visit_of(row)] = mark(row)
        return list(dict.fromkeys(self.visit_of(row) for row in rows if row["n"])), arms

    def footnotes(self) -> list[str]:
        return ["The numbers beneath are of records, of which a subject may have several."] * (
            self.records.rule == "all"
        )

    def figure_rows(self, tables: Tables) -> Iterator[tuple[str, list[Row]]]:
        found = self.by_figure(tables[PLOTTED.name].to_pylist())
        return ((caption, rows) for caption, rows in found if any(row["n"] for row in rows))


class MeansChart(VisitChart):
    @property
    def results(self) -> Sequence[ResultTable]:
        return [PLOTTED]

    @property
    def bars(self) -> str:
        is_median = self.given.statistic == "median"
        return "quartiles" if is_median and self.given.limits != "none" else self.given.limits

    def resolve(self) -> None:
        needed = {"confidence": ["mean_lower", "mean_upper"], "quartiles": ["q1", "q3"]}.get(self.bars, [])
        self.add_variable([self.given.statistic, *needed])
        if self.given.to_scale and (self.visit.order or self.visit.variable).kind != "number":
            raise SpecError(f"{self.visit.name} has no numbers to space it by", "Write it as LABEL/SORT.")

    def steps(self) -> Steps:
        return table_steps(self.design).add(PLOTTED.name, "plots/means", bars=self.bars, given=self.given)

    def figures(self, tables: Tables) -> Iterator[tuple[str, Plot]]:
        axis = self.axis(self.given.label or f"{self.given.statistic.capitalize()} {self.variable_label}")
        for caption, rows in self.figure_rows(tables):
            visits, arms = self.series(rows, lambda row: Mean(row["n"], row["centre"], row["lower"], row["upper"]))
            yield caption, MeansPlot(visits, arms, axis, self.visit.label, self._times(visits, rows))

    def _times(self, visits: Sequence[str], rows: Sequence[Row]) -> list[float]:
        if not self.given.to_scale:
            return []
        times = {self.visit_of(row): row["visit_time"] for row in rows}
        if unplaced := [visit for visit in visits if times[visit] is None]:
            raise SpecError(f"The visit {unplaced[0]} has no number to place it", "Leave it out with where.")
        return [times[visit] for visit in visits]

    def footnotes(self) -> list[str]:
        bars = {
            "confidence": f"the {percent_as_typed(self.design.spec.confidence)}% confidence limits of the mean (t)",
            "se": "one standard error either side of the mean",
            "sd": "one standard deviation either side of the mean",
            "quartiles": "the first and third quartiles",
        }
        own = [f"Bars show {bars[self.bars]}."] if self.bars in bars else []
        return [*own, *super().footnotes()]


class BoxChart(VisitChart):
    @property
    def results(self) -> Sequence[ResultTable]:
        return [PLOTTED, POINTS]

    def resolve(self) -> None:
        self.add_variable(["q1", "median", "q3"])

    def steps(self) -> Steps:
        steps = table_steps(self.design).add("fenced_values", "plots/fenced_values")
        return steps.add(POINTS.name, "plots/outliers").add(PLOTTED.name, "plots/boxes")

    def figures(self, tables: Tables) -> Iterator[tuple[str, Plot]]:
        keys, outliers = [*self.design.group_keys, "column_label"], defaultdict(list)
        for point in tables[POINTS.name].to_pylist():
            outliers[tuple(point[key] for key in keys)].append(point["y"])

        def box(row: Row) -> Box:
            beyond = outliers[tuple(row[key] for key in keys)]
            return Box(row["n"], row["lower"], row["q1"], row["centre"], row["q3"], row["upper"], row["mean"], beyond)

        axis = self.axis(self.given.label or self.variable_label)
        for caption, rows in self.figure_rows(tables):
            yield caption, BoxPlot(*self.series(rows, box), axis, self.visit.label)

    def footnotes(self) -> list[str]:
        return [
            "A box spans the quartiles, with a line at the median and a marker at the mean. Whiskers reach the "
            "furthest values within 1.5 interquartile ranges of the box, and circles are the values beyond.",
            *super().footnotes(),
        ]
