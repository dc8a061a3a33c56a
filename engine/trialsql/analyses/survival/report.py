"""The result tables as the blocks of a Document."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from trialsql.analyses.base import Tables
from trialsql.analyses.core.factor import Value
from trialsql.analyses.survival.curves import Groups
from trialsql.analyses.survival.design import Design
from trialsql.analyses.survival.figures import forest_plot, group_plot, prediction_plot
from trialsql.analyses.survival.outcomes import Outcomes
from trialsql.analyses.survival.prediction import Predictions
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.spec import REGRESSIONS, Method, SurvivalSpec
from trialsql.analyses.survival.wording import (
    CONFTYPE_NAMES,
    METHOD_NAMES,
    NOT_ESTIMABLE,
    TIES_NAMES,
    fixed,
    limits_text,
    p_text,
    ratio_label,
    ratio_text,
    time_text,
)
from trialsql.phrases import value_text
from trialsql.report.document import Block, Column, Figure, Paragraph, Row, Table

_CURVE_ASPECT = 0.55


@dataclass
class Report:
    spec: SurvivalSpec
    tables: Tables
    roles: Roles
    outcomes: Outcomes
    caveats: Mapping[Method, list[str]]

    def blocks(
        self, methods: Sequence[Method], groups: Groups | None, design: Design | None, predictions: Predictions | None
    ) -> list[Block]:
        dropped = [part.sample.note for part in (groups, design) if part and part.sample.dropped]
        blocks: list[Block] = [self._summary(methods), *_notes(self._definitions(), *dropped)]
        figures: list[Block] = []
        for method in methods:
            if groups and method in ("km", "cif"):
                blocks += self._curves(method)
                plot = group_plot(self.tables["curves"], method, groups, self._time_label)
                figures.append(Figure(method, plot, f"{METHOD_NAMES[method]}, {self._bands}", _CURVE_ASPECT))
            elif method in REGRESSIONS:
                blocks += self._model(method)
                if predictions:
                    blocks += self._predictions(method, predictions, figures)
            else:
                blocks += self._rank_test(method)
        if design:
            ratios = {self._name(m): self._one_way(m, design) for m in methods if m in REGRESSIONS}
            forest = forest_plot(ratios, self.spec.level_text)
            figures.append(Figure("forest", forest, "Hazard ratios", forest.aspect))
        return blocks + figures

    def _rows(self, table: str, method: Method) -> list[dict[str, Any]]:
        return [row for row in self.tables[table].to_pylist() if row["model"] == method]

    def _name(self, method: Method) -> str:
        return "Cause-specific Cox model" if method == "cox" and self.outcomes.competing else METHOD_NAMES[method]

    @property
    def _time_label(self) -> str:
        time = self.roles.time
        assert time
        # AVAL's own label, Analysis Value, would say nothing on an axis.
        return self.spec.time_label or ("Time" if time.name.upper() == "AVAL" else time.variable.label or time.name)

    @property
    def _bands(self) -> str:
        return f"with pointwise {self.spec.level_text} {CONFTYPE_NAMES[self.spec.conftype]} confidence limits"

    @property
    def _stratified(self) -> str:
        names = ", ".join(column.name for column in self.roles.strata)
        return f"Stratified by {names}." if names else ""

    def _definitions(self) -> str:
        code, cnsr, outcomes = self.roles.code, self.roles.cnsr, self.outcomes

        def among(codes: list[Value]) -> str:
            return f"{code.name} = {', '.join(map(value_text, codes))}" if code and codes else ""

        event = " and ".join(filter(None, [f"{cnsr.name} = 0" if cnsr else "", among(outcomes.event)]))
        censored = " or ".join(filter(None, [f"{cnsr.name} > 0" if cnsr else "", among(outcomes.censored)]))
        parts = {"Event": event, "Competing": among(outcomes.competing), "Censored": censored}
        text = " ".join(f"{name}: {meaning}." for name, meaning in parts.items() if meaning)
        return text + (" Where Competing is blank, those events count as censored." if outcomes.competing else "")

    def _summary(self, methods: Sequence[Method]) -> Table:
        counts = ["total", "event", *(["competing"] if self.outcomes.competing else []), "censored"]
        shared: dict[tuple[tuple[str, ...], ...], list[str]] = {}
        for method in methods:
            lines = tuple(
                (
                    row["curve"] or "Total",
                    *("" if row[n] is None else str(row[n]) for n in counts),
                    fixed(row["pct_censored"], 2),
                )
                for row in self._rows("summary", method)
            )
            shared.setdefault(lines, []).append(self._name(method))
        rows = []
        for lines, names in shared.items():
            if len(lines) == 1:
                rows.append(Row([", ".join(names), *lines[0][1:]]))
            else:
                rows += [Row([", ".join(names)]), *(Row(line, indent=1) for line in lines)]
        return _table("Summary of outcomes", ["Analysis", *map(str.title, counts), "% censored"], rows)

    def _curves(self, method: Method) -> Iterator[Block]:
        if method == "km":
            rows = []
            for row in self._rows("quartiles", method):
                rows += [Row([row["curve"]])] if row["percentile"] == 25 else []
                name = "Median" if row["percentile"] == 50 else f"{row['percentile']}th percentile"
                limits = f"({time_text(row['lower'])}, {time_text(row['upper'])})"
                rows.append(Row([name, time_text(row["estimate"]), limits], indent=1))
            heads = [self._group_head, self._time_label, f"{self.spec.level_text} CI"]
            yield _table("Kaplan-Meier quartiles", heads, rows, centred=1)
            yield from _notes("Brookmeyer-Crowley limits. NE: not estimable.", *self.caveats.get(method, ()))
        if self.spec.times:
            is_km = method == "km"
            caption = "Kaplan-Meier probability of no event" if is_km else "Cumulative incidence (Aalen-Johansen)"
            yield self._estimates(method, caption, self._group_head, None)
            error = "Greenwood's" if is_km else "Aalen's"
            yield from _notes(f"{error} standard errors, {self._bands}. NE: not estimable.")

    @property
    def _group_head(self) -> str:
        return self.roles.group.name if self.roles.group else "Subjects"

    def _estimates(self, method: Method, caption: str, head: str, labels: Sequence[str] | None) -> Table:
        """Curves of groups, with their numbers at risk; or predictions, with their labels."""
        at_risk = self.tables["at_risk"]["at_risk"].to_pylist()
        rows = []
        for position, row in enumerate(self._rows("estimates", method)):
            if row["time"] == min(self.spec.times):
                rows.append(Row([labels[int(row["curve"]) - 1] if labels else row["curve"]]))
            numbers = [fixed(row["estimate"], 4), fixed(row["se"], 4), limits_text(row, 4)]
            rows.append(
                Row([time_text(row["time"]), *([] if labels else [str(at_risk[position])]), *numbers], indent=1)
            )
        heads = [*([] if labels else ["At risk"]), "Estimate", "Standard error", f"{self.spec.level_text} CI"]
        return _table(caption, [f"{head} / {self._time_label}", *heads], rows, centred=1)

    def _tests(self, method: Method, caption: str) -> Table:
        rows = [
            Row(
                [row["effect"], str(row["df"]), NOT_ESTIMABLE, ""]
                if row["chisq"] is None
                else [row["effect"], str(row["df"]), fixed(row["chisq"], 4), p_text(row["p_value"])]
            )
            for row in self._rows("tests", method)
        ]
        return _table(caption, ["Effect", "DF", "Chi-square", "p-value"], rows)

    def _rank_test(self, method: Method) -> list[Block]:
        return [self._tests(method, METHOD_NAMES[method]), *_notes(self._stratified)]

    def _model(self, method: Method) -> Iterator[Block]:
        name, spec, is_cox = self._name(method), self.spec, method == "cox"
        rows = [Row([row["term"], *_coefficient_cells(row)]) for row in self._rows("coefficients", method)]
        yield _table(f"{name}: coefficients", ["Term", "Estimate", "Standard error", "Chi-square", "p-value"], rows)
        yield from _notes(" ".join(filter(None, self._conventions(method))), *self.caveats.get(method, ()))
        yield self._tests(method, f"{name}: Type 3 Wald tests and global tests")
        rows = [Row([ratio_label(row), ratio_text(row)]) for row in self._rows("hazard_ratios", method)]
        limits = f"{spec.level_text} {'profile-likelihood' if is_cox and spec.limits == 'profile' else 'Wald'} CI"
        ratios = "hazard ratios" if is_cox else "subdistribution hazard ratios"
        yield _table(f"{name}: {ratios}", ["Comparison", f"Hazard ratio ({limits})"], rows, centred=1)
        if spec.time_terms:
            yield from _notes(
                "The ratios of a covariate with a time term hold where the function of time is 0. Those of the time "
                "term multiply them for each unit of that function."
            )

    def _conventions(self, method: Method) -> Iterator[str]:
        spec, roles = self.spec, self.roles
        yield f"Ties: {TIES_NAMES[spec.ties if method == 'cox' else 'breslow']}."
        yield self._stratified
        if method == "fine_gray":
            within = ", ".join(dict.fromkeys(column.name for column in (*roles.strata, *roles.censoring_by)))
            yield f"Weights from the Kaplan-Meier estimate of censoring{' by ' + within if within else ''}."
            yield "Sandwich variance, with the term for estimating the weights."
        elif spec.firth:
            yield "Firth's penalised likelihood."
        if roles.cluster:
            yield f"Robust variance, clustered by {roles.cluster.name}."
            yield "The likelihood-ratio and score tests ignore the clusters." if method == "cox" else ""

    def _predictions(self, method: Method, predictions: Predictions, figures: list[Block]) -> list[Block]:
        labels, shared = predictions.labels()
        caption = f"{self._name(method)}: predicted cumulative incidence{' at ' + shared if shared else ''}"
        if plot := prediction_plot(self.tables["curves"], method, labels, self._time_label):
            figures.append(Figure(method, plot, f"{caption}, {self._bands}", _CURVE_ASPECT))
        if not self.spec.times:
            return []
        overall = "a product limit" if self.spec.overall_survival == "product_limit" else "exp(-H)"
        basis = f"From a model of each cause, with overall survival as {overall}. " if method == "cox" else ""
        note = f"{basis}Breslow's baseline hazard, {self._bands}. NE: not estimable."
        return [self._estimates(method, caption, "Prediction", labels), *_notes(note)]

    def _one_way(self, method: Method, design: Design) -> list[dict[str, Any]]:
        """Each pair of levels once: against the reference if it is one of them, else the later against the earlier."""
        ranks: dict[tuple[str, str | None], int] = {}
        for effect in design.effects:
            ranks |= {(effect.name, value_text(level)): 0 for level in effect.levels}
            ranks |= {
                (effect.name, value_text(t.level)): n for n, t in enumerate(effect.terms, 1) if t.level is not None
            }
        return [
            row
            for row in self._rows("hazard_ratios", method)
            if row["level"] is None or ranks[row["effect"], row["level"]] > ranks[row["effect"], row["versus"]]
        ]


def _coefficient_cells(row: Mapping[str, Any]) -> list[str]:
    if row["estimate"] is None:
        return [NOT_ESTIMABLE]
    return [fixed(row["estimate"], 5), fixed(row["se"], 5), fixed(row["chisq"], 4), p_text(row["p_value"])]


def _table(caption: str, heads: Sequence[str], rows: list[Row], centred: int = 0) -> Table:
    """The last `centred` columns hold limits, and those before them single numbers."""
    first_centred = len(heads) - centred
    numbers = [Column(head, "decimal") for head in heads[1:first_centred]]
    columns = [Column(heads[0]), *numbers, *(Column(head, "center") for head in heads[first_centred:])]
    return Table(
        columns, [Row([*row.cells, *[""] * (len(heads) - len(row.cells))], row.indent) for row in rows], caption
    )


def _notes(*texts: str) -> list[Block]:
    return [Paragraph(text, "note") for text in texts if text]
