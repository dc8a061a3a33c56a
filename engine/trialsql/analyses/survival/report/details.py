"""The details: every result table, as a statistical procedure would list it."""

from collections.abc import Iterator, Sequence

from trialsql.analyses.survival.prediction import Predictions
from trialsql.analyses.survival.report.figures import CURVE_ASPECT, group_plot, prediction_plot
from trialsql.analyses.survival.report.findings import SurvivalResults, notes
from trialsql.analyses.survival.report.forests import effect_forest, subgroup_tables
from trialsql.analyses.survival.report.wording import METHOD_NAMES, NO_ESTIMATE, RATIO_NAMES, ResultRow, ratio_label
from trialsql.analyses.survival.spec import CURVES, REGRESSIONS, Method
from trialsql.report.document import Block, Column, Figure, ReportTable, Row


class Details:
    """A figure that the report also has as `plot` or `forest` is left out."""

    def __init__(self, findings: SurvivalResults) -> None:
        self._findings, self._spec, self._estimation = findings, findings.spec, findings.estimation
        self._fixed = findings.formatter.estimate

    def blocks(self) -> list[Block]:
        findings, estimation = self._findings, self._estimation
        definitions = findings.definitions()
        if estimation.outcomes.competing:
            definitions += " Where Competing is blank, those events count as censored."
        left_out = [] if "table" in self._spec.report else findings.left_out
        blocks: list[Block] = [self._summary(), *notes(definitions, *left_out)]
        figures: list[Block] = []
        for method in estimation.methods:
            if method in CURVES:
                blocks += self._curves(method)
                if "plot" not in self._spec.report:
                    caption = METHOD_NAMES[method] + (f", {findings.bands}" if self._spec.plot.bands else "")
                    figures.append(Figure(method, group_plot(findings, method), caption, CURVE_ASPECT))
            elif method in REGRESSIONS:
                blocks += self._model(method)
                if estimation.predictions:
                    blocks += self._predictions(method, estimation.predictions, figures)
            else:
                blocks += self._rank_test(method)
        if estimation.design and "forest" not in self._spec.report:
            figures += effect_forest(findings)
        return [*blocks, *subgroup_tables(findings), *figures]

    def _summary(self) -> ReportTable:
        counts = ["total", "event", *(["competing"] if self._estimation.outcomes.competing else []), "censored"]
        decimals = self._spec.decimals if "decimals" in self._spec.model_fields_set else 2
        shared: dict[tuple[tuple[str, ...], ...], list[str]] = {}
        for method in self._estimation.methods:
            lines = tuple(
                (
                    row["curve"] or "Total",
                    *("" if row[n] is None else str(row[n]) for n in counts),
                    self._findings.formatter.percent(row["censored"], row["total"], decimals),
                )
                for row in self._findings.rows("summary", model=method)
            )
            shared.setdefault(lines, []).append(self._findings.name(method))
        rows = []
        for lines, names in shared.items():
            if len(lines) == 1:
                rows.append(Row([", ".join(names), *lines[0][1:]]))
            else:
                rows += [Row([", ".join(names)]), *(Row(line, indent=1) for line in lines)]
        return _table("Summary of outcomes", ["Analysis", *map(str.title, counts), "% censored"], rows)

    def _curves(self, method: Method) -> Iterator[Block]:
        findings = self._findings
        if method == "km":
            rows = []
            for row in findings.rows("quartiles"):
                rows += [Row([row["curve"]])] if row["percentile"] == 25 else []
                name = "Median" if row["percentile"] == 50 else f"{row['percentile']}th percentile"
                limits = findings.formatter.limits(self._time(row["lower"]), self._time(row["upper"]))
                rows.append(Row([name, self._time(row["estimate"]), limits], indent=1))
            yield _table(
                "Kaplan-Meier quartiles", [self._group_head, findings.time_label, findings.ci], rows, centred=1
            )
            yield from notes(f"Brookmeyer-Crowley limits. {findings.ne_note}", *findings.caveats(method))
        if self._spec.times:
            is_km = method == "km"
            caption = "Kaplan-Meier probability of no event" if is_km else "Cumulative incidence (Aalen-Johansen)"
            yield self._estimates(method, caption, self._group_head, None)
            error = "Greenwood's" if is_km else "Aalen's"
            yield from notes(f"{error} standard errors, {findings.bands}. {findings.ne_note}")

    def _time(self, time: float | None) -> str:
        decimals = self._spec.time_decimals
        return self._findings.numbers.exact_time(time) if decimals is None else self._fixed(time, decimals)

    def _p_value(self, row: ResultRow) -> str:
        return self._findings.formatter.p_value(row["p_value"], 4)

    @property
    def _group_head(self) -> str:
        group = self._findings.roles.group
        return group.name if group else "Subjects"

    def _estimates(self, method: Method, caption: str, head: str, labels: Sequence[str] | None) -> ReportTable:
        """Curves of groups, with their numbers at risk; or predictions, with their labels."""
        findings = self._findings
        at_risk = findings.tables["at_risk"]["at_risk"].to_pylist()
        rows = []
        for position, row in enumerate(findings.rows("estimates", model=method)):
            if row["time"] == min(self._spec.times):
                rows.append(Row([labels[int(row["curve"]) - 1] if labels else row["curve"]]))
            numbers = [self._fixed(row["estimate"], 4), self._fixed(row["se"], 4), findings.numbers.limits(row, 4)]
            rows.append(Row([f"{row['time']:.8g}", *([] if labels else [str(at_risk[position])]), *numbers], indent=1))
        heads = [*([] if labels else ["At risk"]), "Estimate", "Standard error", findings.ci]
        return _table(caption, [f"{head} / {findings.time_label}", *heads], rows, centred=1)

    def _tests(self, method: Method, caption: str) -> ReportTable:
        rows = [
            Row([row["effect"], str(row["df"]), *self._test_cells(row)])
            for row in self._findings.rows("tests", model=method)
        ]
        return _table(caption, ["Effect", "DF", "Chi-square", "p-value"], rows)

    def _test_cells(self, row: ResultRow) -> list[str]:
        return [NO_ESTIMATE] if row["chisq"] is None else [self._fixed(row["chisq"], 4), self._p_value(row)]

    def _rank_test(self, method: Method) -> Iterator[Block]:
        findings = self._findings
        yield self._tests(method, METHOD_NAMES[method])
        yield from notes(findings.stratified)
        if self._spec.compares_with_control and (found := findings.rows("comparisons", model=method)):
            rows = [Row([f"{row['level']} vs {row['versus']}", *self._test_cells(row)]) for row in found]
            yield _table(f"{METHOD_NAMES[method]}: pairs", ["Comparison", "Chi-square", "p-value"], rows)
            yield from notes(findings.pair_test_note(method), *findings.caveats(method))

    def _model(self, method: Method) -> Iterator[Block]:
        findings, name = self._findings, self._findings.name(method)
        rows = [
            Row([row["term"], *self._coefficient_cells(row)]) for row in findings.rows("coefficients", model=method)
        ]
        yield _table(f"{name}: coefficients", ["Term", "Estimate", "Standard error", "Chi-square", "p-value"], rows)
        conventions = findings.conventions(method)
        if self._spec.cluster and method == "cox":
            conventions += " The likelihood-ratio and score tests ignore the clusters."
        yield from notes(conventions, *findings.caveats(method))
        yield self._tests(method, f"{name}: Type 3 Wald tests and global tests")
        ratios = findings.rows("hazard_ratios", model=method, subgroup=None)
        rows = [Row([ratio_label(row), findings.numbers.ratio(row, NO_ESTIMATE)]) for row in ratios]
        head = f"Hazard ratio ({self._spec.level_text} {findings.limits_name(method)} CI)"
        yield _table(f"{name}: {RATIO_NAMES[method].lower()}s", ["Comparison", head], rows, centred=1)
        if self._spec.time_terms:
            yield from notes(
                "The ratios of a covariate with a time term hold where the function of time is 0. Those of the time "
                "term multiply them for each unit of that function."
            )

    def _coefficient_cells(self, row: ResultRow) -> list[str]:
        if row["estimate"] is None:
            return [NO_ESTIMATE]
        return [self._fixed(row["estimate"], 5), self._fixed(row["se"], 5), *self._test_cells(row)]

    def _predictions(self, method: Method, predictions: Predictions, figures: list[Block]) -> list[Block]:
        findings = self._findings
        labels, shared = predictions.labels()
        caption = f"{findings.name(method)}: predicted cumulative incidence{' at ' + shared if shared else ''}"
        if plot := prediction_plot(findings.tables["curves"], method, labels, findings.time_label):
            figures.append(Figure(method, plot, f"{caption}, {findings.bands}", CURVE_ASPECT))
        if not self._spec.times:
            return []
        overall = "a product limit" if self._spec.overall_survival == "product_limit" else "exp(-H)"
        basis = f"From a model of each cause, with overall survival as {overall}. " if method == "cox" else ""
        note = f"{basis}Breslow's baseline hazard, {findings.bands}. {findings.ne_note}"
        return [self._estimates(method, caption, "Prediction", labels), *notes(note)]


def _table(caption: str, heads: Sequence[str], rows: list[Row], centred: int = 0) -> ReportTable:
    """The last `centred` columns hold limits, and those before them single numbers."""
    first_centred = len(heads) - centred
    numbers = [Column(head, "decimal") for head in heads[1:first_centred]]
    columns = [Column(heads[0]), *numbers, *(Column(head, "center") for head in heads[first_centred:])]
    return ReportTable(
        columns, [Row([*row.cells, *[""] * (len(heads) - len(row.cells))], row.indent) for row in rows], caption
    )
