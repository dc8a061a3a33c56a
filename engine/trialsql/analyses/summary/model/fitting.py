"""The model of one group: its fit, its contrasts, and why any is not estimable."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from trialsql.analyses.summary.model.formula import ARM, VISIT, Formula, Group
from trialsql.analyses.summary.model.levels import ordered_levels
from trialsql.analyses.summary.model.sums import ModelSums, ScoreSums, unrecorded
from trialsql.errors import SpecError
from trialsql.models.covariance import STRUCTURE_TITLES
from trialsql.models.effects import Coding, ModelEffect
from trialsql.models.estimable import DesignMatrix
from trialsql.models.inference import CONVERGED, Estimate, JointTest, ModelFit
from trialsql.models.linear import LinearFit
from trialsql.models.logistic import SEPARATION, LogisticFit
from trialsql.models.mixed import MixedFit
from trialsql.phrases import first_few

_MAX_COLUMNS = 1500
_MAX_VISITS = 40
_MAX_VARIANCE = 1e100
_CELLS_NAMED = 3


class GroupModel:
    """`visits` are in order of time. `gaps` has the reason for each result so far that was not estimable."""

    def __init__(self, formula: Formula, sums: ModelSums, group: Group) -> None:
        self._formula, self._sums, self._cells = formula, sums, sums.cells[group]
        self.gaps: list[str] = []
        levels = [[arm for arm in formula.arms if any(cell["arm"] == arm for cell in self._cells)]]
        levels += [ordered_levels(each, self._cells, by_numbers=each is formula.visit) for each in formula.factors[1:]]
        self.visits = levels[VISIT] if formula.visit else []
        for place, reference in formula.references.items():
            levels[place] = sorted(levels[place], key=lambda level: level == reference)
        self.coding = Coding(formula.effects, levels)
        self._refuse_if_too_large()
        self._moments = sums.moments(group, levels, self.visits)
        if not np.all(np.abs(self._moments.covariances) < _MAX_VARIANCE):
            raise SpecError("The model's values are too large to compute with", "Change their unit with derive.")
        self.fit = self._fitted(self.coding)

    def arm_contrast(self, weights: Mapping[str, float], visit: str | None, alpha: float) -> Estimate:
        """A weighted sum of LS means, at a visit or averaged over them. Odds ratios are still logarithms."""
        coding, fit, settings = self.coding, self.fit, self._formula.settings
        if absent := [arm for arm, weight in weights.items() if weight and arm not in coding.levels[ARM]]:
            self.gaps.append(f"no subject of {absent[0]} is in the model")
            return Estimate()
        at_visit = {} if visit is None else {VISIT: visit}
        contrast = np.zeros(coding.width)
        for arm in filter(weights.get, weights):
            mean = coding.ls_mean({ARM: arm, **at_visit}, self._moments, observed=settings.weights == "observed")
            contrast += weights[arm] * mean
        if not fit.design.is_estimable(contrast):
            self.gaps.append(self._empty_cells() or "an effect is confounded with others")
        if not (isinstance(fit, LogisticFit) and settings.limits == "profile" and len(weights) > 1):
            found = fit.estimate(contrast, alpha)
            if fit.status == CONVERGED and found.estimate is not None and found.se is None:
                self.gaps.append("Kenward and Roger's variance is not positive")
            return found
        with unrecorded(self._sums.steps):
            found = fit.profiled(contrast, alpha)
        if found.estimate is not None and None in (found.lower, found.upper, found.p_value):
            self.gaps.append("the search of the profile likelihood did not converge")
        return found

    def coefficients(self, alpha: float) -> Iterator[tuple[str, Estimate]]:
        """Those that are not set to 0, as a reference level's is."""
        design = self.fit.design
        for effect, columns in self.coding.columns.items():
            for column, cell in zip(columns, self.coding.cells(effect), strict=True):
                if column in design.kept:
                    yield self._formula.term(effect, cell), self.fit.estimate(design.coefficient(column), alpha)

    def effect_test(self, effect: ModelEffect) -> JointTest:
        test = self.fit.test(self.fit.design.type_3(effect))
        if self.fit.status == CONVERGED and test.df and test.p_value is None:
            self.gaps.append(f"the test of {effect.name} has too few degrees of freedom")
        return test

    def dose_test(self) -> JointTest:
        """An MMRM with the dose has the same covariance structure."""
        effects = self._formula.dose_effects
        fit = self._fitted(replace(self.coding, effects=effects), like=self.fit)
        test = fit.test(fit.design.type_3(effects[1]))
        if test.p_value is None:
            self.gaps.append(fit.reason or "the dose does not vary, or is confounded with a covariate")
        return test

    @property
    def reason(self) -> str:
        """Why the fit is not `converged`."""
        fit = self.fit
        if fit.status == SEPARATION and (cells := self._one_sided_cells()):
            return f"{fit.reason}: {cells}"
        if isinstance(fit, MixedFit) and not fit.structure and fit.failures:
            return self.failures
        return fit.reason

    @property
    def failures(self) -> str:
        """The covariance structures that were tried in vain."""
        failures = self.fit.failures if isinstance(self.fit, MixedFit) else {}
        return "; ".join(f"with {STRUCTURE_TITLES[name]} covariance {reason}" for name, reason in failures.items())

    def _fitted(self, coding: Coding, like: ModelFit | None = None) -> ModelFit:
        settings, design = self._formula.settings, DesignMatrix(coding, self._moments)
        if settings.method == "ancova":
            return LinearFit(design)
        if settings.method == "mmrm":
            chosen = [like.structure] if isinstance(like, MixedFit) and like.structure else settings.covariance
            return MixedFit(design, chosen, settings.df, restricted=settings.estimation == "reml")
        scores = ScoreSums(self._sums.steps, self._cells, self._moments)
        with unrecorded(self._sums.steps):
            fit = LogisticFit(design, scores, firth=settings.firth)
        if fit.beta is not None:
            # The run's SQL file shows the sums at the estimates.
            scores.at(fit.cell_coefficients(fit.beta))
        return fit

    def _refuse_if_too_large(self) -> None:
        if len(self.visits) > _MAX_VISITS:
            cause = f"The model has {len(self.visits):,} visits; the limit is {_MAX_VISITS}"
            raise SpecError(cause, "Check that visit names the planned visit.")
        if self.coding.width > _MAX_COLUMNS:
            widest = max(self.coding.effects, key=lambda effect: len(self.coding.columns[effect]))
            cause = f"The model has {self.coding.width:,} columns; the limit is {_MAX_COLUMNS:,}"
            raise SpecError(cause, f"Check that {widest.name} should be categorical.")

    def _empty_cells(self) -> str:
        for effect in self.coding.effects:
            if names := self._cells_where(effect, self.coding.counts(effect, self._moments) == 0):
                return f"no record has {names}"
        return ""

    def _one_sided_cells(self) -> str:
        """The levels in which all subjects respond, or none."""
        moments = self._moments
        responders = replace(moments, subjects=np.round(moments.subjects * moments.means[:, 0, -1]))
        for effect in self.coding.effects[1:]:
            subjects, some = self.coding.counts(effect, moments), self.coding.counts(effect, responders)
            for who, chosen in (("no subject", some == 0), ("every subject", some == subjects)):
                if (
                    effect.factors
                    and 0 < some.sum() < subjects.sum()
                    and (names := self._cells_where(effect, chosen & (subjects > 0)))
                ):
                    return f"{who} is a responder with {names}"
        return ""

    def _cells_where(self, effect: ModelEffect, chosen: np.ndarray) -> str:
        cells = (cell for cell, is_chosen in zip(self.coding.cells(effect), chosen.ravel(), strict=True) if is_chosen)
        return first_few([" and ".join(self._formula.levels_text(effect, cell)) for cell in cells], _CELLS_NAMED)
