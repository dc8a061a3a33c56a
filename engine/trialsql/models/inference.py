"""Estimates, limits and tests of contrasts, for any fitted model."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from trialsql.models.distributions import chi_square_tail, f_tail, normal_quantile, t_quantile, t_tail
from trialsql.models.estimable import DesignMatrix
from trialsql.models.matrices import Array

CONVERGED = "converged"
NO_CONVERGENCE = "no convergence"
NO_RESIDUAL_VARIANCE = "no residual variance"


@dataclass(frozen=True)
class Estimate:
    """What is not estimable is None."""

    estimate: float | None = None
    se: float | None = None
    df: float | None = None
    lower: float | None = None
    upper: float | None = None
    p_value: float | None = None

    @classmethod
    def by_t(cls, value: float, se: float, df: float, alpha: float) -> "Estimate":
        margin = t_quantile(alpha, df) * se
        return cls(value, se, df, value - margin, value + margin, t_tail(value / se, df))

    @classmethod
    def by_normal(cls, value: float, se: float, alpha: float) -> "Estimate":
        margin = normal_quantile(alpha) * se
        return cls(value, se, None, value - margin, value + margin, chi_square_tail((value / se) ** 2, 1))


@dataclass(frozen=True)
class JointTest:
    """An F test or, without `df_denominator`, a chi-square test."""

    df: int
    statistic: float | None = None
    df_denominator: float | None = None
    p_value: float | None = None

    @classmethod
    def by_f(cls, statistic: float, df: int, df_denominator: float) -> "JointTest":
        if not (0 < df_denominator < math.inf and statistic >= 0):
            return cls(df)
        return cls(df, statistic, df_denominator, f_tail(statistic, df, df_denominator))


class ModelFit(ABC):
    """A contrast has a weight for every column of the design. `beta` is None if there is no fit.

    Each model solves in coordinates of its own, into which `basis` turns the weights of the kept columns.
    `reason` says why something is not estimable, if the status is not `converged`.
    """

    def __init__(self, design: DesignMatrix, basis: Array) -> None:
        self.design, self.basis = design, basis
        self.beta: Array | None = None
        self.status, self.reason = CONVERGED, ""
        self.iterations: int | None = None
        self.loglik: float | None = None

    def estimate(self, contrast: Array, alpha: float) -> Estimate:
        if self.beta is None or not self.design.is_estimable(contrast):
            return Estimate()
        weights = self._in_basis(contrast)
        return self._estimate(weights, float(weights @ self.beta), alpha)

    def test(self, hypothesis: Array) -> JointTest:
        """The test that some estimable contrasts, the rows, are all 0."""
        if self.beta is None or not len(hypothesis):
            return JointTest(len(hypothesis))
        weights = self._in_basis(hypothesis)
        return self._test(weights, weights @ self.beta)

    def measures(self) -> dict[str, float | None]:
        """Further measures of the fit, by their names in the results."""
        return {}

    @abstractmethod
    def _estimate(self, weights: Array, value: float, alpha: float) -> Estimate: ...

    @abstractmethod
    def _test(self, weights: Array, values: Array) -> JointTest: ...

    def _in_basis(self, contrasts: Array) -> Array:
        return contrasts[..., self.design.kept] @ self.basis


def wald_statistic(values: Array, covariance: Array) -> float:
    return float(values @ np.linalg.solve(covariance, values))


def information_criteria(loglik: float, parameters: int, subjects: float) -> dict[str, float | None]:
    return {"aic": 2 * parameters - 2 * loglik, "bic": parameters * math.log(subjects) - 2 * loglik}
