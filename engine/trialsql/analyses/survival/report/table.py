"""The table of a study report, with a column for each arm."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from trialsql.analyses.survival.groups import Groups
from trialsql.analyses.survival.report.findings import SurvivalResults, footnote
from trialsql.analyses.survival.report.wording import CONFTYPE_NAMES, METHOD_NAMES
from trialsql.analyses.survival.spec import CURVES, RANK_TESTS, Method
from trialsql.phrases import value_text
from trialsql.report.document import Block, Column, ReportTable, Row

OUTCOME_LABELS = {"event": "Events", "competing": "Competing events", "censored": "Censored"}
_PERCENTILE_LABELS = {25: "25th percentile", 50: "Median", 75: "75th percentile"}
_RATE_LABELS = {"km": "Event-free rate", "cif": "Cumulative incidence"}


@dataclass
class ArmTable:
    findings: SurvivalResults
    groups: Groups

    def blocks(self) -> list[Block]:
        findings = self.findings
        sizes = {row["curve"]: row["denom"] for row in findings.rows("outcomes")}
        heads = [findings.formatter.arm_column(name, sizes[name]) for name in self.groups.columns]
        # Counts, times and ratios have no decimal point in common.
        heads = [replace(head, align="center") for head in heads]
        rows = [*self._outcomes(), *self._quartiles(), *self._rates(), *self._follow_up(), *self._comparisons()]
        return [ReportTable([Column(""), *heads], rows), footnote(*self._footnotes())]

    @property
    def _unit(self) -> str:
        """What follows a heading over times."""
        unit = self.findings.spec.time_unit or self.findings.time_label
        return "" if unit.lower() == "time" else f" ({unit})"

    def _heading(self, label: str) -> Row:
        return Row([label, *[""] * len(self.groups.columns)], spaced=True)

    def _row(self, label: str, cell: Callable[[str], str], among: list[str] | None = None) -> Row:
        """Only the columns `among` have a cell: by default those with subjects."""
        filled = self.groups.curves if among is None else among
        return Row([label, *(cell(name) if name in filled else "" for name in self.groups.columns)], indent=1)

    def _outcomes(self) -> Iterator[Row]:
        findings = self.findings
        for first in findings.rows("outcomes", curve=self.groups.columns[0]):
            outcome, reason = first["outcome"], first["reason"]
            cells = map(findings.numbers.count, findings.rows("outcomes", outcome=outcome, reason=reason))
            if reason is None:
                yield Row([f"{OUTCOME_LABELS[outcome]}, {findings.formatter.count_header()}", *cells])
            else:
                yield Row([findings.formatter.term(reason), *cells], indent=1)

    def _quartiles(self) -> Iterator[Row]:
        findings = self.findings
        if "km" in findings.estimation.methods:
            yield self._heading(f"Time to event{self._unit}")
            for percentile in _PERCENTILE_LABELS if findings.spec.table.quartiles else [50]:
                yield self._percentile("quartiles", percentile)

    def _percentile(self, table: str, percentile: int) -> Row:
        findings = self.findings
        return self._row(
            f"{_PERCENTILE_LABELS[percentile]} ({findings.ci})",
            lambda name: findings.numbers.time_interval(findings.row(table, curve=name, percentile=percentile)),
        )

    def _rates(self) -> Iterator[Row]:
        findings = self.findings
        for method in findings.estimation.among(CURVES) if findings.spec.times else ():
            yield self._heading(f"{_RATE_LABELS[method]}, % ({findings.ci})")
            for time in sorted(set(findings.spec.times)):
                yield self._rate(method, time)

    def _rate(self, method: Method, time: float) -> Row:
        findings = self.findings
        return self._row(
            f"At {value_text(time)} {findings.spec.time_unit or ''}".strip(),
            lambda name: findings.numbers.percent_interval(
                findings.row("estimates", model=method, curve=name, time=time)
            ),
        )

    def _follow_up(self) -> Iterator[Row]:
        if self.findings.spec.table.follow_up:
            yield self._heading(f"Follow-up{self._unit}")
            yield self._percentile("follow_up", 50)

    def _comparisons(self) -> Iterator[Row]:
        findings, groups = self.findings, self.groups
        tests = findings.estimation.among(RANK_TESTS)
        if groups.compared and (tests or findings.arm_models):
            yield self._heading(f"Comparison with {findings.formatter.arm(groups.control or '')}")
            yield from map(self._ratio, findings.arm_models)
            yield from map(self._pair_test, tests)

    def _ratio(self, model: Method) -> Row:
        findings = self.findings
        return self._row(
            f"{findings.ratio_name(model)} ({findings.ci})",
            lambda name: findings.numbers.ratio(findings.arm_ratio(model, name, self.groups.control)),
            self.groups.compared,
        )

    def _pair_test(self, method: Method) -> Row:
        findings = self.findings
        sides = "" if findings.spec.alternative == "two_sided" else "one-sided "
        return self._row(
            f"{METHOD_NAMES[method]}, {sides}p-value",
            lambda name: findings.numbers.p_value(findings.row("comparisons", model=method, level=name)),
            self.groups.compared,
        )

    def _footnotes(self) -> Iterator[str]:
        findings, groups = self.findings, self.groups
        yield f"{findings.definitions()} CI: confidence interval. {findings.ne_note}"
        yield " ".join(self._estimators())
        if groups.compared:
            yield from map(findings.model_note, findings.arm_models)
            if findings.arm_models and set(groups.pools) & set(groups.compared):
                yield f"A pooled column's ratio is from the same model, on its subjects and those of {groups.control}."
            yield from map(findings.pair_test_note, findings.estimation.among(RANK_TESTS))
        yield from findings.left_out
        yield from findings.caveats(*findings.estimation.methods)

    def _estimators(self) -> Iterator[str]:
        spec, methods = self.findings.spec, self.findings.estimation.methods
        limits = f"{CONFTYPE_NAMES[spec.conftype]} limits"
        if "km" in methods:
            yield f"Percentiles are Kaplan-Meier estimates, with Brookmeyer-Crowley {limits}."
        if "km" in methods and spec.times:
            yield f"Event-free rates have Greenwood's variance and {limits}."
        if "cif" in methods and spec.times:
            yield f"Incidence is the Aalen-Johansen estimate, with Aalen's variance and {limits}."
        if spec.table.follow_up:
            yield "Follow-up is by reverse Kaplan-Meier."
