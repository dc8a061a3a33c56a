"""The results of one `by` group, with the sentences that say how they were computed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from trialsql.analyses.base import Tables
from trialsql.analyses.core.factor import Value
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.survival.estimation import Estimation
from trialsql.analyses.survival.report.wording import (
    CONFTYPE_NAMES,
    METHOD_NAMES,
    RATIO_NAMES,
    TIES_NAMES,
    Numbers,
    ResultRow,
)
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.sample import left_out_note
from trialsql.analyses.survival.spec import REGRESSIONS, Method, SurvivalSpec
from trialsql.phrases import listed, value_text
from trialsql.report.document import Block, Paragraph

_SIDES = {
    "two_sided": "two-sided",
    "less": "one-sided, for a lower hazard",
    "greater": "one-sided, for a higher hazard",
}


@dataclass
class SurvivalResults:
    spec: SurvivalSpec
    roles: Roles
    estimation: Estimation
    tables: Tables
    formatter: Formatter
    _rows: dict[str, list[ResultRow]] = field(default_factory=dict)

    def rows(self, table: str, **wanted: object) -> list[ResultRow]:
        """A column that the table lacks, such as `subgroup`, counts as missing."""
        if table not in self._rows:
            self._rows[table] = self.tables[table].to_pylist()
        return [row for row in self._rows[table] if all(row.get(name) == value for name, value in wanted.items())]

    def row(self, table: str, **wanted: object) -> ResultRow | None:
        return next(iter(self.rows(table, **wanted)), None)

    def arm_ratio(
        self, model: Method, arm: str, versus: str | None, variable: str | None = None, subgroup: str | None = None
    ) -> ResultRow | None:
        assert self.roles.group
        wanted = {"model": model, "effect": self.roles.group.name, "level": arm, "versus": versus}
        return self.row("hazard_ratios", **wanted, subgroup_variable=variable, subgroup=subgroup)

    @cached_property
    def numbers(self) -> Numbers:
        decimals, groups = self.spec.time_decimals, self.estimation.groups
        if decimals is None:
            decimals = 2 if groups and groups.latest < 10 else 1
        return Numbers(self.formatter, decimals, self.spec.decimals)

    @property
    def arm_models(self) -> list[Method]:
        """The models that give each arm a ratio."""
        design = self.estimation.design
        return self.estimation.among(REGRESSIONS) if design and design.arm else []

    def name(self, method: Method) -> str:
        is_specific = method == "cox" and self.estimation.outcomes.competing
        return "Cause-specific Cox model" if is_specific else METHOD_NAMES[method]

    def ratio_name(self, model: Method) -> str:
        is_specific = model == "cox" and self.estimation.outcomes.competing
        return "Cause-specific hazard ratio" if is_specific else RATIO_NAMES[model]

    @property
    def ci(self) -> str:
        return f"{self.spec.level_text} CI"

    @property
    def ne_note(self) -> str:
        return f"{self.formatter.not_estimable}: not estimable." if self.formatter.not_estimable else ""

    @property
    def time_label(self) -> str:
        time = self.roles.time
        assert time
        if self.spec.time_unit:
            return self.spec.time_label or f"Time ({self.spec.time_unit})"
        # AVAL's own label, Analysis Value, would say nothing on an axis.
        return self.spec.time_label or ("Time" if time.name.upper() == "AVAL" else time.variable.label or time.name)

    @property
    def bands(self) -> str:
        return f"with pointwise {self.spec.level_text} {CONFTYPE_NAMES[self.spec.conftype]} confidence limits"

    @property
    def stratified(self) -> str:
        names = ", ".join(column.name for column in self.roles.strata)
        return f"Stratified by {names}." if names else ""

    @property
    def left_out(self) -> list[str]:
        parts = (self.estimation.groups, self.estimation.design)
        samples = [part.sample for part in parts if part and part.sample.left_out]
        return [left_out_note(list(alike)) for _, alike in groupby(samples, lambda sample: sample.left_out)]

    def caveats(self, *methods: Method) -> list[str]:
        return [caveat for method in methods for caveat in self.estimation.caveats.get(method, ())]

    def definitions(self) -> str:
        code, cnsr, outcomes = self.roles.code, self.roles.cnsr, self.estimation.outcomes

        def among(codes: list[Value]) -> str:
            return f"{code.name} = {', '.join(map(value_text, codes))}" if code and codes else ""

        event = " and ".join(filter(None, [f"{cnsr.name} = 0" if cnsr else "", among(outcomes.event)]))
        censored = " or ".join(filter(None, [f"{cnsr.name} > 0" if cnsr else "", among(outcomes.censored)]))
        parts = {"Event": event, "Competing": among(outcomes.competing), "Censored": censored}
        return " ".join(f"{name}: {meaning}." for name, meaning in parts.items() if meaning)

    def conventions(self, model: Method) -> str:
        return " ".join(filter(None, self._conventions(model)))

    def model_note(self, model: Method) -> str:
        design = self.estimation.design
        assert design
        effects = listed(effect.name for effect in design.effects)
        scope = " of all arms" if design.arm and len(design.arm.levels) > 2 else ""
        fitted = f"{self.ratio_name(model)}s are from a {METHOD_NAMES[model]}{scope}, on {effects}"
        return f"{fitted}, with {self.limits_name(model)} limits. {self.conventions(model)}"

    def limits_name(self, model: Method) -> str:
        return "profile-likelihood" if model == "cox" and self.spec.limits == "profile" else "Wald"

    def pair_test_note(self, method: Method) -> str:
        groups = self.estimation.groups
        assert groups
        compared = f"each arm against {groups.control}, on their subjects alone"
        return f"{METHOD_NAMES[method]} of {compared}; {_SIDES[self.spec.alternative]}. {self.stratified}".strip()

    def _conventions(self, model: Method) -> Iterator[str]:
        spec, roles = self.spec, self.roles
        yield f"Ties: {TIES_NAMES[spec.ties if model == 'cox' else 'breslow']}."
        yield self.stratified
        if model == "fine_gray":
            within = ", ".join(dict.fromkeys(column.name for column in (*roles.strata, *roles.censoring_by)))
            yield f"Weights from the Kaplan-Meier estimate of censoring{' by ' + within if within else ''}."
            yield "Sandwich variance, with the term for estimating the weights."
        elif spec.firth:
            yield "Firth's penalised likelihood."
        if roles.cluster:
            yield f"Robust variance, clustered by {roles.cluster.name}."


def notes(*texts: str) -> list[Block]:
    return [Paragraph(text, "note") for text in texts if text]


def footnote(*lines: str) -> Paragraph:
    """One paragraph, for which the page of the table or figure above it keeps room."""
    return Paragraph("\n".join(line.strip() for line in lines if line), "note")
