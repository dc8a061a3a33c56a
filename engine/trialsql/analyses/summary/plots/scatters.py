"""A point for each subject: the shift from baseline, and eDISH."""

from collections.abc import Iterator, Sequence

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import DENOMINATORS, ResultTable
from trialsql.analyses.summary.plan import record_steps
from trialsql.analyses.summary.plots.chart import POINTS, Chart
from trialsql.analyses.summary.resolve import measurement
from trialsql.compiler.steps import Row, Steps
from trialsql.compiler.templates import macros
from trialsql.errors import SpecError, did_you_mean
from trialsql.report.document import Plot
from trialsql.report.plots.axes import Axis, Reference
from trialsql.report.plots.scatter import Points, Quadrants, ScatterPlot

# Hy's law: an enzyme over this many times its upper limit, and bilirubin at least this many.
_ENZYME_TIMES, _BILIRUBIN_TIMES = 3, 2
_QUADRANTS = Quadrants(upper_left="Cholestasis", upper_right="Potential Hy's law", lower_right="Temple's corollary")


class ScatterChart(Chart):
    @property
    def results(self) -> Sequence[ResultTable]:
        return [POINTS]

    def arms(self, tables: Tables, rows: Sequence[Row]) -> list[Points]:
        """Every arm, with points or without, so that each has one colour in all figures."""
        labels = tables[DENOMINATORS.name]["column_label"].unique().to_pylist()
        found = []
        for label in (label for label in labels if label not in self.pools):
            own = [row for row in rows if row["column_label"] == label]
            xs, ys = [row["x"] for row in own], [row["y"] for row in own]
            found.append(Points(f"{self.arm_name(label)} (n={len(own)})", xs, ys, list(map(self.point_name, own))))
        return found

    def point_name(self, row: Row) -> str:
        return ""


class ShiftChart(ScatterChart):
    def resolve(self) -> None:
        self.baseline = measurement(self.scope, self.given.baseline)
        self.records.carry("x", self.baseline.sql, is_measurement=True)
        self.records.carry("y", self.variable.sql, is_measurement=True)

    def steps(self) -> Steps:
        return record_steps(self.design).add(POINTS.name, "plots/points", source=self.records.step)

    def figures(self, tables: Tables) -> Iterator[tuple[str, Plot]]:
        x = self.axis(self.baseline.label or self.baseline.name)
        y = self.axis(self.given.label or self.variable_label)
        for caption, rows in self.by_figure(tables[POINTS.name].to_pylist()):
            yield caption, ScatterPlot(self.arms(tables, rows), x, y, diagonal=True)

    def footnotes(self) -> list[str]:
        point = "record" if self.records.rule == "all" else "subject"
        return [f"Each point is a {point} with both values. The diagonal is the line of no change."]


class EdishChart(ScatterChart):
    """The peaks are of every selected record, whatever `keep` says."""

    def resolve(self) -> None:
        given, records = self.given, self.records
        self.parameter = self.scope.record(given.parameter)
        if self.parameter.kind != "text":
            raise SpecError(f"{self.parameter.name} is not text", "Name the variable that has the tests' codes.")
        if any(factor.name == self.parameter.name or "PARAM" in factor.name.upper() for factor in self.design.by):
            raise SpecError("eDISH sets one test against another, which by would separate", "Take the test out of by.")
        records.rule, records.ranks, records.grade = "all", [], None
        limit, multiple = measurement(self.scope, given.upper_limit), macros("summary/plots/values.sql").multiple
        records.carry("enzyme", multiple(self.parameter, given.enzymes, self.variable, limit))
        records.carry("bilirubin", multiple(self.parameter, given.bilirubin, self.variable, limit))

    def check(self) -> None:
        """A misspelt code would quietly leave a test out of the peaks."""
        codes = [row["code"] for row in self.steps().rows("plots/test_codes", parameter=self.parameter)]
        for key, wanted in (("enzymes", self.given.enzymes), ("bilirubin", self.given.bilirubin)):
            for code in (code for code in wanted if code not in codes):
                cause = f"No record of {self.scope.data_name} has {self.parameter.name} {code}"
                self.scope.run.refuse(
                    cause, f"Give the study's codes in {key}. {did_you_mean(code, codes)}", "plot", key
                )

    def steps(self) -> Steps:
        return record_steps(self.design).add("peaks", "plots/peaks").add(POINTS.name, "plots/points", source="peaks")

    def figures(self, tables: Tables) -> Iterator[tuple[str, Plot]]:
        x = _multiples_axis(" or ".join(self.given.enzymes), _ENZYME_TIMES)
        y = _multiples_axis("total bilirubin", _BILIRUBIN_TIMES)
        for caption, rows in self.by_figure(tables[POINTS.name].to_pylist()):
            yield caption, ScatterPlot(self.arms(tables, rows), x, y, quadrants=_QUADRANTS)

    def point_name(self, row: Row) -> str:
        is_named = self.given.names and row["x"] > _ENZYME_TIMES and row["y"] >= _BILIRUBIN_TIMES
        return row["usubjid"] if is_named else ""

    def footnotes(self) -> list[str]:
        enzymes = " or ".join(self.given.enzymes)
        return [
            "Each point is a subject with both peaks, which need not be on the same day. A peak is the greatest "
            "multiple of a record's own upper limit of normal (ULN).",
            f"Potential Hy's law: {enzymes} > {_ENZYME_TIMES} × ULN and bilirubin ≥ {_BILIRUBIN_TIMES} × ULN.",
        ]


def _multiples_axis(test: str, times: int) -> Axis:
    return Axis(f"Peak {test} (× ULN)", log=True, references=[Reference(times, f"{times} × ULN")])
