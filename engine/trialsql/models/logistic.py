"""Logistic regression, with Firth's penalty or without, from sums over each cell of the factors."""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from trialsql.models.distributions import chi_square_tail, normal_quantile
from trialsql.models.estimable import DesignMatrix
from trialsql.models.inference import (
    NO_CONVERGENCE,
    Estimate,
    JointTest,
    ModelFit,
    information_criteria,
    wald_statistic,
)
from trialsql.models.matrices import Array, is_positive_definite
from trialsql.models.newton import (
    SAS_TOLERANCE,
    Maximum,
    Point,
    Space,
    maximise,
    profile_limit,
    profile_limit_by_halving,
)

SEPARATION = "separation"

_MAX_ITERATIONS = 50


@dataclass(frozen=True)
class CellScores:
    """The log likelihood; and for each cell, its slope and information by the coefficients of that cell.

    For Firth's penalty, `information_slopes` has the derivatives of the information by those coefficients.
    """

    loglik: float
    scores: Array
    informations: Array
    information_slopes: Array | None


class LogisticSums(Protocol):
    """Within a cell the log odds are linear in the constant and the covariates' numbers, each less its mean.

    The cells are the groups of the design's moments. `extremes` has each number's least and greatest in each.
    """

    extremes: Array

    def at(self, coefficients: Array) -> CellScores: ...


class LogisticFit(ModelFit):
    """Its coordinates are the kept columns less their means, so that Newton's method starts from the intercept."""

    def __init__(self, design: DesignMatrix, sums: LogisticSums, *, firth: bool) -> None:
        moments, kept = design.moments, design.kept
        basis = np.eye(design.rank)
        basis[0, 1:] = -design.triangle[0, kept[1:]] / design.triangle[0, 0]
        super().__init__(design, basis)
        self._sums, self._firth = sums, firth
        self._best = -math.inf
        *means, share = moments.overall_means
        units = np.eye(len(means))
        units[0] = means
        codes = np.repeat(moments.codes, len(means), axis=1)
        # For each cell, its own coefficients from the model's.
        self._to_cells = self._in_basis(design.coding.rows(codes, units[None]))
        if share in (0, 1) and not firth:
            self.status, self.reason = SEPARATION, "every subject is a responder" if share else "there is no responder"
            return
        ends = design.coding.rows(moments.codes.repeat(2, axis=1), sums.extremes)[..., kept]
        ranges = np.append(1.0, np.ptp(ends, axis=(0, 1))[1:])
        start = np.zeros(design.rank)
        start[0] = math.log(share / (1 - share)) if 0 < share < 1 else 0
        origin = self._evaluate(start)
        maximum = None
        if origin:
            self._origin, self._space = origin, replace(Space.at(origin, ranges, design.records), is_unbounded=True)
            maximum = self._maximise(origin, self._space)
        self._conclude(maximum)

    def cell_coefficients(self, beta: Array) -> Array:
        return self._to_cells @ beta

    def measures(self) -> dict[str, float | None]:
        if self.loglik is None:
            return {}
        criteria = information_criteria(self.loglik, self.design.rank, self.design.records)
        return criteria | {"loglik_null": None if self._firth else self._origin.loglik}

    def profiled(self, contrast: Array, alpha: float) -> Estimate:
        """A contrast between levels, with limits from the profile likelihood and the likelihood ratio's p-value."""
        wald = self.estimate(contrast, alpha)
        if wald.estimate is None:
            return wald
        weights, z, space = self._in_basis(contrast), normal_quantile(alpha), self._space
        lower, upper = self._profile_limit(weights, -z), self._profile_limit(weights, z)
        # The search starts where the contrast is 0, and stays there.
        restricted = self._maximise(self._origin, space.holding(weights))
        ratio = 2 * (self._maximum.point.loglik - restricted.point.loglik) if restricted else None
        return replace(wald, lower=lower, upper=upper, p_value=None if ratio is None else chi_square_tail(ratio, 1))

    def _profile_limit(self, weights: Array, z: float) -> float | None:
        for search in (profile_limit, profile_limit_by_halving):
            limit = search(self._evaluate, self._maximum, self._space, weights, z, penalised=self._firth)
            if limit is not None:
                break
        return limit

    def _maximise(self, origin: Point, space: Space) -> Maximum | None:
        return maximise(self._evaluate, origin, space, SAS_TOLERANCE, _MAX_ITERATIONS, penalised=self._firth)

    def _conclude(self, maximum: Maximum | None) -> None:
        # A likelihood over a half puts every record on its own side of even odds.
        if not self._firth and self._best > -math.log(2):
            self.status, self.reason = SEPARATION, "the effects separate responders from the others completely"
        elif maximum is None:
            self.status, self.reason = NO_CONVERGENCE, "there was no convergence"
        elif not all(self._space.is_clear_of(maximum.flat, slope) for slope in self._slopes()):
            # An extreme outlier looks the same, and then the other estimates would not be at their limits.
            self.status, self.reason = (
                SEPARATION,
                "a numeric covariate separates responders from others, or has extreme values",
            )
        else:
            self._maximum, self.beta, self.iterations = maximum, maximum.point.beta, maximum.iterations
            self.loglik = maximum.point.loglik
            if maximum.flat.size:
                self.status, self.reason = SEPARATION, "there is quasi-complete separation"

    def _slopes(self) -> Array:
        """A contrast for each coefficient of a numeric covariate."""
        design = self.design
        is_slope = [bool(effect.number) for effect, columns in design.coding.columns.items() for _ in columns]
        slopes: Array = np.eye(design.rank)[np.array(is_slope)[design.kept]]
        return slopes

    def _evaluate(self, beta: Array) -> Point | None:
        to_cells, sums = self._to_cells, self._sums.at(self.cell_coefficients(beta))
        loglik, scores = sums.loglik, sums.scores
        information = np.tensordot(to_cells, sums.informations @ to_cells, ((0, 1), (0, 1)))
        self._best = max(self._best, loglik)
        if sums.information_slopes is not None:
            if not is_positive_definite(information):
                return None
            loglik += float(np.linalg.slogdet(information)[1]) / 2
            covariances = to_cells @ np.linalg.inv(information) @ to_cells.transpose(0, 2, 1)
            scores = scores + np.einsum("cjkl,ckl->cj", sums.information_slopes, covariances) / 2
        return Point(beta, loglik, np.tensordot(scores, to_cells), information)

    def _is_finite(self, weights: Array) -> bool:
        return self._space.is_clear_of(np.hstack([self._space.uninformed, self._maximum.flat]), weights)

    def _estimate(self, weights: Array, value: float, alpha: float) -> Estimate:
        if not self._is_finite(weights):
            return Estimate()
        return Estimate.by_normal(value, math.sqrt(weights @ self._maximum.inverse @ weights), alpha)

    def _test(self, weights: Array, values: Array) -> JointTest:
        if not all(map(self._is_finite, weights)):
            return JointTest(len(values))
        statistic = wald_statistic(values, weights @ self._maximum.inverse @ weights.T)
        return JointTest(len(values), statistic, None, chi_square_tail(statistic, len(values)))
