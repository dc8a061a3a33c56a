"""What the summary asks of this package."""

from collections.abc import Iterable, Sequence

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import with_wide_integers
from trialsql.analyses.summary.data_checks import check_records
from trialsql.analyses.summary.part import Part
from trialsql.analyses.summary.plots.chart import PLOTTED, POINTS, Chart
from trialsql.analyses.summary.plots.scatters import EdishChart, ShiftChart
from trialsql.analyses.summary.plots.visits import BoxChart, MeansChart
from trialsql.compiler.steps import Steps
from trialsql.report.document import Block, Paragraph

_CHARTS: dict[str, type[Chart]] = {"means": MeansChart, "box": BoxChart, "shift": ShiftChart, "edish": EdishChart}
_MAX_FIGURES = 200


class Plots(Part):
    result_tables = (PLOTTED, POINTS)
    chart: Chart | None = None

    def resolve(self) -> None:
        if given := self.design.spec.plot:
            with self.design.scope.run.checking("plot"):
                self.chart = _CHARTS[given.type](self.design, given, self.formatter)
                self.chart.resolve()

    def check(self, steps: Steps, arms: Sequence[str]) -> None:
        if not (chart := self.chart):
            return
        own = chart.steps()
        check_records(chart.design, own)
        chart.check()
        if (figures := own.row("plots/figure_count", by=chart.figure_by)["figures"]) > _MAX_FIGURES:
            cause = f"There would be {figures:,} figures; the limit is {_MAX_FIGURES}"
            chart.scope.run.refuse(cause, "Select fewer groups with where.", "plot")

    def query(self) -> Steps | None:
        return self.chart.steps() if self.chart else None

    def tables(self, steps: Steps, tables: Tables) -> Tables:
        if not self.chart:
            return {}
        own = self.chart.steps()
        return {result.name: with_wide_integers(own.result(result.name)) for result in self.chart.results}

    def blocks(self, tables: Tables) -> Iterable[Block]:
        if not self.chart:
            return ()
        return self.chart.blocks(tables) or [Paragraph("No data to plot.")]

    def footnotes(self, tables: Tables) -> Iterable[str]:
        return self.chart.footnotes() if self.chart else ()
