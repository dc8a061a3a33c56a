"""The effects of the regression models, and the columns of the design matrix that stand for them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from trialsql.analyses.base import Run
from trialsql.analyses.core.factor import Value
from trialsql.analyses.survival.outcomes import Outcomes
from trialsql.analyses.survival.roles import Covariate, Roles
from trialsql.analyses.survival.sample import SurvivalSample
from trialsql.analyses.survival.sums import matrix_row
from trialsql.analyses.survival.variables import RecordVariable
from trialsql.compiler.steps import Steps
from trialsql.errors import SpecError
from trialsql.models.matrices import Array, positions, split_space, symmetric
from trialsql.phrases import value_text
from trialsql.spec.expressions import Expression

MAX_TERMS = 100


@dataclass(frozen=True, eq=False)
class Term:
    """One coefficient: of a class variable's `level`, or of a continuous variable less its `centre`.

    The term of an interaction is 0 except `within` the level of another term.
    """

    name: str
    column: RecordVariable
    function: Expression | None
    level: Value | None = None
    centre: float = 0.0
    range: float = 1.0
    within: "Term | None" = None

    def value_at(self, value: Value) -> float:
        return float(value) - self.centre if self.level is None else float(value == self.level)


@dataclass(frozen=True)
class Effect:
    """`levels` is empty for a continuous effect. The reference is the level with no term."""

    name: str
    column: RecordVariable
    terms: list[Term]
    levels: list[Value]

    @property
    def reference(self) -> str | None:
        with_terms = [term.level for term in self.terms]
        return next((value_text(level) for level in self.levels if level not in with_terms), None)


@dataclass(frozen=True)
class SurvivalDesign:
    """Collinear terms are a fault if the spec `is_given` them. In a subgroup they are merely not estimable."""

    roles: Roles
    sample: SurvivalSample
    effects: list[Effect]
    strata: list[RecordVariable]
    is_given: bool = True

    @cached_property
    def terms(self) -> list[Term]:
        return [term for effect in self.effects for term in effect.terms]

    @property
    def arm(self) -> Effect | None:
        """The effect of the treatment or group, if the model has it as a class."""
        fixed = (effect for effect in self.effects if effect.levels and not effect.terms[0].function)
        return next((effect for effect in fixed if effect.column is self.roles.group), None)

    def varied(self, sample: SurvivalSample, effects: list[Effect]) -> "SurvivalDesign":
        return replace(self, sample=sample, effects=effects, is_given=False)

    def steps(self, *, fine_gray: bool) -> Steps:
        """Steps that read design_rows. This stores the blocks that those rest on."""
        strata = self.strata
        censoring_keys = list(dict.fromkeys([*strata, *(self.roles.censoring_by if fine_gray else [])]))
        keys = list(dict.fromkeys([*censoring_keys, *(term.column for term in self.terms if term.function)]))
        steps = self.sample.steps.given(
            design=self.terms,
            terms=positions(len(self.terms)),
            timed=[j for j, term in enumerate(self.terms, 1) if term.function],
            strata=strata,
            censoring_keys=censoring_keys,
            keys=keys,
            shared_slots=len(keys) > len(set(strata)),
            cluster=self.roles.cluster,
            fine_gray=fine_gray,
        )
        if keys:
            steps.store("model_blocks", "model/blocks")
        return steps.add("design_rows", "model/design")

    def contrasts(self, effect: Effect) -> Iterator[tuple[str | None, str | None, Array]]:
        """Each pair of levels, once, with the weights of its log hazard ratio; or one unit of a continuous effect."""
        if not effect.levels:
            yield None, None, self.weights(effect.terms[0])
        by_level = {term.level: self.weights(term) for term in effect.terms}
        reference = np.zeros(len(self.terms))
        for level, versus in combinations(effect.levels, 2):
            yield (
                value_text(level),
                value_text(versus),
                by_level.get(level, reference) - by_level.get(versus, reference),
            )

    def weights(self, term: Term) -> Array:
        return np.array([float(other is term) for other in self.terms])

    def refuse_if_collinear(self, run: Run, steps: Steps) -> None:
        """The information is singular. That is the spec's fault if the covariates are, whatever the events."""
        if not self.is_given:
            return
        fixed = [term for term in self.terms if not term.function]
        spread = symmetric(matrix_row(steps, "model/spread"), "spread", len(fixed))
        ranges = np.array([term.range for term in fixed])
        _, null = split_space(spread, 1e-14 * self.sample.counts.total * ranges**2)
        sizes = np.abs(null * ranges[:, None])
        involved = np.any(sizes > 1e-4 * sizes.max(axis=0, initial=0), axis=1)
        if names := [term.name for term, is_involved in zip(fixed, involved, strict=True) if is_involved]:
            within = " within the strata" if self.strata else ""
            cause = f"{', '.join(names)} {'are collinear' if len(names) > 1 else 'does not vary'}{within}"
            run.refuse(cause, "Leave out a covariate that the others, or the strata, determine.", "covariates")
            run.stop_if_refused()


def model_design(run: Run, roles: Roles, outcomes: Outcomes) -> SurvivalDesign:
    """The model that the spec asks for."""
    needed = [*(covariate.column for covariate in roles.covariates), *roles.strata, *roles.censoring_by]
    continuous = [covariate.column for covariate in roles.covariates if not covariate.is_class]
    needed += [roles.cluster] if roles.cluster else []
    sample = SurvivalSample(run, roles, outcomes, needed, continuous, "the models")
    effects = []
    for covariate in roles.covariates:
        with run.checking(*covariate.key):
            effects.append(_class_effect(run, sample, covariate) if covariate.is_class else _slope(sample, covariate))
    design = SurvivalDesign(roles, sample, effects, roles.strata)
    if len(design.terms) > MAX_TERMS:
        run.refuse(f"The model has over {MAX_TERMS} terms", "Pool levels, or use strata.", "covariates")
    return design


def _class_effect(run: Run, sample: SurvivalSample, covariate: Covariate) -> Effect:
    column = covariate.column
    levels = [row["level"] for row in sample.levels(column)]
    reference = levels[-1]
    with run.checking("class", column.name, "ref"):
        reference = column.reference_among(levels)
    if len(levels) < 2:
        raise SpecError(f"{column.name} has only the level {value_text(levels[0])}", "Leave it out of the covariates.")
    terms = [
        Term(f"{column.name}={value_text(level)}{covariate.suffix}", column, covariate.function, level)
        for level in levels
        if level != reference
    ]
    return Effect(column.name + covariate.suffix, column, terms, levels)


def _slope(sample: SurvivalSample, covariate: Covariate) -> Effect:
    column, rows = covariate.column, sample.by_cause.values()
    mean = sum(row[f"sum_{column.alias}"] for row in rows) / sample.counts.total
    least = min(row[f"least_{column.alias}"] for row in rows)
    width = max(row[f"greatest_{column.alias}"] for row in rows) - least
    if not math.isfinite(mean) or width > 1e100:
        remedy = "Look for a logarithm of 0 or a division by 0, or leave those records out with where."
        raise SpecError(f"{column.name} is not a finite number in some records", remedy)
    if not width:
        raise SpecError(f"{column.name} is {value_text(least)} in every record", "Leave it out of the covariates.")
    # Any centre near the mean will do, and a rounded one is the same on every engine.
    centre = round(mean, 3 - math.floor(math.log10(width)))
    name = column.name + covariate.suffix
    return Effect(name, column, [Term(name, column, covariate.function, None, centre, width)], [])
