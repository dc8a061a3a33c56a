"""The cumulative incidence that a model predicts at given covariates."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from trialsql.analyses.base import Run
from trialsql.analyses.core.factor import Value
from trialsql.analyses.survival.curves import add_curves
from trialsql.analyses.survival.design import SurvivalDesign
from trialsql.analyses.survival.fit import CONVERGED, Fit
from trialsql.analyses.survival.outcomes import Outcomes
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.spec import Method, SurvivalSpec
from trialsql.analyses.survival.variables import RecordVariable
from trialsql.compiler.steps import Steps
from trialsql.errors import SpecError, did_you_mean
from trialsql.models.matrices import positions
from trialsql.phrases import value_text

_MAX_CAUSES = 8

Profile = dict[RecordVariable, Value]


@dataclass
class Predictions:
    spec: SurvivalSpec
    run: Run
    roles: Roles
    outcomes: Outcomes
    design: SurvivalDesign

    def __post_init__(self) -> None:
        self._levels: dict[RecordVariable, list[Value] | None] = dict.fromkeys(self.roles.strata)
        self._levels |= {effect.column: effect.levels for effect in self.design.effects}
        self.profiles: list[Profile] = []
        for position, given in enumerate(self.spec.predict):
            with self.run.checking("predict", position):
                self.profiles.append(self._profile(given))

    def labels(self) -> tuple[list[str], str]:
        """What sets each prediction apart, and what they all share."""

        def described(profile: Profile, columns: list[RecordVariable]) -> str:
            return ", ".join(f"{column.name} = {value_text(profile[column])}" for column in columns)

        shared = [column for column in self._levels if len({profile[column] for profile in self.profiles}) == 1]
        varied = [column for column in self._levels if column not in shared]
        labels = [described(profile, varied or shared) for profile in self.profiles]
        return labels, described(self.profiles[0], shared) if varied else ""

    def add(self, fit: Fit, steps: Steps, results: Results) -> list[str]:
        """Add the curves of a model that has just been fitted. The result is any caveats."""
        self._put_profiles(steps)
        if fit.status != CONVERGED:
            return self._not_estimable(fit.model, results, "the model is not")
        if fit.model == "fine_gray":
            self._add_fine_gray(fit, results)
            return []
        causes = [cause for cause in self.design.sample.by_cause if cause > 1]
        if len(causes) >= _MAX_CAUSES:
            remedy = "Pool some competing codes with derive."
            raise SpecError(f"Predicting from Cox models would need one for each of {len(causes) + 1} causes", remedy)
        fits = {1: fit} | {cause: Fit(self.spec, self.run, self.design, steps, "cox", cause) for cause in causes}
        caveats = [
            f"In the model of the competing code {value_text(self.outcomes.competing[cause - 2])}, on which the "
            f"predictions rest, {fits[cause].caveat}"
            for cause in causes
            if fits[cause].caveat
        ]
        # A competing cause that never strikes some level has a hazard of 0 there, which is a sound limit.
        if any(other.status not in (CONVERGED, "monotone likelihood") for other in fits.values()):
            return caveats + self._not_estimable("cox", results, "the model of a competing event is not")
        self._add_cox(fits, steps, results)
        return caveats

    def _profile(self, given: dict[str, str]) -> Profile:
        by_name = {column.name.upper(): column for column in self._levels}
        texts = {name.strip().upper(): text for name, text in given.items()}
        for name in (name for name in given if name.strip().upper() not in by_name):
            choices = (column.name for column in self._levels)
            raise SpecError(f"{name} is neither a covariate nor in strata", did_you_mean(name, choices))
        if absent := [column.name for name, column in by_name.items() if name not in texts]:
            raise SpecError(
                f"A prediction has no value for {', '.join(absent)}", "Give each covariate and stratum one."
            )
        profile: Profile = {}
        for name, column in by_name.items():
            levels, text = self._levels[column], texts[name]
            if levels is None:
                profile[column] = column.level_of(text)
            else:
                profile[column] = column.level_among(levels, text) if levels else column.parse(text)
        return profile

    def _put_profiles(self, steps: Steps) -> None:
        strata = [self._stratum(steps, position) for position in range(len(self.profiles))]
        self.run.stop_if_refused()
        self._values = np.array(
            [[t.value_at(profile[t.column]) for t in self.design.terms] for profile in self.profiles]
        )
        terms = {f"x_{j}": column for j, column in enumerate(self._values.T.tolist(), 1)}
        steps.engine.put("prediction_profiles", pa.table({"curve": positions(len(strata)), "stratum": strata, **terms}))

    def _stratum(self, steps: Steps, position: int) -> int | None:
        values = [(column, self.profiles[position][column]) for column in self.roles.strata]
        found = steps.given(values=values).rows("predict/stratum") if values else [{"stratum": 1}]
        if not found:
            named = ", ".join(f"{column.name} = {value_text(value)}" for column, value in values)
            self.run.refuse(f"No record used is in the stratum {named}", "Choose one that occurs.", "predict", position)
        return found[0]["stratum"] if found else None

    def _add_fine_gray(self, fit: Fit, results: Results) -> None:
        assert fit.maximum
        self._refuse_wild_values([fit])
        beta = fit.maximum.point.beta
        fit.likelihood.residuals(beta).given(inverse=fit.maximum.inverse.tolist()).store(
            "coefficient_influences", "predict/fine_gray_influences"
        )
        self._add_curves("fine_gray", fit.likelihood.steps.given(beta=beta.tolist()), 1, 2, results)

    def _add_cox(self, fits: dict[int, Fit], steps: Steps, results: Results) -> None:
        self._refuse_wild_values(list(fits.values()))
        maxima = {cause: fit.maximum for cause, fit in fits.items() if fit.maximum}
        steps = steps.given(
            causes=list(maxima),
            betas={cause: maximum.point.beta.tolist() for cause, maximum in maxima.items()},
            inverses={cause: maximum.inverse.tolist() for cause, maximum in maxima.items()},
            product_limit=self.spec.overall_survival == "product_limit",
            jackknife=self.spec.prediction_variance == "jackknife",
        )
        risks = steps.add("cause_risks", "predict/cause_risks")
        risks.store("cause_hazards", "predict/cause_hazards")
        risks.store("coefficient_influences", "predict/cox_influences")
        self._add_curves("cox", steps, len(maxima), len(maxima), results)

    def _add_curves(self, model: Method, steps: Steps, models: int, risks: int, results: Results) -> None:
        steps = steps.given(influences=positions(models * len(self.design.terms)), risks=positions(risks))
        steps.store("prediction_timeline", f"predict/{model}_timeline")
        points = steps.add("prediction_subjects", f"predict/{model}_subjects").add("curve_points", "predict/variance")
        add_curves(self.spec, points, model, [str(curve) for curve in positions(len(self.profiles))], results)

    def _refuse_wild_values(self, fits: list[Fit]) -> None:
        for maximum in (fit.maximum for fit in fits if fit.maximum):
            for position in np.flatnonzero(np.abs(self._values @ maximum.point.beta) > 100):
                cause = "This prediction lies too far outside the data to be computed"
                self.run.refuse(cause, "Check the units of its values.", "predict", int(position))
        self.run.stop_if_refused()

    def _not_estimable(self, model: Method, results: Results, reason: str) -> list[str]:
        for curve in positions(len(self.profiles)):
            for time in sorted(set(self.spec.times)):
                results.add("estimates", model, str(curve), time, None, None, None, None)
        return [f"The predictions are not estimable, because {reason}."]
