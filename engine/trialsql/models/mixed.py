"""The mixed model for repeated measures, with Kenward and Roger's or Satterthwaite's degrees of freedom."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np

from trialsql.models.covariance import Structure, StructureName
from trialsql.models.estimable import DesignMatrix
from trialsql.models.inference import (
    NO_CONVERGENCE,
    Estimate,
    JointTest,
    ModelFit,
    information_criteria,
    wald_statistic,
)
from trialsql.models.linear import LinearFit
from trialsql.models.matrices import Array, is_positive_definite
from trialsql.models.newton import SAS_TOLERANCE, Space, maximise
from trialsql.models.repeated import RepeatedLikelihood, WeightedFit

DfMethod = Literal["kenward_roger", "kenward_roger_linear", "satterthwaite"]

_MAX_ITERATIONS = 200
# Only for an unstructured matrix is SAS's path known, and so where it stops. Other searches go all the way.
_FULL_TOLERANCE = 1e-16


class MixedFit(ModelFit):
    """It takes the first of the `structures` that converges. `failures` has the reason for each before that."""

    def __init__(
        self, design: DesignMatrix, structures: Sequence[StructureName], df: DfMethod, *, restricted: bool
    ) -> None:
        super().__init__(design, design.whitening)
        self._df_method = df
        self.failures: dict[StructureName, str] = {}
        self.structure: StructureName | None = None
        self.matrix: Array | None = None
        if not (least_squares := LinearFit(design)).variance:
            self.status, self.reason = least_squares.status, least_squares.reason
            return
        self._likelihood = RepeatedLikelihood(design, restricted=restricted)
        for name in structures:
            if not (failure := self._search(name)):
                self.structure = name
                return
            self.failures[name] = failure
        self.status, self.reason = NO_CONVERGENCE, self.failures[structures[-1]]

    def measures(self) -> dict[str, float | None]:
        if self.loglik is None:
            return {}
        parameters = len(self._theta_covariance) + (0 if self._likelihood.restricted else self.design.rank)
        return information_criteria(self.loglik, parameters, self.design.moments.subjects.sum())

    def _search(self, name: StructureName) -> str:
        """Fit the model, or say why it cannot be fitted."""
        likelihood = self._likelihood
        structure = Structure.named(name, likelihood.visits)
        evaluate = partial(likelihood.evaluate, structure)
        variances = likelihood.residual_variances()
        variances = np.maximum(variances, 1e-6 * variances.mean())
        origin = evaluate(self._start(structure)) or evaluate(structure.near(np.diag(variances)))
        if origin is None:
            return "there was no convergence"
        deviations = np.sqrt(variances)
        # A reach of 1 is then a change of every parameter by its usual size.
        ranges = 1 / (structure.size * np.abs(structure.near(np.outer(deviations, deviations))))
        space = Space.at(origin, ranges, self.design.records)
        if space.uninformed.size:
            return "the records do not determine every covariance parameter"
        tolerance = SAS_TOLERANCE if name == "un" else _FULL_TOLERANCE
        maximum = maximise(evaluate, origin, space, tolerance, _MAX_ITERATIONS, penalised=False)
        if maximum is None or maximum.flat.size:
            return "there was no convergence"
        theta = maximum.point.beta
        fit = likelihood.weighted_fit(structure.matrix(theta))
        assert fit
        _, observed, _ = likelihood.informations(structure, theta, fit)
        if not is_positive_definite(observed):
            return "the final Hessian is not positive definite"
        self.matrix, self.iterations, self.loglik = structure.matrix(theta), maximum.iterations, fit.loglik
        # In these coordinates the unadjusted covariance of beta is the identity.
        self.basis, self.beta = self.design.whitening @ fit.root, np.linalg.solve(fit.root, fit.beta).astype(float)
        self._theta_covariance = maximum.inverse
        # The derivative of that covariance by each parameter.
        self._slopes = fit.products(structure.slopes(theta))[:, :-1, :-1]
        self._covariance = np.eye(self.design.rank)
        if self._df_method != "satterthwaite":
            self._covariance += 2 * self._inflation(structure, theta, fit)
        return ""

    def _start(self, structure: Structure) -> Array:
        if structure.is_linear:
            return self._likelihood.mivque0(structure)
        unstructured = Structure.named("un", self._likelihood.visits)
        with np.errstate(invalid="ignore", divide="ignore"):
            return structure.near(unstructured.matrix(self._likelihood.mivque0(unstructured)))

    def _inflation(self, structure: Structure, theta: Array, fit: WeightedFit) -> Array:
        """Kenward and Roger's (1997) sum of w(Q - PΦP - R/4) over the pairs of parameters."""
        weights, slopes = self._theta_covariance, structure.slopes(theta)
        pairs = np.tensordot(slopes, np.tensordot(weights, slopes, 1), (0, 0))
        between = np.tensordot(fit.inverses, pairs, ((1, 2), (1, 2)))
        if self._df_method == "kenward_roger" and not structure.is_linear:
            between -= np.tensordot(weights, structure.curvatures(theta)) / 4
        columns = fit.weighted[..., :-1]
        total = np.tensordot(columns, between[self._likelihood.row_patterns] @ columns, ((0, 1), (0, 1)))
        inflation: Array = total - (self._slopes @ np.tensordot(weights, self._slopes, 1)).sum(axis=0)
        return inflation

    def _estimate(self, weights: Array, value: float, alpha: float) -> Estimate:
        if (variance := weights @ self._covariance @ weights) <= 0:
            return Estimate(value)
        return Estimate.by_t(value, math.sqrt(variance), self._satterthwaite(weights), alpha)

    def _test(self, weights: Array, values: Array) -> JointTest:
        rank = len(values)
        statistic = wald_statistic(values, weights @ self._covariance @ weights.T) / rank
        if rank == 1:
            return JointTest.by_f(statistic, 1, self._satterthwaite(weights[0]))
        # Independent contrasts of length 1, from the eigenvectors of their covariance.
        contrasts = np.linalg.svd(weights, full_matrices=False)[2]
        if self._df_method == "satterthwaite":
            mean = sum(df / (df - 2) for df in map(self._satterthwaite, contrasts) if df > 2)
            return JointTest.by_f(statistic, rank, 2 * mean / (mean - rank) if mean > rank else 0)
        slopes = contrasts @ self._slopes @ contrasts.T
        traces, flat = np.einsum("ijj->i", slopes), slopes.reshape(len(slopes), -1)
        a1, a2 = traces @ self._theta_covariance @ traces, np.sum(self._theta_covariance * (flat @ flat.T))
        scale, df = _kenward_roger_f(a1, a2, rank)
        return JointTest.by_f(scale * statistic, rank, df)

    def _satterthwaite(self, weights: Array) -> float:
        """For one contrast, Kenward and Roger's degrees of freedom are the same."""
        gradient = self._slopes @ weights @ weights
        return float(2 * (weights @ weights) ** 2 / (gradient @ self._theta_covariance @ gradient))


def _kenward_roger_f(a1: np.float64, a2: np.float64, rank: int) -> tuple[float, float]:
    """The scale and the denominator's degrees of freedom that match F's mean and variance, in the paper's letters."""
    with np.errstate(all="ignore"):
        b = (a1 + 6 * a2) / (2 * rank)
        g = ((rank + 1) * a1 - (rank + 4) * a2) / ((rank + 2) * a2)
        c1, c2, c3 = np.array([g, rank - g, rank + 2 - g]) / (3 * rank + 2 * (1 - g))
        mean = 1 / (1 - a2 / rank)
        variance = 2 / rank * (1 + c1 * b) / ((1 - c2 * b) ** 2 * (1 - c3 * b))
        df = 4 + (rank + 2) / (rank * variance / (2 * mean**2) - 1)
        return float(df / (mean * (df - 2))), float(df)
