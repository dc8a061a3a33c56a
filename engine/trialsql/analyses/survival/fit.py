"""One fitted Cox or Fine-Gray model: what in it is estimable, and its tests and hazard ratios."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from trialsql.analyses.base import Run
from trialsql.analyses.survival.design import Effect, SurvivalDesign, Term
from trialsql.analyses.survival.likelihood import Likelihood
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.spec import Method, SurvivalSpec, Ties
from trialsql.compiler.steps import Steps
from trialsql.models.distributions import normal_quantile
from trialsql.models.matrices import Array, quadratic_form
from trialsql.models.newton import Maximum, Point, Space, maximise, profile_limit

CONVERGED = "converged"
GLOBAL_TESTS = ("Global likelihood ratio", "Global score", "Global Wald")

_LARGEST_LOG_RATIO = 700


class Fit:
    """`status` is converged, monotone likelihood, no information, no convergence or no events."""

    def __init__(
        self, spec: SurvivalSpec, run: Run, design: SurvivalDesign, steps: Steps, model: Method, cause: int = 1
    ) -> None:
        self._spec, self._run, self._design, self.model = spec, run, design, model
        self.ties: Ties = spec.ties if model == "cox" else "breslow"
        self.firth = spec.firth and model == "cox"
        self.has_profile_limits = spec.limits == "profile" and model == "cox"
        self.maximum: Maximum | None = None
        self._null: Point | None = None
        self._score_test: float | None = None
        self.status = "no events"
        if events := design.sample.count(cause):
            self.likelihood = Likelihood(design, steps, cause, self.ties)
            self._evaluate = self.likelihood.evaluate_with_firth if self.firth else self.likelihood.evaluate
            self.status = self._search(steps, events)

    def is_estimable(self, contrast: Array) -> bool:
        if self.maximum is None:
            return False
        return self._space.is_clear_of(np.hstack([self._space.uninformed, self.maximum.flat]), contrast)

    @property
    def caveat(self) -> str | None:
        """What is not estimable, and why."""
        if self.status == CONVERGED:
            return None
        design = self._design
        names = ", ".join(term.name for term in design.terms if not self.is_estimable(design.weights(term)))
        helps = self.model == "cox" and self.status in ("monotone likelihood", "no convergence") and not self.firth
        remedy = " Firth's correction (firth: true) gives finite estimates." if helps else ""
        return f"{names} not estimable: {self.reason}.{remedy}"

    @property
    def reason(self) -> str:
        """Why something is not estimable."""
        return {
            CONVERGED: "its variance is singular",
            "no events": "there are no events",
            "no information": "the risk sets of the events hold no information on it",
            "no convergence": f"there was no convergence in {self._spec.max_iterations} iterations",
            "monotone likelihood": "the likelihood is monotone, as when a level has no events",
        }[self.status]

    def report(self, results: Results) -> None:
        design, maximum, covariance = self._design, self.maximum, self._covariance
        size = len(design.terms)
        known = np.array([self.is_estimable(design.weights(term)) for term in design.terms])
        for j, term in enumerate(design.terms):
            numbers = (self._beta[j], math.sqrt(max(covariance[j, j], 0))) if known[j] else (None, None)
            results.add_coefficient(self.model, term.name, *numbers)
        mask = np.where(np.outer(known, known), 1, np.nan)
        model_based = maximum.inverse if maximum else covariance
        results.add_covariances(self.model, [term.name for term in design.terms], covariance * mask, model_based * mask)
        for effect in design.effects:
            results.add_test(self.model, effect.name, self.wald_statistic(effect.terms), len(effect.terms))
        null, loglik = self._null.loglik if self._null else None, maximum.point.loglik if maximum else None
        if self.model == "cox":
            df = self._space.whitening.shape[1] if self._null else size
            ratio = None if null is None or loglik is None else max(2 * (loglik - null), 0)
            results.add_test(self.model, GLOBAL_TESTS[0], ratio, df)
            results.add_test(self.model, GLOBAL_TESTS[1], self._score_test, df)
        results.add_test(self.model, GLOBAL_TESTS[2], self.wald_statistic(design.terms), size)
        results.add("fits", self.model, self.ties, self.status, maximum.iterations if maximum else None, null, loglik)
        for effect in design.effects:
            for ratio_row in self.hazard_ratios(effect):
                results.add("hazard_ratios", *ratio_row)

    def wald_statistic(self, terms: Sequence[Term]) -> float | None:
        """For the hypothesis that all these coefficients are 0."""
        if not all(self.is_estimable(self._design.weights(term)) for term in terms):
            return None
        chosen = [self._design.terms.index(term) for term in terms]
        statistic, df = quadratic_form(self._beta[chosen], self._covariance[np.ix_(chosen, chosen)])
        return statistic if df == len(chosen) else None

    def hazard_ratios(self, effect: Effect) -> Iterator[tuple[object, ...]]:
        """Rows of the result of that name: each pair of levels both ways, or one unit."""
        for level, versus, contrast in self._design.contrasts(effect):
            logs = self._log_ratio(contrast) if self.is_estimable(contrast) else (None,) * 3
            yield self.model, effect.name, level, versus, *(_exp(log, 1) for log in logs)
            if effect.levels:
                yield self.model, effect.name, versus, level, *(_exp(logs[position], -1) for position in (0, 2, 1))

    @property
    def _beta(self) -> Array:
        return self.maximum.point.beta if self.maximum else np.zeros(len(self._design.terms))

    @cached_property
    def _covariance(self) -> Array:
        """It reads the engine's steps, so it must be asked for before another model is fitted."""
        if self.maximum is None:
            return np.zeros((len(self._design.terms),) * 2)
        inverse = self.maximum.inverse
        if self.model == "fine_gray" or self._spec.cluster:
            return inverse @ self.likelihood.residual_products(self._beta) @ inverse
        return inverse

    def _search(self, steps: Steps, events: int) -> str:
        origin = self.likelihood.evaluate(np.zeros(len(self._design.terms)))
        if origin is None:
            return "no convergence"
        self._space = space = Space.at(origin, self.likelihood.ranges, events, self.likelihood.predictor_range)
        if space.uninformed.size:
            self._design.refuse_if_collinear(self._run, steps)
            if self.firth or not space.whitening.size:
                return "no information"
        self._score_test = float(np.sum((origin.score @ space.whitening) ** 2))
        self._null = self._evaluate(origin.beta) if self.firth else origin
        if self._null:
            tolerance, most = self._spec.tolerance, self._spec.max_iterations
            self.maximum = maximise(self._evaluate, self._null, space, tolerance, most, penalised=self.firth)
        if self.maximum is None:
            return "no convergence"
        self.likelihood.settle(self.maximum.point.beta)
        if self.maximum.flat.size:
            return "monotone likelihood"
        return "no information" if space.uninformed.size else CONVERGED

    def _log_ratio(self, contrast: Array) -> tuple[float | None, ...]:
        assert self.maximum
        estimate, z = float(contrast @ self._beta), normal_quantile(self._spec.alpha)
        if not self.has_profile_limits:
            margin = z * math.sqrt(max(float(contrast @ self._covariance @ contrast), 0))
            return estimate, estimate - margin, estimate + margin
        limits = [
            profile_limit(self._evaluate, self.maximum, self._space, contrast, side, penalised=self.firth)
            for side in (-z, z)
        ]
        if None in limits:
            self._run.log.warning("A profile-likelihood limit was not found, and is missing.")
        return estimate, *limits


def _exp(log: float | None, sign: int) -> float | None:
    return None if log is None or abs(log) > _LARGEST_LOG_RATIO else math.exp(sign * log)
