"""Further fits of the model: for each pooled column, within each subgroup, and with each interaction."""

from dataclasses import dataclass, field, replace

from trialsql.analyses.base import Run
from trialsql.analyses.survival.design import MAX_TERMS, Effect, SurvivalDesign, Term
from trialsql.analyses.survival.fit import Fit
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.sample import EventCounts, SurvivalSample
from trialsql.analyses.survival.spec import Method, SurvivalSpec
from trialsql.analyses.survival.variables import RecordVariable
from trialsql.errors import SpecError
from trialsql.models.distributions import chi_square_tail
from trialsql.phrases import count, value_text


@dataclass
class Gaps:
    """What the refits leave out. `unknown` has what is not estimable, by the arm compared and by the reason."""

    left_out: list[str] = field(default_factory=list)
    unknown: dict[tuple[str, str], list[str]] = field(default_factory=dict)

    def add(self, arm: str, what: str, fit: Fit) -> None:
        self.unknown.setdefault((arm, fit.reason), []).append(what)

    def sentences(self, only_arm: str | None = None) -> list[str]:
        return self.left_out + [
            f"Not estimable for {arm}, since {reason}: {'; '.join(names)}."
            for (arm, reason), names in self.unknown.items()
            if only_arm in (None, arm)
        ]


@dataclass
class Refits:
    """`arm` is the effect of the treatment in `design`."""

    spec: SurvivalSpec
    run: Run
    design: SurvivalDesign
    arm: Effect
    model: Method
    results: Results
    gaps: Gaps = field(default_factory=Gaps)

    def add_pool(self, label: str, members: list[str]) -> None:
        """The ratio of a pooled column to the control, from their subjects alone."""
        arm = self.arm
        control = next(level for level in arm.levels if value_text(level) == arm.reference)
        sample = self.design.sample.having(arm.column, [control, *(v for v in arm.levels if value_text(v) in members)])
        # With the control as the only term, all the other arms are one level.
        term = Term(f"{arm.name}={arm.reference}", arm.column, None, control)
        pooled = Effect(arm.name, arm.column, [term], [label, control])
        design = self.design.varied(sample, [pooled if effect is arm else effect for effect in self.design.effects])
        fit = self._fit(design)
        for row in fit.hazard_ratios(pooled):
            self.results.add("hazard_ratios", *row)
        if not fit.is_estimable(design.weights(term)):
            self.gaps.add(label, "the hazard ratio", fit)

    def add_subgroups(self) -> None:
        self._count(self.design.sample, None, None)
        for position, variable in enumerate(self.design.roles.subgroups):
            with self.run.checking("subgroup", position):
                self._add_variable(variable)

    def _add_variable(self, variable: RecordVariable) -> None:
        if variable.variable.name == self.arm.column.variable.name:
            raise SpecError(f"{variable.name} is the treatment itself", "Leave it out of subgroup.")
        sample = self.design.sample.having(variable)
        if missing := self.design.sample.counts.total - sample.counts.total:
            self.gaps.left_out.append(f"Left out for a missing {variable.name}: {count(missing, 'record')}.")
        levels = [row["level"] for row in sample.levels(variable)]
        design = self._without(variable)
        for level in levels:
            self._add_level(design.varied(sample.having(variable, [level]), design.effects), variable, level)
        if len(levels) > 1:
            self._test_interaction(design.varied(sample, design.effects), variable, levels)

    def _without(self, variable: RecordVariable) -> SurvivalDesign:
        """The model for a variable's subgroups, in which its own levels can have no effect."""
        if not self.spec.forest.adjusted:
            return replace(self.design, effects=[self.arm], strata=[])
        name = variable.variable.name
        effects = [each for each in self.design.effects if not (each.levels and each.column.variable.name == name)]
        return replace(self.design, effects=effects)

    def _add_level(self, design: SurvivalDesign, variable: RecordVariable, level: str) -> None:
        self._count(design.sample, variable.name, level)
        fit = self._fit(design)
        for row in fit.hazard_ratios(self.arm):
            self.results.add("subgroup_ratios", *row, variable.name, level)
        for term in self.arm.terms:
            if not fit.is_estimable(design.weights(term)):
                self.gaps.add(value_text(term.level), f"{variable.name} = {level}", fit)

    def _test_interaction(self, design: SurvivalDesign, variable: RecordVariable, levels: list[str]) -> None:
        """Wald tests that the ratios are the same in all subgroups: for each arm, and for all arms together."""
        main = [Term(f"{variable.name}={level}", variable, None, level) for level in levels[1:]]
        by_arm: dict[str | None, list[Term]] = {
            value_text(term.level): [replace(term, name=f"{term.name}*{other.name}", within=other) for other in main]
            for term in self.arm.terms
        }
        products = [term for terms in by_arm.values() for term in terms]
        effects = [*design.effects, Effect(f"{self.arm.name}*{variable.name}", self.arm.column, products, [])]
        if all(column.variable.name != variable.variable.name for column in design.strata):
            effects.append(Effect(variable.name, variable, main, list(levels)))
        design = design.varied(design.sample, effects)
        if len(design.terms) > MAX_TERMS:
            raise SpecError(f"The interaction with {variable.name} needs over {MAX_TERMS} terms", "Pool its levels.")
        fit = self._fit(design)
        if len(by_arm) > 1:
            by_arm[None] = products
        for arm, terms in by_arm.items():
            statistic, df = fit.wald_statistic(terms), len(terms)
            p_value = None if statistic is None else chi_square_tail(statistic, df)
            versus = arm and self.arm.reference
            self.results.add("interactions", self.model, variable.name, arm, versus, statistic, df, p_value)
            if arm and statistic is None:
                self.gaps.add(arm, f"the interaction with {variable.name}", fit)

    def _count(self, sample: SurvivalSample, variable: str | None, level: str | None) -> None:
        found = sample.levels(self.arm.column)
        for arm in self.arm.levels:
            counts = EventCounts.of_levels([row for row in found if row["level"] == arm])
            self.results.add("subgroups", self.model, variable, level, value_text(arm), counts.total, counts.event)

    def _fit(self, design: SurvivalDesign) -> Fit:
        return Fit(self.spec, self.run, design, design.steps(fine_gray=self.model == "fine_gray"), self.model)
