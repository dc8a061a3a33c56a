"""A model's results as rows of the summary's table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.summary.model.formula import AVERAGE, EACH, Formula
from trialsql.analyses.summary.part import AddedRow
from trialsql.analyses.summary.spec import SummarySpec
from trialsql.compiler.steps import Row


@dataclass(frozen=True)
class GroupRows:
    """`results` has one group's rows of each result table. Its estimates print with `decimals`."""

    formula: Formula
    spec: SummarySpec
    formatter: Formatter
    group: Row
    results: Mapping[str, Sequence[Row]]
    decimals: int
    se_decimals: int

    def __iter__(self) -> Iterator[AddedRow]:
        key, shown = self.formula.visit_key, self._shown_visits()
        for visit in shown:
            rows, label = self._at_visit(visit), visit or "Average over visits"
            if key:
                yield from self._under(key, label, rows)
            elif visit or len(shown) > 1:
                yield AddedRow(self.group, label.strip())
                yield from (replace(row, indent=row.indent + 1) for row in rows)
            else:
                yield from rows
        yield from self._under(key, "All visits", self._tests()) if key else self._tests()

    def _under(self, key: str, label: str, rows: Iterator[AddedRow]) -> Iterator[AddedRow]:
        """The rows in the group that has this label for its visit."""
        return (replace(row, group={**self.group, key: label}) for row in rows)

    def _shown_visits(self) -> list[str | None]:
        visits, shown = dict.fromkeys(row["visit"] for row in self.results["lsmeans"]), self.formula.shown_visits
        if len(visits) == 1:
            # There are no visits, or no records; then a visit under `by` has no group to print in.
            return [] if self.formula.visit_key else [None]
        return [visit for visit in visits if (visit or AVERAGE) in shown or (visit and EACH in shown)]

    def _at_visit(self, visit: str | None) -> Iterator[AddedRow]:
        counts, means, differences, contrasts = (
            [row for row in self.results.get(name, ()) if row["visit"] == visit]
            for name in ("model_counts", "lsmeans", "differences", "contrasts")
        )
        show, is_logistic = self.formula.settings.show, self.formula.is_logistic
        if "n" in show:
            yield self._row("Subjects in the model", counts, lambda row: str(row["subjects"]))
        if "n" in show and is_logistic:
            yield self._row("Responders, n (%)", counts, self._responders)
        if "lsmeans" in show and not is_logistic:
            yield self._row("LS mean (SE)", means, self._with_error)
        if "lsmean_limits" in show and not is_logistic:
            yield self._row(self._limits_label, means, self._limits, int("lsmeans" in show))
        # The test of all doses comes before the comparisons of single ones.
        if not self.formula.visit:
            yield from self._dose_response()
        for versus in dict.fromkeys(row["versus"] for row in differences) if "differences" in show else ():
            label = " ".join(self.formatter.style.labels.get(versus, versus).split())
            yield from self._comparison(
                f"Compared with {label}", [row for row in differences if row["versus"] == versus]
            )
        for row in contrasts:
            yield from self._comparison(row["contrast"], [{**row, "arm": self._last_arm}])

    def _comparison(self, heading: str, rows: Sequence[Row]) -> Iterator[AddedRow]:
        yield AddedRow(self.group, heading)
        if self.formula.is_logistic:
            yield self._row("Odds ratio", rows, lambda row: self.formatter.estimate(row["estimate"], self.decimals), 1)
        else:
            yield self._row("Difference of LS means (SE)", rows, self._with_error, 1)
        yield self._row(self._limits_label, rows, self._limits, 1)
        yield self._row("p-value", rows, self._p_value, 1)

    def _tests(self) -> Iterator[AddedRow]:
        """Those that span the visits."""
        tests = self.results.get("effects", ())
        if self.formula.visit:
            yield from self._dose_response()
        if self.formula.dose_effects:
            tests = tests[:-1]
        if "effects" in self.formula.settings.show and tests:
            yield AddedRow(self.group, "Type III tests, p-value")
            yield from (self._test(test["effect"], test, 1) for test in tests)

    def _dose_response(self) -> Iterator[AddedRow]:
        if self.formula.dose_effects and (tests := self.results.get("effects")):
            yield self._test("Dose response, p-value", tests[-1])

    def _test(self, label: str, test: Row, indent: int = 0) -> AddedRow:
        """A test over all arms stands in the last arm's column."""
        return self._row(label, [{**test, "arm": self._last_arm}], self._p_value, indent)

    def _row(self, label: str, rows: Sequence[Row], text: Callable[[Row], str], indent: int = 0) -> AddedRow:
        return AddedRow(self.group, label, {row["arm"]: text(row) for row in rows}, indent)

    @property
    def _last_arm(self) -> str:
        return str(self.results["lsmeans"][-1]["arm"])

    @property
    def _limits_label(self) -> str:
        return f"{percent_as_typed(self.spec.confidence)}% CI"

    def _responders(self, row: Row) -> str:
        return self.formatter.count(row["responders"], row["subjects"], self.spec.decimals)

    def _with_error(self, row: Row) -> str:
        text = self.formatter.estimate(row["estimate"], self.decimals)
        return text if row["estimate"] is None else f"{text} ({self.formatter.estimate(row['se'], self.se_decimals)})"

    def _limits(self, row: Row) -> str:
        if row["lower"] is None and row["upper"] is None:
            return self.formatter.not_estimable
        return self.formatter.limits(*(self.formatter.estimate(row[end], self.decimals) for end in ("lower", "upper")))

    def _p_value(self, row: Row) -> str:
        return self.formatter.p_value(row["p_value"]) or self.formatter.not_estimable
